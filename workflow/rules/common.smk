import shlex
import sys
from pathlib import Path

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parents[1]

# The workflow and its jobs run this checkout's library, whichever copy the environment holds.
sys.path.insert(0, str(ROOT / "src"))

from arboreal.files.wings import wing_fields
from arboreal.paper.running import cleaning
from arboreal.paper.running import folder
from arboreal.paper.results import layout
from arboreal.paper.config.loading import load_settings
from arboreal.paper.running.launch import plain_errors, withheld_overlays
from arboreal.paper.running.ledger import Ledger
from arboreal.paper.config.study import Study

with plain_errors():
    settings = load_settings(
        [ROOT / "config/config.yaml", *withheld_overlays(), *workflow.config_settings.configfiles],
        workflow.config_settings.config,
    )
    study = Study(settings, ROOT)
    if workflow.overwrite_workdir:
        study.outdir = Path.cwd()
    if workflow.is_main_process:
        folder.lock(study.outdir)


workdir: study.outdir


wildcard_constraints:
    **layout.WILDCARDS,


SCRIPTS = ROOT / "workflow/scripts"
ENVIRONMENT = str(ROOT / "environment.yml")
ledger = Ledger(rules, SCRIPTS, writes=workflow.is_main_process)
card = ledger.card
FIGURE_NAMES = ["fig1", "fig2", "fig3", "error_ratio", *(["sweep"] if study.sweep else [])]
ON_REQUEST = [
    "results/report.html",
    "results/archive.tar.gz",
    "results/sweep.tsv",
    "results/atlas.tsv",
]
FIGURES = [path for name in FIGURE_NAMES for path in layout.figure(name).values()]


def python_with(*arguments):
    command = shlex.join(["env", f"PYTHONPATH={ROOT}/src", sys.executable, *arguments])
    return command.replace("{", "{{").replace("}", "}}")


def script_named(name):
    runner = python_with("-m", "arboreal.paper.running.runner", f"{SCRIPTS}/{name}.py")
    return f"{runner} {{input.card:q}} 2> {{log:q}}"


def log_of(name):
    return f"{layout.LOGS}/{name}.log"


def of_run(field):
    return lambda wildcards: getattr(study.run(wildcards), field)


def of_main(pattern):
    return study.main.path(pattern)


def bulky(path):
    return path if settings.keep_intermediates else temp(path)


def trees_if_summed(wildcards):
    return study.run(wildcards).path(layout.TREES) if settings.method == "tree_sums" else []


def accepted_shard(pattern):
    """A tally reads its own shard, or a longer one that a run with more samples left behind."""

    def choose(wildcards):
        run, stop = study.run(wildcards), layout.shard_bounds(wildcards.shard)[1]
        stored = Path(run.path(layout.ACCEPTED, shard=wildcards.shard)).parent
        for path in sorted(stored.glob(f"{wildcards.shard.split('-')[0]}-*.npy")):
            if layout.shard_bounds(path.stem)[1] >= stop and ledger.is_current(str(path)):
                return run.path(pattern, shard=path.stem)
        return run.path(pattern, shard=wildcards.shard)

    return choose


def every_shard(pattern, run_of):
    def paths(wildcards):
        if workflow.is_main_process and not workflow.output_settings.dryrun:
            with plain_errors():
                folder.require_room(
                    study, workflow.nodes if workflow.non_local_exec else workflow.cores
                )
        return [run_of(wildcards).path(pattern, shard=shard) for shard in study.shards()]

    return paths


def summary_inputs(run_of):
    def of(pattern):
        return lambda wildcards: run_of(wildcards).path(pattern)

    return {
        "wing": of(layout.WING),
        "count_file": of(layout.TREE_COUNT),
        "check": of(layout.CHECK),
        "tallies": every_shard(layout.TALLY, run_of),
        "best": every_shard(layout.BEST, run_of),
    }


def summary_params(run_of):
    return {
        "name": lambda wildcards: run_of(wildcards).wing,
        "alpha": lambda wildcards: run_of(wildcards).alpha,
        "exponent_range": lambda wildcards: run_of(wildcards).exponent_range,
        "edges": lambda wildcards: study.bin_edges(run_of(wildcards).wing),
        "seed": settings.seed,
        "method": settings.method,
        "most_optimal_sets": settings.most_optimal_sets,
    }


def of_sweep(name):
    return [run.path(f"{layout.RUN_FOLDER}/{name}") for run in study.sweep]


def archived_results(wildcards):
    whole = [
        "build_example",
        "build_hopfield",
        "enumerate_example",
        "count_hypercubes",
        "summarise",
        "compute_curves",
        "write_macros",
        "list_claims",
        "conclude",
        "write_report",
        *(["tabulate_sweep"] if study.sweep else []),
    ]
    files = [str(path) for name in whole for path in getattr(rules, name).output]
    files += [run.path(path) for run in study.runs for path in (layout.WING, layout.EDGES)]
    files += [
        path for name in ("summary.json", "histogram.tsv", "best.json") for path in of_sweep(name)
    ]
    return sorted({*files, *FIGURES})


def announce():
    if ledger.is_current("results/findings.txt"):
        print(f"\nIn {study.outdir}:", Path("results/findings.txt").read_text("utf-8"), sep="\n")
        for path in ON_REQUEST:
            if Path(path).exists() and not ledger.is_current(path):
                print(f"{path} is from an earlier config or code, and was not asked for.")


onstart:
    cleaning.remove_partial_files()
