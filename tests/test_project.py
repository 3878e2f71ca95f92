"""The package's structure, and the commands in its manual."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

# Each may import only itself and what stands before it.
LAYERS = [
    *(
        "version",
        "errors",
        "units",
        "spelling",
        "physics",
        "case",
        "drawing",
        "importers",
        "layout",
        "models",
    ),
    *(
        "analysis",
        "designs",
        "sweeps",
        "fitting",
        "boards",
        "read",
        "measured",
        "write",
        "plots",
        "api",
        "cli",
        "__main__",
        "__init__",
    ),
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    homes = {"click": "cli", "matplotlib": "plots", "gerbonara": "importers", "svgelements": "importers"}
    for path in (ROOT / "helixcli").rglob("*.py"):
        layer = path.relative_to(ROOT / "helixcli").parts[0].removesuffix(".py")
        for package, _, rest in (name.partition(".") for name in imports(path)):
            assert homes.get(package, layer) == layer, path
            assert package != "ezdxf" or path.name == "dxf.py", path
            if package == "helixcli":
                assert LAYERS.index(rest.partition(".")[0]) <= LAYERS.index(layer), (path, rest)
            elif layer == "physics":
                assert package in (
                    "numpy",
                    "scipy",
                    *["shapely"] * (path.name in ("meshing.py", "stretching.py")),
                    "math",
                    "cmath",
                    "abc",
                    "copy",
                    "typing",
                    "collections",
                    "functools",
                    "itertools",
                ), path


LONG_PAGES = "README", "design", "drawings", "python", "walkthrough"


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(
            page,
            id=page.name,
            marks=[pytest.mark.long] * (page.stem in LONG_PAGES),
        )
        for page in PAGES
        if re.search("```(sh|python)", page.read_text())
    ],
)
def test_the_manuals_commands_run(page, tmp_path):
    """Installing, and make, are the job of .ci/run; `make -n` shows here that the targets exist."""
    (tmp_path / "inputs").symlink_to(ROOT / "inputs")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    stubs = f'pip() {{ :; }}; make() {{ command make -n -C "{ROOT}" "$@"; }}\n'
    blocks = re.findall(r"```(sh|python)\n(.*?)```", page.read_text(), re.DOTALL)
    assert blocks
    for language, code in blocks:
        command = (
            ["bash", "-euo", "pipefail", "-c", stubs + code]
            if language == "sh"
            else [sys.executable, "-c", code]
        )
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, code + done.stderr


def test_the_manuals_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[^)]*\)", page.read_text())]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []
