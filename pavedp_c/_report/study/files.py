"""study.html, study.xlsx and study.json."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ..._solve.analysis.funding_study import Study
from .. import assumptions, wording
from ..json_text import json_writer
from ..listing import Listing
from ..output_folder import Writer
from ..wear.uncertainty_text import forecast_error
from . import details, first_page

STUDY_FILES = ("study.html", "study.xlsx", "study.json")


def study_writers(study: Study, notes: Sequence[str] = ()) -> dict[str, Writer]:
    """`notes` are warnings besides the network's own."""
    path = study._idle.network._source.name  # a study is passed on, so it names no folders
    notes = [
        x.replace(path, Path(path).name)
        for x in dict.fromkeys([*study._idle.network.warnings, *notes])
    ]
    writers = (
        partial(_write_page, study, notes),
        partial(_write_workbook, study, notes),
        json_writer(study.to_dict),
    )
    return dict(zip(STUDY_FILES, writers, strict=True))


def _years(study: Study) -> list[Listing]:
    return [listing for listing in map(details.by_year, study.scenarios) if listing is not None]


def _write_page(study: Study, notes: Sequence[str], file: BinaryIO) -> None:
    from ..page.templates import filled

    page = filled(
        "study.html",
        title=first_page.title(study),
        scope=wording.scope(study._idle.network, study._idle.scenario),
        today=first_page.today_in_words(study),
        choices=first_page.choices_in_words(study),
        summary=first_page.summary(study),
        charts=first_page.charts(study),
        failures=details.failures(study),
        proofs=list(details.proofs(study)),
        forecast_error=forecast_error(study._idle.scenario),
        years=_years(study),
        assumptions=assumptions.listings(study._idle),
        notes=notes,
    )
    file.write(page)


def _write_workbook(study: Study, notes: Sequence[str], file: BinaryIO) -> None:
    from ..workbook.listing_sheets import page_sheet, table_sheet
    from ..workbook.spreadsheet import write_sheets
    from ..workbook.styles import styles

    title = first_page.title(study)
    sentences = [
        f"{wording.scope(study._idle.network, study._idle.scenario)}.",
        first_page.today_in_words(study),
        *(f"{name}: {words}" for name, words in first_page.choices_in_words(study)),
    ]
    how_sure = [
        *details.failures(study),
        *details.proofs(study),
        forecast_error(study._idle.scenario).replace("`", '"'),
    ]
    warnings = Listing("Warnings", (), [(f"Warning {n}", x) for n, x in enumerate(notes, 1)])
    sheets = [
        page_sheet("Summary", title, sentences, [first_page.summary(study)]),
        *(table_sheet(listing.title, listing) for listing in _years(study)),
        page_sheet("Assumptions", title, how_sure, [*assumptions.listings(study._idle), warnings]),
    ]
    write_sheets(sheets, styles(0, 1), file, lambda share: None)
