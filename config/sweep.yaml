# Eight runs side by side: ./reproduce --configfile config/sweep.yaml
samples: 1_000_000
outdir: runs/sweep
sweep:
  wings: [config/graphs/stand-in.yaml, config/graphs/hopfield.yaml]
  alphas: [10, 100]
  exponent_ranges: [[-3, 3], [-6, 6]]
