"""Ratings that are written as words, each placed inside its band on a scale of 100."""

import re
from dataclasses import dataclass

from . import headers
from .headers import words_of
from .inventory import LEAST_SHARE, Inventory, Values

# Results show a condition as poor below 40 and as good from 70. Accents are left off.
_WORDS = {
    95: "excellent|new|excelente|otimo|ottimo|eccellente|ausgezeichnet|uitstekend|отличное|优|優",
    88: (
        "very good|muy buen[oa]|muito bo[ma]|tres bon(ne)?|sehr gut|molto buono|zeer goed"
        "|sangat baik|baik sekali|bardzo dobry|매우 양호"
    ),
    85: "健全|良好",
    80: "good|buen[oa]|bo[ma]|bon(ne)?|gut|buon[oa]|goed|baik|dobry|god|bra|iyi|хорошее|良|양호",
    75: "satisfactory|satisfactori[oa]|satisfatorio|satisfaisant",
    60: (
        "fair|average|intermediate|moderate|adequate|acceptable|regular|aceptable|razoavel"
        "|moyen(ne)?|passable|mittel(ma(ss|ß)ig)?|befriedigend|discreto|sufficiente|voldoende"
        "|redelijk|sedang|zadowalajacy|orta|удовлетворительное|普通|可|中|보통|表層機能保持段階"
    ),
    48: "marginal|mediocre|at risk|ausreichend|matig",
    35: "不良|要補修|修繕段階|次|불량",
    30: (
        "poor|bad|deficient|mal[oa]|pobre|deficiente|ruim|mau|mauvaise?|schlecht|mangelhaft|scarso"
        "|scadente|cattivo|slecht|onvoldoende|rusak( ringan)?|buruk|zły|darlig|dalig|kotu"
        "|неудовлетворительное|плохое"
    ),
    20: (
        "very poor|very bad|muy mal[oa]|muy pobre|muito (ruim|mau)|pessim[oa]|tres mauvaise?"
        "|sehr schlecht|ungenugend|zeer slecht|rusak berat|sangat buruk|差|매우 불량"
    ),
    15: "serious|horrible|severe|critical|grave|serio|critico|critique",
    5: "fail(ed|ing|ure)?|very horrible|impassable|fallad[oa]|colapsado|destruido",
}
# These are ratings only under a header that says so. Japan's classes run from I (sound) to III.
_CODES = (
    {"i": 85, "ii": 60, "iii": 35, "iii 1": 35, "iii 2": 20, "iv": 10},
    {"e": 95, "vg": 88, "g": 80, "f": 60, "p": 30, "vp": 20},
    {"a": 92, "b": 78, "c": 60, "d": 35, "e": 20, "f": 10},
    {"green": 85, "yellow": 60, "amber": 55, "orange": 48, "red": 25},
)
_UNRATED = re.compile(
    r"\b(not?|non|un|sin|sem|sans|nicht|keine?|ohne|geen|belum|tidak)\b|^un(rated|known|paved"
    r"|surveyed)|^(nr|tbd|inconnu|desconocido|unbekannt|gravel)$|construction|^未|対象外|^$"
)
_BESIDE_THE_WORD = re.compile(
    r"^[a-f] (?=\w{3})|\b(\d+|to|pci|condition|estado|etat)\b"
)  # 2 - Fair
_MOST_TEXTS = 30


@dataclass(frozen=True, eq=False)
class WordedRating(Values):
    places: dict[str, int]  # by the text in the cells
    unrated: list[str]  # such as "Not surveyed"
    unknown: dict[str, int]  # the other texts, with their counts of rows


def worded_ratings(inventory: Inventory) -> list[WordedRating]:
    """Return the columns of rating words under any header, and of classes under a fitting one."""
    named, found = inventory.named(headers.INDEX), []
    for header in dict.fromkeys([*named, *inventory.named(headers.WORDED_RATING)]):
        texts = inventory.texts(header)
        is_text = not inventory.share_like(header, r"^\W*\d")
        is_class = header in named and is_text and 1 < len(texts) <= 12
        if len(texts) <= _MOST_TEXTS and (is_class or _known_words(texts, header in named)):
            words = rating_words(inventory, header, header in named)
            # One word alone, such as New or Regular, may be about anything.
            is_varied = header in named or len(set(words.places.values())) > 1
            is_most = len(words.known) > sum(words.unknown.values()) and words.filled >= LEAST_SHARE
            if (is_varied and is_most) or (is_class and not words.places):
                found.append(words)
    return sorted(found, key=lambda words: not words.places)


def rating_words(inventory: Inventory, header: str, is_named: bool) -> WordedRating:
    counts = inventory.counts(header)
    known = _known_words(list(counts), is_named)
    rest = [text for text in counts if text not in known]
    unknown = {text: counts[text] for text in rest if not _UNRATED.search(words_of(text))}
    unrated = [text for text in rest if text not in unknown]
    return WordedRating(header, header, inventory.mapped(header, known), known, unrated, unknown)


def _known_words(texts: list[str], is_named: bool) -> dict[str, int]:
    known: dict[str, int] = {}
    for text in texts:
        words = re.sub(r"^v ", "very ", " ".join(_BESIDE_THE_WORD.sub("", words_of(text)).split()))
        known.update((text, at) for at, forms in _WORDS.items() if re.fullmatch(forms, words))
    if known or not is_named:
        return known
    rated = {text: words_of(text) for text in texts if not _UNRATED.search(words_of(text))}
    for codes in _CODES:
        if rated and set(rated.values()) <= set(codes):
            return {text: codes[code] for text, code in rated.items()}
    return {}
