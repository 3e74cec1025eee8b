"""GraphML, as networkx, igraph, Gephi and yEd write it. networkx's reader merges duplicates."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from arboreal.errors import ArborealError, note
from arboreal.files.edges import EdgeList, Model, ReadOptions
from arboreal.files.markup import LINE
from arboreal.files.text import tidy


def from_graphml(root: Element, path: Path, options: ReadOptions) -> Model:
    for extra in [*root.iter("hyperedge"), *list(root.iter("graph"))[1:]]:
        raise ArborealError(
            f"{path}, line {extra.get(LINE)}: hyperedges and further graphs are not read; export "
            "one plain graph"
        )
    keys = {key.get("id"): key for key in root.iter("key")}

    def fields(element: Element) -> dict[str, str]:
        found = {
            key.get("attr.name", str(name)): tidy(key.findtext("default", ""))
            for name, key in keys.items()
            if key.get("for", "all") in (element.tag, "all") and key.find("default") is not None
        }
        for data in element.findall("data"):
            name = keys.get(data.get("key"), data).get("attr.name", data.get("key", ""))
            if not len(data):
                found[name] = tidy(data.text or "")
            # yEd keeps the visible text among its graphics.
            labels = [tidy(x.text or "") for x in data.iter() if x.tag.endswith("Label")]
            found |= {"label": " ".join(filter(None, labels))} if any(labels) else {}
        return found

    names = _vertex_names(
        {tidy(n.get("id", "")): fields(n) for n in root.iter("node") if n.get("id")}, path
    )
    edges, undirected = (
        EdgeList(str(path)),
        any(g.get("edgedefault") == "undirected" for g in root.iter("graph")),
    )
    for edge in root.iter("edge"):
        ends = {end: tidy(edge.get(end, "")) for end in ("source", "target")}
        given = {end: names.get(name, name) for end, name in ends.items()}
        given |= {key: v for key, v in fields(edge).items() if key not in ends} | {
            "key": edge.get("id", "0")
        }
        directed = edge.get("directed", "false" if undirected else "true").lower() not in (
            "false",
            "0",
        )
        edges.add_fields(f"line {edge.get(LINE)}", given, directed)
    return edges.build(options, names.values())


def _vertex_names(nodes: dict[str, dict[str, str]], path: Path) -> dict[str, str]:
    """By id. Ids such as n0, which a program counted off, give way to a person's names."""
    for key in ("name", "label", "Name", "Label"):
        labels = [fields.get(key, "") for fields in nodes.values()]
        is_usable = all(labels) and len(set(labels)) == len(labels)
        if is_usable and all(re.fullmatch("n[0-9]+", name) for name in nodes):
            return dict(zip(nodes, labels, strict=True))
        if any(labels) and labels != list(nodes):
            note(f"{path}: the states are named by their ids, and not by {key}")
            break
    return {name: name for name in nodes}
