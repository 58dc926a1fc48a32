"""A plan is the same to the last bit for any count of threads and any instruction set."""

import os
import subprocess
import sys
from pathlib import Path

import fingerprints
import pytest

import pavedp_c as pv
from pavedp_c._kernels import AVAILABLE, IN_USE


@pytest.fixture(scope="module")
def on_one_thread():
    return {name: fingerprints.fingerprint(name, workers=1) for name in fingerprints.CASES}


@pytest.mark.parametrize("name", fingerprints.CASES)
def test_several_threads(on_one_thread, name):
    assert fingerprints.fingerprint(name, workers=3) == on_one_thread[name]


@pytest.mark.parametrize("kernel", [name for name in AVAILABLE if name != IN_USE])
def test_each_other_kernel(on_one_thread, kernel):
    same_package = str(Path(pv.__file__).parents[1])
    child = subprocess.run(
        [sys.executable, fingerprints.__file__],
        env=os.environ | {"PAVEDP_KERNEL": kernel, "PYTHONPATH": same_package},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    assert child.stdout.splitlines() == list(on_one_thread.values())
