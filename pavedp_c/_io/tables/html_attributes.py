"""Finds the attributes in the HTML balloon of a placemark, where ArcGIS and others put them."""

import re
from html.parser import HTMLParser

_LINE_BREAKS = ("br", "p", "div", "li", "tr")
_LABELLED = re.compile(r"\s*+([^:=：]{1,64}+)\s*+[:=：](?!//)(.*)")


class _Balloon(HTMLParser):
    """Gathers the rows of the innermost tables, and the lines of the text."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []  # each cell in its pieces
        self.is_heading: list[bool] = []  # by row: it has only <th> cells
        self.text: list[str] = []  # in pieces
        self._in_cell = self._in_code = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._in_code = tag in ("script", "style")
        if tag in _LINE_BREAKS:
            self.text.append("\n")
        if tag == "tr":
            self.rows.append([])
            self.is_heading.append(True)
            self._in_cell = False
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append([])
            self.is_heading[-1] &= tag == "th"
            self._in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        self._in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self._in_cell and not self._in_code:
            self.rows[-1][-1].append(data)
        if not self._in_code:
            self.text.append(data)


def attributes_in(html: str) -> dict[str, str]:
    """Return the cells by name: from rows of two cells, a header over a row, or `name: value`."""
    balloon = _Balloon()
    tags, bracket, rest = html.replace("<Null>", "").rpartition(">")  # ArcGIS's "no value"
    try:
        # A last tag ends the text. `close` would search all of it again for each unclosed tag.
        balloon.feed(f"{tags}{bracket}{rest.replace('<', '&lt;')}<br>")
    except AssertionError:  # how the parser refuses a malformed declaration
        return {}
    rows = [
        (list(map("".join, cells)), is_heading)
        for cells, is_heading in zip(balloon.rows, balloon.is_heading, strict=True)
        if len(cells) > 1
    ]
    if len(rows) == 2 and (rows[0][1] or len(rows[0][0]) > 2):
        pairs = list(zip(rows[0][0], rows[1][0], strict=False))
    else:
        pairs = [
            pair
            for cells, is_heading in rows
            if not is_heading and len(cells) % 2 == 0
            for pair in zip(cells[::2], cells[1::2], strict=True)
        ]
    if not pairs:
        lines = "".join(balloon.text).splitlines()
        pairs = [(found[1], found[2]) for line in lines if (found := _LABELLED.fullmatch(line))]
    return {name: cell.strip() for key, cell in pairs if (name := key.strip().rstrip(":： "))}
