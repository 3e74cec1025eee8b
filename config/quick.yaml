# A small run that leaves the committed figures alone: ./reproduce --configfile config/quick.yaml
samples: 200_000
hypercube_sites: [2, 3]
outdir: runs/quick
