"""What a config asks for: its graphs, read and checked, and its runs with readable names."""

import re
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Any

from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError
from arboreal.files.graphs import read_graph
from arboreal.files.wings import read_wing, read_wing_file, wing_fields
from arboreal.graph.connectivity import vertices_reaching
from arboreal.paper.config.settings import GRAPH_KEYS, Settings
from arboreal.paper.stages.runs import Run, shard_name
from arboreal.thermo.cycles import require_balance
from arboreal.trees.counting import count_trees

# Each job takes about a second to start, so one that stores nothing is given more to do.
STORED_SHARD, SHARD_IN_MEMORY = 5_000_000, 100_000_000
MOST_SHARDS = 5000
MOST_BINS = 60
MOST_EXAMPLE_TREES = 10_000


class Study:
    """A relative path starts from the first of `roots` that has the file."""

    def __init__(self, settings: Settings, *roots: Path) -> None:
        self.settings, self._roots = settings, roots
        self.wings: dict[str, Wing] = {}
        self.descriptions: dict[str, str] = {}
        self.published: dict[str, list[tuple[float, float, int]] | None] = {}
        self._names: dict[Path, str] = {}
        shared, sweep = (settings.seed, settings.method), settings.sweep
        self.main = Run(self._add(settings.wing), settings.alpha, settings.exponent_range, *shared)
        grid = product(
            [self._add(path) for path in sweep.wings] or [self.main.wing],
            sweep.alphas or [settings.alpha],
            sweep.exponent_ranges or [settings.exponent_range],
        )
        swept = any(dict(sweep).values())
        self.sweep = list(dict.fromkeys(Run(*point, *shared) for point in grid)) if swept else []
        self.runs = list(dict.fromkeys([self.main, *self.sweep]))
        self.example = self._example()
        self.hopfield = self._hopfield()

    def resolve(self, path: str) -> Path:
        options = [root / Path(path).expanduser() for root in self._roots]
        return next(filter(Path.exists, options), options[0])

    def graph_files(self) -> list[Path]:
        names = [getattr(self.settings, key) for key in GRAPH_KEYS]
        return [self.resolve(name) for name in [*names, *self.settings.sweep.wings]]

    def shards(self) -> list[str]:
        samples, kept = self.settings.samples, self.settings.keep_intermediates
        size = self.settings.shard_size or (STORED_SHARD if kept else SHARD_IN_MEMORY)
        if (count := -(-samples // size)) > MOST_SHARDS:
            raise ArborealError(
                f"samples and shard_size make {count:,} shards, and the limit is {MOST_SHARDS:,}; "
                "raise shard_size" + ", with keep_intermediates=false" * kept
            )
        return [shard_name(k, min(k + size, samples)) for k in range(0, samples, size)]

    def bin_edges(self, wing: str) -> list[float]:
        """From the threshold up to K, in decimal steps so that 2 is exactly 2."""
        top = len(self.wings[wing].proximal)
        edges = [Decimal(repr(self.settings.threshold))]
        while edges[-1] < top:
            edges.append(min(Decimal(top), edges[-1] + Decimal(repr(self.settings.bin_width))))
            if len(edges) > MOST_BINS + 1:
                raise ArborealError(
                    f"bin_width: it makes more than {MOST_BINS} bins up to K = {top}; raise it"
                )
        return [float(edge) for edge in edges]

    def _add(self, name: str) -> str:
        path = self.resolve(name)
        if path not in self._names:
            slug = re.sub(r"[^A-Za-z0-9_-]+", "-", path.stem).strip("-")[:60] or "wing"
            while slug.lower() in map(str.lower, self.wings):
                slug += "-again"
            self._names[path] = slug
            self.wings[slug], self.descriptions[slug], self.published[slug] = read_wing_file(path)
            self.bin_edges(slug)
            self._require_listable(slug, path)
        return self._names[path]

    def _require_listable(self, slug: str, path: Path) -> None:
        most = self.settings.most_trees
        if self.settings.method == "tree_sums" and count_trees(self.wings[slug].graph) > most:
            raise ArborealError(
                f"{path}: method tree_sums lists every tree, and this wing has more than "
                f"most_trees = {most:,}; use method: elimination"
            )

    def _example(self) -> list[list[Any]]:
        path = self.resolve(self.settings.example_graph)
        graph = read_graph(path)
        if (
            (graph.reverse < 0).any()
            or graph.routes is not None
            or not 2 <= len(vertices_reaching(graph, 0)) == len(graph)
            or count_trees(graph) > MOST_EXAMPLE_TREES
        ):
            raise ArborealError(
                f"{path}: example_graph must be connected, simple and reversible, with at most "
                f"{MOST_EXAMPLE_TREES:,} trees; mend it, or use the default"
            )
        return [[*edge, rate] for edge, rate in zip(graph.edges, graph.rates.tolist(), strict=True)]

    def _hopfield(self) -> dict[str, Any]:
        wing = read_wing(self.resolve(self.settings.hopfield_wing))
        path = self.resolve(self.settings.hopfield_rates)
        graph = read_graph(path)
        try:
            if set(graph.edges) != set(wing.graph.edges):
                raise ArborealError("its edges must be those of hopfield_wing, in both directions")
            graph.require_simple("Fig. 2")
            require_balance(graph)
        except ArborealError as error:
            raise ArborealError(f"{path}: {error}") from None
        rates = dict(zip(graph.edges, graph.rates.tolist(), strict=True))
        return {"wing": wing_fields(wing), "rates": [rates[edge] for edge in wing.free_edges]}
