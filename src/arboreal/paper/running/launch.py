"""What ./reproduce adds to Snakemake: a config checked first, a quiet display and the findings."""

import io
import re
import sys
from argparse import Namespace
from contextlib import redirect_stderr
from pathlib import Path

from snakemake import cli
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from arboreal.paper.config.loading import legible, load_settings
from arboreal.paper.running import display
from arboreal.paper.running.folder import lock

# The options with which Snakemake runs no job, and those that ask for its own display.
LISTINGS = (
    r"dryrun|(d3)?dag|\w+graph|lint|\w*summary|list_\w+|report|archive|unlock|delete_\w+|touch|"
    r"cleanup_\w+|conda_\w+_envs\w*|print_compilation|containerize|generate_\w+|export_cwl"
)
DISPLAYS = r"verbose|debug\w*|quiet|printshellcmds|logger"
PAPER_TARGETS = {"all", "default", "conclude", "report", "archive"}
ON_REQUEST = ("report.html", "archive.tar.gz", "sweep.tsv", "atlas.tsv")


def main(arguments: list[str]) -> bool:
    LoggerPluginRegistry().register_plugin("snakemake_logger_plugin_arboreal", display)
    with redirect_stderr(io.StringIO()) as said:
        try:
            parser, options = cli.parse_args(arguments)
        except SystemExit:
            sys.__stderr__.write(said.getvalue())  # type: ignore[union-attr]
            raise
    # --configfile takes all the words after it, targets too.
    for name in list(options.configfile[1:]):
        if Path(name).suffix not in (".yaml", ".yml", ".json") and not Path(name).is_file():
            options.configfile.remove(name)
            options.targets = [*options.targets, str(name)]
    files = [Path("config/config.yaml"), *map(Path, options.configfile)]
    settings = load_settings(files, cli.parse_config(options.config))
    outdir = Path(options.directory or settings.outdir).expanduser().resolve()
    options.directory = outdir
    options.configfile = [legible(path.absolute(), outdir) for path in files[1:]]
    if _uses(LISTINGS, options):
        return cli.args_to_api(options, parser)

    lock(outdir)
    if not _uses(DISPLAYS, options):
        options.logger = ["arboreal"]
    succeeded = cli.args_to_api(options, parser)
    if succeeded and not (options.until or options.omit_from or options.allowed_rules):
        _announce(outdir, set(map(str, options.targets)) or {"all"})
    return succeeded


def _uses(names: str, options: Namespace) -> bool:
    given = (name for name, value in vars(options).items() if value)
    return any(re.fullmatch(names, name) for name in given)


def _announce(outdir: Path, targets: set[str]) -> None:
    results = outdir / "results"
    if "atlas" in targets:
        print(
            f"\nIn {outdir}:\nSee results/atlas.tsv, results/atlas-small.tsv and figures/atlas.png."
        )
    if targets & PAPER_TARGETS:
        findings = results / "findings.txt"
        text = findings.read_text("utf-8")
        print(f"\nIn {outdir}:\n{text}", end="")
        for path in filter(Path.exists, map(results.joinpath, ON_REQUEST)):
            if path.name.partition(".")[0] in targets:
                print(f"See also results/{path.name}.")
            elif path.name not in text and path.stat().st_mtime < findings.stat().st_mtime:
                print(f"results/{path.name} is older than these findings, and was not asked for.")
