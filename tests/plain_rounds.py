"""The oracle with funds, barred and adopted jobs and any objective, and random cases for it.

Funds are checked by a linear programme on the jobs themselves. No code of the package is used.
"""

import math
import random
from functools import cache

import highspy
import numpy as np
from oracle import Row
from plain_projects import ProjectOracle, add_projects
from random_cases import DISTRICTS, MODELS, commit_work, unlimited_case

KINDS = ("funds", "adopted", "measure", "life cycle", "barred", "committed", "projects")
MEASURES = {
    "match": {"sum": "0.2 * price if district == 'north' else price"},
    "net_benefit": {"sum": "aadt * length * condition / 20 - price"},
    "carbon": {"sum": "area * (work != '') * (1 + (work == wish)) - 30 * length * condition"},
    "ride": {"mean": "min(condition, 60) - price / area / 50", "weight": "aadt"},
}


@cache
def least_own_money(jobs, amounts):
    """Return what the funds must leave unpaid. A job is (price, the share of each fund)."""
    lp = highspy.Highs()
    lp.silent()
    paid = [[lp.addVariable(0, price * share, -1) for share in shares] for price, shares in jobs]
    for (price, _), parts in zip(jobs, paid, strict=True):
        lp.addConstr(lp.qsum(parts) <= price)
    for amount, parts in zip(amounts, zip(*paid, strict=True), strict=True):
        lp.addConstr(lp.qsum(parts) <= amount)
    lp.run()
    return sum(price for price, _ in jobs) + lp.getObjectiveValue()


def in_year(amounts, year):
    return amounts[year] if isinstance(amounts, list) else amounts


class RoundOracle(ProjectOracle):
    def __init__(self, network, scenario):
        self.funds = scenario.get("fund", ())
        self.aim = scenario["objective"] if isinstance(scenario["objective"], dict) else None
        super().__init__(network, scenario)
        if self.aim:
            self.sign = 1 if "min" in self.aim else -1

    def _broken_rules(self, section, name, year, values, free_from):
        yield from super()._broken_rules(section, name, year, values, free_from)
        job = {"section": section["id"], "year": self.start_year + year, "treatment": name}
        if name and any(bar.items() <= job.items() for bar in self.scenario.get("barred", ())):
            yield "barred"

    def follow(self, section, work, give_up=False):
        outcome = super().follow(section, work, give_up)
        for values, price in zip(outcome.values, outcome.price, strict=True) if outcome else ():
            values["price"] = price
        return outcome

    def _budget_rows(self):
        return () if self.funds else super()._budget_rows()

    def _limit_rows(self, limit, name):
        if limit["on"] != "life_cycle_cost":
            return super()._limit_rows(limit, name)
        return [Row(name, self.life_cycle_cost, -math.inf, limit["max"] + 1e-9 * abs(limit["max"]))]

    def life_cycle_cost(self, section, outcome):
        given, self.scenario = self.scenario, self.scenario | {"objective": "life_cycle_cost"}
        cost = self._objective(section, outcome.values, outcome.price)
        self.scenario = given
        return cost

    def value(self, outcomes):
        """Return a plan's objective."""
        if not self.aim:
            return sum(each.objective for each in outcomes)
        (name,) = self.aim.values()
        return sum(self.total(self.measure({"on": name}, n), outcomes) for n in range(self.years))

    def share(self, fund, section, name):
        where = fund.get("where", {}).items()
        is_eligible = all(section[column] == value for column, value in where)
        return fund.get("share", 1) * (is_eligible and name in fund.get("treatments", [name]))

    def own_money(self, outcomes, year, funds=None):
        """Return the least that the first `funds` funds leave of a year's prices."""
        funds = self.funds[:funds]
        jobs = tuple(
            (each.price[year], tuple(self.share(fund, section, each.work[year]) for fund in funds))
            for section, each in zip(self.sections, outcomes, strict=True)
            if each.work[year]
        )
        amounts = tuple(in_year(fund["yearly"], year) for fund in funds)
        return least_own_money(jobs, amounts) if jobs else 0.0

    def unpaid_years(self, outcomes):
        return [
            year
            for year in range(self.years if self.funds else 0)
            if self.own_money(outcomes, year)
            > in_year(self.scenario["budget"]["yearly"], year) + 1e-5
        ]

    def broken(self, schedule):
        unpaid = self.unpaid_years(self.outcomes(schedule))
        return super().broken(schedule) + [("yearly", None, None)] * len(unpaid)

    def within_limits(self):
        """Return the outcomes of every plan that keeps every limit but the money of funds."""
        return [
            plan
            for plan in self.plans()
            if all(row.low <= self.total(row.part, plan) <= row.high for row in self.rows)
        ]

    def kept(self, schedule):
        last = self.start_year + self.scenario.get("programme_years", self.years)
        adopted = [job for job in self.scenario.get("adopted", ()) if job["year"] < last]
        return sum(job in adopted for job in self.table_of(schedule))


def round_case(seed, kinds=None, most_plans=250):
    """Return a small case with some of KINDS, whose money is near that of one random plan."""
    rng = random.Random(seed)
    kinds = rng.sample(KINDS, rng.randint(2, 5)) if kinds is None else kinds
    while True:
        count, years = rng.randint(2, 4), rng.randint(1, 3)
        network, scenario = unlimited_case(rng, rng.choice(MODELS), count, years, rng.randint(1, 2))
        _add_formulas(rng, network, scenario, kinds)
        add_projects(rng, network, scenario, "chain")
        for treatment in scenario["treatment"] if "projects" not in kinds else ():
            del treatment["setup_cost"], treatment["min_length_km"]
            scenario.pop("projects", None)
        _add_decided_work(rng, network, scenario, kinds)
        oracle = RoundOracle(network, scenario)
        size = math.prod(len(oracle.options(each)) for each in oracle.sections)
        if 12 <= size <= most_plans and (plans := list(oracle.plans())):
            break
    witness = rng.choice(plans)
    if "adopted" in kinds:
        adopted = rng.choice([witness, witness, rng.choice(plans)])
        scenario["adopted"] = oracle.table_of([each.work for each in adopted])
        scenario["programme_years"] = rng.randint(max(years - 1, 1), years)
        # Room for some of the adopted jobs, but seldom for all.
        best = oracle.sign * min(oracle.sign * oracle.value(each) for each in plans)
        loss = abs(oracle.value(adopted) / best - 1) if best else 1
        scenario["adopted_within"] = min(loss * rng.choice([0, 0.3, 0.6, 0.6, 0.9]), 0.99)
    _add_money(rng, scenario, kinds, witness, oracle)
    return network, scenario


def _add_formulas(rng, network, scenario, kinds):
    names = [each["name"] for each in scenario["treatment"]]
    scenario["inflation"] = rng.choice([0, 0.03])
    if "measure" not in kinds:
        return
    network["wish"] = [rng.choice([*names, names[0].upper(), "none"]) for _ in network["id"]]
    scenario["attributes"] = {"district": "district", "wish": "wish"}
    scenario["measures"] = MEASURES
    aims = [("min", "match"), ("max", "net_benefit"), ("min", "carbon"), ("max", "ride")]
    scenario["objective"] = dict([rng.choice(aims)])
    for treatment in scenario["treatment"]:
        treatment["cost"] = rng.choice([0, 900, "400 * max(0, 110 - condition)"])
        if rng.random() < 0.3:
            treatment["cost_per_m2"] = "25 - min(condition, 100) / 5"


def _add_decided_work(rng, network, scenario, kinds):
    if "committed" in kinds:
        commit_work(rng, network, scenario)
        scenario["committed"][0] |= rng.choice([{}, {"cost": 12_345.0}])
    taken = {job["section"] for job in scenario.get("committed", ())}
    for section in sorted(set(network["id"]) - taken)[:2] if "barred" in kinds else ():
        year = scenario["start_year"] + rng.randrange(scenario["years"])
        job = {"year": year, "treatment": rng.choice(scenario["treatment"])["name"]}
        bar = {key: value for key, value in job.items() if rng.random() < 0.7}
        scenario.setdefault("barred", []).append({"section": section} | bar)


def _add_money(rng, scenario, kinds, witness, oracle):
    spend = np.sum([each.price for each in witness], axis=0)
    own = rng.choice([1.1, 3])
    if "funds" in kinds:
        scenario["fund"] = [_fund(rng, scenario, n, spend) for n in range(rng.randint(1, 4))]
        own = rng.choice([0, 0.2, 0.5])
    scenario["budget"] = {"yearly": rng.choice([(own * spend).tolist(), own * float(spend.max())])}
    if "life cycle" in kinds:
        most = oracle.total(oracle.life_cycle_cost, witness) * rng.choice([1, 1.02])
        scenario["limit"] = [{"on": "life_cycle_cost", "summed": True, "max": most}]


def _fund(rng, scenario, number, spend):
    by_year = [float(amount) * rng.uniform(0, 0.9) for amount in spend]
    fund = {"name": f"fund {number}", "yearly": rng.choice([by_year, max(by_year)])}
    options = {
        "share": rng.choice([0.8, 0.5, 0.3, 0.7]),
        "where": {"district": rng.choice(DISTRICTS)},
        "treatments": [rng.choice(scenario["treatment"])["name"]],
    }
    return fund | {key: value for key, value in options.items() if rng.random() < 0.5}
