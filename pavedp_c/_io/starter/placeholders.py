"""The made-up part of a starter scenario: wear, treatments and prices for each model."""

from ..._model.parts import M2_PER_YD2
from .findings import Findings
from .lines import assigned, toml

YEN_PER_DOLLAR = 150
OVERLAY_USD = 25  # for each m²

_ASPHALT = ((0, 100), (5, 90), (10, 78), (15, 62), (20, 42), (25, 22), (35, 0))
_CONCRETE = ((0, 100), (15, 85), (30, 65), (45, 38), (70, 0))
_CURVES = {  # [age in years, condition out of 100], by the kind of surface
    "asphalt": _ASPHALT,
    "composite": _ASPHALT,
    "concrete": _CONCRETE,
    "blocks": _CONCRETE,
    "unpaved": ((0, 100), (4, 65), (8, 38), (16, 0)),
}

# For each distress: next year's value, and the value after an overlay and after reconstruction.
_DISTRESS = {
    "crack": ("min(100, 1.08 * crack + 0.8)", 0, 0),
    "rut": ("rut + 0.5", 2, 1),
    "sigma": ("sigma + 0.06", "min(sigma, 1.5)", 1),
    "iri": ("iri + 0.08", "min(iri, max(1, 0.4 * iri))", 0.8),
}
# Scores out of 100. They pass 70 and 40 at the US limits of good and poor (23 CFR 490.313).
_SCORES = {
    "crack": ((0, 100), (5, 70), (20, 40), (70, 0)),
    "rut": ((0, 100), (5, 70), (10, 40), (30, 0)),
    "iri": ((0.5, 100), (1.5, 70), (2.7, 40), (8, 0)),
}
_MCI = {  # Japan's maintenance control index, by the distresses that were surveyed
    ("crack", "rut", "sigma"): "10 - 1.48 * crack**0.3 - 0.29 * rut**0.7 - 0.47 * sigma**0.2",
    ("crack", "rut"): "10 - 1.51 * crack**0.3 - 0.30 * rut**0.7",
    ("crack",): "10 - 2.23 * crack**0.3",
    ("rut",): "10 - 0.54 * rut**0.7",
}


def model_tables(found: Findings) -> list[str]:
    """Return the TOML tables of the condition model and the treatments."""
    return {"aashto": _aashto, "curves": _curves, "formulas": _formulas}[found.model](found)


def minimises_cost(found: Findings) -> bool:
    return found.model == "aashto" and "aadt" in found.columns


def _aashto(found: Findings) -> list[str]:
    maintenance, user, salvage = [1.6824, -0.2752], [0.2214, -0.1032, 0.012], [0.0, 4.0]
    if found.is_japanese:  # Kong and Fukuda's own, with no salvage
        maintenance, user, salvage = [168.24, -27.52], [7.38, -3.44, 0.4], [0.0]
    costs = [
        "[costs]  # polynomials in PSI, constant term first",
        f"maintenance_per_m2 = {toml(maintenance)}  # PLACEHOLDER",
        *([f"user_per_vehicle_km = {toml(user)}  # PLACEHOLDER"] if minimises_cost(found) else []),
        f"salvage_per_m2 = {toml(salvage)}  # PLACEHOLDER",
    ]
    return [
        '[condition]\nmodel = "aashto"  # GUESS: the data has structure and traffic\n'
        "initial = 4.5  # the PSI of a new surface\n"
        "ageing_per_year = 0.04  # PLACEHOLDER: PSI lost to weather alone",
        "\n".join(costs),
        _treatment(found, "overlay", OVERLAY_USD, 6, thickness_cm=8, retained=0.8),
        _treatment(found, "reconstruction", 80, 10, thickness_cm=45, retained=0, max_condition=2.8),
    ]


def _curves(found: Findings) -> list[str]:
    def scaled(condition: float) -> float:
        return round(condition * found.scale / 100, 4)

    def treatment(name: str, usd: float, interval: int, kinds: set[str], **keys: float) -> str:
        families = [family for family, kind in found.families.items() if kind in kinds]
        effects = {
            key: value if key == "extends_years" else scaled(value) for key, value in keys.items()
        }
        only = {} if len(families) == len(found.families) else {"families": families}
        return _treatment(found, name, usd, interval, **effects, **only) if families else ""

    model = ['[condition]\nmodel = "curves"  # GUESS: "aashto" needs structure and traffic']
    if found.bands:
        model.append(f"poor = {found.bands[0]}  # GUESS: results show a section as poor below this")
        model.append(f"good = {found.bands[1]}  # GUESS: and as good from this")
    curves = [
        f"{assigned(family, [[age, scaled(value)] for age, value in _CURVES[kind]])}  # PLACEHOLDER"
        for family, kind in found.families.items()
    ]
    black, paved = {"asphalt", "composite"}, set(_CURVES) - {"unpaved"}
    return [
        "\n".join(model),
        "\n".join(["[condition.curves]  # [age in years, condition]", *curves]),
        treatment("seal", 4, 6, black, extends_years=3, min_condition=60, max_condition=88),
        treatment(
            "overlay", OVERLAY_USD, 8, black, reset_to=95, min_condition=25, max_condition=70
        ),
        treatment("reconstruction", 100, 15, paved, reset_to=100, max_condition=40),
        treatment("regravelling", 6, 4, {"unpaved"}, reset_to=95, max_condition=60),
    ]


def _formulas(found: Findings) -> list[str]:
    names = tuple(found.distress)
    formula, best, remark, tables = _index(names, found.is_japanese)
    variables = [
        f"{assigned(name, {'start': start.setting, 'next': _DISTRESS[name][0]})}  # GUESS: "
        f"{start.remark}"
        for name, start in found.distress.items()
    ]
    overlaid, rebuilt = ({name: _DISTRESS[name][at] for name in names} for at in (1, 2))
    cracked, sealed = f"crack >= 3 and condition >= {0.5 * best:g}", {"crack": "0.4 * crack"}
    worn, failed = f"{0.25 * best:g} <= condition <= {0.7 * best:g}", f"condition <= {0.4 * best:g}"
    return [
        "\n".join(
            ["[variables]  # each next, the value a year later, is a PLACEHOLDER", *variables]
        ),
        f'[condition]\nmodel = "formulas"  # GUESS: the data has distress, but no index\n'
        f"formula = {toml(formula)}  # GUESS: {remark}\nscale = [0, {best}]",
        tables,
        _treatment(found, "seal", 4, 6, when=cracked, sets=sealed) if "crack" in names else "",
        _treatment(found, "overlay", OVERLAY_USD, 8, when=worn, sets=overlaid),
        _treatment(found, "reconstruction", 100, 15, when=failed, sets=rebuilt),
    ]


def _index(names: tuple[str, ...], is_japanese: bool) -> tuple[str, int, str, str]:
    """Return the formula of the condition, its best value, what it is, and its `[tables]`."""
    if is_japanese and names == ("crack", "rut", "iri"):
        formula = _MCI["crack", "rut", "sigma"].replace("sigma", "max(0, (iri - 0.24) / 1.33)")
        return f"max(0, {formula})", 10, "MCI, with the evenness worked out from the IRI", ""
    for needed, formula in _MCI.items() if is_japanese or "sigma" in names else ():
        if set(needed) <= set(names):
            return f"max(0, {formula})", 10, "MCI", ""
    if names == ("sigma",):
        return "5 * exp(-0.26 * (1.33 * sigma + 0.24))", 5, "PSI, from the roughness", ""
    scores = " + ".join(f"{name}_score({name})" for name in names)
    tables = [f"{assigned(f'{name}_score', _SCORES[name])}  # PLACEHOLDER" for name in names]
    formula = f"({scores}) / {len(names)}" if len(names) > 1 else scores
    return formula, 100, "the mean score", "\n".join(["[tables]  # [distress, score]", *tables])


def _treatment(
    found: Findings, name: str, usd_per_m2: float, min_interval: int, **effects: object
) -> str:
    price = usd_per_m2 * (YEN_PER_DOLLAR if found.is_japanese else 1)
    cost = ("cost_per_yd2", round(price * M2_PER_YD2, 1)) if found.is_us else ("cost_per_m2", price)
    lines = ["[[treatment]]", f'name = "{name}"', f"{assigned(*cost)}  # PLACEHOLDER"]
    lines += [assigned(key, value) for key, value in effects.items()]
    return "\n".join([*lines, f"min_interval = {min_interval}  # years until any further work"])
