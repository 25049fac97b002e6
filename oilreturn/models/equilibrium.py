"""The base of every equation of state: a bubble pressure is all that a plugin must give."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import brentq

from ..errors import OilReturnError
from ..fluids.lubricant import Lubricant
from ..fluids.refrigerant import Refrigerant
from ..notes import Kind, Note, fields_of

Blend: TypeAlias = Literal["vapor", "liquid"]
"""Which phase has a blend's nominal composition: the vapour, as in a flowing line, or the
dissolved refrigerant, as in a closed cell with little vapour space."""

_SCAN = np.concatenate([np.geomspace(1e-9, 0.02, 15), np.linspace(0.04, 1, 49)]).tolist()


class Solution(NamedTuple):
    """A liquid in equilibrium with refrigerant vapour.

    Attributes
    ----------
    p : float
        The pressure, in Pa.
    w : tuple of float
        The mass fraction of each refrigerant component in the liquid.
    density : float
        Of the liquid, in kg/m3.
    split : bool, default False
        Whether two liquids would be more stable than this one.
    """

    p: float
    w: tuple[float, ...]
    density: float
    split: bool = False


class Equilibrium:
    """One solubility model of one refrigerant with one oil. Methods take single SI values.

    Subclass it and write `bubble_pressure`. The other methods follow from that; override them
    where the model knows better. Refuse a pair or a state by raising OilReturnError.

    Attributes
    ----------
    refrigerant : Refrigerant
    oil : Lubricant
    parameters : mapping of str to float
        What the oil carries for this model and refrigerant, from a fit; usually nothing.
    notes : list of str
        What users should know. It appears in the `notes` of every result.
    estimates : list of str
        What is assumed for lack of data; see `estimate`. It is noted too, and the Mixture warns.
    error : float or None
        The mean relative error of the bubble pressure for this pair, if it is not the model's
        own. It sets the width of `limit_band`.
    density_rule : str or None
        Who supplies the density when the model does not. It is None if you override `density`.
    """

    density_rule: str | None = "ideal volume mixing of the oil and the liquid refrigerant"
    error: float | None = None

    def __init_subclass__(cls, **keywords: object) -> None:
        super().__init_subclass__(**keywords)
        if "density" in vars(cls) and "density_rule" not in vars(cls):
            cls.density_rule = None

    def __init__(
        self, refrigerant: Refrigerant, oil: Lubricant, parameters: Mapping[str, float]
    ) -> None:
        self.refrigerant, self.oil = refrigerant, oil
        self.parameters = parameters
        self.notes: list[str] = []
        self.estimates: list[str] = []

    def estimate(self, template: str, **values: object) -> None:
        """Add to `estimates` that something is assumed for lack of data.

        Parameters
        ----------
        template : str
            The template of a `Note`. The fields ``{refrigerant}`` and ``{oil}`` are filled in.
        **values
            Its other values, in SI units.
        """
        self.estimates.append(self._note(Kind.ESTIMATE, template, values))

    def refusal(self, template: str, **values: object) -> OilReturnError:
        """The error to raise for a state that has no liquid. The arguments are as in `estimate`."""
        return OilReturnError(self._note(Kind.NO_SOLUTION, template, values))

    def bubble_pressure(self, T: float, w: float) -> float:
        """The pressure at which the liquid starts to boil.

        Parameters
        ----------
        T : float
            The temperature, in K.
        w : float
            The refrigerant's mass fraction in the liquid.

        Returns
        -------
        float
            In Pa.
        """
        raise NotImplementedError("write the method bubble_pressure(self, T, w)")

    def density(self, T: float, w: float) -> float:
        """The liquid's density. By default the volumes of oil and liquid refrigerant add.

        Parameters
        ----------
        T : float
            The temperature, in K.
        w : float
            The refrigerant's mass fraction in the liquid.

        Returns
        -------
        float
            In kg/m3.
        """
        return 1 / (w / self.refrigerant_density(T) + (1 - w) / self.oil.density(T))

    def refrigerant_density(self, T: float) -> float:
        """The density in kg/m3 of the refrigerant's reference liquid at `T` in K."""
        parts = zip(self.refrigerant.parts, self.refrigerant.mass_fractions, strict=True)
        return 1 / sum(w / part.reference_liquid(T)[0] for part, w in parts)

    def mole_fraction(self, w: float) -> float:
        """The refrigerant's mole fraction at the mass fraction `w`; a blend counts as nominal."""
        moles = w / self.refrigerant.molar_mass
        return moles / (moles + (1 - w) / self.oil.molar_mass)

    def bubble_point(self, T: float, w: float, blend: Blend) -> Solution:
        """The liquid of this composition at its bubble pressure.

        Parameters
        ----------
        T : float
            The temperature, in K.
        w : float
            The refrigerant's mass fraction in the liquid.
        blend : {"vapor", "liquid"}
            Which phase has a blend's nominal composition. By default a blend counts as one fluid.

        Returns
        -------
        Solution
        """
        p = float(self.bubble_pressure(T, w))
        subcritical = self.refrigerant.T_critical > T
        split = subcritical and p > 1.01 * self.refrigerant.bubble_pressure(T)
        return Solution(p, self._shares(w), float(self.density(T, w)), split)

    def solution(self, p: float, T: float) -> Solution:
        """The oil-rich liquid under the vapour: the lowest `w` whose bubble pressure is `p`.

        Parameters
        ----------
        p : float
            The pressure, in Pa.
        T : float
            The temperature, in K.

        Returns
        -------
        Solution
        """
        low = None
        for high in _SCAN:
            pressure = self.bubble_pressure(T, high)
            if pressure < p:
                low = high
            elif low is not None and math.isnan(pressure):  # for the Mixture to report
                return Solution(pressure, self._shares(high), float(self.density(T, high)))
            elif low is not None:
                w = brentq(lambda w: self.bubble_pressure(T, w) - p, low, high, xtol=1e-15)
                return Solution(p, self._shares(w), float(self.density(T, w)))
        template = (
            "No liquid of {refrigerant} and {oil} has the bubble pressure {p:pressure} at "
            "{T:temperature} in this model. Give more superheat, or choose another eos."
        )
        raise self.refusal(template, p=p, T=T)

    def _note(self, kind: Kind, template: str, values: Mapping[str, object]) -> Note:
        known = {"refrigerant": self.refrigerant.name, "oil": self.oil.name, **values}
        return Note(kind, template, "", **{name: known[name] for name in fields_of(template)})

    def _shares(self, w: float) -> tuple[float, ...]:
        return tuple(w * share for share in self.refrigerant.mass_fractions)
