"""The public functions. Each reads its input, and then calls the mathematics."""
