"""Times `read_network` against `pandas.read_csv`, and shows how time and memory grow.

Run `python bench/reading.py`. Each figure is the best of several runs.
Memory is the peak of what one call allocates, as tracemalloc counts it. Recent pandas reads
on several threads, and `read_network` on one.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pavedp_c as pv

SCENARIO = pv.Scenario(
    years=25,
    costs={"user_per_vehicle_km": [7.38, -3.44, 0.4]},
    treatment=[{"name": "overlay", "cost_per_m2": 4000, "thickness_cm": 5, "retained": 0.8}],
)
DECIMALS = {"length": 3, "width": 1, "structure": 1, "cbr": 1}


def sections(count: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    return {
        "id": [f"S-{number:07d}" for number in random.permutation(count)],
        "length": random.uniform(0.1, 3, count),
        "width": random.uniform(5, 14, count),
        "structure": random.uniform(15, 40, count),
        "cbr": random.uniform(3, 12, count),
        "age": random.integers(0, 20, count),
        "aadt": random.integers(500, 40_000, count),
        "load": random.integers(50, 9000, count),
    }


def csv_files(count: int, folder: Path) -> Iterator[tuple[str, Path, dict[str, Any]]]:
    """Yield each kind of file, with the options that pandas needs to read it."""
    frame, path = pd.DataFrame(sections(count)), folder / "network.csv"
    frame.round(DECIMALS).to_csv(path, index=False)
    yield "plain", path, {}
    frame.to_csv(path, index=False)
    yield "17 digits", path, {}
    european: dict[str, Any] = {"sep": ";", "decimal": ","}
    frame.round(DECIMALS).to_csv(path, index=False, **european)
    yield "decimal commas", path, european
    japanese = frame.round(DECIMALS).assign(id="区間" + frame["id"])
    japanese.to_csv(path, index=False, encoding="cp932")
    yield "cp932", path, {"encoding": "cp932"}


def seconds(work: Callable[[], object], repeats: int, clock: Callable[[], float]) -> float:
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def peak_mb(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--processor-time", action="store_true", help="for a busy machine")
    options = parser.parse_args()
    clock = time.process_time if options.processor_time else time.perf_counter
    best = partial(seconds, repeats=options.repeats, clock=clock)
    print("| Input | Rows | File, MB | read_network, s | pandas, s | Ratio | Peak, MB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for count in options.rows:
        with tempfile.TemporaryDirectory() as folder:
            for kind, path, pandas_options in csv_files(count, Path(folder)):
                read = partial(pv.read_network, path, SCENARIO)
                ours = best(read)
                theirs = best(partial(pd.read_csv, path, **pandas_options))
                print(
                    f"| CSV, {kind} | {count:,} | {path.stat().st_size / 1e6:.0f} | {ours:.3f} "
                    f"| {theirs:.3f} | {ours / theirs:.2f} | {peak_mb(read):.0f} |"
                )
    for count in (1000, *options.rows):
        read = partial(pv.read_network, sections(count), SCENARIO)
        ours = best(read)
        print(f"| dict of arrays | {count:,} | | {ours:.4f} | | | {peak_mb(read):.1f} |")


if __name__ == "__main__":
    main()
