"""The sections that end poor, above all those that get no work in any year, and why."""

from collections.abc import Sequence

import numpy as np

from .._model.arrays import IntArray
from .._model.parts import TOLERANCE
from .._solve.analysis.no_work import Cause, Reason, reasons_for_no_work
from .._solve.results.evaluation import Evaluation
from . import streets, units, wording
from .input_columns import output_names, texts_of
from .listing import Entry, Listing, by_columns

LEFT_BEHIND = "Left behind"
_NEAR_BOTTOM = 0.125  # the lowest part of the poor band, which is counted apart
_MOST_EXPLAINED, _MOST_NAMED = 20_000, 3
_CAUSES: dict[Cause, str] = {
    "too_dear": "the job costs too much",
    "rules": "no treatment is allowed",
    "outranked": "others come first",
    "not_worth": "no gain in these years",
}


def sections_left(result: Evaluation, with_work: bool = False) -> IntArray:
    """Return those that end poor with no work, or with some: worst first, then largest first."""
    last = result.condition[:, -1]
    is_poor = last < result._bands[0] - TOLERANCE
    left = np.flatnonzero(is_poor & (result._actions.any(axis=1) == with_work))
    area = units.area_m2(result.network)
    return left[np.lexsort((-area[left], last[left]))]


def in_words(result: Evaluation) -> str:
    """Return their count and area; nothing if there are none."""
    left, scenario = sections_left(result), result.scenario
    if not len(left):
        return ""
    area, last = units.area_m2(result.network), result.condition[left, -1]
    s = "s" * (len(left) == 1)
    bottom = (scenario.condition.scale or (0.0,))[0]
    near_bottom = bottom + _NEAR_BOTTOM * (result._bands[0] - bottom)
    failed = int(np.count_nonzero(last < near_bottom))
    worst = f", {failed:,} of them below {wording.condition_name(scenario)} {near_bottom:.3g}"
    worst *= 0 < failed < len(left)
    return (
        f"Left behind: {wording.counted(len(left), 'section')} "
        f"({units.length_text(result.network.length[left].sum(), scenario)}; "
        f"{units.area_text(area[left].sum(), scenario)}, "
        f"{wording.percent(area[left].sum() / area.sum())} of the area) get{s} no work in "
        f"{wording.counted(scenario.years, 'year')} and end{s} poor{worst}."
    )


def reasons(result: Evaluation) -> list[str]:
    """Return each reason with its remedy, the commonest first.

    A section that gets a cheap job and still ends poor is named too, if the job that it needs
    could never be paid for.
    """
    sentences = []
    for with_work, fate in ((False, "get{s} no work"), (True, "get{s} some work, but end{s} poor")):
        left = sections_left(result, with_work)
        explained = left[:_MOST_EXPLAINED]
        groups: dict[tuple[str, str], list[tuple[int, Reason]]] = {}
        for section, each in zip(explained, reasons_for_no_work(result, explained), strict=True):
            if each.cause == "too_dear" or not with_work:
                groups.setdefault((each.words, each.remedy), []).append((section, each))
        for members in sorted(groups.values(), key=len, reverse=True):
            sentences.append(_reason_of(members, fate, len(explained) < len(left), result))
    return sentences


def _reason_of(
    members: Sequence[tuple[int, Reason]], fate: str, may_be_more: bool, result: Evaluation
) -> str:
    labels = [streets.section_label(result.network, each) for each, _ in members[:_MOST_NAMED]]
    _, words, remedy, detail = members[0][1]
    s = "s" * (len(members) == 1)
    who = f"Section{'' if s else 's'} {wording.joined(labels)}"
    if len(members) > _MOST_NAMED:
        who = f"{'At least ' * may_be_more}{len(members):,} sections"
    if detail and not s:
        detail = f"The worst is section {labels[0]}. {detail}"
    return " ".join(filter(None, [f"{who} {fate.format(s=s)} because {words}.", detail, remedy]))


def others_ending_poor(result: Evaluation) -> str:
    """Return the rest of the last year's poor share, so that the two add up."""
    others, area = sections_left(result, with_work=True), units.area_m2(result.network)
    if not len(others):
        return ""
    s = "s" * (len(others) == 1)
    return (
        f"{wording.counted(len(others), 'section')} "
        f"({wording.percent(area[others].sum() / area.sum())} of the area) get{s} some work and "
        f"still end{s} poor."
    )


def preventing_limit(result: Evaluation) -> str:
    """Return the lines of a scenario that allow no poor section in the last year."""
    last = wording.last_year(result.scenario)
    return (
        f'[[limit]]\non = "share_below"\nbelow = {result._bands[0]:.15g}\nmax = 0\n'
        f"years = [{last}, {last}]"
    )


def worst_listed(result: Evaluation, most: int, input_columns: Sequence[str] = ()) -> Listing:
    """`input_columns` help a reader to place the sections."""
    left, scenario = sections_left(result), result.scenario
    shown, word = left[:most], wording.capitalised(wording.condition_name(scenario))
    columns: dict[str, list[Entry]] = {
        **streets.section_columns(result.network, shown),
        **units.section_lengths(result.network.length[shown], result.network, scenario),
        **units.area_column(units.area_m2(result.network)[shown], scenario),
    }
    for year in (0, scenario.years - 1):
        name = wording.year_name(scenario.start_year + year, scenario)
        columns[f"{word} in {name}"] = wording.conditions(result.condition[shown, year], result)
    columns["Why"] = [_CAUSES[each.cause] for each in reasons_for_no_work(result, shown)]
    names = output_names(result.network, columns)
    for column in input_columns:
        texts = texts_of(result.network._source.cells(column, shown))
        columns[names.get(column, column)] = [*texts]
    note = f"The worst {most:,} of {len(left):,}." if len(left) > most else ""
    return by_columns(LEFT_BEHIND, columns, note)
