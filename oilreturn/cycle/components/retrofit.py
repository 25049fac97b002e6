"""For a model that exists already: read one of its lines, or put a riser into one."""

import math
from dataclasses import replace
from typing import Any

from tespy.connections import Connection
from tespy.tools.data_containers import FluidProperties
from tespy.tools.units import SI_UNITS

from ...errors import OilReturnError, collect_warnings, unknown, warn
from ...files.output import FilePath
from ...flow.limit import DEFAULT_CRITERION, DEFAULT_FRICTION, DEFAULT_OCR
from ...flow.riser import Flow, riser_flow
from ...models import Criterion, EquationOfState, FrictionModel, ViscosityModel
from ...models.film import Film
from ...notes import Kind, Note
from ...numerics.batch import Values
from ...oils.oil import Oil
from ..internals import network_of
from ..specs import members
from .inlet import fluids_of, inlet_of
from .riser import Riser
from .riser_parameters import own_properties


def check_line(
    connection: Any,
    D: Values,
    oil: Oil | FilePath | None = None,
    ocr: Values = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    criterion: str | Criterion = DEFAULT_CRITERION,
    *,
    eos: str | EquationOfState | None = None,
    viscosity: str | ViscosityModel | None = None,
    film: Film | None = None,
    film_density: float | None = None,
    film_viscosity: float | None = None,
    w: float | None = None,
    vapor_density: float | None = None,
    vapor_viscosity: float | None = None,
) -> Flow:
    """Whether oil returns if a solved connection is a riser. Nothing in the network changes.

    Parameters
    ----------
    connection : tespy.connections.Connection
        Of a solved network, with vapour in it. Values here are in SI units, whatever its are.
    D : float or array
        The inner diameter in m.
    oil : str, path or Oil, optional
        Needed unless the film is given.
    ocr : float or array, default 0.03
        The oil's share of the total mass flow.
    friction, criterion, eos, viscosity : str or model, optional
        The models, or their names.
    film : Film, optional
        The film's properties, in place of an oil.
    film_density, film_viscosity, w, vapor_density, vapor_viscosity : float, optional
        The same singly, in kg/m3, Pa s and as the refrigerant's mass fraction in the film. The
        first two are needed; those of the vapour default to the connection's.

    Returns
    -------
    Flow
        What `riser_flow` gives at the connection's state and mass flow.

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    >>> plant = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)()
    >>> point = plant.move_to(280.15, 308.15, speed=60)
    >>> check_line(plant.network.get_conn("evaporator out"), D=0.014, oil="POE80-2").returns_oil
    True
    """
    if not isinstance(connection, Connection):
        raise OilReturnError(
            f"{connection!r} is no TESPy connection of a fluid: give network.get_conn(label)."
        )
    singly = {
        "film_density": film_density,
        "film_viscosity": film_viscosity,
        "w": w,
        "vapor_density": vapor_density,
        "vapor_viscosity": vapor_viscosity,
    }
    subject = f"Connection {connection.label!r}"
    try:
        doubts = _require_solved(connection)
        with collect_warnings() as cautions:
            own = own_properties(singly, film, oil)
            inlet = inlet_of(fluids_of(connection), own, oil=oil, eos=eos, viscosity=viscosity)
            inlet.require_dry(connection)
            found = inlet.film(connection, connection.p.val_SI, connection.h.val_SI)
            flow = riser_flow(found, D, connection.m.val_SI, ocr, friction, criterion)
    except OilReturnError as error:
        restated = error.restated(error.note.about(subject))
        raise restated from restated.__cause__
    notes = tuple(dict.fromkeys((*flow.notes, *cautions, *doubts)))
    for note in notes:
        if note not in inlet.remarks:
            warn(Note.of(note).about(subject))
    return replace(flow, notes=notes)


def add_riser(network: Any, label: str, riser: Riser) -> Any:
    """Put a Riser into an existing network, at the end of a connection.

    The connection stays the same object, with its label and specifications, upstream of the
    riser. A design state that was saved before lacks the outlet: solve and save it again.

    Parameters
    ----------
    network : tespy.networks.Network
        The model. It has to be solved again afterwards.
    label : str
        That of the connection.
    riser : Riser
        One that is in no network yet. If the connection already ends in a Riser of the same label,
        as when a notebook's cell runs again, it takes that one's place.

    Returns
    -------
    tespy.connections.Connection
        The riser's outlet, labelled "<riser> outlet".
    """
    label = getattr(label, "label", label)
    lines = {c.label: c for c in members(network).connections if isinstance(c, Connection)}
    if not isinstance(label, str) or label not in lines:
        raise unknown("connection of a fluid", label, lines)
    if not isinstance(riser, Riser):
        raise OilReturnError(f"{riser!r} is no Riser: give Riser(label, D=..., oil=...).")
    if network_of(riser) is not None:
        raise OilReturnError(f"Riser {riser.label!r} is in a network already: make a new one.")
    inlet, outlet_label = lines[label], f"{riser.label} outlet"
    if isinstance(inlet.target, Riser) and inlet.target.label == riser.label:
        outlet = next(each for each in lines.values() if each.source is inlet.target)
        network.del_conns(inlet, outlet)
        inlet.target = outlet.source = riser
        network.add_conns(inlet, outlet)
        _enter_in_subsystem(network, inlet, outlet)
        return outlet
    if riser.label in network.comps.index or outlet_label in network.conns.index:
        raise OilReturnError(
            f"The network has a component {riser.label!r} or a connection {outlet_label!r} "
            "already: give the riser another label."
        )
    outlet = Connection(riser, "out1", inlet.target, inlet.target_id, label=outlet_label)
    outlet.set_attr(printout=inlet.printout, fluid0=dict(inlet.fluid.val0))
    outlet.fluid.wrapper = dict(inlet.fluid.wrapper)  # a new one may have another reference state
    for name, variable in inlet.get_variables().items():
        outlet.get_attr(name).val0 = variable.val0_with_unit
    if network.design_path is not None:  # before any change, since a warning may be an error
        template = (
            "The saved design state has no connection {label!r}. Solve in design mode and save the "
            "state again before the next offdesign solve."
        )
        warn(Note(Kind.INPUT, template, label=outlet_label))
    inlet.target, inlet.target_id = riser, "in1"
    network.conns.loc[label, ["target", "target_id"]] = [riser, "in1"]
    network.add_conns(outlet)
    outlet.good_starting_values = inlet.good_starting_values
    _enter_in_subsystem(network, inlet, outlet)
    return outlet


def _enter_in_subsystem(network: Any, inlet: Any, outlet: Any) -> None:
    """The riser and its outlet belong where the inlet does."""
    for subsystem in network.subsystems.values():
        if inlet in subsystem.conns.values():
            subsystem.conns[outlet.label] = outlet
            subsystem.comps[inlet.target.label] = inlet.target


def _require_solved(connection: Any) -> list[Note]:
    """Refuse a connection whose state is not a solution. Returns lesser doubts about it."""
    network = network_of(connection)
    status = getattr(network, "status", None)
    if network is not None and status not in (0, 1, None):
        raise OilReturnError(
            f"The last solve failed or was not finished (status {status}), so there is no state "
            "to check. Solve the network first."
        )
    if network is None:  # the user kept the connection alone; a solve leaves val0 at its result
        variables = connection.get_variables().values()
        solved = all(_agrees(each, each.val0_with_unit, 1e-9) for each in variables)
    else:
        solved = status is not None and network.checked
    fluids = connection.fluid
    if not solved or _changed(connection) or fluids.val != fluids.val0:
        raise OilReturnError("It has not been solved as it stands. Solve the network first.")
    if network is None:
        return []
    template = "{name} of {label!r} was set after the last solve, and has no effect on this check."
    doubts = [
        Note(Kind.INPUT, template, name=name, label=member.label)
        for member in members(network).all
        if not getattr(member, "bypass", False)
        for name in _changed(member)
    ]
    if status == 1:
        text = "TESPy found a limit violated in the last solve (status 1): see its log."
        doubts.append(Note(Kind.INPUT, text))
    return doubts


def _changed(member: Any) -> list[str]:
    """The specifications that the last solution does not meet, by TESPy's own tolerance."""
    return [
        name
        for name, given in vars(member).items()
        if isinstance(given, FluidProperties)
        and given.is_set
        and not given.is_var
        and not _agrees(given, given.val_with_unit, 1e-3)
    ]


def _agrees(parameter: Any, value: Any, tolerance: float) -> bool:
    """Whether a value is the parameter's result. One without a unit has not met a solve yet."""
    if not hasattr(value, "m_as"):
        return False
    result = type(value)(parameter.val_SI, SI_UNITS[parameter.quantity]).m_as(value.units)
    return math.isclose(result, value.magnitude, rel_tol=tolerance, abs_tol=tolerance)
