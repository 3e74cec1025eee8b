"""The result files: where they go, and how they are written and read."""
