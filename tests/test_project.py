"""The commands and the links in the manual."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
