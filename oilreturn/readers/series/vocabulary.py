"""The words in the column headers of a time series."""

from ..heads import TEMPERATURES, ColumnKind

_ANY = r"mean|average|avg|mittel(wert)?|hourly|actual|current|ist|sensor( \d+)?"
_ANY += r"|heat ?pump|hp|wp|wärmepumpe"
_TEMPERATURE = r"temperature?|temp|t|[θϑ]"
_WHICH = (
    r"simulated|sim|simuliert|calculated|calc|berechnet|estimated|predicted|modell?ed|model"
    r"|forecast|prognose|profile?|logged|metered|daily|monthly|my|plant|system|anlage|side|and|und"
    r"|(north|south)? ?(east|west)|north|south|nord|süd|ost|t\d|(?<=[a-zäöü] )[1-9]$"
)
PEAK = r"peak|max|maximum|design"
_COOLING = r"chiller|refrigeration|evaporator"
DUTIES = {
    "cooling": rf"\b(cooling|kälte|kühl|{_COOLING})",
    "heating": r"\b(heating|heiz|dhw|hot water)",
}
OWN_SOURCE = r"\b(t?source|(wärme)?quellen?|brine|sole)\b"
BARE = ("temperature", "temperatur", "temp")
_HEAT = r"heat(?! pump)|heating|thermal|therm|th|heiz|w(ä|ae)rme|thermische?|cooling|kälte|kühl"
_POWER = r"power|leistung|p|q|q̇|qdot|dot"
_POWERS = r"powers?|leistung(en)?"
_ELECTRIC = r"electric(al|ity)?|elec|el|elektrische?|strom"
_ENERGY = {
    r"[km]?wh": "this is an energy (over an hour, kWh are as many kW; a meter's count is not)"
}
VOCABULARY = {
    "source": ColumnKind(
        "temperature",
        (
            r"t?source|(wärme)?quellen?",
            r"t?ambient|outdoors?",
            r"outside|exterior|external|t?ext|t?amb|oat|au(ß|ss)en(luft)?|umgebungs?",
            r"dry ?bulb|t2m|(temperature|temp|t) 2 ?m|2 ?m (air )?temperature|^(t ?|temp )air"
            r"|^(air|luft) (temperature?|temp|t)",
            rf"^({'|'.join(BARE)})$",
        ),
        rf"{_ANY}|{_TEMPERATURE}|air|luft|heat|ground|brine|sole|water|fluid|inlet|entering"
        r"|eintritts?|evaporator|at|db|site|weather|2 ?m",
        example="source [degC]",
        plausible=(200, 450),
        lesser=rf"{_WHICH}|environment|station|borehole|loop|collector|glycol|ewt|lake|river|sea"
        r"|well|groundwater",
        general=TEMPERATURES,
    ),
    "sink": ColumnKind(
        "temperature",
        (
            r"t?sink|(wärme)?senken?",
            rf"t?supply|flow ({_TEMPERATURE})",
            r"^(t |temp )?flow$|tflow|vorlauf|vl|leaving water|lwt",
        ),
        rf"{_ANY}|{_TEMPERATURE}|water|wasser|heat|heating|heiz(ung|kreis)?|flow|outlet|leaving|condenser",
        example="sink [degC]",
        plausible=(200, 450),
        lesser=rf"{_WHICH}|set( ?point)?|target|required|soll(wert)?|air|out|hot|chilled|dhw"
        r"|circuit|loop|radiators?|(under)?floor|space",
        general=TEMPERATURES,
        optional=True,
    ),
    "load": ColumnKind(
        "power",
        (
            r"load|demand|(heiz|(heiz)?w(ä|ae)rme|kühl|kälte) ?(last|bedarf)|last|heatload",
            rf"{_HEAT}|q|q̇|qdot",
        ),
        rf"{_ANY}|{_POWER}|building|house|space|total|gebäude|required|output|delivered|rate"
        r"|dhw|hot water|useful|net|sink|condenser",
        {_ELECTRIC: "an electrical power is no heat load", **_ENERGY},
        "load [kW]",
        (0, 1e9),
        rf"{_WHICH}|{PEAK}|{_COOLING}|part|base|sh|zone|process|sensible|household"
        r"|residential|home|gross|[+&]",
        general=f"{_POWERS}|loads|lasten",
        optional=True,
    ),
    "pv_power": ColumnKind(
        "power",
        r"pv|solar|photovoltai[ck]s?",
        rf"{_ANY}|{_POWER}|{_ELECTRIC}|ac|output|generation|production|yield|surplus|excess"
        r"|available|total|erzeugung|überschuss|ertrag",
        _ENERGY,
        "PV power [kW]",
        (0, 1e9),
        rf"{_WHICH}|array|roof(top)?|dach|panels?|inverter|dc|net|export|feed|einspeisung",
        general=_POWERS,
        optional=True,
    ),
}
DRIVERS = ("load", "pv_power")
