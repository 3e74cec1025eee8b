"""The three ways to eliminate states: in decimals, compiled, and traced over many points."""
