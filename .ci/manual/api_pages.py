"""A MkDocs hook that writes the API reference from the docstrings, and the commands' options.

There is a page for each row of the table of functions in docs/reference.md. A test holds that
table to the public names.
"""

import re
from pathlib import Path

import click
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from arboreal.cli.main import commands

REFERENCE = "docs/reference.md"
OPTIONS = "api/options.md"
# The other classes are only returned, so their constructors are not shown.
BUILT_BY_USERS = {"Wing"}
# A name in code type, at the start of a paragraph or a cell or after a space.
NAME_IN_HTML = re.compile(r"(?:(?<=\s)|(?<=<p>)|(?<=<td>))<code>(\w+)</code>")


def names_by_topic() -> dict[str, list[str]]:
    text = (Path(__file__).parents[2] / REFERENCE).read_text("utf-8")
    section = text.split("\n## Functions\n")[1].split("\n## ")[0]
    topics = {}
    for topic, cells in re.findall(r"(?m)^\| (.*?) \|(.*`.*)$", section):
        topics[topic] = re.findall(r"`(\w+)`", cells)
    return topics


def page_of(topic: str) -> str:
    return f"api/{topic.lower().replace(' ', '-')}.md"


def on_config(config: MkDocsConfig) -> MkDocsConfig:
    pages = [{topic: page_of(topic)} for topic in names_by_topic()]
    config.nav = [*(config.nav or []), {"API": [{"Command options": OPTIONS}, *pages]}]
    return config


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for topic, names in names_by_topic().items():
        content = "\n\n".join([f"# API: {topic}", *map(entry, names)])
        files.append(File.generated(config, page_of(topic), content=content))
    files.append(File.generated(config, OPTIONS, content=options_page()))
    return files


def entry(name: str) -> str:
    """What mkdocstrings replaces by the signature and the docstring."""
    if name in BUILT_BY_USERS:
        return f"::: arboreal.{name}\n    options: {{merge_init_into_class: true}}"
    return f"::: arboreal.{name}"


def options_page() -> str:
    parts = ["# Command options", "This is what `arboreal COMMAND --help` prints."]
    program = click.Context(commands, info_name="arboreal", terminal_width=80)
    for name in commands.list_commands(program):
        command = commands.get_command(program, name)
        assert command is not None
        context = click.Context(command, info_name=name, parent=program)
        parts.append(f"## {name}\n\n```text\n{command.get_help(context)}\n```")
    return "\n\n".join(parts)


def on_page_content(html: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Link each public name to its entry, in the API pages and from the table of functions on."""
    if page.file.src_uri != REFERENCE and not page.file.src_uri.startswith("api/"):
        return html
    links = {}
    for topic, names in names_by_topic().items():
        url = files.src_uris[page_of(topic)].url_relative_to(page.file)
        for name in names:
            links[name] = f'<a href="{url}#arboreal.{name}"><code>{name}</code></a>'
    # In the table of commands, a key of the JSON may be spelt like a function.
    before, heading, after = html.rpartition('<h2 id="functions">')
    return before + heading + NAME_IN_HTML.sub(lambda name: links.get(name[1], name[0]), after)
