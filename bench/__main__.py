"""Prints the tables that the docs quote, as Markdown.

Times are wall-clock: the least of the runs that fit in about a second, or one run if it is longer.
Set PAVEDP_DATA to the folder of agency cases to include Iowa and San Diego.
"""

import argparse
import compileall
import os
import platform
import time
import warnings
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import pavedp_c as pv
from pavedp_c._kernels import IN_USE

from .cases import has_agency_cases

# Each is a module here with `run(quick)`.
PARTS = (
    "paper_algorithm",
    "scale",
    "instruction_sets",
    "merging",
    "hard_shapes",
    "several_limits",
    "small_networks",
    "seeded_towns",
    "large_networks",
    "many_states",
    "questions",
    "budgets",
    "formulas",
    "projects",
    "yearly_round",
    "app",
    "wear",
    "interrupts",
    "command_line",
    "outputs",
    "reading",
    "baselines",
)


def processor() -> str:
    description = Path("/proc/cpuinfo")
    lines = description.read_text().splitlines() if description.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser("python -m bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="small sizes, to check that it runs")
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    warnings.simplefilter("ignore", pv.InputWarning)
    # pip does this on installing; a checkout might otherwise be compiled by every new process.
    compileall.compile_dir(Path(pv.__file__).parent, quiet=1)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "highspy"))
    print(f"# pavedp-c {pv.__version__}\n")
    print(f"{processor()}, {os.cpu_count()} cores, {IN_USE} kernels; {platform.system()}, ", end="")
    print(f"Python {platform.python_version()}, {libraries}.")
    if options.quick:
        print("\nThis is a quick run: do not quote its figures.")
    if not has_agency_cases():
        print("\nIowa and San Diego are left out, as PAVEDP_DATA does not name their folder.")
    started = time.perf_counter()
    for name in options.parts or PARTS:
        import_module(f"{__package__}.{name}").run(options.quick)
    print(f"\nThe run took {time.perf_counter() - started:.0f} s.")


if __name__ == "__main__":
    main()
