"""The colours that charts, maps and the workbook share."""

INK = "#1f2933"
GREY = "#7b8794"
FAINT = "#e4e7eb"
OUTLOOK = "#eef1f5"  # behind the years after the programme

BANDS = {"good": "#4a9c86", "fair": "#f0d27a", "poor": "#c4452f"}
# The agency's budget, then the funds. They differ from the first treatments' colours.
FUNDS = (GREY, "#6b4c9a", "#56b4e9", "#8c6d31", "#cc79a7")

# The first six are Okabe and Ito's, which colour-blind readers can tell apart.
_SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6b4c9a", "#8c6d31")


def series(index: int) -> str:
    """Once the colours run out, they come again paler."""
    rounds, place = divmod(index, len(_SERIES))
    return tint(_SERIES[place], 0.6**rounds)


def tint(colour: str, strength: float = 0.35) -> str:
    """Return a colour mixed with white; by default pale enough to write on."""
    parts = (round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:]))
    return f"#{bytes(parts).hex()}"
