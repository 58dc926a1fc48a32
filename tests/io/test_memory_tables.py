"""Tables from Python, and the columns that ride along."""

import pickle
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reading_support import HEADERS, aashto, assert_clean, columns, read, refusal, saved, text

import pavedp_c as pv
from pavedp_c._model.columns import Column

MAKERS: dict[str, Callable[[dict[str, Any]], object]] = {
    "lists": dict,
    "arrays": lambda table: {name: np.array(cells) for name, cells in table.items()},
    "records": lambda table: pd.DataFrame(table).to_dict("records"),
    "structured": lambda table: pd.DataFrame(table).to_records(index=False),
    "pandas": pd.DataFrame,
    "pandas, nullable": lambda table: pd.DataFrame(table).convert_dtypes(),
    "pandas, arrow": lambda table: pd.DataFrame(table).convert_dtypes(dtype_backend="pyarrow"),
    "pandas, categories": lambda table: pd.DataFrame(table).astype("category"),
    "pandas, indexed": lambda table: pd.DataFrame(table).set_index("id"),
    "polars": lambda table: pl.DataFrame(table, strict=False),
    "arrow": pa.table,
    "arrow batch": pa.record_batch,
}


@pytest.mark.parametrize("kind", MAKERS)
def test_every_kind_of_table_reads_alike(kind: str) -> None:
    table = MAKERS[kind](columns(width=[7.5, None, 6.25, None], district=[4, None, 5, 4]))
    network = read(table, aashto(columns={"width": {"default": 7}}))
    for copy in (network, pickle.loads(pickle.dumps(network))):
        assert_clean(copy)
        assert copy._source.matches("district", ["4"]).tolist() == [True, False, False, True]


@pytest.mark.parametrize(
    "cells",
    [
        *(
            np.array([0, 2, 5, 2], kind)
            for kind in ("i1", "u8", "f2", "f4", ">f8", "g", "O", "U3", "S3")
        ),
        np.array(["0", "2", "5", "2"], np.dtypes.StringDType()),
        np.array([2.0, 9, 5, 9, 2, 9, 0])[::-2],
        np.ma.masked_equal([0, 2, 5, -1], -1),
        (Decimal(0), "２", np.int8(5), pd.NA),
    ],
)
def test_any_dtype_or_stride(cells: Any) -> None:
    network = read(columns(age=cells), aashto(columns={"age": {"default": 2}}))
    assert_clean(network)
    for field in HEADERS[1:]:
        values = getattr(network, field)
        assert (values.dtype, values.flags.c_contiguous, values.flags.writeable) == (
            np.float64,
            True,
            False,
        )


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        (np.array([10, 0, 2**62, -3]), ["10", "0", str(2**62), "-3"]),
        (np.array([1.0, 2.0, 30.0, 400.0]), ["1", "2", "30", "400"]),
        (np.array([1.1, 2, 3, 4], np.float32), ["1.1", "2", "3", "4"]),
        (np.array([" a", "é", "区間", "x" * 500]), ["a", "é", "区間", "x" * 500]),
        (np.array(["a", "é", "区間", "b"], np.dtypes.StringDType()), ["a", "é", "区間", "b"]),
        (None, ["1", "2", "3", "4"]),
    ],
)
def test_ids_are_text(cells: Any, ids: list[str]) -> None:
    assert pd.DataFrame({"id": read(columns(id=cells)).id})["id"].tolist() == ids


@pytest.mark.parametrize(
    "maker", [dict, lambda table: pd.DataFrame(table, copy=False), pa.table, pl.DataFrame]
)
def test_the_callers_arrays_are_neither_shared_nor_locked(maker: Callable[..., object]) -> None:
    arrays = {name: np.array(cells) for name, cells in columns(district=[1.0] * 4).items()}
    network = read(maker(arrays))
    arrays["length"][:] = arrays["district"][:] = 9
    assert_clean(network)
    assert network._source.matches("district", [1]).all()


def test_empty_rows_and_totals_of_a_frame_are_left_out() -> None:
    foot = pd.DataFrame({"id": [None, "Total"], "length": [None, 5.175]})
    assert_clean(read(pd.concat([pd.DataFrame(columns()), foot])))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (columns(cbr=[8, 8]), 'column "cbr" has 2 values'),
        (columns(cbr=np.ones((4, 2))), "one-dimensional"),
        (columns(cbr=iter([8] * 4)), "not an iterator"),
        (columns(cbr=np.ones(4, complex)), "is not a number"),
        (columns(age=np.arange(4).astype("m8[D]")), "is not a number"),
        ({name: [] for name in HEADERS}, "has no sections"),
        (np.ones((4, 8)), "a dict of columns"),
        (None, "a dict of columns"),
    ],
)
def test_what_is_no_table_says_so(source: object, cause: str) -> None:
    assert cause in refusal(source)


def test_a_network_is_returned_as_it_is() -> None:
    network = read(columns())
    assert pv.read_network(network, aashto()) is network


def test_threads_read_alike(tmp_path: Path) -> None:
    path, scenario = saved(tmp_path, text()), aashto()
    with ThreadPoolExecutor(4) as pool:
        for network in pool.map(lambda _: pv.read_network(path, scenario), range(16)):
            assert_clean(network)


@pytest.fixture
def with_extras(tmp_path: Path) -> pv.Network:
    """Sections 1, 3 and 4 of the four."""
    extras = {"Zone": ["4.0", "4", "04", "Major"], "price": [10, "x", "", 30.5]}
    path = saved(tmp_path, text(cbr=[8, 0, 8, 8], **extras))
    return pickle.loads(pickle.dumps(read(path, aashto(on_bad_row="skip"))))


def test_columns_ride_along_with_their_sections(with_extras: pv.Network) -> None:
    source = with_extras._source
    assert list(source.column_names) == [*HEADERS, "Zone", "price"]
    assert source.cells("Zone").tolist() == ["4.0", "04", "Major"]
    assert source.cells("Zone", np.array([2, 0, 2])).tolist() == ["Major", "4.0", "Major"]
    assert (source.geometry(), source.crs) == (None, None)


def test_where_matches_numbers_however_written(with_extras: pv.Network) -> None:
    source = with_extras._source
    assert source.matches("zone", [4]).tolist() == [True, True, False]
    assert source.matches("zone", ["4", "major"]).tolist() == [True, False, True]
    assert not source.matches("id", ["415.1"]).any()
    with pytest.warns(pv.InputWarning, match='"Majr".*Did you mean "Major"'):
        source.matches("zone", [4.0, "Majr"])
    with pytest.raises(pv.InputError, match='Did you mean "Zone"'):
        source.matches("zones", [4])


def test_prices_by_section(with_extras: pv.Network) -> None:
    source = with_extras._source
    with pytest.warns(pv.InputWarning, match="cost used its default, 5, for 1 row"):
        prices = source.prices(Column(column="price", default=5, factor=2), "cost")
    assert prices.tolist() == [20, 10, 61]
    by_class = Column(column="Zone", map={"4": 1.0, "Major": 2.0})
    assert source.prices(by_class, "cost").tolist() == [1, 1, 2]
    with pytest.raises(pv.InputError, match=r'row 4, column "price".*\nGive cost a default'):
        source.prices(Column(column="price"), "cost")
