"""A MkDocs hook that lays the site out like the project, so that one link serves in both.

The pages link to the README, to figures and to source files, all of which lie outside docs/.
Each source file that is linked to gets a page that shows it.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
PUBLISHED = ["README.md", "config/README.md", "docs/**/*.*", "figures/*.png"]
# The target of a Markdown link to a file of the project that a browser would not show.
LINK_TO_SOURCE = re.compile(r"(?<=\]\()[\w./-]+\.(?:py|csv|yaml|cff|smk|toml)(?=\))")
LANGUAGES = {".py": "python", ".smk": "python", ".yaml": "yaml", ".cff": "yaml", ".toml": "toml"}

LISTING = """\
---
search:
  exclude: true
---

# `{path}`

````{language}
{text}
````
"""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for file in list(files):
        if file.src_dir == config.docs_dir:
            files.remove(file)
    for pattern in PUBLISHED:
        for path in sorted(ROOT.glob(pattern)):
            name = path.relative_to(ROOT).as_posix()
            files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
    for source in sorted(linked_sources(files)):
        # A missing file gets no page, and MkDocs then reports the link to it.
        if (ROOT / source).is_file():
            files.append(listing(source, config))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.generated_by:
        return markdown
    return LINK_TO_SOURCE.sub(r"\g<0>.md", markdown)


def linked_sources(files: Files) -> set[str]:
    sources = set()
    for page in files.documentation_pages():
        folder = posixpath.dirname(page.src_uri)
        for target in LINK_TO_SOURCE.findall(page.content_string):
            sources.add(posixpath.normpath(posixpath.join(folder, target)))
    return sources


def listing(source: str, config: MkDocsConfig) -> File:
    path = ROOT / source
    language = LANGUAGES.get(path.suffix, "text")
    content = LISTING.format(path=source, language=language, text=path.read_text("utf-8"))
    return File.generated(
        config, f"{source}.md", content=content, inclusion=InclusionLevel.NOT_IN_NAV
    )
