"""A programme beside the one that was adopted."""

from collections import Counter

import numpy as np

from .._solve.results.evaluation import Evaluation
from .._solve.results.proven_plan import Plan
from . import streets, wording
from .listing import Entry, Listing, Number, by_columns

_FATES = {
    "kept": "kept",
    "moved": "moved to another year",
    "changed": "given another treatment",
    "dropped": "dropped",
}


def in_words(result: Evaluation) -> str:
    """Return what became of the adopted jobs, and what keeping them cost; nothing without any."""
    if result.changes is None:
        return ""
    counts = Counter(result.changes["change"].tolist())
    adopted = sum(counts[fate] for fate in _FATES)
    if not adopted:
        return "The adopted programme has no jobs in this programme's years."

    def are(count: int) -> str:
        return f"{count:,} {'is' if count == 1 else 'are'}"

    fates = [f"{are(counts[fate])} {words}" for fate, words in _FATES.items() if counts[fate]]
    words = f"Of {wording.counted(adopted, 'adopted job')}, {wording.joined(fates)}."
    if counts["kept"] == adopted > 1:
        words = f"All {adopted:,} adopted jobs are kept."
    if new := counts["new"]:
        words += f" {wording.counted(new, 'job')} {'is' if new == 1 else 'are'} new."
    return f"{words} {_cost(result)}" if isinstance(result, Plan) and counts["kept"] else words


def _cost(plan: Plan) -> str:
    cost, scenario = plan.keeping_cost or 0.0, plan.scenario
    if cost <= 1e-9 * abs(plan.objective):
        return "Keeping adopted jobs cost nothing."
    share = f" ({wording.percent(cost / abs(plan.objective))})" if plan.objective else ""
    return (
        f"Keeping adopted jobs cost {wording.objective_change(cost, scenario)}{share} in "
        f"{wording.objective_noun(scenario)}, against the best plan found without them."
    )


def listing(result: Evaluation, most: int, with_kept: bool = False) -> Listing:
    """Return the adopted jobs that changed, by year, and then the new jobs."""
    title, table = "Changes to the adopted programme", result.changes
    if table is None:
        return Listing(title, (), [])
    rows = np.flatnonzero((table["change"] != "kept") | with_kept)
    is_new = table["change"] == "new"
    year = np.where(is_new, table["year"], table["adopted_year"]).astype(int)
    count, rows = len(rows), rows[np.lexsort((year[rows], is_new[rows]))][:most]
    ids = table["section"][rows].tolist()
    sections = result._problem.find(ids)
    columns: dict[str, list[Entry]] = {"Section": ids}
    # An adopted job may be on a section that no longer exists.
    for header, cells in streets.street_columns(result.network, sections.clip(0)).items():
        columns[header] = list(np.where(sections < 0, "", cells).tolist())
    columns["Change"] = table["change"][rows].tolist()
    for header, prefix in (("Adopted", "adopted_"), ("Now", "")):
        years, work = (table[prefix + key][rows].tolist() for key in ("year", "treatment"))
        columns[f"{header} for"] = ["" if each is None else Number(each, "year") for each in years]
        columns[f"{header} as"] = [each or "" for each in work]
    note = f"The first {most:,} of {count:,} changes." if count > most else ""
    return by_columns(title, columns, note)
