# The locked environment, for conda users: conda env create -f environment.yml
name: arboreal
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r requirements.lock
