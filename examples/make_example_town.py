"""Makes up the town that `pavedp app` offers as its example, and writes it into the package."""

import json
import math
import random
from itertools import pairwise
from pathlib import Path

TARGET = Path(__file__).parents[1] / "pavedp_c" / "_app" / "example" / "example-town.geojson"
ALONG = ["Quay", "Mill", "Market", "High", "Church", "School", "Station", "Orchard", "Ridge"]
ACROSS = [
    "Alder",
    "Birch",
    "Cedar",
    "Elm",
    "Hazel",
    "Larch",
    "Bridge",
    "Maple",
    "Oak",
    "Pine",
    "Rowan",
    "Willow",
]
WIDTHS_M = {"Main": 9.0, "Collector": 7.0, "Local": 5.5}
CLASSES = {
    "High Street": "Main",
    "Bridge Road": "Main",
    "Quay Street": "Collector",
    "Station Street": "Collector",
    "Cedar Road": "Collector",
    "Pine Road": "Collector",
}
METRES_IN_A_DEGREE = 111_195  # at the equator, where the town lies in the open sea


def place(column: float, row: float) -> tuple[float, float]:
    """Return metres east and north. The streets bend with a river on the south side."""
    bend = 110 * math.sin(column / 2.1 + 0.4) * (1 - row / 11)
    east = 150 * column + 16 * row + 9 * (column - 5) * row / 3 + 22 * math.sin(row / 1.4)
    return east, 135 * row + bend + 14 * math.sin(1.3 * column + row / 2)


def is_built(column: int, row: int) -> bool:
    return ((column - 5.6) / 6.3) ** 2 + ((row - 3) / 5.6) ** 2 < 1


def blocks():
    """Yield each block's street, the streets at its ends, and its two corners."""
    streets = [f"{name} Street" for name in ALONG]
    roads = [f"{name} Road" for name in ACROSS]
    for row, street in enumerate(streets):
        for (a, start), (b, end) in pairwise(enumerate(roads)):
            yield street, start, end, (a, row), (b, row)
    for column, road in enumerate(roads):
        for (a, start), (b, end) in pairwise(enumerate(streets)):
            yield road, start, end, (column, a), (column, b)


def main() -> None:
    draw, features, level = random.Random(7), [], {}
    for street, start, end, first, last in blocks():
        kind = CLASSES.get(street, "Local")
        is_missing = kind == "Local" and draw.random() < 0.13
        if is_missing or not (is_built(*first) and is_built(*last)):
            continue
        # A street's blocks were mostly paved together.
        if street not in level or draw.random() < 0.3:
            level[street] = draw.triangular(25, 100, 78)
        line = [
            place(*(a + (b - a) * step / 3 for a, b in zip(first, last, strict=True)))
            for step in range(4)
        ]
        properties = {
            "Section": f"S{len(features) + 1:03}",
            "Street": street,
            "From": start,
            "To": end,
            "Class": kind,
            "Length (m)": round(sum(math.dist(*ends) for ends in pairwise(line))),
            "Width (m)": WIDTHS_M[kind],
            "PCI": round(min(level[street] + draw.gauss(0, 3), 100)),
        }
        degrees = [[round(metres / METRES_IN_A_DEGREE + 1, 6) for metres in at] for at in line]
        geometry = {"type": "LineString", "coordinates": degrees}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    rows = ",\n".join(json.dumps(each, separators=(",", ":")) for each in features)
    TARGET.write_text(f'{{"type":"FeatureCollection","features":[\n{rows}\n]}}\n', "utf-8")


if __name__ == "__main__":
    main()
