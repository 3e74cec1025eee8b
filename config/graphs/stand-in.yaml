description: >-
  A stand-in for the graph of Fig. 3A, which the paper's text does not determine. It was picked
  because its tail matches the paper's, so that agreement is a calibration and no evidence.
reference: 1
exit: 7
energetic: [5, 6]
edges:
  - [1, 2]
  - [1, 3]
  - [1, 4]
  - [2, 3]
  - [2, 5]
  - [2, 6]
  - [2, 7]
  - [3, 5]
  - [3, 6]
  - [4, 6]
  - [4, 7]
  - [5, 6]
