"""arboreal error-ratio, arboreal optimise, and arboreal best-exponent"""

from pathlib import Path
from typing import Any

import click

import arboreal
from arboreal.cli import options, output

_ALPHA_HELP = "How much faster the wrong substrate unbinds; ε_eq is 1/α."


@click.command("error-ratio", short_help="The error ratio of a wing, and its minimum.")
@options.graph_file
@click.option(
    "--reference", type=options.VERTEX, required=True, help="The vertex that wings share."
)
@click.option("--exit", type=options.VERTEX, required=True, help="Where the substrate is accepted.")
@click.option(
    "--energetic",
    type=options.VERTEX,
    nargs=2,
    required=True,
    metavar="Z1 Z2",
    help="The driven edge.",
)
@click.option("--alpha", type=float, required=True, help=_ALPHA_HELP)
@click.option(
    "--m",
    type=float,
    help="Also give ε when Z1 → Z2 is this many times faster than at equilibrium.",
)
@options.tolerance
@options.outputs
def error_ratio(graph: Any, m: float | None, json: bool, plot: Path | None, **roles: Any) -> None:
    """The error ratio of a wing (Eq. 18), and its minimum.

    The rates are at equilibrium, except perhaps for the drive on the energetic edge.
    """
    found = arboreal.error_ratio(graph, **roles)
    m = found.m if m is None and found.m != 1 else m
    at_m = None if m is None else found(m)
    output.plot(plot, lambda pictures: pictures.picture(found))
    if json:
        keys: tuple[str, ...] = (
            "scaled",
            "alpha",
            "m_star",
            "min_error_ratio",
            "exponent",
            "reason",
        )
        keys += ("limit_at_zero", "limit_at_infinity")
        fields = {"coefficients": found.coefficients._asdict()} | {
            k: getattr(found, k) for k in keys
        }
        return output.print_json(
            fields
            | {
                "adjusted": [each._asdict() for each in found.adjusted],
                "given_m": found.m,
                "m": m,
                "error_ratio": at_m,
            }
        )
    output.print_table(
        ["wing (scaled to P + Q = 1)" if found.scaled else "wing", *"PQRS"],
        [["correct", *found.coefficients[:4]], ["incorrect", *found.coefficients[4:]]],
    )
    print()
    facts: dict[str, Any] = {"ε at equilibrium": 1 / found.alpha}
    facts |= {"m in the rates as given": found.m} if found.m != 1 else {}
    facts |= {"ε as m → 0": found.limit_at_zero, "ε as m → ∞": found.limit_at_infinity}
    if found.reason:
        facts["no interior minimum"] = found.reason
    else:
        facts |= {"m*": found.m_star, "ε(m*)": found.min_error_ratio}
        facts["ln ε(m*) / ln ε_eq"] = found.exponent
    output.print_facts(facts | ({} if m is None else {f"ε({m:g})": at_m}))


@click.command()
@click.argument("file", metavar="WING", type=click.Path(path_type=Path))
@click.option("--alpha", type=float, default=10.0, show_default=True, help=_ALPHA_HELP)
@click.option(
    "--range",
    "exponent_range",
    type=float,
    nargs=2,
    default=(-3, 3),
    show_default=True,
    metavar="LOW HIGH",
    help="Every rate lies between 10^LOW and 10^HIGH.",
)
@click.option(
    "--m-range", type=float, nargs=2, metavar="LOW HIGH", help="Likewise m.  [default: --range]"
)
@options.seed
@options.outputs
def optimise(file: Path, json: bool, plot: Path | None, **choices: Any) -> None:
    """Search a wing's rates and drive for the lowest error ratio.

    WING is a YAML file with reference, exit, energetic and edges.
    """
    wing = arboreal.read_wing(file)
    best = arboreal.optimise(wing, **choices)

    def curve(pictures: Any) -> Any:
        roles = {key: getattr(wing, key) for key in ("reference", "exit", "energetic")}
        found = arboreal.error_ratio(best.rates, **roles, alpha=choices["alpha"])
        return pictures.picture(found)

    output.plot(plot, curve)
    if json:
        return output.print_json(_witness_fields(best, choices["alpha"]))
    output.print_table(["source", "target", "rate"], [[*e, repr(k)] for e, k in best.rates.items()])
    print()
    output.print_facts(
        {
            "m": best.m,
            "ε, confirmed in fractions on the whole butterfly": best.error_ratio,
            f"ln ε / ln ε_eq (at most K = {len(wing.proximal)})": best.exponent,
        }
    )


def _witness_fields(witness: Any, alpha: float) -> dict[str, Any]:
    return {
        "alpha": alpha,
        "m": witness.m,
        "error_ratio": witness.error_ratio,
        "exponent": witness.exponent,
        "exact_error_ratio": str(witness.exact_error_ratio),
        "edges": [{"source": a, "target": b, "rate": k} for (a, b), k in witness.rates.items()],
    }


@click.command("best-exponent", short_help="The best exponent that a wing's structure allows.")
@click.argument("file", metavar="WING", type=click.Path(path_type=Path))
@click.option("--alpha", type=float, default=10.0, show_default=True, help="The witness's α.")
@options.outputs
def best_exponent(file: Path, alpha: float, json: bool, plot: Path | None) -> None:
    """The supremum of ln ε / ln ε_eq over all rates and drives, and the comb that gives it.

    WING is a YAML file with reference, exit, energetic and edges.
    """
    wing = arboreal.read_wing(file)
    best = arboreal.best_exponent(wing, alpha=alpha)
    output.plot(plot, lambda pictures: pictures.picture(best))
    if json:
        witness = best.witness and _witness_fields(best.witness, alpha)
        comb = best.comb and best.comb._asdict()
        return output.print_json(output.public(best) | {"comb": comb, "witness": witness})
    facts: dict[str, Any] = {"K": len(wing.proximal)}
    if best.lower_bound == best.upper_bound:
        check = "Eq. 19" if best.upper_bound == len(wing.proximal) else "a certificate in integers"
        checked = f"; {check} confirms that none is higher" if best.certified else ""
        facts["best exponent"] = f"{best.lower_bound} (proved{checked})"
    else:
        bounds = f"between {best.lower_bound} and {best.upper_bound}"
        facts["best exponent"] = f"{bounds} (proved; there are too many spines to try them all)"
    if best.comb:
        facts["spine"] = " – ".join(best.comb.spine)
        facts["teeth"] = ", ".join(map(" – ".join, best.comb.teeth))
    if best.bypass:
        facts["bypass"] = " – ".join(best.bypass)
    if best.witness:
        facts["a witness's exponent (--json gives its rates)"] = best.witness.exponent
    output.print_facts(facts)
