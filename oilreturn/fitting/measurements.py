"""Measured or charted points of a refrigerant in an oil."""

from dataclasses import dataclass, replace

import numpy as np

from ..files.parameters import DISSOLVED
from ..fluids import refrigerant as refrigerants
from ..numerics.batch import Array, Batch, Values
from ..oils.oil import Oil

QUANTITIES = ("p", "density", "viscosity", "kinematic_viscosity")


@dataclass(frozen=True, eq=False)
class Measurements:
    """Measured or charted points of a refrigerant in an oil, each at its bubble pressure.

    NaN, or None for a whole column, marks what was not measured.

    Attributes
    ----------
    refrigerant : str
    oil : str, path or Oil
    T : array
        The temperature, in K.
    w : array
        The refrigerant's mass fraction in the liquid.
    p : array, optional
        The bubble pressure, in Pa (absolute).
    density : array, optional
        Of the liquid, in kg/m3.
    viscosity : array, optional
        Dynamic, in Pa s.
    kinematic_viscosity : array, optional
        In m2/s.
    source : str, optional
        Where the points come from.
    reading : str, optional
        For points from a file, one line on what was taken for what.

    Examples
    --------
    >>> points = Measurements("propane", "POE68", T=[273.15, 293.15], w=0.1, p=[2.6e5, 4.4e5])
    >>> points.refrigerant, len(points.subset(points.T > 280))
    ('R290', 1)
    """

    refrigerant: str
    oil: Oil
    T: Array
    w: Array
    p: Values = None
    density: Values = None
    viscosity: Values = None
    kinematic_viscosity: Values = None
    source: str = "measurements"
    reading: str = ""

    def __post_init__(self) -> None:
        given = {q: np.nan if getattr(self, q) is None else getattr(self, q) for q in QUANTITIES}
        batch = Batch("raise", T=self.T, w=self.w, **given)
        batch.require_kelvin("T")
        DISSOLVED.require_each(batch, "w")
        batch["p"] = np.where(batch["w"] == 0, np.nan, batch["p"])  # a neat oil has no bubble point
        for name in QUANTITIES:
            batch.require(~(batch[name] <= 0), f"{name} = {{{name}:g}} must be above zero.")
        for name in ("T", "w", *QUANTITIES):
            object.__setattr__(self, name, batch[name])
        object.__setattr__(self, "refrigerant", refrigerants.named(self.refrigerant).name)
        object.__setattr__(self, "oil", Oil.named(self.oil))

    def __len__(self) -> int:
        return len(self.T)

    def subset(self, where: Values) -> "Measurements":
        """Some of the points.

        Parameters
        ----------
        where : array or slice
            A mask, indices or a slice.

        Returns
        -------
        Measurements
        """
        return replace(self, **{q: getattr(self, q)[where] for q in ("T", "w", *QUANTITIES)})

    def has(self, quantity: str) -> Values:
        """Which points give a quantity.

        Parameters
        ----------
        quantity : {"p", "density", "viscosity"}
            A kinematic viscosity counts as a viscosity.

        Returns
        -------
        array of bool
        """
        known = np.isfinite(getattr(self, quantity))
        return known | np.isfinite(self.kinematic_viscosity) if quantity == "viscosity" else known

    def dynamic_viscosity(self, density: Array) -> Array:
        """The viscosities, with the kinematic ones converted.

        Parameters
        ----------
        density : array
            In kg/m3, for the points that have no measured density.

        Returns
        -------
        array
            In Pa s.
        """
        converted = self.kinematic_viscosity * np.where(self.has("density"), self.density, density)
        return np.where(np.isfinite(self.viscosity), self.viscosity, converted)


def mass_fraction(x: Values, refrigerant_mass: float, oil_mass: float) -> Values:
    """The refrigerant's mass fraction from its mole fraction and the two molar masses."""
    return x * refrigerant_mass / (x * refrigerant_mass + (1 - x) * oil_mass)
