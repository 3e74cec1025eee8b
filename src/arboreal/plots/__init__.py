"""Pictures of graphs and of results. `results` says which goes with which."""
