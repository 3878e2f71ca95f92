"""The modules of physics/ can be read in an order in which each needs only those before it."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support import ROOT


def imported(source):
    """Every dotted name that may be a module, even if imported only for types or in a function."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def cycle(sources):
    """Some modules that import each other in a cycle, or none."""
    graph = {name: set(imported(source)) & sources.keys() for name, source in sources.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_modules_import_each_other_in_a_cycle():
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text()
        for path in (ROOT / "helixcli" / "physics").rglob("*.py")
    }
    assert "helixcli.physics.cylinder.waves" in sources
    assert cycle(sources) == []


@pytest.mark.parametrize(
    "back", ["import p.a", "if TYPE_CHECKING:\n    from p.a import A", "def f():\n    from p import a"]
)
def test_a_cycle_is_seen_however_it_is_written(back):
    assert set(cycle({"p": "", "p.a": "from p import b", "p.b": back})) == {"p.a", "p.b"}
