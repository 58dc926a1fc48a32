"""Charts of plans. Each draws on a matplotlib axis (by default the current one) and returns it."""

try:
    from ._report.charts.budget import cost_against_budget
    from ._report.charts.by_year import condition_shares, mean_condition, spend
    from ._report.charts.saw_teeth import section_condition
except ModuleNotFoundError as error:
    from ._report.extra import HOW_TO_ADD

    raise ModuleNotFoundError(f"Charts need matplotlib. {HOW_TO_ADD}", name=error.name) from error

__all__ = [
    "condition_shares",
    "cost_against_budget",
    "mean_condition",
    "section_condition",
    "spend",
]
