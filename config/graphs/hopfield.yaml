description: One wing of Hopfield's graph (Fig. 2B), reconstructed from the paper's text.
reference: 1
exit: 3
energetic: [2, 3]
edges: [[1, 2], [1, 3], [2, 3]]
