"""Decides which columns give the type of surface and the name of the street."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError, listed
from ..tables.words import counted, quoted, value_key
from . import headers
from .decisions import Interview, Option, signs
from .inventory import Inventory
from .lines import Line

# The first that fits counts, so that asphalt concrete is asphalt.
_KINDS = {
    "composite": r"^comp|\bapc\b|\b(ac|asphalt|hma) (over|on) (pcc|conc)",
    "asphalt": (
        r"as[pf]h?alt|asph|bitum|\b(a?ac|hma|as|bit|sma|cbuq)\b|flex|enrobe|aspal|hot ?mix"
        r"|アスファルト|アスコン|密粒|沥青|асфальт"
    ),
    "concrete": (
        r"concret|\bpcc|\bj[prt]?cp\b|\bj[pr]c\b|\bcrcp?\b|rigid|^conc$|beton|hormigon"
        r"|calcestruzzo|cement|コンクリート|水泥|бетон"
    ),
    "blocks": (
        r"brick|(?<!\d )block(?! \d)|cobble|paver|paving stone|\bsetts?\b|pflaster|adoquin|^paves?$"
        r"|klinker|elementen|paralelep|ブロック"
    ),
    "unpaved": (
        r"gravel|dirt|mud|earth|un ?(paved|sealed|surfaced|improved)|gravier|\bterr[ae]\b|tierra"
        r"|grava|ripio|afirmado|schotter|unbefestigt|onverhard|tanah|kerikil|砂利|未舗装|грунт"
        r"|^(ground|soil|sand|grass|compacted)$"
    ),
}
# Codes that name a surface only in a column that has AC. Alone, PC may be a prime coat.
_BESIDE_AC = {"pc": "concrete", "cc": "concrete", "gr": "unpaved", "br": "blocks"}
_MOST_TEXTS = 30
_MOST_UNKNOWN = 12


@dataclass(frozen=True, eq=False)
class Surface:
    line: Line | None = None
    families: dict[str, str] = field(default_factory=lambda: {"asphalt": "asphalt"})  # their kinds
    kinds: FloatArray | float = 0  # by row: the place in _KINDS of the kind that it wears as
    unknown: dict[str, int] = field(default_factory=dict)  # texts not recognised, and their rows


def decide_surface(interview: Interview, inventory: Inventory, has_curves: bool) -> Surface:
    """Return the families. A surface that is not recognised keeps its own name.

    Only curves tell surfaces apart, so another model has one family and no decision.
    """
    named = inventory.named(headers.ANY_SURFACE)
    few = [header for header in named if 0 < len(inventory.texts(header)) <= _MOST_TEXTS]
    options = [option for header in few if (option := _option(inventory, header)).points > 0]
    none = Line(False, "all wear as asphalt does")
    options.append(Option("none", Surface(), {none.remark: 3}, [none], True))

    def other(answer: str) -> Option[Surface]:
        header = inventory.table.require(answer)
        if not 0 < len(inventory.counts(header)) <= _MOST_TEXTS:
            raise InputError(f"{inventory.shown(header)} does not hold a few types.")
        return _option(inventory, header)

    def alike(first: Surface, second: Surface) -> bool:
        return bool(np.mean(np.abs(first.kinds - second.kinds) > 0) <= 0.1)

    asked = interview if has_curves else Interview({})
    surface = asked.decide("surface", options, alike=alike, other=other)
    header = quoted(asked.decisions["surface"].candidates[0].answer)
    if has_curves and surface.unknown:
        interview.doubts.append(
            f"{header} has {listed([*map(quoted, surface.unknown)], _MOST_UNKNOWN)} in "
            f"{counted(sum(surface.unknown.values()), 'row')}, taken to wear as asphalt does. If "
            "not, change [condition.curves] and the families of each treatment."
        )
    elif not has_curves and (others := int(np.sum(surface.kinds > 0))):
        interview.doubts.append(
            f"By {header}, the surface is not asphalt in {counted(others, 'row')}, but the wear "
            "and the treatments are those of asphalt."
        )
    return surface if has_curves else Surface()


def street_columns(inventory: Inventory) -> list[str]:
    """Return the columns whose cells are the names of streets, less those of the two ends."""
    named = dict.fromkeys([*inventory.named(headers.ROUTE), *inventory.named(headers.NOT_AN_END)])
    return [header for header in named if inventory.share_like(header, headers.STREET) > 0.5]


def decide_name(interview: Interview, inventory: Inventory, ends: list[str]) -> Line | None:
    """Return the street's name, with its ends. It changes no plan, so it is never asked."""
    streets, between = street_columns(inventory), dict(zip(("from", "to"), ends, strict=False))

    def option(header: str) -> Option[Line | None]:
        found = signs(
            (header in streets, 3, "the names of streets"),
            (headers.ROUTE.fits(header), 3, "its header names a road"),
            (inventory.share_like(header, r"[^\W\d]{3}") > 0.5, 1, inventory.examples(header)),
        )
        line = Line({"column": header, **between}, "shown beside the id")
        return Option(header, line, found or {inventory.examples(header): 0}, (), True)

    options = list(map(option, dict.fromkeys([*streets, *inventory.named(headers.ROUTE)])))
    options.append(Option("none", None, {"the id alone is shown": 3}, (), True))
    find = inventory.table.require
    return interview.decide("name", options, other=lambda answer: option(find(answer)))


def _option(inventory: Inventory, header: str) -> Option[Surface]:
    counts = inventory.counts(header)
    codes = _BESIDE_AC if "ac" in map(headers.words_of, counts) else {}
    kinds = {text: _kind(text) or codes.get(headers.words_of(text)) for text in counts}
    unknown = {text: counts[text] for text in kinds if not kinds[text]}
    filled = sum(counts.values())
    recognised = 1 - sum(unknown.values()) / filled
    is_named = headers.SURFACE.fits(header)
    found = signs(
        (True, 0, inventory.examples(header)),
        (is_named, 3, "its header names a surface"),
        (recognised >= (0.5 if is_named else 0.2), 4, "its cells name surfaces"),
        (2 * filled < len(inventory), -7, "most rows lack it"),
        (len(unknown) > _MOST_UNKNOWN, -7, "too many types"),
    )
    spelt = {value_key(text): text for text in kinds}
    names = {text: kind or spelt[value_key(text)] for text, kind in kinds.items()}
    if len(set(names.values())) == 1 and set(kinds.values()) <= {"asphalt", None}:
        alone = Line(False, "all wear as asphalt does")
        return Option(header, Surface(unknown=unknown), found, [alone])
    setting: dict[str, object] = {"column": header, "map": names}
    if filled < len(inventory):
        setting["default"] = names[max(counts, key=counts.__getitem__)]
    remark = "the surface type" + "; those not recognised wear as asphalt does" * bool(unknown)
    families = {names[text]: kinds[text] or "asphalt" for text in names}
    # Composite and asphalt, the first two, wear alike.
    places = {text: max(0, list(_KINDS).index(families[names[text]]) - 1) for text in names}
    surface = Surface(Line(setting, remark), families, inventory.mapped(header, places), unknown)
    return Option(header, surface, found, [Line(setting, remark)])


def _kind(text: str) -> str | None:
    # Japan writes Co for concrete; elsewhere CO may be composite.
    words = "concrete" if text == "Co" else headers.words_of(text)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)
