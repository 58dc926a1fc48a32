"""The work that is done in a child process. Each takes a `Call` that keeps it in the folder."""

import math
from pathlib import Path

import pavedp_c as pv

Outcome = pv.Plan | pv.InfeasibleError | pv.StoppedError


def plan(
    call: pv.Call, inventory: Path, scenario: pv.Scenario, seconds: float | None, workers: int
) -> pv.Plan:
    return pv.optimize(inventory, scenario, None, seconds, workers, progress=call)


def needs(call: pv.Call, inventory: Path, scenario: pv.Scenario, workers: int) -> int:
    return math.ceil(pv.needs(inventory, scenario, workers=workers, progress=call).budget)


def fit(call: pv.Call, inventory: Path, scenario: pv.Scenario) -> pv.Fit:
    return pv.fit(inventory, scenario, progress=call)


def study(
    call: pv.Call, inventory: Path, scenario: pv.Scenario, folder: Path, workers: int
) -> list[Path]:
    return pv.write_study(pv.study(inventory, scenario, workers=workers, progress=call), folder)


def compare(
    call: pv.Call, inventory: Path, scenarios: dict[str, pv.Scenario], workers: int
) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    for name, scenario in scenarios.items():
        try:
            call(pv.Progress(f"planning {name}", len(outcomes) / len(scenarios)))
            outcomes[name] = plan(call, inventory, scenario, None, workers)
        except KeyboardInterrupt:  # the call is cancelled, and the plans so far are still wanted
            outcomes[name] = pv.StoppedError("You stopped before it was planned.")
        except (pv.InfeasibleError, pv.StoppedError) as error:
            outcomes[name] = error
        except pv.InputError as error:
            raise pv.InputError(f"{name}: {error}") from None
    return outcomes


def write_files(call: pv.Call, result: pv.Plan, folder: Path, workers: int) -> list[Path]:
    return pv.write_outputs(result, folder, workers=workers, progress=call)
