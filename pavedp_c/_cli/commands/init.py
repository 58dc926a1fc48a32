"""`pavedp init`."""

import itertools
import re
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from ..._io.starter.results import Decision, Draft, Understood
from ..._model.columns import Input
from ..._model.errors import InputError
from ..._model.parts import M2_PER_YD2
from ..._model.units import KM_PER_MI
from ..._report.listing import Listing, by_columns, numbers
from .. import streams
from ..arguments import PATH, with_shared_options
from ..invocation import Invocation

if TYPE_CHECKING:
    from ..._io.starter.template import Ask

_DEFAULT_NAME = "scenario.toml"
_OPTIONS = "For pavedp init, these are the options --sheet, --encoding, --decimal and --header-row."


def _answers(context: click.Context, _: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for text in given:
        if "=" not in text:
            raise click.BadParameter(f"{text} has no answer. Write it as in condition=PCI.")
    return {name.strip(): answer for name, answer in (text.split("=", 1) for text in given)}


@click.command()
@click.argument("network_path", metavar="[NETWORK]", type=PATH, required=False)
@with_shared_options(f"The file to write; by default {_DEFAULT_NAME}.", out_is="FILE", solves=False)
@click.option(
    "--set",
    "answers",
    metavar="DECISION=ANSWER",
    multiple=True,
    callback=_answers,
    help="Answer a question or change a choice, as in condition=PCI. May be repeated.",
)
@click.option("--sheet", metavar="NAME", help="The workbook's sheet or the GIS file's layer.")
@click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp932.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--header-row", metavar="N", type=click.IntRange(1), help="The row of the headers.")
def init(
    call: Invocation,
    network_path: Path | None,
    answers: dict[str, str],
    sheet: str | None,
    encoding: str | None,
    decimal: Literal[".", ","] | None,
    header_row: int | None,
) -> None:
    """Write a commented scenario to start from.

    Its columns and units are worked out from NETWORK, and what cannot be told is asked. No file is
    ever overwritten.
    """
    from ..._io.starter.drafting import draft_for

    target = call.out or Path(_DEFAULT_NAME)
    if target.is_dir() or not target.suffix:
        target /= _DEFAULT_NAME
    if target.exists():
        raise InputError(f"{target} exists already. Name another file with --out.")
    settings = Input(sheet=sheet, encoding=encoding, decimal=decimal, header_row=header_row)

    def drafted(answers: dict[str, str]) -> tuple[Draft, list["Ask"]]:
        with call.doing("Reading the network"):
            try:
                return draft_for(network_path, settings, answers)
            except InputError as error:
                raise InputError(
                    f"{error}\n{_OPTIONS}" if "[input]" in str(error) else str(error)
                ) from None

    draft, asks = drafted(answers)
    while draft.questions and _can_prompt(call) and (answer := _prompt(draft)):
        answered = answers | {draft.questions[0].name: answer}
        try:
            (draft, asks), answers = drafted(answered), answered
        except InputError as error:
            streams.to_stderr(str(error))
    with call.doing("Writing the scenario"):
        call.warnings += draft.warnings
        _create(target, draft.text)
    call.show(lambda: _as_object(draft, asks, target), f"Wrote {target}", lambda: _findings(draft))
    if not call.as_json:
        network = "NETWORK" if network_path is None else _quoted(network_path)
        again = [
            "pavedp init",
            network,
            *(f"--set {_quoted(f'{n}={a}')}" for n, a in answers.items()),
        ]
        for name in ("sheet", "encoding", "decimal", "header_row"):
            if value := getattr(settings, name):
                again.append(f"--{name.replace('_', '-')} {_quoted(value)}")
        steps = (
            _how_to_answer(draft, asks, again, target) if asks else _next(draft, network, target)
        )
        # Lines to copy are printed as they are, never wrapped.
        streams.to_stdout("".join(f"{streams.harmless(line)}\n" for line in ("", *steps)))


def _can_prompt(call: Invocation) -> bool:
    at_a_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    return at_a_terminal and not (call.as_json or call.quiet)


def _prompt(draft: Draft) -> str:
    """Return the answer to the first question, or nothing to leave it open."""
    from ..display import rendered

    question = draft.questions[0]
    streams.to_stdout("\n" + rendered("A question", [_surveys(draft), _candidates(question)]))
    streams.to_stdout("\nType a number or an answer, or press Enter to leave it open: ")
    typed = sys.stdin.readline().strip()
    numbered = {str(at): each.answer for at, each in enumerate(question.candidates, 1)}
    return numbered.get(typed, typed)


def _as_object(draft: Draft, asks: list["Ask"], target: Path) -> dict[str, object]:
    shown = ("understood", "warnings", "decisions", "surveys", "start_year")
    whole = draft.to_dict()
    questions = list(map(asdict, asks))
    return {"scenario": str(target), "questions": questions} | {key: whole[key] for key in shown}


def _findings(draft: Draft) -> Iterator[str | Listing]:
    rows = [
        (each.name, chosen.answer, chosen.evidence, ", ".join(other.answer for other in rest[:3]))
        for each in draft.decisions
        for chosen, *rest in [each.candidates] * each.settled
    ]
    note = "To change a choice, run init again with --set DECISION=ANSWER."
    yield Listing("How the file is read", ("Decision", "Choice", "Why", "Others"), rows, note)
    yield _surveys(draft)
    if draft.understood:
        totals = list(_totals(draft.understood, draft))
        yield Listing("What was understood: compare it with what you know", (), totals)
    yield from map(_candidates, draft.questions)


def _surveys(draft: Draft) -> Listing:
    unit, km = ("mi", KM_PER_MI) if draft.units == "us" else ("km", 1)
    years = draft.surveys if len(draft.surveys) > 1 else ()
    columns = {
        "Year": numbers((each.year for each in years), "year"),
        "Sections": numbers((each.sections for each in years), "count"),
        unit: numbers((each.length_km / km for each in years), "chainage"),
    }
    return by_columns("The file by year of survey", columns)


def _candidates(question: Decision) -> Listing:
    rows = [(str(at), each.answer, each.evidence) for at, each in enumerate(question.candidates, 1)]
    return Listing(f"Question: {question.question}", ("", question.name, "Evidence"), rows)


def _totals(found: Understood, draft: Draft) -> Iterator[tuple[str, ...]]:
    yield "Sections", f"{found.sections:,}"
    km, miles = found.length_km, found.length_km / KM_PER_MI
    if draft.units == "us":
        yield "Length", f"{miles:,.3f} mi ({km:,.1f} km)"
        yield "Area", f"{found.area_m2 / M2_PER_YD2:,.0f} yd²"
    else:
        yield "Length", f"{km:,.3f} km ({miles:,.1f} mi)"
        yield "Area", f"{found.area_m2:,.0f} m²"
    yield "Surveyed", " to ".join(map(str, dict.fromkeys(found.survey_years or ["not known"])))
    yield "Plan starts", str(draft.start_year)
    for name, spread in found.spreads.items():
        shown = f"mean {spread.mean:.4g}, from {spread.least:.4g} to {spread.most:.4g}"
        yield "IRI, m/km" if name == "iri" else name.capitalize(), shown
    if found.shares:
        yield "By area", ", ".join(f"{share:.0%} {band}" for band, share in found.shares.items())


def _how_to_answer(
    draft: Draft, asks: list["Ask"], again: list[str], target: Path
) -> Iterator[str]:
    names = (target.with_stem(f"{target.stem}-{count}") for count in itertools.count(2))
    free = next(name for name in names if not name.exists())
    answers = (f"--set {question.name}=ANSWER" for question in draft.questions)
    yield "The scenario does not run until you answer. To draft it again with your answers, run:"
    yield " ".join([" ", *again, *answers, "--out", _quoted(free)])
    if lines := [f"  {line}" for ask in asks for line in ask.answers]:
        yield "Or, under [columns], replace each line that has ask = with a line such as:"
        yield from lines


def _next(draft: Draft, network: str, target: Path) -> Iterator[str]:
    files = f"{network} {_quoted(target)}"
    yield "Its prices, budget and wear are placeholders, each marked. Put in your own."
    if draft.has_history:
        yield f"The file has a history. To fit the wear to it, run: pavedp fit {files} --out fitted"
    yield f"Then run: pavedp plan {files} --out results"


def _create(target: Path, text: str) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    file = target.open("x", encoding="utf-8", errors="replace")
    try:
        with file:
            file.write(text)
    except BaseException:
        target.unlink()
        raise


def _quoted(value: object) -> str:
    return f'"{value}"' if re.search(r"[ &()';|<>*?#]", str(value)) else str(value)
