"""What a host program may rely on."""

import logging
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from paper_files import FOLDER, paper, varied, yearly_case

import pavedp_c as pv


def solve(case):
    return pv.optimize(*case, gap=0.01, workers=2).to_dict()


def python(code, **variables):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


def test_the_library_prints_nothing_and_reports_through_logging_and_the_callback(capfd, caplog):
    seen = []
    with caplog.at_level(logging.DEBUG, "pavedp_c"):
        plan = pv.optimize(*yearly_case(100), gap=0.01, progress=seen.append)
    assert capfd.readouterr() == ("", "")
    assert "pricing the limits" in caplog.text
    assert seen[-1].objective == plan.objective
    assert all(each.bound <= plan.objective for each in seen if each.bound is not None)


def test_networks_scenarios_and_plans_survive_pickling():
    network, scenario = yearly_case(30)
    plan = pv.optimize(network, scenario, gap=0.02)
    expected = plan.to_dict()
    copies = pickle.loads(pickle.dumps((network, scenario, plan)))
    assert copies[1] == scenario
    assert copies[2].to_dict() == pv.optimize(*copies[:2], gap=0.02).to_dict() == expected
    assert np.array_equal(copies[2].condition, plan.condition)


def test_threads_can_share_a_network_and_a_scenario():
    cases = [yearly_case(200), (varied(20_000), paper(budget={"total": 1.5e12})[1])]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, cases * 2)) == [solve(case) for case in cases] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="fork is safe to test on Linux only")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_can_solve_after_its_parent_has():
    case = yearly_case(3000)
    expected = solve(case)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve, [case]).get(120) == expected


def test_a_host_keeps_its_own_highs_threads():
    host = "h = highspy.Highs(); h.silent(); h.setOptionValue('threads', 3); h.addVar(0, 1)"
    done = python(
        f"import highspy, pavedp_c as pv; s = pv.read_scenario(r'{FOLDER / 'yearly.toml'}'); "
        f"plan = lambda: pv.optimize(r'{FOLDER / 'network.csv'}', s).status; "
        f"{host}; print(plan(), h.run().name, plan())"
    )
    assert done.stdout.split() == ["optimal", "kOk", "optimal"]


def test_importing_loads_nothing_heavy():
    loaded = set(python("import sys, pavedp_c; print(*sys.modules)").stdout.split())
    assert "pavedp_c" in loaded
    assert not loaded & {"highspy", "pandas", "matplotlib", "rich", "click", "xlsxwriter", "jinja2"}


def test_a_kernel_that_cannot_run_is_bad_input():
    done = python("import sys, pavedp_c._cli as c; sys.exit(c.main(['demo']))", PAVEDP_KERNEL="mmx")
    assert done.returncode == 2
    assert "PAVEDP_KERNEL" in done.stderr
    assert "Traceback" not in done.stderr


def test_results_are_tables_that_pandas_takes():
    plan = pv.optimize(*paper())
    tables = [plan.schedule, plan.years, plan.limits, plan.violations]
    assert [len(pd.DataFrame(table)) for table in tables] == [12, 25, 1, 0]
    assert plan.condition.shape == (5, 25)


def test_a_plan_shows_itself_in_a_notebook_with_text_as_text():
    page = pv.optimize(*paper(currency="<b>"))._repr_html_()
    assert "363,546,518 &lt;b&gt;" in page


def test_types_are_shipped():
    assert (Path(pv.__file__).parent / "py.typed").exists()
