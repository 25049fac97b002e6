"""oilreturn on models that others wrote: python benchmarks/other_models.py [PRESET ...]

It needs the package `heatpumps`, which is no dependency of ours. Every preset, unchanged, gets a
margin at each compressor's inlet. One of each family then gets a riser before each compressor, a
minimum load and a small envelope, whose COP is held against the first law, and must give no warning
of a trap. The exit status counts misses.
"""

import contextlib
import io
import itertools
import logging
import math
import sys
import warnings

from heatpumps.parameters import _model_registry, get_params
from tespy.components import Compressor

from oilreturn import OilReturnError
from oilreturn.cycle import Plant, Riser, add_riser, check_line, hold_floor
from oilreturn.studies import envelope

FAMILIES = {
    "simple": "simple",
    "IHX": "ihx",
    "intercooled": "ic",
    "economiser": "econ_closed",
    "parallel": "pc_econ_open",
    "flash": "flash",
    "cascade": "cascade",
    "transcritical": "simple_trans",
}
VELOCITY = 12.0  # m/s at the design load, which gives each line its inner diameter


def solved(preset):
    entry = _model_registry[preset]
    options = {"econ_type": entry["econ_type"]} if entry["econ_type"] else {}
    model = entry["cls"](get_params(entry["cls"].__name__, **options), **options)
    with contextlib.redirect_stdout(io.StringIO()):
        model.run_model(exergy_analysis=False, iterinfo=False)
    return model


def of_kind(model, kind):
    return [part for part in model.nw.comps["object"] if isinstance(part, kind)]


def line(inlet):
    ammonia = {"NH3", "R717"} & {name for name, share in inlet.fluid.val.items() if share}
    bore = math.sqrt(4 * inlet.v.val_SI / (math.pi * VELOCITY))
    return {"D": min(bore, 0.5), "oil": "PAO68" if ammonia else "POE68", "ocr": 0.005}


def margins(preset):
    inlets = [compressor.inl[0] for compressor in of_kind(solved(preset), Compressor)]
    found = [check_line(inlet, **line(inlet)).margin for inlet in inlets]
    print(f"{preset:42} margins {', '.join(f'{margin:.2f}' for margin in found)}", flush=True)
    return all(0 < margin < math.inf for margin in found)


def cop_by_the_first_law(model):
    """From the water alone: what it takes from the plant, less what it gives."""

    def gain(part, side):
        return part.inl[side].m.val_SI * (part.outl[side].h.val_SI - part.inl[side].h.val_SI)

    heat = -gain(model.comps["cons"], 0)
    lost = sum(-gain(part, 0) for key, part in model.comps.items() if key.startswith("ic"))
    pumped = gain(model.comps["cons_pump"], 0)
    return heat / (heat + lost - pumped + gain(model.comps["evap"], 0))


def studies(family, preset):
    model = solved(preset)
    compressors, links = of_kind(model, Compressor), model.conns
    for compressor in compressors:
        inlet = compressor.inl[0]
        add_riser(model.nw, inlet.label, Riser(f"to {compressor.label}", L=3, **line(inlet)))
    design = {label: links[label].T.val_SI for label in ("B1", "B2", "C1", "C3")}
    consumer = model.comps["cons"].label

    def conditions(network, source, sink):
        """Each water circuit keeps its spread. The models are in degC."""
        for label, kelvin in design.items():
            shift = source - design["B1"] if label[0] == "B" else sink - design["C3"]
            network.get_conn(label).set_attr(T=kelvin + shift - 273.15)

    shafts = [compressor.label for compressor in compressors]  # the first law knows no motor
    plant = Plant(model.nw, shafts[0], consumer, conditions=conditions, power=shafts)
    sources, sinks = ([design[label] - 3, design[label]] for label in ("B1", "C3"))
    table = envelope(plant, sources, sinks)
    misses = []
    for row in table[table["status"] == "ok"].itertuples():
        floor = hold_floor(plant, 0, source=row.source, sink=row.sink)
        misses += [row.cop / cop_by_the_first_law(model) - 1, row.capacity / floor.capacity - 1]
    worst = max(map(abs, misses), default=math.inf)
    about_setup = plant.setup_warnings(itertools.product(sources, sinks))
    good = (table["status"] == "ok").all() and worst < 0.005 and not about_setup
    print(
        f"{family:14} {(table['status'] == 'ok').sum()} of {len(table)} points; minimum load "
        f"{table['capacity'].iloc[-1] / 1e3:.0f} kW, COP {table['cop'].iloc[-1]:.2f}, off the "
        f"first law by {worst:.0e} {' '.join({*table['reason'], *about_setup})}",
        flush=True,
    )
    return good


def attempt(function, *arguments):
    try:
        return function(*arguments)
    except OilReturnError as error:
        print(f"{arguments[0]:42} REFUSED: {error}", flush=True)
        return False


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.getLogger("TESPyLogger").setLevel(logging.CRITICAL)
    chosen = sys.argv[1:] or list(_model_registry)
    checked = [attempt(margins, preset) for preset in chosen]
    studied = [attempt(studies, *pair) for pair in FAMILIES.items() if pair[1] in chosen]
    print(f"{sum(checked)} of {len(checked)} presets, {sum(studied)} of {len(studied)} families")
    sys.exit([*checked, *studied].count(False))
