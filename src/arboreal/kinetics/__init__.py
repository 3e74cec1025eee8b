"""How long, by which cycle, and how it changes: the questions asked of a kinetic scheme."""
