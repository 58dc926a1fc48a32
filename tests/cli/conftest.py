import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from pavedp_c._cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "kong-fukuda"


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the paper's network and scenarios."""
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def pavedp(folder, capsys):
    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def variant(folder):
    """Writes a changed copy of one of the files."""

    def write(name, old, new, source="total.toml"):
        text = (folder / source).read_text("utf-8")
        assert old in text
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text.replace(old, new), "utf-8")

    return write
