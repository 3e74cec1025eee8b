"""A MkDocs hook that turns each displayed equation into MathML, which needs no script to show."""

import logging
import re

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import Files
from mkdocs.structure.pages import Page

log = logging.getLogger("mkdocs.hooks.equations")

# As GitHub takes them: between two lines that hold only $$.
EQUATION = re.compile(r"^\$\$\n(.*?)\n\$\$$", re.MULTILINE | re.DOTALL)


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    def as_mathml(equation: re.Match[str]) -> str:
        mathml = convert(equation[1], display="block")
        # The converter passes on any command that it does not know, as text.
        for command in re.findall(r"\\[A-Za-z]+", mathml):
            log.warning(f"{page.file.src_uri}: an equation has the unknown command {command}")
        return f'<div class="equation">{mathml}</div>'

    return EQUATION.sub(as_mathml, markdown)
