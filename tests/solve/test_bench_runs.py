"""The benchmarks call the solver's inner stages, so a change there can break them."""

import subprocess
import sys
from pathlib import Path

import pytest

import pavedp_c as pv

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.skipif(Path(pv.__file__).resolve().parents[1] != ROOT, reason="needs a built checkout")
def test_the_stages_and_their_peers_run_and_agree():
    command = [sys.executable, "-m", "bench", "--quick", "paper_algorithm"]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    assert b"| merge | 100 |" in output
