"""XML as elements that know their lines."""

from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from arboreal.errors import ArborealError
from arboreal.files.text import read_bytes, read_text

LINE = "line number"
MOST_DEPTH = 200


def read_xml(path: Path, encoding: str | None) -> Element:
    data = read_bytes(path)
    declares_code_page = any(name in data[:80].lower() for name in (b"windows-", b"iso-8859"))
    return parse_xml(
        data if declares_code_page and not encoding else read_text(path, encoding).lstrip(), path
    )


def parse_xml(text: str | bytes, path: Path) -> Element:
    """Tags and attributes lose their namespaces, and each element has the attribute LINE."""
    parser, builder, depth = expat.ParserCreate(namespace_separator=" "), TreeBuilder(), 0

    def refuse(what: str) -> None:
        raise ArborealError(f"{path}, line {parser.CurrentLineNumber}: {what} are not read")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MOST_DEPTH:
            refuse("elements nested so deeply")
        plain = {key.rpartition(" ")[2]: value for key, value in attributes.items()}
        builder.start(tag.rpartition(" ")[2], plain | {LINE: str(parser.CurrentLineNumber)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(" ")[2])

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = lambda *_: refuse("XML entities")
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, LookupError) as error:
        raise ArborealError(f"{path}: not well-formed XML ({error})") from None
    return builder.close()
