"""The paper's case with a network that leaves a note wherever it is unpickled."""

import os
from pathlib import Path

import pavedp_c as pv

FOLDER = Path(__file__).parents[2] / "examples" / "kong-fukuda"
SCENARIO = pv.read_scenario(FOLDER / "total.toml")
NETWORK = pv.read_network(FOLDER / "network.csv", SCENARIO)
OVERLAY = 28_000_000

# The first four budgets cannot keep the minimum.
SCENARIOS = [SCENARIO.replace(budget={"total": count * OVERLAY}) for count in range(1, 14)]
SCENARIOS += [SCENARIO.replace(discount_rate=0.02), SCENARIO.replace(traffic_growth=0.03)]


class TrackedNetwork(pv.Network):
    def __reduce__(self):
        return _arrive, (self._log,)


def tracked(log):
    network = object.__new__(TrackedNetwork)
    network.__dict__.update(NETWORK.__dict__, _log=log)
    return network


def _arrive(log):
    with log.open("a") as stream:
        print(os.getpid(), file=stream)
    return tracked(log)


def arrivals(log):
    """Return the process id of each arrival."""
    return [int(line) for line in log.read_text().split()] if log.exists() else []


def summary(result):
    return result.to_dict() if isinstance(result, pv.Plan) else (type(result), str(result))


def one_by_one(scenarios):
    results = []
    for scenario in scenarios:
        try:
            results.append(summary(pv.optimize(NETWORK, scenario)))
        except pv.InfeasibleError as error:
            results.append(summary(error))
    return results
