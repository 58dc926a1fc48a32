"""The examples in the docs run: each page's sh and python blocks, in order, in an empty folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Building the project is what runs this test, so that page and any `bash` block are left out.
PAGES = [ROOT / "README.md", *(page for page in ROOT.glob("docs/*.md") if page.stem != "building")]


def script(page, language):
    return "\n".join(
        re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    )


RUNNABLE = sorted(page for page in PAGES if script(page, "sh") or script(page, "python"))


@pytest.mark.skipif(shutil.which("bash") is None, reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.stem)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page.py").write_text(script(page, "python"), "utf-8")
    steps = (
        f'pavedp() {{ "$PYTHON" -m pavedp_c "$@"; }}\n(:\n{script(page, "sh")})\n"$PYTHON" page.py'
    )
    done = subprocess.run(
        ["bash", "-e", "-c", steps],
        cwd=tmp_path,
        env=os.environ | {"PYTHON": sys.executable},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/*.md")) + PAGES[:1], ids=lambda p: p.stem)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
