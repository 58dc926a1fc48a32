"""The app is a client of the public interface, and an extra that the library does not need."""

import ast
import re
import subprocess
import sys

import pytest
from app_support import ROOT

import pavedp_c as pv
from pavedp_c import views

APP = ROOT / "pavedp_c/_app"
PUBLIC = {"pv": pv.__all__, "views": views.__all__}
WAYS_IN = ("import pavedp_c as pv", "from pavedp_c import views")


@pytest.mark.parametrize("path", sorted(APP.rglob("*.py")), ids=lambda path: path.stem)
def test_it_uses_only_public_names(path):
    depth = len(path.relative_to(APP).parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            line = ast.unparse(node)
            assert "pavedp_c" not in line or line in WAYS_IN
            assert getattr(node, "level", 0) <= depth, line
        elif isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            assert node.attr in PUBLIC.get(owner, [node.attr])
            is_private = node.attr.startswith("_") and node.attr not in ("_asdict", "__name__")
            assert not is_private or owner == "self", ast.unparse(node)
        elif isinstance(node, ast.Name):
            assert node.id not in ("getattr", "vars", "__import__", "import_module")


def test_its_templates_do_too():
    for path in (APP / "templates").rglob("*.html"):
        assert not re.search(r"\._\w|\[['\"]_\w", path.read_text("utf-8")), path


def test_without_the_extra_the_command_names_it(tmp_path):
    program = (
        "import sys; sys.modules['flask'] = sys.modules['waitress'] = None\n"
        "from pavedp_c._cli import main\n"
        f"sys.exit(main(['app', {str(tmp_path)!r}, '--no-browser']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 2 and "pavedp-c[app]" in done.stderr
