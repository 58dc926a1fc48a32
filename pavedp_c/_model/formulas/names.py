"""Checks the names in a scenario's formulas: known, allowed there, and rightly text or number."""

import ast
import keyword
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ..errors import InputError, listed, nearest, suggestion
from ..parts import PRICE, Document, Formula
from .places import Place, Reads, formulas_of, places_of
from .syntax import FUNCTIONS, MAX_DEPTH, FormulaError, compared_with_text, names_equated, parse

MAX_TOTAL_LENGTH = 200_000  # characters in all the formulas of a scenario
MAX_EXPANDED_SIZE = 20_000  # numbers, names and operations, with definitions written out

_BUILT_IN = ("length", "width", "area", "aadt", "family", "year", "condition", "work")
_DECLARED = ("attributes", "definitions", "tables", "variables")
_ALWAYS_TEXT = ("family", "work")
_MAY_READ = {
    Reads.AS_LISTED: "It may read only fixed names: length, width, area, aadt, family, attributes.",
    Reads.FIXED: "It may read only fixed names: length, width, area, aadt and attributes.",
    Reads.YEAR: "It may read only year and fixed names: length, width, area, aadt and attributes.",
    Reads.VARIABLES: "It may read variables, year and fixed names.",
    Reads.CONDITION: "Only [measures] and [costs] may. Set a variable to remember earlier work.",
}


class _Expansion(NamedTuple):
    """A formula with its definitions written out."""

    size: int
    depth: int
    names: frozenset[str]


class NamesRead(NamedTuple):
    """What a scenario's formulas read."""

    in_use: frozenset[str]  # by a formula that the plan uses, itself or through definitions
    text_attributes: frozenset[str]  # those that some formula compares with text
    reads_price: bool  # the built-in one


def check_formulas(document: Document) -> NamesRead:
    """Raise an InputError for the first faulty formula."""
    _check_declared_names(document)
    checker = _Checker(document)
    in_use = frozenset[str]().union(*map(checker.check, places_of(document)))
    return NamesRead(
        in_use,
        frozenset(checker.compared_with_text_in).intersection(document.attributes),
        checker.has_price and PRICE in in_use,
    )


def values_read(tree: ast.expr) -> list[ast.Name]:
    """Return the names in a parsed formula, other than functions, as they come in its text."""
    nodes = list(ast.walk(tree))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    names = [node for node in nodes if isinstance(node, ast.Name) and node not in called]
    return sorted(names, key=lambda node: node.col_offset)


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise InputError(f"{key}: {error}") from None


def _check_declared_names(document: Document) -> None:
    taken = dict.fromkeys(_BUILT_IN, "built in") | dict.fromkeys(FUNCTIONS, "a function")
    for table in _DECLARED:
        for name in getattr(document, table):
            if keyword.iskeyword(name) or not name.isidentifier():
                raise InputError(
                    f'{table}: a formula cannot use "{name}" as a name. '
                    + (
                        "The word is reserved: choose another."
                        if keyword.iskeyword(name)
                        else "Use letters, digits and _, and start with a letter."
                    )
                )
            # Python's parser reads names in this form.
            if (usual := unicodedata.normalize("NFKC", name)) != name:
                raise InputError(f'{table}: write the name "{name}" as "{usual}".')
            if name in taken:
                raise InputError(f'{table}: the name "{name}" is already {taken[name]}. Rename it.')
            taken[name] = f"in [{table}]"


class _Checker:
    """Checks each formula by itself and the definitions in order; `check` then takes a place."""

    def __init__(self, document: Document) -> None:
        self.document = document
        texts = {key: text for key, text in formulas_of(document) if isinstance(text, str)}
        if (length := sum(map(len, texts.values()))) > MAX_TOTAL_LENGTH:
            longest = max(texts, key=lambda key: len(texts[key]))
            raise InputError(
                f"The formulas have {length:,} characters in all, and {MAX_TOTAL_LENGTH:,} is the "
                f"most. The longest is {longest}. Write what repeats once, in [definitions]."
            )
        self.trees: dict[str, ast.expr] = {}
        self.compared_with_text_in: dict[str, str] = {}
        for key, text in texts.items():
            with _under(key):
                tree = self.trees[text] = parse(text)
            for node in filter(None, map(compared_with_text, ast.walk(tree))):
                self.compared_with_text_in.setdefault(node.id, key)
        self._find_texts_among_names(texts)
        self.has_price = not any(PRICE in getattr(document, table) for table in _DECLARED)
        built_in = [*_BUILT_IN, *[PRICE] * self.has_price]
        self.values = dict.fromkeys(
            [*built_in, *document.attributes, *document.definitions, *document.variables]
        )
        for key, text in texts.items():
            with _under(key):
                self._check_calls(text)
                self._check_values(text)
        self.expansions: dict[str, _Expansion] = {}
        for name in self._definitions_in_order():
            with _under(f"definitions.{name}"):
                self.expansions[name] = self._expanded(document.definitions[name])

    def _is_text(self, name: str) -> bool:
        is_compared = name in self.compared_with_text_in and name in self.document.attributes
        return is_compared or name in _ALWAYS_TEXT

    def _find_texts_among_names(self, texts: dict[str, str]) -> None:
        """An attribute that is compared with a name that is text, is text too."""
        pairs = [
            (key, one.id, other.id)
            for key, text in texts.items()
            for pair in filter(None, map(names_equated, ast.walk(self.trees[text])))
            for one, other in (pair, pair[::-1])
            if other.id in self.document.attributes
        ]
        while found := {b: key for key, a, b in pairs if self._is_text(a) and not self._is_text(b)}:
            self.compared_with_text_in |= found

    def _texts_read(self, tree: ast.expr) -> set[ast.Name]:
        names = set(filter(None, map(compared_with_text, ast.walk(tree))))
        for pair in filter(None, map(names_equated, ast.walk(tree))):
            names.update(pair if any(self._is_text(name.id) for name in pair) else ())
        return names

    def check(self, place: Place) -> frozenset[str]:
        """Return the names that the formula reads, if it may read them there."""
        if not isinstance(place.formula, str):
            return frozenset()
        barred = self._barred(place.reads)
        with _under(place.key):
            for node in values_read(self.trees[place.formula]):
                if found := barred & self._expanded_node(node).names:
                    name = min(found)
                    cause = f'"{name}" cannot be read here'
                    if name != node.id:
                        cause += f', and "{node.id}" reads it'
                    elif name == "family":
                        cause += ", since a treatment's becomes changes it"
                    raise FormulaError.at(place.formula, node, f"{cause}. {_MAY_READ[place.reads]}")
            return self._expanded(place.formula).names

    def _barred(self, reads: Reads) -> set[str]:
        first_allowed = {"year": Reads.YEAR, "condition": Reads.CONDITION, "work": Reads.WORK}
        first_allowed |= dict.fromkeys(self.document.variables, Reads.VARIABLES)
        if self.has_price:
            first_allowed[PRICE] = Reads.WORK
        if reads != Reads.AS_LISTED and any(each.becomes for each in self.document.treatment):
            first_allowed["family"] = Reads.VARIABLES
        return {name for name, level in first_allowed.items() if reads.value < level.value}

    def _check_calls(self, text: str) -> None:
        functions = [*FUNCTIONS, *self.document.tables]
        for node in ast.walk(self.trees[text]):
            if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name)):
                continue
            name, count = node.func.id, len(node.args)
            if name in self.values:
                cause = f'"{name}" is a value, not a function. Write * for a product.'
            elif name not in functions:
                cause = f'there is no function or table "{name}". {suggestion(name, functions)}'
            elif name in ("min", "max"):
                cause = "" if count >= 2 else f"{name} takes two or more values."
            else:
                cause = "" if count == 1 else f"{name} takes one value, not {count}."
            if cause:
                raise FormulaError.at(text, node, cause)

    def _check_values(self, text: str) -> None:
        as_text = self._texts_read(self.trees[text])
        for node in values_read(self.trees[text]):
            name = node.id
            may_be_text = name in _ALWAYS_TEXT or name in self.document.attributes
            if name not in self.values:
                cause = self._unknown(name)
            elif node in as_text and not may_be_text:
                cause = f'"{name}" is a number. Only an attribute, family or work can be text.'
            elif node not in as_text and name in _ALWAYS_TEXT:
                cause = f"\"{name}\" is text. Compare it with a text in quotes: {name} == '...'."
            elif node not in as_text and may_be_text and name in self.compared_with_text_in:
                cause = (
                    f'"{name}" is used as a number here, but as text in '
                    f"{self.compared_with_text_in[name]}. Compare it with a text in quotes, "
                    "or list its column twice under [attributes]."
                )
            else:
                continue
            raise FormulaError.at(text, node, cause)

    def _unknown(self, name: str) -> str:
        if name in FUNCTIONS or name in self.document.tables:
            return f'"{name}" is a function. Give it a value: {name}(...).'
        if name in self.document.measures:
            return f'"{name}" is a measure of the whole network. Only a [[limit]] can use it.'
        if near := nearest(name, self.values):
            return f'the name "{name}" is not known. Did you mean "{near}"?'
        return (
            f'the name "{name}" is not known; the nearest is "{nearest(name, self.values, 0)}". '
            "A column needs an entry in [attributes], and a text needs quotes."
        )

    def _definitions_in_order(self) -> list[str]:
        definitions = self.document.definitions
        uses = {
            name: [node.id for node in values_read(self.trees[text]) if node.id in definitions]
            if isinstance(text, str)
            else []
            for name, text in definitions.items()
        }
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
        text = str(definitions[circle[0]])
        node = next(node for node in values_read(self.trees[text]) if node.id == circle[1])
        cause = (
            f"definitions.{circle[0]}: the definitions go in a circle ({listed(circle, 8)}). "
            "For a value that builds on last year's, use [variables]."
        )
        raise InputError(str(FormulaError.at(text, node, cause)))

    def _expanded(self, formula: Formula) -> _Expansion:
        if not isinstance(formula, str):
            return _Expansion(1, 0, frozenset())
        whole = self._expanded_node(self.trees[formula])
        if whole.size > MAX_EXPANDED_SIZE:
            excess = f"has more than {MAX_EXPANDED_SIZE:,} parts"
        elif whole.depth > MAX_DEPTH:
            excess = f"nests more than {MAX_DEPTH} operations"
        else:
            return whole
        cause = f"with its definitions written out, the formula {excess}. Simplify it."
        raise FormulaError.at(formula, self.trees[formula], cause)

    def _expanded_node(self, node: ast.expr) -> _Expansion:
        if isinstance(node, ast.Name):
            if (definition := self.expansions.get(node.id)) is None:
                return _Expansion(1, 0, frozenset([node.id]))
            return definition._replace(depth=definition.depth + 1)
        children = [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
        parts = [self._expanded_node(child) for child in children]
        return _Expansion(
            1 + sum(part.size for part in parts),
            max((part.depth + 1 for part in parts), default=0),
            frozenset().union(*(part.names for part in parts)),
        )
