import doctest
import pkgutil
import re
import shlex

import pytest
from click.testing import CliRunner

import arboreal
from arboreal.cli.main import commands
from arboreal.paper.claims import hopfield, reformulation
from oracles import ROOT, STAND_IN

PAGES = [
    "README.md",
    "config/README.md",
    *(f"docs/{p.name}" for p in sorted(ROOT.glob("docs/*.md"))),
]


def page(name):
    return (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_examples_run_and_links_lead_somewhere(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for folder in ("config", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    text = page(name).replace("\\\n", "")
    assert not doctest.testfile(str(ROOT / name), module_relative=False, encoding="utf-8").failed
    for code in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(code, {})
    for line, shown in re.findall(r"```console\n\$ arboreal (.*?)\n(.*?)```", text, re.DOTALL):
        assert CliRunner().invoke(commands, shlex.split(line)).stdout == shown
    for line in re.findall(r"(?m)^arboreal (.* ?examples/.*)", text):
        assert CliRunner().invoke(commands, shlex.split(line)).exit_code == 0
    assert {p.name for p in tmp_path.glob("*.png")} == set(re.findall(r"pictures/(.*?)\)", text))
    for target, anchor in re.findall(r"(?<!\[)\]\((?!\.*/?figures/)([^)#]*)#?([^)]*)\)", text):
        linked = (ROOT / name).parent / target if target else ROOT / name
        headings = re.findall(r"(?m)^#+ (.*)", linked.read_text("utf-8", "replace"))
        assert not anchor or anchor in [
            re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
        ]


def test_every_public_name_is_documented_and_every_documented_name_exists():
    section = page("docs/reference.md").split("## Functions")[1].split("```")[0]
    names = set(re.findall(r"`(\w+)`", section)) - {"ValueError"}
    assert names == set(arboreal.__all__)
    equations, slips = page("docs/paper.md").split("## Reconstructions")
    for name in re.findall(r"`([\w.]+)`", equations):
        assert callable(pkgutil.resolve_name(f"arboreal.{name}"))
    ids = {claim.id for claim in hopfield.CLAIMS + reformulation.CLAIMS}
    assert set(re.findall(r"`(slip-.*?)`", slips)) == {i for i in ids if i.startswith("slip")}


def test_the_headline_numbers_are_those_that_the_library_computes():
    exponents = arboreal.screen(STAND_IN, 10**7).exponent
    assert f"| {(exponents > 1.4).sum():,} |" in page("README.md")
    assert f"| {(exponents > 2).sum():,} of 10⁷" in page("README.md")
