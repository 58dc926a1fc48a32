"""Parses one formula into a tree of the standard `ast` that holds only the language's parts."""

import ast
import re
import unicodedata

from ..errors import InputError
from ..settings import LARGEST_NUMBER

MAX_LENGTH = 10_000  # characters
MAX_NAME_LENGTH = 100
MAX_DEPTH = 100  # operations inside one another

FUNCTIONS = ("min", "max", "abs", "sqrt", "exp", "log", "floor")

_SHOWN_EITHER_SIDE = 45  # characters of a long line, around the caret
_TOO_DEEP = (
    f"the formula nests more than {MAX_DEPTH} operations. "
    "Group a long sum in brackets, or use [tables] for a long list of cases."
)
_TEXT_USE = "a text in quotes can only be compared with a name, as in road == 'Major'."
_LIST_USE = "give the values in round brackets with a comma, as in x in (1, 2). For one, use ==."

_TOKEN = re.compile(
    r"""(?P<text>'[^'\n]*'|"[^"\n]*")
      | (?P<comment>\#[^\n]*)
      | (?P<name>[^\W\d]\w*)
      | (?P<number>(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d[\d_]*)?)(?P<suffix>\w)?
      | (?P<space>\s)
      | (?P<sign>\*\*|//|<>|<<|>>|&&|\|\||=[<>]|[<>=!]=|.)""",
    re.VERBOSE | re.DOTALL,
)
_SIGNS = frozenset(["+", "-", "*", "/", "**", "(", ")", ",", "<", "<=", ">", ">=", "==", "!="])
_SIGN_REMEDIES = {
    sign: remedy
    for signs, remedy in (
        ("^", "Write ** for a power."),
        ("=", "Write == to compare."),
        ("=< ≤ ≦", "Write <=."),
        ("=> ≥ ≧", "Write >=."),
        ("<> ≠", "Write !=."),
        ("& &&", "Write and."),
        ("| ||", "Write or."),
        ("! ~", "Write not."),
        ("%", "Write a fraction, such as 0.04 for 4 %, or x - n * floor(x / n) for a remainder."),
        ("//", "Write floor(a / b)."),
        ("[ ] { }", "Use round brackets."),
        ("? :", "Write a choice as: a if test else b."),
        ("×", "Write *."),
        ("÷", "Write /."),
        ("− –", "Write a plain hyphen."),
        ("' \"", "Close the quote on the same line."),
        ("“ ” ‘ ’", "Use straight quotes."),
    )
    for sign in signs.split()
}


class FormulaError(InputError):
    """A fault at one character of a formula. Callers put the key in front of the message."""

    @classmethod
    def at(cls, text: str, place: int | ast.expr, cause: str) -> "FormulaError":
        """Return the error, with the line of `text` and a caret under `place`."""
        offset = place if isinstance(place, int) else _offset(text, place)
        offset = max(0, min(offset, len(text.rstrip())))
        head, tail = text[:offset].rpartition("\n")[2].lstrip(), text[offset:].partition("\n")[0]
        if len(head) > _SHOWN_EITHER_SIDE + 30:
            head = "..." + head[-_SHOWN_EITHER_SIDE:]
        if len(tail) > _SHOWN_EITHER_SIDE + 30:
            tail = tail[:_SHOWN_EITHER_SIDE] + "..."
        line = "".join(each if each.isprintable() else " " for each in head + tail).rstrip()
        indent = sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in head)
        return cls(f"{cause}\n    {line}\n    {' ' * indent}^")


def parse(text: str) -> ast.expr:
    """Return the tree of a formula, or raise an InputError that points at the fault.

    Every constant is a float or a text, and there is no unary plus. `in` has a tuple on its right
    and is never chained. A text is one side of a lone `==` or `!=`, or one of a tuple of texts
    after `in`, and the other side is a name.
    """
    if len(text) > MAX_LENGTH:
        raise FormulaError(
            f"the formula has {len(text):,} characters, and {MAX_LENGTH:,} is the most. "
            "Move parts of it to [definitions] or [tables]."
        )
    line = one_line(text)
    if not line.strip():
        raise FormulaError("the formula is empty. Write one, or remove the key.")
    try:
        tree = ast.parse(line.lstrip(), mode="eval").body
    except SyntaxError as error:
        raise _syntax_error(text, line, error) from None
    except (RecursionError, MemoryError):
        raise FormulaError.at(text, 0, _TOO_DEEP) from None
    return _checked(tree, text, 0)


def compared_with_text(node: ast.AST) -> ast.Name | None:
    """Return the name that this node of a parsed formula compares with text, if it does."""
    if not isinstance(node, ast.Compare) or len(node.ops) != 1:
        return None
    for name, other in ((node.left, node.comparators[0]), (node.comparators[0], node.left)):
        values = other.elts if isinstance(other, ast.Tuple) else [other]
        if isinstance(name, ast.Name) and values and all(map(_is_text, values)):
            return name
    return None


def names_equated(node: ast.AST) -> tuple[ast.Name, ast.Name] | None:
    """Return the two names of a lone `==` or `!=` between names, which may both be text."""
    match node:
        case ast.Compare(ast.Name() as left, [ast.Eq() | ast.NotEq()], [ast.Name() as right]):
            return left, right
    return None


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def one_line(text: str) -> str:
    """Return the text with spaces for comments and line ends, and refuse foreign signs."""

    def kept(token: re.Match[str]) -> str:
        word = token[0]
        if token["comment"] or token["space"]:
            return " " * len(word)
        if token["name"] and len(word) > MAX_NAME_LENGTH:
            cause = f"a name has at most {MAX_NAME_LENGTH} characters."
            raise FormulaError.at(text, token.start(), cause)
        if token["suffix"]:
            cause = "a letter follows a number. Put a space, or * for a product, between them."
            raise FormulaError.at(text, token.start("suffix"), cause)
        if token["text"] and (odd := re.search(r"[\\\x00-\x08\x0a-\x1f\ud800-\udfff]", word)):
            cause = "a text cannot hold a backslash or a control character."
            raise FormulaError.at(text, token.start() + odd.start(), cause)
        # Some scripts write names with marks that are no letters by themselves.
        if token["sign"] and word not in _SIGNS and not f"a{word}".isidentifier():
            shown = word if word.isprintable() else ascii(word)[1:-1]
            remedy = _SIGN_REMEDIES.get(word, "Use + - * / **, comparisons and round brackets.")
            raise FormulaError.at(text, token.start(), f"{shown} cannot stand here. {remedy}")
        return word

    return _TOKEN.sub(kept, text)


def _offset(text: str, node: ast.expr) -> int:
    """Return where a node starts in `text`; `ast` counts the bytes of the stripped line."""
    line = one_line(text)
    stripped = line.lstrip()
    return len(line) - len(stripped) + len(stripped.encode()[: node.col_offset].decode())


def _syntax_error(text: str, line: str, error: SyntaxError) -> FormulaError:
    offset = len(line) - len(line.lstrip()) + error.offset - 1 if error.offset else len(line)
    if "too many nested" in error.msg:
        cause = _TOO_DEEP
    elif "never closed" in error.msg:
        cause = "this bracket is never closed."
    elif "unmatched" in error.msg:
        cause = "this bracket closes nothing."
    elif "'else'" in error.msg or re.match(r"\s*if\b", line):
        cause = "write a choice as: a if test else b."
    elif "leading zeros" in error.msg:
        cause = "write the number without its leading zero, and with no comma in it."
    elif not line[offset:].strip():
        cause = "the formula ends too soon."
    else:
        cause = "the formula cannot be read here. Is a sign missing, or one too many?"
        if word := re.search(r"\b(AND|OR|NOT|IF|ELSE|IN)\b", line):
            offset, cause = word.start(), f"write {word[0].lower()} in lower case."
    return FormulaError.at(text, offset, cause)


def _checked(node: ast.expr, text: str, depth: int) -> ast.expr:
    if depth > MAX_DEPTH:
        raise FormulaError.at(text, node, _TOO_DEEP)

    def inner(child: ast.expr) -> ast.expr:
        return _checked(child, text, depth + 1)

    match node:
        case ast.Name():
            pass
        case ast.Constant(value=str()):
            raise FormulaError.at(text, node, _TEXT_USE)
        case ast.Constant(value=int() | float() as number):
            if number > LARGEST_NUMBER:
                raise FormulaError.at(text, node, f"the number is above {LARGEST_NUMBER:g}.")
            node.value = float(number)
        case ast.UnaryOp(op=ast.UAdd()):
            return inner(node.operand)
        case ast.UnaryOp(op=ast.USub() | ast.Not()):
            node.operand = inner(node.operand)
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
            node.left, node.right = inner(node.left), inner(node.right)
        case ast.BoolOp():
            node.values = [inner(value) for value in node.values]
        case ast.IfExp():
            node.body, node.test, node.orelse = map(inner, (node.body, node.test, node.orelse))
        case ast.Call(func=ast.Name(), keywords=[]):
            node.args = [inner(argument) for argument in node.args]
        case ast.Call(keywords=[]):
            raise FormulaError.at(text, node, "a bracket follows this. Write * for a product.")
        case ast.Compare():
            _check_comparison(node, text)
            if compared_with_text(node) is None:
                node.left = inner(node.left)
                if isinstance(values := node.comparators[0], ast.Tuple):
                    values.elts = [inner(value) for value in values.elts]
                else:
                    node.comparators = [inner(value) for value in node.comparators]
        case ast.Tuple():
            cause = "a list goes only after in. Write numbers with a point and no comma: 1_000.5."
            raise FormulaError.at(text, node, cause)
        case _:
            raise FormulaError.at(text, node, "this is no part of the formula language.")
    return node


def _check_comparison(node: ast.Compare, text: str) -> None:
    for operator, right in zip(node.ops, node.comparators, strict=True):
        if isinstance(operator, ast.Is | ast.IsNot):
            raise FormulaError.at(text, node, "write == or != in place of is.")
        if isinstance(operator, ast.In | ast.NotIn):
            if len(node.ops) > 1:
                raise FormulaError.at(text, node, "in cannot be chained. Join the tests with and.")
            if not isinstance(right, ast.Tuple) or not right.elts:
                raise FormulaError.at(text, right, _LIST_USE)
            if len(set(map(_is_text, right.elts))) > 1:
                raise FormulaError.at(text, right, "the list mixes texts and numbers. Quote all.")
        elif isinstance(right, ast.Tuple) or isinstance(node.left, ast.Tuple):
            raise FormulaError.at(text, node, "a list goes only after in or not in.")
        elif compared_with_text(node) and not isinstance(operator, ast.Eq | ast.NotEq):
            raise FormulaError.at(text, node, "texts have no order. Use ==, !=, in or not in.")
