"""Snakemake finds a logger by its package's name, so this one stands for our display."""

from arboreal.paper.running.display import LogHandler

__all__ = ["LogHandler"]
