"""What the Snakemake workflow needs around the library. Not public API."""
