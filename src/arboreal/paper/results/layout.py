"""Where the workflow's files go, below `outdir`. docs/formats.md describes them."""

WILDCARDS = {
    "wing": "[^/]+",
    "draws": "seed[^/]+",
    "run": "alpha[^/]+",
    "shard": r"\d+-\d+",
    "part": r"\d+",
}

WING_FOLDER = "results/wings/{wing}"
DRAWS_FOLDER = WING_FOLDER + "/{draws}"
RUN_FOLDER = DRAWS_FOLDER + "/{run}"

WING = WING_FOLDER + "/wing.json"
EDGES = WING_FOLDER + "/edges.tsv"
TREES = WING_FOLDER + "/trees.npy"
TREE_COUNT = WING_FOLDER + "/trees.json"
RATES = DRAWS_FOLDER + "/rates/{shard}.npy"
COEFFICIENTS = RUN_FOLDER + "/coefficients/{shard}.npy"
ACCEPTED = RUN_FOLDER + "/accepted/{shard}.npy"
FLAGS = RUN_FOLDER + "/flags/{shard}.npy"
TALLY = RUN_FOLDER + "/tallies/{shard}.json"
BEST = RUN_FOLDER + "/tallies/{shard}.best.npy"
CHECK = RUN_FOLDER + "/check.json"

LOGS = "results/logs"
CARDS = "results/.cards"
RECEIPTS = "results/.receipts"
LOCK = "results/.lock"


def figure(name: str) -> dict[str, str]:
    return {kind: f"figures/{name}.{kind}" for kind in ("pdf", "png")}


def summary_files(folder: str) -> dict[str, str]:
    return {
        "summary": f"{folder}/summary.json",
        "histogram": f"{folder}/histogram.tsv",
        "optimal": f"{folder}/optimal.tsv",
        "best": f"{folder}/best.json",
    }


def shard_name(start: int, stop: int) -> str:
    return f"{start:010}-{stop:010}"


def shard_bounds(name: str) -> tuple[int, int]:
    start, stop = name.split("-")
    return int(start), int(stop)
