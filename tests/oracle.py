"""The model in plain Python, solved by trying every plan. It shares no code with the package.

A network is a dict of lists and a scenario the dict that `pv.Scenario(**...)` takes. A schedule
is one tuple a section, with a treatment's name or None for each year.
"""

import math
from itertools import pairwise, product
from typing import NamedTuple

TOLERANCE = 1e-9


class Aashto:
    """A state is (T_A in cm, years of service, years of the listed load), or a held PSI."""

    def __init__(self, section, scenario):
        settings = scenario.get("condition", {})
        self.section, self.growth = section, 1 + scenario.get("traffic_growth", 0)
        self.initial = settings.get("initial", 4.5)
        self.ageing = settings.get("ageing_per_year", 0)

    def unclipped(self, structure, served, loaded):
        s = structure / 7.26 + 1
        capacity = 0.452 * s**9.36 * 10**-0.96 * self.section["cbr"] ** 2.32
        use = 365 * self.section["load"] * loaded / capacity
        loss = 2.7 * math.exp(min((0.4 + 1094 / s**5.19) * math.log(use), 700)) if use else 0
        return self.initial - loss - self.ageing * served

    def surveyed(self):
        structure, survey = self.section["structure"], self.section.get("condition")
        if survey is None:
            return structure, self.section["age"], self.section["age"], None
        if survey >= self.initial:
            return structure, 0, 0, None
        if self.section["load"] == 0 and self.ageing == 0:
            return structure, 0, 0, survey
        young, old = 0.0, 1.0
        while self.unclipped(structure, old, old) > survey:
            young, old = old, 2 * old
        while young < (age := (young + old) / 2) < old:
            if self.unclipped(structure, age, age) > survey:
                young = age
            else:
                old = age
        return structure, old, old, None

    def aged(self, state, year):
        structure, served, loaded, held = state
        return structure, served + 1, loaded + self.growth**year, held

    def treated(self, state, treatment, year):
        structure = treatment["thickness_cm"] + treatment["retained"] * state[0]
        return structure, 1, self.growth**year, None

    def condition(self, state):
        return max(0, self.unclipped(*state[:3])) if state[3] is None else state[3]

    def family(self, state):
        return self.section.get("family")


class Curves:
    """A state is (family, effective age)."""

    def __init__(self, section, scenario):
        self.section, self.curves = section, scenario["condition"]["curves"]

    def state(self, family, age):
        return family, min(max(age, 0), self.curves[family][-1][0])

    def age_at(self, family, condition):
        points = self.curves[family]
        if condition >= points[0][1]:
            return points[0][0]
        for (age, high), (next_age, low) in pairwise(points):
            if condition >= low:
                return age + (next_age - age) * (high - condition) / (high - low)
        return points[-1][0]

    def surveyed(self):
        family = self.section.get("family") or next(iter(self.curves))
        survey = self.section.get("condition")
        age = self.section["age"] if survey is None else self.age_at(family, survey)
        return self.state(family, age)

    def aged(self, state, year):
        return self.state(state[0], state[1] + 1)

    def treated(self, state, treatment, year):
        if "extends_years" in treatment:
            return self.state(state[0], state[1] - treatment["extends_years"])
        family = treatment.get("becomes", state[0])
        return self.state(family, self.age_at(family, treatment["reset_to"]) + 1)

    def condition(self, state):
        family, now = state
        points = self.curves[family]
        for (age, high), (next_age, low) in pairwise(points):
            if age <= now <= next_age:
                return high + (low - high) * (now - age) / (next_age - age)
        return points[0][1]

    def family(self, state):
        return state[0]


class Tables:
    """A state is (the last treatment or None, its year, years since)."""

    def __init__(self, section, scenario):
        self.section, self.tables = section, scenario["condition"]

    def surveyed(self):
        return None, 0, 0

    def aged(self, state, year):
        return state[0], state[1], state[2] + 1

    def treated(self, state, treatment, year):
        return treatment["name"], year, 0

    def condition(self, state):
        name, year, since = state
        table = self.tables.untreated if name is None else self.tables.treated[name]
        row = self.section["row"]
        return float(table[{1: (since,), 2: (row, since), 3: (row, year, since)}[table.ndim]])

    def family(self, state):
        return self.section.get("family")


class Outcome(NamedTuple):
    """What one section's schedule leads to, year by year."""

    work: tuple
    condition: list
    price: list
    objective: float  # this section's part of it
    broken: list  # (rule, year from 0)


class Row(NamedTuple):
    """One bound on the sum of `part(section, outcome)` over the sections."""

    name: str
    part: object
    low: float
    high: float


class Best(NamedTuple):
    objective: float
    schedule: tuple


def polynomial(coefficients, value):
    return sum(each * value**power for power, each in enumerate(coefficients))


class Oracle:
    """Years are counted from 0 here."""

    def __init__(self, network, scenario):
        self.scenario, self.years = scenario, scenario["years"]
        self.start_year = scenario.get("start_year", 1)
        self.treatments = {each["name"]: each for each in scenario["treatment"]}
        self.sign = -1 if scenario.get("objective") == "condition" else 1
        settings = scenario.get("condition", {})
        if isinstance(settings, dict):
            model = Curves if settings.get("model") == "curves" else Aashto
            self.minimum = settings.get("minimum")
        else:
            model, self.minimum = Tables, settings.minimum
        self.sections = []
        for row, cells in enumerate(zip(*network.values(), strict=True)):
            section = {"row": row, "id": str(row + 1)} | dict(zip(network, cells, strict=True))
            section["area"] = section["length"] * 1000 * section["width"]
            section["model"] = model(section, scenario)
            section["surveyed"] = section["model"].surveyed()
            section["committed"] = {
                entry["year"] - self.start_year: entry["treatment"]
                for entry in scenario.get("committed", ())
                if str(entry["section"]) == section["id"]
            }
            self.sections.append(section)
        self.area = sum(section["area"] for section in self.sections)
        self.rows = [*self._budget_rows()]
        for number, limit in enumerate(scenario.get("limit", ()), 1):
            self.rows += self._limit_rows(limit, limit.get("name", f"limit {number}"))

    def price(self, section, name):
        rate = self.treatments[name]["cost_per_m2"]
        if isinstance(rate, dict):
            cell = section[rate["column"]]
            rate = (rate["map"][cell] if "map" in rate else cell) * rate.get("factor", 1)
        return rate * section["area"]

    def follow(self, section, work):
        model, state = section["model"], section["surveyed"]
        conditions, prices, broken, free_from = [], [], [], 0
        for year, name in enumerate(work):
            if year:
                state = model.aged(state, year)
            committed = section["committed"].get(year)
            if committed not in (None, name):
                broken.append(("committed", year))
            if name is not None:
                treatment, before = self.treatments[name], model.condition(state)
                if "families" in treatment and model.family(state) not in treatment["families"]:
                    broken.append(("families", year))
                if name != committed:
                    if year < free_from:
                        broken.append(("min_interval", year))
                    if before < treatment.get("min_condition", -math.inf) - TOLERANCE:
                        broken.append(("min_condition", year))
                    if before > treatment.get("max_condition", math.inf) + TOLERANCE:
                        broken.append(("max_condition", year))
                state = model.treated(state, treatment, year)
                free_from = year + treatment.get("min_interval", 1)
            conditions.append(model.condition(state))
            prices.append(0.0 if name is None else self.price(section, name))
            if self.minimum is not None and conditions[-1] < self.minimum - TOLERANCE:
                broken.append(("minimum", year))
        objective = self._objective(section, conditions, prices)
        return Outcome(tuple(work), conditions, prices, objective, broken)

    def _objective(self, section, conditions, prices):
        scenario, area = self.scenario, section["area"]
        if scenario.get("objective") == "condition":
            return area * sum(conditions) / (self.area * self.years)
        costs = {} if scenario.get("objective") == "spend" else scenario.get("costs", {})
        total = 0.0
        for year, (condition, cost) in enumerate(zip(conditions, prices, strict=True)):
            aadt = section.get("aadt", 0) * (1 + scenario.get("traffic_growth", 0)) ** year
            vehicle_km = aadt * 365 * section["length"]
            cost += polynomial(costs.get("maintenance_per_m2", ()), condition) * area
            cost += polynomial(costs.get("user_per_vehicle_km", ()), condition) * vehicle_km
            if year == self.years - 1:
                cost -= polynomial(costs.get("salvage_per_m2", ()), condition) * area
            total += cost / (1 + scenario.get("discount_rate", 0)) ** (year + 1)
        return total

    def _budget_rows(self):
        def spent(first, last):
            return lambda section, outcome: sum(outcome.price[first : last + 1])

        budget = self.scenario.get("budget", {})
        if "total" in budget:
            low = budget["total"] * (1 - TOLERANCE) if budget.get("exact") else -math.inf
            yield Row("total", spent(0, self.years), low, budget["total"] * (1 + TOLERANCE))
        if "yearly" in budget:
            yearly = budget["yearly"]
            amounts = yearly if isinstance(yearly, list) else [yearly] * self.years
            for year in range(self.years):
                first = 0 if budget.get("carry_over") else year
                most = sum(amounts[first : year + 1]) * (1 + TOLERANCE)
                yield Row("yearly", spent(first, year), -math.inf, most)

    def measure(self, limit, year):
        """Return the function that gives a section's part of a limit's value in this year."""
        members = {
            section["row"]
            for section in self.sections
            if all(
                section[column] in (wanted if isinstance(wanted, list) else [wanted])
                for column, wanted in limit.get("where", {}).items()
            )
        }
        area = sum(self.sections[row]["area"] for row in members)

        def part(section, outcome):
            if section["row"] not in members:
                return 0.0
            if limit["on"] == "spend":
                counted = outcome.work[year] in limit.get("treatments", self.treatments)
                return outcome.price[year] * counted
            if limit["on"] == "mean_condition":
                return outcome.condition[year] * section["area"] / area
            return (outcome.condition[year] < limit["below"] - TOLERANCE) * section["area"] / area

        return part

    def _limit_rows(self, limit, name):
        def bound(key, index, direction):
            value = limit[key]
            if value == "today":
                untreated = [self.follow(each, [None] * self.years) for each in self.sections]
                value = self.total(self.measure(limit, 0), untreated)
            elif isinstance(value, list):
                value = value[index]
            return value + direction * TOLERANCE * (value if limit["on"] == "spend" else 1)

        first, last = limit.get("years", (self.start_year, self.start_year + self.years - 1))
        for index, label in enumerate(range(first, last + 1)):
            part = self.measure(limit, label - self.start_year)
            if "min" in limit:
                yield Row(name, part, bound("min", index, -1), math.inf)
            if "max" in limit:
                yield Row(name, part, -math.inf, bound("max", index, 1))

    def total(self, part, outcomes):
        return sum(map(part, self.sections, outcomes))

    def outcomes(self, schedule):
        return [self.follow(*pair) for pair in zip(self.sections, schedule, strict=True)]

    def objective(self, schedule):
        return sum(outcome.objective for outcome in self.outcomes(schedule))

    def broken(self, schedule):
        """Return (rule, section id, year label) for each broken rule; limits have only a name."""
        outcomes = self.outcomes(schedule)
        return [
            (rule, section["id"], self.start_year + year)
            for section, outcome in zip(self.sections, outcomes, strict=True)
            for rule, year in outcome.broken
        ] + [
            (row.name, None, None)
            for row in self.rows
            if not row.low <= self.total(row.part, outcomes) <= row.high
        ]

    def options(self, section):
        """Return the outcome of every schedule that keeps this section's own rules."""
        every = product([None, *self.treatments], repeat=self.years)
        return [each for work in every if not (each := self.follow(section, work)).broken]

    def best(self):
        """Return the best plan, or None if there is none."""
        menus = [
            [
                (self.sign * each.objective, [row.part(section, each) for row in self.rows], each)
                for each in self.options(section)
            ]
            for section in self.sections
        ]
        least, chosen = math.inf, None
        for plan in product(*menus):
            costs, uses, outcomes = zip(*plan, strict=True)
            if sum(costs) < least and all(
                row.low <= sum(parts) <= row.high
                for row, *parts in zip(self.rows, *uses, strict=True)
            ):
                least, chosen = sum(costs), outcomes
        return chosen and Best(self.sign * least, tuple(outcome.work for outcome in chosen))

    def schedule_of(self, table):
        """Return the schedule in a table such as `plan.schedule`."""
        work = {section["id"]: [None] * self.years for section in self.sections}
        for section, year, name in zip(
            table["section"], table["year"], table["treatment"], strict=True
        ):
            work[str(section)][year - self.start_year] = name
        return tuple(map(tuple, work.values()))

    def table_of(self, schedule):
        """Return a schedule as the rows that `pv.evaluate` takes."""
        return [
            {"section": section["id"], "year": self.start_year + year, "treatment": name}
            for section, work in zip(self.sections, schedule, strict=True)
            for year, name in enumerate(work)
            if name is not None
        ]
