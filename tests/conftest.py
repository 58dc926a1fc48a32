import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The agency files and outside test sets, which the project may not hold."""
    folder = os.environ.get("PAVEDP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PAVEDP_DATA does not name a folder")
    return Path(folder).resolve()
