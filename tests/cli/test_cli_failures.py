"""Exit codes and messages, and what is left on disk."""

import pytest

import pavedp_c as pv
from pavedp_c._cli.commands import plan

PLAN = "plan network.csv total.toml"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "Usage"),
        ("plan network.csv", "SCENARIO"),
        ("plan nowhere.csv total.toml", "nowhere.csv"),
        ("plan network.csv .", "."),
        ("plan total.toml network.csv", "network comes first"),
        (f"{PLAN} --gap 2", "--gap"),
        (f"{PLAN} --time-limit nan", "--time-limit"),
        (f"{PLAN} --workers 0", "--workers"),
        (f"{PLAN} --out network.csv/results", "not a folder"),
        (f"{PLAN} --out results --section P5", 'Did you mean "P-5"?'),
        (f"{PLAN} --curve", "--out"),
        ("explain network.csv total.toml P-9", 'no section "P-9"'),
        ("evaluate network.csv total.toml network.csv", "a schedule needs"),
        ("curve network.csv total.toml --budget -1", "--budget"),
        ("init --out network.csv/s.toml", "network.csv"),
    ],
)
def test_bad_input_is_exit_2(pavedp, folder, line, words):
    before = set(folder.iterdir())
    code, out, err = pavedp(line)
    assert (code, out) == (2, "")
    assert words in err
    assert set(folder.iterdir()) == before


def test_no_possible_plan_is_exit_3(pavedp, variant, folder):
    variant("poor.toml", "560_000_000", "1_000")
    code, out, err = pavedp("plan network.csv poor.toml --json --out results")
    assert (code, out) == (3, "")
    assert "140,000,000" in err
    assert not (folder / "results").exists()


def made_of_ctrl_c(error):
    error.__context__ = KeyboardInterrupt()
    return error


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (pv.StoppedError("no time"), 4, "no time"),
        (KeyboardInterrupt(), 4, "Interrupted"),
        (made_of_ctrl_c(ImportError("initialization failed")), 4, "Interrupted"),
        (made_of_ctrl_c(pv.InputError("needs an extra")), 4, "Interrupted"),
        (MemoryError(), 4, "memory"),
        (PermissionError(13, "Permission denied", "x.csv"), 2, "x.csv: Permission denied"),
    ],
)
def test_an_early_end_is_a_message(pavedp, monkeypatch, error, code, words):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(plan, "optimize", fail)
    ran = pavedp(PLAN)
    assert (ran.code, ran.out) == (code, "")
    assert words in ran.err


def test_an_interrupted_search_gives_its_best_plan(pavedp, monkeypatch, folder):
    def interrupt(progress):
        if progress.gap:
            raise KeyboardInterrupt

    def interrupted(*given, **options):
        return pv.optimize(*given, **options | {"progress": interrupt})

    monkeypatch.setattr(plan, "optimize", interrupted)
    code, out, _ = pavedp("plan network.csv yearly.toml --gap 0 --out results")
    assert code == 0
    assert "The search was interrupted" in out
    assert "The search was interrupted" in (folder / "results" / "report.html").read_text("utf-8")
    assert pavedp("evaluate network.csv yearly.toml results/schedule.csv --json").json["feasible"]


@pytest.mark.parametrize(
    "line",
    [
        "evaluate network.csv total.toml schedule.csv --out .",
        "plan network.csv committed.toml --out .",
        "plan years.csv total.toml --out .",
        "compare compare.csv total.toml --out .",
    ],
)
def test_an_input_is_never_overwritten(pavedp, variant, folder, line):
    (folder / "schedule.csv").write_text("section,year,treatment\nP-5,4,overlay\n")
    variant("committed.toml", "years = 25", 'years = 25\ncommitted_file = "schedule.csv"')
    for name in ("years.csv", "compare.csv"):
        variant(name, "P-1", "P-1", "network.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    ran = pavedp(line)
    assert ran.code == 2
    assert "is an input" in ran.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
