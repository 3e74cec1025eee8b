"""SBML and Antimony, for networks in which each reaction turns one free species into another."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from arboreal.errors import ArborealError, note
from arboreal.files.edges import EdgeList, Model, RawEdge, ReadOptions
from arboreal.files.markup import parse_xml
from arboreal.files.mathml import bounded, expression_of, number
from arboreal.files.text import read_text
from arboreal.graph.expressions import Expression, constant
from arboreal.graph.formatting import format_names

ONE = constant(1)
Linear = dict[str, Expression]


def read_antimony(path: Path, options: ReadOptions) -> Model:
    text = read_text(path, options.encoding)
    if re.search(r"""(?m)^\s*import\s*["']""", text):
        raise ArborealError(f"{path}: import is not followed; put the whole model in one file")
    try:
        import antimony
    except ImportError:
        raise ArborealError(f"{path}: this needs the extra sbml; pip install antimony") from None
    antimony.clearPreviousLoads()
    if antimony.loadAntimonyString(text + "\n") < 0:
        raise ArborealError(f"{path}: {' '.join(str(antimony.getLastError()).split())}")
    return from_sbml(
        parse_xml(antimony.getSBMLString(antimony.getMainModuleName()), path), path, options
    )


def from_sbml(root: Element, path: Path, options: ReadOptions) -> Model:
    element = root.find("model")
    if element is None or root.get("level") == "1" or root.find(".//submodel") is not None:
        raise ArborealError(f"{path}: one flat model in SBML level 2 or 3 is needed")
    model, edges = _Model(element, options.ignore), EdgeList(str(path))
    try:
        for reaction in element.iterfind("listOfReactions/reaction"):
            if model.heeds(reaction.get("id", "")):
                edges.edges += model.transitions(reaction)
        model.require_constant_rates()
    except ArborealError as error:
        raise ArborealError(f"{path}, {error}") from None
    if model.unseen:
        raise ArborealError(
            f"{path}: there is no reaction, rule or event "
            f"{format_names(sorted(model.unseen))} to ignore"
        )
    edges.parameters = model.parameters
    if idle := [name for name in model.free if name not in model.states]:
        note(f"{path}: no reaction changes {format_names(idle)}, so these are read as parameters")
    return edges.build(options, [name for name in model.free if name in model.states])


def _refusal(kind: str, name: str, cause: str) -> ArborealError:
    return ArborealError(f"{kind} {name}: {cause}; to do without it, give --ignore {name}")


class _Model:
    """`parameters` fills up with the values that the rates turn out to need."""

    def __init__(self, model: Element, ignored: tuple[str, ...]) -> None:
        self.model, self.ignored, self.unseen = model, ignored, set(ignored)
        self.parts = {
            part.get("id", ""): part
            for kind in ("Compartments/compartment", "Species/species", "Parameters/parameter")
            for part in model.iterfind(f"listOf{kind}")
        }
        definitions = model.iterfind("listOfFunctionDefinitions/*")
        self.functions = {d.get("id", ""): body for d in definitions for body in d.iter("lambda")}
        self.initial = {a.get("symbol"): a for a in model.iterfind("listOfInitialAssignments/*")}
        rules = [r for r in model.iterfind("listOfRules/*") if r.tag.endswith("Rule")]
        named = {r.get("variable") or r.get("id") or f"rule{k}": r for k, r in enumerate(rules, 1)}
        self.rules = {name: each for name, each in named.items() if self.heeds(name)}
        self.free = [
            name
            for name, part in self.parts.items()
            if part.tag == "species"
            and not {part.get("boundaryCondition"), part.get("constant")} & {"true", "1"}
        ]
        heeded = [
            r for r in model.iterfind("listOfReactions/reaction") if r.get("id") not in ignored
        ]
        self.states = {name for reaction in heeded for name in self._changes(reaction)}
        self.parameters: dict[str, Expression] = {}
        self.used: set[str] = set()
        self._open: set[str] = set()

    def heeds(self, name: str) -> bool:
        self.unseen.discard(name)
        return name not in self.ignored

    def _changes(self, reaction: Element) -> dict[str, float]:
        changes: dict[str, float] = {}
        for side, sign in (("listOfReactants", -1), ("listOfProducts", 1)):
            for each in reaction.iterfind(f"{side}/speciesReference"):
                if (name := each.get("species", "")) in self.free:
                    varies = each.find("stoichiometryMath") is not None
                    varies |= each.get("id", "") in {*self.initial, *self.rules} - {None}
                    varies |= not re.fullmatch(
                        r"[0-9]+(\.0*)?", count := each.get("stoichiometry", "1")
                    )
                    changes[name] = changes.get(name, 0) + sign * (
                        float("nan") if varies else float(count)
                    )
        return {name: change for name, change in changes.items() if change}

    def transitions(self, reaction: Element) -> list[RawEdge]:
        name, changes = reaction.get("id", ""), self._changes(reaction)
        if not changes:
            return []
        try:
            if sorted(changes.values()) != [-1, 1]:
                raise ArborealError(
                    f"it changes {format_names(list(changes))}, where one free species "
                    "must become one "
                    "other (a ligand can be a boundary species)"
                )
            factors = [
                part.get("conversionFactor")
                for part in (self.model, *map(self.parts.__getitem__, changes))
            ]
            if reaction.get("fast") in ("true", "1") or any(factors):
                raise ArborealError("it is marked fast, or has a conversion factor")
            source, target = sorted(changes, key=changes.__getitem__)
            terms = self._linear(self._law(reaction))
            if not terms or terms.keys() - {source, target}:
                raise ArborealError(f"its rate is not first order in {source} and {target} alone")
        except ArborealError as error:
            raise _refusal("reaction", name, str(error)) from None
        ways = ((source, target, lambda term: term), (target, source, _negated))
        return [
            RawEdge(f"reaction {name}", a, b, self._per_amount(signed(terms[a]), a), name)
            for a, b, signed in ways
            if a in terms
        ]

    def _law(self, reaction: Element) -> Expression:
        law = reaction.find("kineticLaw")
        if law is None:
            raise ArborealError("it has no rate law")
        local = {}
        for part in (*law.iter("parameter"), *law.iter("localParameter")):
            name = f"{reaction.get('id')}_{part.get('id')}"
            while name in self.parts:
                name += "_"
            self.parts[name], local[part.get("id", "")] = part, Expression("name", (name,))
        return self._resolved(self._math(law).replaced(local))

    def _math(self, holder: Element) -> Expression:
        if (math := holder.find("math")) is None:
            raise ArborealError("it has no formula")
        return expression_of(math, self.functions)

    def _resolved(self, expression: Expression) -> Expression:
        """Defines each name as a parameter, or writes it out if it depends on a state."""
        inline = {}
        for name in expression.names():
            self.used.add(name)
            if name in self.states or name in self.parameters:
                continue
            if name in self._open or len(self._open) > 100:
                raise ArborealError(f"{name} is defined in a circle, or too deeply")
            self._open.add(name)
            definition = self._definition(name)
            value = definition and self._resolved(definition)
            self._open.remove(name)
            if value and self.states.intersection(value.names()):
                if name not in self.rules:
                    raise ArborealError(f"{name} depends on a species's initial amount")
                inline[name] = value
            elif value:
                self.parameters[name] = value
        return bounded(expression.replaced(inline))

    def _definition(self, name: str) -> Expression | None:
        if name not in self.parts:
            raise ArborealError(f"it depends on {name}, which is not a parameter")
        rule, part = self.rules.get(name), self.parts[name]
        holder = (
            rule if rule is not None and rule.tag == "assignmentRule" else self.initial.get(name)
        )
        if holder is not None:
            try:
                return self._math(holder)
            except ArborealError as error:
                raise ArborealError(f"in the rule for {name}, {error}") from None
        volume, is_amount = self._volume(name), part.get("hasOnlySubstanceUnits") in ("true", "1")
        for key, sign in (
            ("initialAmount", not is_amount and "/"),
            ("initialConcentration", is_amount and "*"),
        ):
            if given := part.get(key):
                return Expression(sign, (number(given), volume)) if sign else number(given)
        given = part.get("value") or part.get("size")
        return number(given) if given else ONE if part.tag == "compartment" else None

    def _volume(self, species: str) -> Expression:
        compartment = self.parts[species].get("compartment")
        return Expression("name", (compartment,)) if compartment in self.parts else ONE

    def _per_amount(self, rate: Expression, species: str) -> Expression:
        """A law gives an amount in unit time, and a species in it is usually a concentration."""
        if self.parts[species].get("hasOnlySubstanceUnits") in ("true", "1"):
            return rate
        volume = self._resolved(self._volume(species))
        if self.states.intersection(volume.names()):
            raise ArborealError(f"the compartment of {species}: its size depends on a species")
        return _cancelled(rate, volume) or Expression("/", (rate, volume))

    def _linear(self, law: Expression) -> Linear:
        """The coefficient of each state; a constant term has the key ""."""
        kind, parts = law
        if not self.states.intersection(law.names()):
            return {"": law}
        if kind == "name":
            return {parts[0]: ONE}
        sides = list(map(self._linear, parts))
        if kind in ("-", "negative"):
            sides[-1] = {state: _negated(term) for state, term in sides[-1].items()}
        if kind in ("+", "-", "negative"):
            total = sides[0]
            for state, term in sides[1].items() if sides[1:] else ():
                total[state] = Expression("+", (total[state], term)) if state in total else term
            return total
        if kind == "*" and set(sides[0]) == {""}:
            return {state: _product("*", parts[0], term) for state, term in sides[1].items()}
        if kind in ("*", "/") and set(sides[1]) == {""}:
            return {state: _product(kind, term, parts[1]) for state, term in sides[0].items()}
        if kind == "^" and parts[1].kind == "number" and float(parts[1].parts[0]) == 1:
            return sides[0]
        species = format_names(sorted(self.states.intersection(law.names())))
        raise ArborealError(f"its rate is not first order in {species}")

    def require_constant_rates(self) -> None:
        matters = self.used | self.states
        for name, rule in self.rules.items():
            mentioned = {(each.text or "").strip() for each in rule.iter("ci")}
            if rule.tag == "algebraicRule" and mentioned & matters:
                raise _refusal("rule", name, "an algebraic rule constrains the rates or the states")
            if name in self.states or (rule.tag == "rateRule" and name in matters):
                raise _refusal("rule", name, "it changes a rate or a state as time passes")
            if name in self.free and rule.tag == "rateRule":
                raise _refusal("rule", name, "it changes a free species by no reaction")
        for k, event in enumerate(self.model.iterfind("listOfEvents/event"), 1):
            changed = [each.get("variable") for each in event.iter("eventAssignment")]
            name = event.get("id") or f"event{k}"
            if self.heeds(name) and (changed := [each for each in changed if each in matters]):
                raise _refusal("event", name, f"it changes {format_names(changed)} as time passes")


def _negated(term: Expression) -> Expression:
    return term.parts[0] if term.kind == "negative" else Expression("negative", (term,))


def _product(sign: str, left: Expression, right: Expression) -> Expression:
    """With any minus sign in front, where that of the law can cancel it."""
    if left.kind == "negative":
        return _negated(_product(sign, left.parts[0], right))
    if right.kind == "negative":
        return _negated(_product(sign, left, right.parts[0]))
    return (
        left
        if right == ONE
        else right
        if (left, sign) == (ONE, "*")
        else Expression(sign, (left, right))
    )


def _cancelled(rate: Expression, factor: Expression) -> Expression | None:
    """The rate without this factor, if it has it."""
    if rate == factor:
        return ONE
    if rate.kind in ("*", "/") and (left := _cancelled(rate.parts[0], factor)):
        return _product(rate.kind, left, rate.parts[1])
    right = rate.kind == "*" and _cancelled(rate.parts[1], factor)
    return _product("*", rate.parts[0], right) if right else None
