"""The shape of the package: which module may import which, and what its classes are called."""

import ast
import graphlib
from collections import Counter

import pytest

from tests.support import ROOT

# Each may import only itself and what stands before it. So the solver cannot read a case.
LAYERS = [
    *("version", "errors", "progress", "cores", "units", "spelling", "physics", "drawing", "lines", "solver"),
    *("case", "importers", "layout", "models", "analysis", "designs", "sweeps", "fitting", "boards"),
    *("read", "measured", "write", "plots", "api", "cli", "__main__", "__init__"),
]
HOMES = {"click": "cli", "matplotlib": "plots", "sexpdata": "importers", "svgelements": "importers"}
FOR_PHYSICS = (
    "numpy",
    "scipy",
    "math",
    "cmath",
    "abc",
    "copy",
    "typing",
    "collections",
    "functools",
    "itertools",
)
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "helixcli").rglob("*.py")
}
TREES = {module: ast.parse(path.read_text()) for module, path in PATHS.items()}


def imports(tree):
    """Every dotted name that a module imports, at its top, inside a function or only for its types."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(tree):
    """The package's own modules that a module imports, or takes a name from."""
    names = (name for name in imports(tree) if name.partition(".")[0] == "helixcli")
    return {name if name in TREES else name.rpartition(".")[0] for name in names}


def test_imports_point_one_way():
    for module, path in PATHS.items():
        layer = path.relative_to(ROOT / "helixcli").parts[0].removesuffix(".py")
        for package, _, rest in (name.partition(".") for name in imports(TREES[module])):
            assert HOMES.get(package, layer) == layer, path
            assert package != "ezdxf" or path.name == "dxf.py", path
            if package == "helixcli":
                assert LAYERS.index(rest.partition(".")[0]) <= LAYERS.index(layer), (path, rest)
            elif layer == "physics" and package not in FOR_PHYSICS:
                assert (package, path.stem) in (("shapely", "meshing"), ("shapely", "stretching")), path


def test_there_is_no_import_cycle_even_through_functions():
    graphlib.TopologicalSorter({module: own_imports(tree) for module, tree in TREES.items()}).prepare()


def test_a_cycle_through_a_function_would_be_found():
    planted = TREES | {"helixcli.drawing.stack": ast.parse("def f():\n from helixcli.drawing import section")}
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter({module: own_imports(tree) for module, tree in planted.items()}).prepare()


def test_only_the_choice_of_basis_knows_the_bases():
    bases = {f"helixcli.solver.bases.{name}" for name in ("rectangle", "tiles", "triangles")}
    assert [module for module, tree in TREES.items() if bases & own_imports(tree)] == [
        "helixcli.solver.bases.choice"
    ]
    shared = {"helixcli.solver.bases.base", "helixcli.solver.bases.choice"}
    for module, tree in TREES.items():
        if not module.startswith("helixcli.solver.bases"):
            assert {
                name for name in own_imports(tree) if name.startswith("helixcli.solver.bases")
            } <= shared, module


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
