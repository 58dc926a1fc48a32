"""Any bytes give a result or an InputError."""

import contextlib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from reading_support import HEADERS, aashto, columns, curves, quick, read, saved, text

import pavedp_c as pv
from pavedp_c._io.schedule_file import read_schedule

SCENARIO = Path(__file__).parents[2] / "examples" / "kong-fukuda" / "total.toml"
GEOJSON = b'{"features": [{"id": 1, "geometry": null, "properties": {"length": 1, "age": 2}}]}'
PIECES = [
    *'",;\t\n\r \0.-e[]{}',
    "\ufeff",
    "１",
    "計",
    "Total",
    "NA",
    "1e999",
    "1,234",
    "km",
    "null",
]


def damaged(original: bytes) -> st.SearchStrategy[bytes]:
    def spliced(edits: list[tuple[int, int, bytes]]) -> bytes:
        content = original
        for at, removed, added in edits:
            content = content[:at] + added + content[at + removed :]
        return content

    piece = st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2)
    edit = st.tuples(st.integers(0, len(original)), st.integers(0, 4), piece)
    return st.lists(edit, min_size=1, max_size=6).map(spliced)


@contextlib.contextmanager
def only_input_errors() -> Iterator[None]:
    with warnings.catch_warnings(), contextlib.suppress(pv.InputError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", pv.InputWarning)
        yield


def assert_sound(network: pv.Network) -> None:
    assert len(set(network.id.tolist()) - {""}) == len(network) > 0
    assert np.all(
        np.isfinite(network.length * network.width) & (network.length * network.width > 0)
    )
    for values in (network.structure, network.cbr, network.load, network.aadt):
        assert values is None or np.all(np.isfinite(values) & (values >= 0))


any_network = st.binary(max_size=60) | damaged(text().encode()) | damaged(GEOJSON)


@quick
@given(any_network, st.sampled_from([aashto(), aashto(on_bad_row="skip"), curves()]))
def test_any_bytes_as_a_network(tmp_path: Path, content: bytes, scenario: pv.Scenario) -> None:
    with only_input_errors():
        assert_sound(read(saved(tmp_path, content), scenario))


@quick
@given(any_network)
def test_a_starter_reads_whatever_it_was_drafted_for(tmp_path: Path, content: bytes) -> None:
    path, starter = saved(tmp_path, content), None
    with only_input_errors():
        starter = pv.draft(path)
    if starter is not None:
        scenario = pv.read_scenario(saved(tmp_path, starter.text, "starter.toml"))
        if not starter.questions:
            assert_sound(read(path, scenario))


@quick
@given(st.binary(max_size=60) | damaged(SCENARIO.read_bytes()))
def test_any_bytes_as_a_scenario(tmp_path: Path, content: bytes) -> None:
    with only_input_errors():
        assert pv.read_scenario(saved(tmp_path, content, "any.toml")).years >= 1


@quick
@given(st.binary(max_size=60) | damaged(b"section,year,treatment\na,1,seal\nb,2,seal\n"))
def test_any_bytes_as_a_schedule(tmp_path: Path, content: bytes) -> None:
    with only_input_errors():
        rows = read_schedule(saved(tmp_path, content))
        assert len(rows.section) == len(rows.year)


any_cell = (
    st.none()
    | st.floats()
    | st.integers()
    | st.booleans()
    | st.lists(st.sampled_from([*PIECES, "7", "\ud800"]), max_size=3).map("".join)
)


@quick
@given(st.sampled_from(HEADERS), st.lists(any_cell | st.binary(max_size=2), min_size=4, max_size=4))
def test_any_cells_in_a_dict(header: str, cells: list[Any]) -> None:
    with only_input_errors():
        assert_sound(read(columns(**{header: cells}), aashto(on_bad_row="skip")))
