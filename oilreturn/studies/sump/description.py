"""What the user states about the compressor's sump."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Literal

from ...errors import OilReturnError
from ...files import parameters
from ...notes import Kind, Note

POURING_TEMPERATURE = 293.15
"""In K: where the oil's density turns a volume into a mass."""
LEAST_SUPERHEAT = 10.0
"""Of the oil over the dew point in the shell, in K (Danfoss SH application guidelines)."""


@dataclass(frozen=True)
class SumpPoint:
    """An operating point, as a function for the oil's temperature gets it.

    Attributes
    ----------
    source, sink : float
        The plant's two temperatures in K.
    speed : float or None
        In 1/s; None if the compressor has no speed.
    T_evap, T_cond : float or None
        The dew points in K at the compressor's inlet and outlet; None above the critical pressure.
    T_suction, T_discharge : float
        The temperatures in K of the gas there.
    p_suction, p_discharge : float
        Its pressures in Pa.
    """

    source: float
    sink: float
    speed: float | None
    T_evap: float | None
    T_cond: float | None
    T_suction: float
    T_discharge: float
    p_suction: float
    p_discharge: float


@dataclass(frozen=True)
class SuperheatedTubes:
    """The end of the evaporator in which the refrigerant is dry and the oil forms a film.

    The tubes are taken as horizontal, with the film of the suction line.

    Parameters
    ----------
    D : float
        The inner diameter in m.
    length : float
        The superheated length of each circuit in m.
    circuits : int, default 1
        How many tubes share the flow.
    """

    D: float
    length: float
    circuits: int = 1

    def __post_init__(self) -> None:
        parameters.DIAMETER.require("D", self.D)
        parameters.CIRCUIT_LENGTH.require("length", self.length)
        parameters.CIRCUITS.require("circuits", self.circuits)
        if not isinstance(self.circuits, Integral):
            raise OilReturnError(f"circuits = {self.circuits!r} is no count: give a whole number.")


@dataclass(frozen=True)
class Sump:
    """The oil and the refrigerant that a plant is charged with, and the state of its sump.

    Parameters
    ----------
    oil_charge : float
        All the oil in the system, in kg.
    minimum_oil : float
        The oil that must stay in the sump, in kg, without the refrigerant dissolved in it.
    refrigerant_charge : float
        In kg.
    side : {"suction", "discharge"}
        The pressure in the compressor's shell.
    superheat : float, optional
        The oil's temperature above the dew point in the shell, in K.
    temperature : float or callable, optional
        Instead, the oil's temperature in K, or a function that gives it for a `SumpPoint`. With
        neither, a superheat of 10 K is assumed.
    oil_elsewhere : float, default 0
        In kg: what heat exchangers, an accumulator or an oil separator hold.
    evaporator : SuperheatedTubes, optional
        The oil film in these tubes is added to `oil_elsewhere`.
    min_viscosity : float, optional
        The lowest kinematic viscosity that the compressor's manufacturer allows, in m2/s.

    Examples
    --------
    >>> Sump(oil_charge=1.5, minimum_oil=0.5, refrigerant_charge=4, superheat=20).allowance
    1.0
    """

    oil_charge: float
    minimum_oil: float
    refrigerant_charge: float
    _: KW_ONLY
    side: Literal["suction", "discharge"] = "suction"
    superheat: float | None = None
    temperature: float | Callable[[SumpPoint], float] | None = None
    oil_elsewhere: float = 0.0
    evaporator: SuperheatedTubes | None = None
    min_viscosity: float | None = None

    def __post_init__(self) -> None:
        parameters.OIL_CHARGE.require("oil_charge", self.oil_charge)
        parameters.REFRIGERANT_CHARGE.require("refrigerant_charge", self.refrigerant_charge)
        for name in ("minimum_oil", "oil_elsewhere"):
            parameters.OIL_AMOUNT.require(name, getattr(self, name))
            if getattr(self, name) >= self.oil_charge:
                template = (
                    "{name} = {amount:mass} is not below oil_charge = {charge:mass}. The charge is "
                    "all the oil in the system, and {name} is a part of it: check both."
                )
                amounts = {"amount": getattr(self, name), "charge": self.oil_charge}
                raise OilReturnError(Note(Kind.INPUT, template, "", name=name, **amounts))
        if self.side not in ("suction", "discharge"):
            raise OilReturnError(
                f"side = {self.side!r} is not an option: use 'suction' for a low-pressure shell, "
                "or 'discharge' for a high-pressure one."
            )
        if not isinstance(self.evaporator, SuperheatedTubes | None):
            raise OilReturnError("Give the evaporator as SuperheatedTubes(D, length, circuits).")
        if self.min_viscosity is not None:
            parameters.SUMP_VISCOSITY.require("min_viscosity", self.min_viscosity)
        if self.superheat is not None and self.temperature is not None:
            raise OilReturnError("Give the oil's superheat or its temperature, not both.")
        if self.superheat is not None:
            parameters.SUMP_SUPERHEAT.require("superheat", self.superheat)
        if self.temperature is not None and not callable(self.temperature):
            parameters.TEMPERATURE.require("The oil's temperature", self.temperature)

    @property
    def allowance(self) -> float:
        """The oil in kg that may be outside the sump: the charge less the minimum."""
        return float(self.oil_charge - self.minimum_oil)


def allowance_of(sump: Sump | None, sump_allowance: float | None) -> float | None:
    """The kg that the sump can spare: as stated, or else by the `sump`. Both are checked."""
    if not isinstance(sump, Sump | None):
        raise OilReturnError(
            f"sump = {sump!r} is no Sump: give Sump(oil_charge, minimum_oil, refrigerant_charge)."
        )
    if sump_allowance is None:
        return sump.allowance if sump else None
    return parameters.OIL_CHARGE.require("sump_allowance", sump_allowance)
