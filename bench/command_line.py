"""The whole process of `pavedp plan`, from starting Python to the last line of output."""

import json
import subprocess
import sys
from functools import partial

import pavedp_c as pv

from .cases import files, has_agency_cases, load
from .measure import duration, require_equal, row, table, timed


def run(quick: bool) -> None:
    table(
        "The command",
        "The whole process of `pavedp plan`, with starting Python and reading the files.",
        *("Case", "Sections", "As text", "With --json", "Status", "Objective"),
    )
    for name in ["kong-fukuda/total"] + ["iowa/total"] * has_agency_cases():
        command = [sys.executable, "-m", "pavedp_c", "plan", *files(name)]
        call = partial(subprocess.run, capture_output=True, check=True)
        _, text_s = timed(partial(call, command), 0 if quick else 2)
        process, json_s = timed(partial(call, [*command, "--json"]), 0 if quick else 2)
        plan = json.loads(process.stdout)
        require_equal(plan["objective"], pv.optimize(*load(name)).objective)
        seconds = map(duration, (text_s, json_s))
        row(name, f"{plan['sections']:,}", *seconds, plan["status"], f"{plan['objective']:,.0f}")
