"""Reads a user's file of measurements, without guessing what a column means."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import OilReturnError, warn
from ..files.output import FilePath, read_file
from ..files.parameters import AMBIENT_PRESSURE
from ..fitting.measurements import Measurements, mass_fraction
from ..fluids import refrigerant as refrigerants
from ..numerics.batch import Array
from ..oils.oil import Oil
from .columns import Choices, Chosen, Column, Columns, read_choices, with_choices
from .heads import TEMPERATURES, ColumnKind, normalize, understood
from .sheet import Sheet, read_sheet

_FLUID = (
    r"(?:r|hfc|hfo|hcfc|hc)[- ]?\d{2,4}[a-z]{0,3}(?: [ez](?!\w))?|co2|co 2|nh3|carbon dioxide"
    r"|propane?|(?:iso|n )?butane?|propylene|propene|ammoniak?"
)
_OIL_FAMILY = r"(poe|pag|pve|pao|ab|mo)(?:[- ]?\d+(?:-\d)?)?"
_REFRIGERANT = rf"refrigerant|refr?|kältemittel|kaeltemittel|{_FLUID}"
_OIL = rf"oil|lubricant|lub|ester|öl|oel|pe[bc]\d|{_OIL_FAMILY}"
_MASS = r"mass|weight|wt|kg/kg|g/g|w/w|massen?|gew|gewichts|ma"
_MOLE = r"mol/mol|mol|mole|molar|molen|stoffmengen"
_PERCENT = r"%|percent(age)?|per cent|pct|prozent"
_FRACTION = r"fraction|frac|anteil|bruch|kg/kg|g/g|w/w|mol/mol|-"
_LIQUID = (
    r"liquid|liq|l|phase|mixture|mix|solution|sample|exp|experimental|mean|average|avg"
    r"|gemisch|flüssigkeit"
)
_STATE = rf"{_LIQUID}|equilibrium|eq|bubble|point|bub|saturation|saturated|sat|cell|system|test"
_SAMPLE = (
    r"(oil|lubricant)[ /]+refrigerant|refrigerant[ /]+(oil|lubricant)|lubricant|fluid|blend|bulk"
    r"|diluted|working|vessel|autoclave|sump|actual|reading|measuring|local"
)
_GAUGE = r"g|gauge|gage|rel|relative?|ü|überdruck|overpressure|gauge ?pressure"
_ABSOLUTE = r"a|abs|absolute?|absolutdruck"
_VISCOSITY = r"viscosity|visc|viskosität|viskositaet"
_VOCABULARY = {
    "temperature": ColumnKind(
        "temperature",
        r"temperature?|temp|t|texp|[θϑ]|theta",
        rf"{_STATE}|oil|öl|bath|sump|abs|absolute|t\d",
        example="T [degC]",
        plausible=(170, 520),
        lesser=rf"{_SAMPLE}|set( ?point)?|nominal|isotherm",
        general=TEMPERATURES,
    ),
    "composition": ColumnKind(
        None,
        (
            r"composition|concentration|solubility|fraction|frac|content|konzentration|anteil"
            rf"|gehalt|löslichkeit|bruch|{_PERCENT}|kg/kg|g/g|mol/mol",
            r"[wxωξ] ?[12]?",
        ),
        rf"{_REFRIGERANT}|{_OIL}|{_MASS}|{_MOLE}|{_STATE}|dissolved|by",
        {r"(kg/kg|g/g|mol/mol) (of )?oil": "a ratio to the oil is no fraction of the liquid"},
        "refrigerant mass fraction",
        (0, 1),
        rf"{_SAMPLE}|nominal|overall|dilution|0-1|(?<=fraction )1$",
    ),
    "pressure": ColumnKind(
        "pressure",
        r"pressure|press|pres|p|pexp|psat|(dampf|über|absolut)?druck|overpressure",
        rf"{_STATE}|{_GAUGE}|{_ABSOLUTE}|{_REFRIGERANT}|vapou?r|vap|total",
        example="p [bar abs]",
        plausible=(10, 5e7),
        lesser=rf"{_SAMPLE}|oil|gas|partial|(?<=^p )[bsv]",
        general="pressures|drücke",
        optional=True,
    ),
    "density": ColumnKind(
        "density",
        r"density|dens|rho|\N{GREEK SMALL LETTER RHO}|dichte",
        rf"{_STATE}|oil|mass",
        plausible=(300, 2000),
        lesser=_SAMPLE,
        general="densities|dichten",
        optional=True,
    ),
    "viscosity": ColumnKind(
        "viscosity",
        rf"(dyn ?)?({_VISCOSITY})|[μη]|mu|eta",
        rf"{_STATE}|oil|dynamic|dynamische|absolute|abs",
        plausible=(1e-5, 1e3),
        lesser=rf"{_SAMPLE}|shear",
        general="viscosities|viskositäten",
        optional=True,
    ),
    "kinematic viscosity": ColumnKind(
        "kinematic viscosity",
        rf"(kin ?|kinematic ?)?({_VISCOSITY})|nu|\N{{GREEK SMALL LETTER NU}}",
        rf"{_STATE}|oil|kinematische",
        plausible=(1e-8, 1),
        lesser=_SAMPLE,
        general="viscosities|viskositäten",
        optional=True,
    ),
    "refrigerant": ColumnKind(None, r"^(refrigerant|kältemittel)$", optional=True),
    "oil": ColumnKind(None, r"^(oil|ester|lubricant|öl)$", optional=True),
}
_PROPERTIES = ("density", "viscosity", "kinematic viscosity")
_EXPECTED = (
    "'T [degC]', 'p [bar abs]', 'refrigerant mass fraction' or 'oil mass %', and any of "
    "'density [kg/m3]' and 'viscosity [mPa s]'"
)
_MEANINGS = {
    "mass or mole": {"mass": _MASS, "mole": _MOLE},
    "refrigerant or oil": {"refrigerant": _REFRIGERANT, "oil": _OIL},
    "percent or fraction": {"percent": _PERCENT, "fraction": _FRACTION},
}


class _Meaning(NamedTuple):
    """What a column of compositions holds: the answers to the questions of _MEANINGS."""

    basis: str
    component: str
    scale: str


def read_measurements(
    path: FilePath,
    refrigerant: str | None = None,
    oil: Oil | FilePath | None = None,
    *,
    columns: Choices = None,
    composition: str | None = None,
    ambient: float | None = None,
    absolute: bool = False,
    decimal: str | None = None,
) -> list[Measurements]:
    """Read measurements on refrigerant and oil from a CSV or xlsx file.

    What the column headers leave open is never guessed: the keywords settle it.

    Parameters
    ----------
    path : str or path
        A table with a temperature, a composition, and any of pressure, density and viscosity.
    refrigerant : str, optional
        Unless the file has a column for it.
    oil : Oil, str or path, optional
        An oil, its name or its file, unless the file has a column for it.
    columns : mapping, optional
        Which column is which, and its unit: ``{"pressure": "P2 [bar abs]"}``.
    composition : str, optional
        What that column holds, such as "oil mass percent".
    ambient : float, optional
        The pressure in Pa to add to gauge pressures.
    absolute : bool
        Whether pressures in plain bar or psi are absolute.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers leave it open.

    Returns
    -------
    list of Measurements
        One for each pair of refrigerant and oil, in SI units. Its `reading` says what was taken
        for what.
    """
    choices = read_choices(columns, _VOCABULARY)

    def known(header: str) -> bool:
        return bool(understood(header, _VOCABULARY)) or with_choices(header, choices)

    sheet = read_sheet(path, read_file(path), known, _EXPECTED, decimal)
    found = Columns(sheet, _VOCABULARY, choices)
    found.require("temperature", "composition")
    _account_for_near_misses(found, choices)

    T = _in_range(found, "temperature", "is no oil temperature")
    sheet.refuse_cells(found["temperature"].index, np.isnan(T))
    meaning = _meaning(sheet, found["composition"], composition)
    share = _refrigerant_share(sheet, found["composition"], meaning)
    meanings = {"composition": f" as {meaning.component} {meaning.basis} {meaning.scale}"}
    values = {
        name.replace(" ", "_"): _in_range(found, name, f"is no {name} of a liquid")
        for name in _PROPERTIES
        if name in found
    }
    if "pressure" in found:
        values["p"] = p = _pressure(found, ambient, absolute)
        low, high = _VOCABULARY["pressure"].plausible
        bad = ((p < low) & (share > 0)) | (p > high)
        sheet.refuse_cells(found["pressure"].index, bad, "is no bubble pressure: check the unit.")
        reference = "absolute" if ambient is None else f"gauge over {ambient:g} Pa"
        meanings["pressure"] = f" as {reference}"
    if not values:
        found.require("pressure")
    found.warn_of_remarks()
    reading = f"{Path(path).name}, {len(T)} rows: {found.describe((), **meanings)}."

    fluids, oils = _names(found, "refrigerant", refrigerant), _names(found, "oil", oil)
    pairs = list(zip(fluids, oils, strict=True))
    results = []
    for pair in dict.fromkeys(pairs):
        rows = np.array([other == pair for other in pairs])
        refrigerant_name, oil_name = pair
        fluid, lubricant = refrigerants.named(str(refrigerant_name)), Oil.named(oil_name)
        _require_pair(found, fluid.name, lubricant)
        _question_pair(found, fluid.name, lubricant, rows)
        w = share[rows]
        if meaning.basis == "mole":
            w = mass_fraction(w, fluid.molar_mass, lubricant.molar_mass)
        measured = {name: column[rows] for name, column in values.items()}
        origin = {"source": Path(path).name, "reading": reading}
        results.append(Measurements(fluid.name, lubricant, T[rows], w, **measured, **origin))
        if "pressure" in found:
            _question_pressures(sheet, found["pressure"], results[-1])
    return results


def _account_for_near_misses(found: Columns, choices: Chosen) -> None:
    """Name the column that would have given a quantity, had its header been understood."""
    covered = {*found, *choices}
    if covered & {"viscosity", "kinematic viscosity"}:
        covered |= {"viscosity", "kinematic viscosity"}
    misses = {
        miss.index: found.refusal(miss)
        for name in (*reversed(_PROPERTIES), "pressure")
        if name not in covered
        for miss in found.near_misses(name)[:1]
    }
    for error in misses.values():
        if not {"pressure", *_PROPERTIES} & set(found):
            raise error
        warn(error.note)


def _in_range(found: Columns, name: str, text: str) -> Array:
    values, (low, high) = found.in_si(found[name]), _VOCABULARY[name].plausible
    bad = (values < low) | (values > high)
    found.sheet.refuse_cells(found[name].index, bad, f"{text}: check the unit.")
    return values


def _names(found: Columns, what: str, given: Oil | FilePath | None) -> list[Oil | FilePath]:
    """The refrigerant or the oil of each row."""
    sheet = found.sheet
    names: list[Oil | FilePath] = []
    if what in found:
        cells = sheet.cells(found[what].index)
        sheet.refuse_cells(found[what].index, [cell is None for cell in cells])
        names = [str(cell) for cell in cells]
    if given is None and not names:
        raise OilReturnError(f"{sheet.path} does not name its {what}: give {what}=.")
    if given is None:
        return names
    if len(set(names)) > 1:
        text = f"the file covers several {what}s, so one cannot be given for all. Split the file."
        raise sheet.error(text, found[what].index)
    if names and what == "refrigerant":
        in_file, asked = (refrigerants.named(str(name)).name for name in (names[0], given))
        if in_file != asked:
            raise sheet.error(f"the file is for {in_file}, not {asked}.", found[what].index)
    return [given] * len(sheet.rows)


def _require_pair(found: Columns, fluid: str, oil: Oil) -> None:
    """Refuse a header that names another refrigerant, or another oil."""
    for name in {"composition", "pressure"} & set(found):
        column = found[name]
        text = " ".join([column.words, *_legends(found.sheet, column)])
        text = column.stated if _says(f"{_REFRIGERANT}|{_OIL}", column.stated) else text
        others = [word for word in _says(_FLUID, text) if not _is_fluid(word, fluid)]
        others += [word for word in _says(_OIL_FAMILY, text) if not _is_oil(word, oil)]
        if others:
            raise found.sheet.error(
                f"this is about {others[0].upper()}, but the pair is {fluid} and {oil.name}. "
                f"Correct the pair, or say what the column holds with columns=.",
                column.index,
            )


def _question_pair(found: Columns, fluid: str, oil: Oil, rows: Array) -> None:
    """Warn if the title, the comments or a column of oils name only others than those in use."""
    sheet = found.sheet
    comments = " ".join(sheet.remarks).lower()
    fluids = [] if "refrigerant" in found else _says(_FLUID, comments)
    about_oil = sheet.cells(found["oil"].index)[np.argmax(rows)] if "oil" in found else comments
    oils = _says(r"(?:poe|pag|pve|pao)(?:[- ]?\d+(?:-\d)?)?", str(about_oil).lower())
    text = "it names {named}, but is used for {used}: check the pair."
    if fluids and not any(_is_fluid(word, fluid) for word in dict.fromkeys(fluids)):
        sheet.warn(text, named=fluids[0].upper(), used=fluid)
    if oils and not any(_is_oil(word, oil) for word in oils):
        sheet.warn(text, named=oils[0].upper(), used=oil.name)


def _is_oil(word: str, oil: Oil) -> bool:
    """Whether the family agrees, and the grade if both give one."""
    family = oil.family.lower()
    grades = (re.match(rf"{family}[- ]?(\d+)", name) for name in (word, oil.name.lower()))
    return word.startswith(family) and len({grade[1] for grade in grades if grade}) < 2


def _is_fluid(word: str, fluid: str) -> bool:
    spelling = re.sub(r"^(hfc|hfo|hcfc|hc)(?=[- ]?\d)", "r", word).replace(" ", "")
    spelling = re.sub(r"(propan|butan)$", r"\1e", spelling).replace("ammoniak", "ammonia")
    if re.sub(r"\W", "", spelling) == re.sub(r"\(.\)|\W", "", fluid.lower()):
        return True
    try:
        return refrigerants.named(spelling).name == fluid
    except OilReturnError:
        return False


def _says(pattern: str, text: str) -> list[str]:
    return [match[0] for match in re.finditer(rf"(?<!\w)(?:{pattern})(?!\w)", text)]


def _legends(sheet: Sheet, column: Column) -> list[str]:
    """What remarks such as "x: refrigerant mole fraction" say about a column."""
    legend = re.compile(rf"(?<!\w){re.escape(sheet.header[column.index])}\s*[:=]\s*([^.;]+)", re.I)
    return [normalize(match[1]).lower() for match in map(legend.search, sheet.remarks) if match]


def _meaning(sheet: Sheet, column: Column, stated: str | None) -> _Meaning:
    """From the user's brackets, or else from the header, its legend and `stated`."""
    texts = [column.words, *_legends(sheet, column), normalize(stated or "").lower()]
    meaning: list[str] = []
    for question, answers in _MEANINGS.items():
        found = _answers(answers, column.stated)
        found = found or {answer for text in texts for answer in _answers(answers, text)}
        if not found and column.factor != 1 and "fraction" in answers:
            found = {"fraction"}  # as in "100 w"
        if len(found) != 1:
            raise sheet.error(
                f"it is not clear whether this is {question}. Use a header such as 'refrigerant "
                "mass fraction' or 'oil mass %', or say so with composition=.",
                column.index,
            )
        meaning += found
    return _Meaning(*meaning)


def _refrigerant_share(sheet: Sheet, column: Column, meaning: _Meaning) -> Array:
    """As a fraction, by mass or by mole."""
    percent, index = meaning.scale == "percent", column.index
    if percent and column.factor not in (1, 0.01):
        raise sheet.error("this has both a factor and per cent: keep one.", index)
    share = sheet.numbers(index, percent=percent)
    share = share / 100 if percent else share * column.factor
    span = "percentage from 0 to 100" if percent else "fraction from 0 to 1"
    sheet.refuse_cells(index, ~((share >= 0) & (share <= 1)), f"is no {span}: correct it.")
    if percent and len(share) > 2 and 0 < share.max() <= 0.01:
        text = "no value exceeds 1 %. If these are fractions, say so in the header."
        raise sheet.error(text, index)
    return 1 - share if meaning.component == "oil" else share


def _answers(answers: Mapping[str, str], text: str) -> set[str]:
    text = re.sub(rf"\b(in|im) (the )?({_OIL}|{_REFRIGERANT})\b", "", text)  # the solvent
    said = {answer for answer, words in answers.items() if _says(words, text)}
    return said - {"fraction"} if "percent" in said else said  # "mass fraction [%]"


def _pressure(found: Columns, ambient: float | None, absolute: bool) -> Array:
    sheet, column = found.sheet, found["pressure"]
    legend = [line for line in _legends(sheet, column) if _says("gauge|gage|überdruck", line)]
    words = f"{column.words} gauge" if legend else column.words
    words = column.stated if _says(f"{_GAUGE}|{_ABSOLUTE}", column.stated) else words
    gauge, absolute = _says(_GAUGE, words), absolute or bool(_says(_ABSOLUTE, words))
    p, index = found.in_si(column), column.index
    if gauge and (absolute or ambient is None):
        raise sheet.error("gauge pressures need the ambient one: give ambient=.", index)
    if ambient is not None:
        if absolute or not AMBIENT_PRESSURE.allows(ambient):
            text = f"ambient = {ambient:g} Pa is for gauge pressures, and must be near 101325 Pa."
            raise sheet.error(text, index)
        return p + ambient
    if not absolute and column.unit in ("bar", "psi"):
        raise sheet.error(
            "it is not clear whether this is gauge or absolute. Write 'bar abs', 'barg', 'psia' "
            "or 'psig', or give absolute=True or ambient=.",
            index,
        )
    return p


def _question_pressures(sheet: Sheet, column: Column, points: Measurements) -> None:
    """Warn where the pressures are far from any that this refrigerant has over an oil."""
    fluid, given = refrigerants.named(points.refrigerant), points.subset(points.has("p"))
    given = given.subset(fluid.saturation.T_min <= given.T)
    if not len(given):
        return
    ratios = given.p / np.array([fluid.bubble_pressure(T) for T in given.T])
    moles = given.w / fluid.molar_mass
    x = moles / (moles + (1 - given.w) / given.oil.molar_mass)
    if np.median(ratios) > 2 or np.median(ratios / x) < 0.05:  # of Raoult's law
        text = (
            "the pressures are about {ratio:.2g} times those of pure {fluid}. Is the unit right, "
            "and that of the temperature?"
        )
        sheet.warn(text, column.index, ratio=np.median(ratios), fluid=fluid.name)
