# A reconstruction of Fig. 1A: the smallest graph with a vertex 4 and 8 spanning trees.
# The paper gives no rates. These are arbitrary, and break detailed balance.
edges:  # source, target, forward rate, backward rate
  - [1, 2, 2, 1]
  - [2, 4, 3, 0.5]
  - [1, 3, 0.7, 4]
  - [3, 4, 1.5, 6]
  - [2, 3, 5, 0.2]
