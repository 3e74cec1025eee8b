import os
import sys
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parents[1]
IS_MODULE = not workflow.modifier.is_main_snakefile()
STARTED = time.time()

# The workflow and its jobs run this checkout's library, whichever copy the environment holds.
sys.path.insert(0, str(ROOT / "src"))
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")])))

from arboreal.errors import ArborealError
from arboreal.paper.config.loading import is_legible, legible, load_settings
from arboreal.paper.config.study import Study
from arboreal.paper.figures.saving import last_replaced
from arboreal.paper.running import folder, sources


@contextmanager
def plain_errors():
    try:
        yield
    except (ArborealError, OSError) as error:
        raise WorkflowError(str(error)) from None


with plain_errors():

    configfile: legible(ROOT / "config/config.yaml", Path.cwd())

    files = (
        []
        if IS_MODULE
        else [ROOT / "config/config.yaml", *workflow.config_settings.configfiles]
    )
    for misread in [path for path in files[1:] if not is_legible(path)]:
        raise ArborealError(f"{misread}: Snakemake would misread this file; use ./reproduce")
    settings = load_settings(
        files, {} if IS_MODULE else workflow.config_settings.config, config
    )
    study = Study(settings, *[Path.cwd()] * IS_MODULE, ROOT)
    SHARDS = study.shards()


config.update(settings.model_dump())

# A module must not move its caller, so there outdir goes in front of each path.
OUTDIR = Path(settings.outdir).expanduser()
PREFIX = OUTDIR if IS_MODULE else Path()
if not IS_MODULE:

    workdir: ROOT / OUTDIR


pathvars:
    results=str(PREFIX / "results"),
    figures=str(PREFIX / "figures"),
    logs=str(PREFIX / "results/logs"),


wildcard_constraints:
    wing=r"[^/]+",
    seed=r"\d+",
    low=r"[-\d.e]+",
    high=r"[-\d.e]+",
    alpha=r"[\d.]+",
    method=r"(?:_tree_sums)?",
    shard=r"\d+-\d+",
    part=r"\d+",


DRAWS = "{wing}/seed{seed}_range{low}to{high}"
RUN = f"{DRAWS}/alpha{{alpha}}{{method}}"

# Without its records Snakemake cannot see a change of params. This input is then new, too.
RECORDS_BEGAN = Path(".snakemake/records-began").absolute()
if not RECORDS_BEGAN.exists():
    RECORDS_BEGAN.parent.mkdir(exist_ok=True)
    RECORDS_BEGAN.touch()


def code_of(script):
    """A script's modules, as inputs. Relative paths let the project's folder move."""
    paths = [*sources.modules_of(ROOT / f"workflow/scripts/{script}.py"), RECORDS_BEGAN]
    return [str(path) if IS_MODULE else os.path.relpath(path) for path in paths]


def versions_of(script):
    return sources.versions_of(ROOT / f"workflow/scripts/{script}.py")


def config_of(*keys):
    """One mapping, because Snakemake compares params without their names."""
    return {key: config[key] for key in keys}


def of_runs(pattern, runs):
    return [path for run in runs for path in expand(pattern, **run.wildcards, shard=SHARDS)]


def of_main(pattern):
    return of_runs(pattern, [study.main])[0]


def of_this_run(pattern):
    """An input of the run that the wildcards name, or of the main run if there are none."""

    def paths(wildcards):
        found = expand(pattern, **(dict(wildcards) or study.main.wildcards), shard=SHARDS)
        return found if "{shard}" in pattern else found[0]

    return paths


def wing_named(wildcards):
    name = wildcards.get("wing", study.main.wing)
    if name not in study.wings:
        raise WorkflowError(f"the config names no wing {name}; set wing, or list it under sweep")
    return name


def bins_of(wildcards):
    name = wing_named(wildcards)
    bins = {"edges": study.bin_edges(name), "proximal": len(study.wings[name].proximal)}
    return bins | {"published": study.published[name]}


def trees_if_summed(wildcards):
    return rules.enumerate_trees.output.trees.format(**wildcards) if wildcards.method else []


def figure_files(name):
    files = {kind: f"<figures>/{name}.{kind}" for kind in ("pdf", "png")}
    return files | {"record": f"<results>/drawn/{name}.json"}


def when_replaced(name):
    """A param that changes when git, say, puts back a figure of another config."""
    first_look = cache(lambda: last_replaced(getattr(rules, name).output))
    return lambda wildcards: first_look()


@cache
def makers(*targets):
    """Each file on the way to the targets, with the rule that makes it and that rule's inputs."""
    found, queue = {}, list(targets)
    for path in queue:
        if path not in found and (able := [r for r in workflow.rules if r.is_producer(path)]):
            maker = max(able)
            wildcards = maker.get_wildcards(path)
            inputs = [file for file in maker.expand_input(wildcards)[0] if not file.endswith(".py")]
            found |= dict.fromkeys(maker.expand_output(wildcards)[0], (maker.name, inputs))
            queue += inputs
    return found


def all_behind(*targets):
    """Snakemake passes over a missing intermediate, though an interrupted update leaves one."""
    return lambda wildcards: list(makers(*targets))


def links_to(*targets):
    """Which rule feeds which."""
    made = makers(*targets)
    return sorted(
        {(made[f][0], name) for name, inputs in made.values() for f in inputs if f in made}
    )


def claim_the_folder():
    stored = [path for path in makers(*rules.conclude.output) if path.endswith(".npy")]
    with plain_errors():
        folder.lock(Path.cwd())
        held = sum(map(os.path.getsize, filter(os.path.exists, stored)))
        folder.require_room(study, Path.cwd(), held)
