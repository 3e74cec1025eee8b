"""The labelled directed graph of the linear framework."""

from arboreal.graph.core import Edge, Graph, UnratedGraph, Vertex

__all__ = ["Edge", "Graph", "UnratedGraph", "Vertex"]
