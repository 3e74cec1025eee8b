"""arboreal steady-state"""

from pathlib import Path
from typing import Any

import click

import arboreal
from arboreal.cli import options, output


@click.command("steady-state")
@options.graph_file
@click.option("--symbolic", is_flag=True, help="Give formulas. Parameters stay symbols.")
@click.option("--latex", is_flag=True, help="Give the formulas in LaTeX.")
@click.option(
    "--start", type=options.VERTEX, help="Where it begins, if it can end in several ways."
)
@options.outputs
def steady_state(
    graph: Any, start: str | None, symbolic: bool, latex: bool, json: bool, plot: Path | None
) -> None:
    """Probabilities, net fluxes and entropy production."""
    formulas = arboreal.symbolic_steady_state(graph) if symbolic or latex else None
    has_numbers = not (formulas and hasattr(graph, "reason"))
    state = arboreal.steady_state(graph, start) if has_numbers else None
    if plot and not state:
        raise arboreal.ArborealError("a plot needs a number for every rate; leave out --plot")
    output.plot(plot, lambda pictures: pictures.steady_state(graph, state))
    if json:
        fields = _numbers(graph, state) if state else {}
        output.print_json(fields | (_formulas(formulas) if formulas else {}))
    elif formulas:
        _print_formulas(formulas, latex)
    else:
        _print_numbers(graph, state)


def _numbers(graph: Any, state: Any) -> dict[str, Any]:
    return {
        "probabilities": state.probabilities,
        "log_probabilities": {v: output.finite(x) for v, x in state.log_probabilities.items()},
        "fluxes": [
            {key: getattr(flux, key) for key in ("source", "target", "name", "net", "uncertainty")}
            for flux in state.fluxes
        ],
        "entropy_production": output.finite(state.entropy_production),
        "entropy_production_reason": _why_infinite(graph, state),
    }


def _why_infinite(graph: Any, state: Any) -> str | None:
    if output.finite(state.entropy_production) is not None:
        return None
    for (k, back), flux in zip(graph.transitions, state.fluxes, strict=True):
        if back < 0 and flux.entropy_production:
            return f"infinite, because the one-way edge {graph.label(k)} carries flux"
    return "beyond float64"


def _print_numbers(graph: Any, state: Any) -> None:
    logs = state.log_probabilities
    output.print_table(
        ["vertex", "probability", "ln probability"],
        [[v, output.from_log(p, logs[v]), logs[v]] for v, p in state.probabilities.items()],
    )
    print()
    named = bool(graph.names)
    output.print_table(
        ["source", "target", *["name"] * named, "net flux"],
        [[*flux[:2], *[flux.name or ""] * named, _with_doubt(*flux[2:4])] for flux in state.fluxes],
    )
    print()
    production = _why_infinite(graph, state) or state.entropy_production
    output.print_facts({"entropy production (k_B per unit time)": production})


def _with_doubt(net: float, doubt: float) -> str:
    return output.text(net) + f" ± {doubt:.0e}" * (abs(net) < 1e10 * doubt)


def _formulas(formulas: Any) -> dict[str, Any]:
    total = formulas.total
    return {
        "symbols": [
            {"source": a, "target": b, "symbol": name} for (a, b), name in formulas.symbols.items()
        ],
        "numerators": {v: str(weight) for v, weight in formulas.weights.items()},
        "denominator": str(total),
        "latex": {
            "numerators": {v: weight.latex() for v, weight in formulas.weights.items()},
            "denominator": total.latex(),
        },
    }


def _print_formulas(formulas: Any, latex: bool) -> None:
    if latex:
        # Names go in comments, where nothing in them can be run.
        for vertex, weight in formulas.weights.items():
            if (label := formulas.subscripts[vertex]) != vertex:
                print(f"% {label} is {output.text(vertex)}")
            print(rf"\[ \rho_{{{label}}} = {weight.latex()} \]")
        print(r"\[ u^*_i = \rho_i \Big/ \sum_j \rho_j \]")
        return
    output.print_table(
        ["symbol", "source", "target"], [[s, *e] for e, s in formulas.symbols.items()]
    )
    print("\nEach probability is the vertex's rho over the sum of all of them.")
    for vertex, weight in formulas.weights.items():
        print(f"rho({output.text(vertex)}) = {weight}")
