"""A refrigerant, an oil and their models at one moment. What the models give is checked here."""

import contextlib
import math
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import ModelError, OilReturnError
from ..fluids.lubricant import ATMOSPHERE, T40
from ..fluids.refrigerant import Refrigerant
from ..models import Blend, EquationOfState, Equilibrium, Liquid, Solution, ViscosityModel
from ..models.records import as_numbers
from ..models.registry import registry
from ..notes import Kind, Note
from ..numerics.batch import Array, Values
from ..oils.oil import Oil
from . import choice, doubts
from .liquid import Liquids

_DENSITIES = 100.0, 3000.0  # kg/m3, of any liquid
_LEAST_ACTIVITY = 3e-3
"""Of a bubble pressure over that of Raoult's law. Oils give 0.1 or more, and kPa for Pa 0.001."""
_VISCOSITIES = 1e-6, 1e12  # Pa s: no liquid is thinner than a vapour, or as thick as a glass
_OF_NEAT_OIL = 1 / 300, 30.0
"""What a law may give for the oil alone, over the oil's own viscosity. A constant passes too."""


class Pair:
    """The models that a refrigerant and an oil get. The arguments are those of a Mixture."""

    def __init__(self, refrigerant: Refrigerant, oil: Oil, eos: Any, viscosity: Any) -> None:
        self.refrigerant, self.oil, self._revision = refrigerant, oil, registry.revision
        eos, eos_fit = choice.select(refrigerant, oil, "eos", eos)
        law, law_fit = choice.select(refrigerant, oil, "viscosity", viscosity, eos.viscosity)
        self.unfitted: dict[str, Any] = {"eos": eos, "viscosity": law}
        self.fits = {fit.kind: fit for fit in (eos_fit, law_fit) if fit}
        self._parameters = {kind: dict(fit.parameters) for kind, fit in self.fits.items()}
        self.eos: EquationOfState = choice.as_fitted(eos, eos_fit, oil)
        self.viscosity: ViscosityModel = choice.as_fitted(law, law_fit, oil)
        self.equilibrium = self._equilibrium()
        self.liquids = Liquids(refrigerant, oil, self._parameters.get("viscosity", {}))
        self.warnings = doubts.warnings_about(self.equilibrium, self.eos, self.viscosity)
        self.remarks = tuple(doubts.remarks_about(self.equilibrium, self.eos))
        self.notes = (*self.warnings, *self.remarks)
        self._is_unchanging = eos.is_unchanging and law.is_unchanging

    def holds_for(self, oil: Oil) -> bool:
        """Whether it, and what it has given, may serve another call."""
        return (
            self._is_unchanging
            and oil is self.oil
            and self._revision == registry.revision
            and all(fit.parameters == self._parameters[kind] for kind, fit in self.fits.items())
        )

    def solution(self, p: float, T: float) -> Solution:
        """The liquid under the vapour."""
        try:
            found = _plain(self.equilibrium.solution(p, T))
        except Exception as error:
            self._raise_any_mistake(T)  # which can look like a state without a liquid
            if isinstance(error, OilReturnError):
                raise error.restated(error.note.about(f"With the {self.eos.label}")) from None
            state = Note(Kind.INPUT, "at p = {p:pressure} and T = {T:temperature}", p=p, T=T)
            self.eos.blame(error, state)
        return self._possible(found, T)

    def bubble_point(self, T: float, w: float, blend: Blend) -> Solution:
        """The liquid of this composition."""
        try:
            found = _plain(self.equilibrium.bubble_point(T, w, blend))
        except Exception as error:
            asked = Note.of(error).values.get("T", T)
            if abs(asked - T) > 100:
                error = TypeError(f"it asks for a property at {asked:.4g} K")
            self.eos.blame(error, _state(T, w))
        raoult = self.equilibrium.mole_fraction(w) * self.refrigerant.dew_pressure(T)
        if w > 0.01 and 0 < found.p < _LEAST_ACTIVITY * raoult:
            remedy = f"Raoult's law gives {raoult:.4g} Pa: return Pa, not bar, kPa or MPa."
            raise self.eos.mistake(f"a bubble pressure of {found.p:.4g} Pa", _state(T, w), remedy)
        return self._possible(found, T)

    def viscosity_of(self, liquid: Liquid) -> Array:
        """What the law gives. The caller refuses each value that fails `is_possible`."""
        try:
            with np.errstate(all="ignore"):
                result = self.viscosity.function(liquid)
            values = as_numbers(result, liquid.T.shape)
            if np.size(result) < len(values) and abs(values[0] - self._of_neat_oil[0]) > 0:
                raise TypeError("it returns one number for several states, as np.max does")
        except Exception as error:
            self.viscosity.blame(error, _state(liquid.T[0], liquid.w[0]))
        given, own, thinnest = self._of_neat_oil
        if 0 < given < thinnest or given > _OF_NEAT_OIL[1] * own:
            remedy = (
                f"For the oil alone at 313.15 K it gives {given:.4g}, where that has {own:.4g} "
                "Pa s. Return Pa s, not mPa s, mm2/s or m2/s; w is the refrigerant's share."
            )
            state = _state(liquid.T[0], liquid.w[0])
            raise self.viscosity.mistake(f"{values[0]:.4g} Pa s", state, remedy)
        return values

    @staticmethod
    def is_possible(viscosity: Values) -> Values:
        """Whether a liquid can have this viscosity."""
        return (viscosity > _VISCOSITIES[0]) & (viscosity < _VISCOSITIES[1])

    def has_turned(self, T: Values, x: Values) -> Values:
        """Whether the viscosity law makes this liquid thinner as it cools, which is wrong."""
        if self.viscosity.turning is None:
            return False
        parameters = self._parameters.get("viscosity", {})
        return self.viscosity.turning(self.refrigerant, self.oil, parameters, x) > T

    def _equilibrium(self) -> Equilibrium:
        try:
            made = self.eos.equilibrium(self.refrigerant, self.oil, self._parameters.get("eos", {}))
            if not isinstance(made, Equilibrium) or not hasattr(made, "estimates"):
                raise TypeError("give a subclass of Equilibrium, whose __init__ calls the base's")
        except Exception as error:
            self.eos.blame(error, Note.of(f"for {self.refrigerant.name} + {self.oil.name}"))
        return made

    def _possible(self, found: Solution, T: float) -> Solution:
        w, (lightest, densest) = sum(found.w), _DENSITIES
        if not 0 <= w <= 1 + 1e-9:
            value, remedy = f"w = {w:.4g}", "A mass fraction lies from 0 to 1."
        elif not 0 <= found.p < math.inf:
            value, remedy = f"a bubble pressure of {found.p:.4g} Pa", _STAY_WITHIN
        elif not lightest < found.density < densest:
            value, remedy = f"a density of {found.density:.4g} kg/m3", "No liquid has that."
        else:
            return found
        raise self.eos.mistake(value, _state(T, w), remedy)

    def _raise_any_mistake(self, T: float) -> None:
        """Try the solubility model on an ordinary liquid."""
        if self.eos.ranges.get("w", (0, 1))[1] > 0.2:
            try:
                self.bubble_point(T, 0.2, "vapor")
            except OilReturnError as error:
                if isinstance(error, ModelError):
                    raise error from error.__cause__

    @cached_property
    def _of_neat_oil(self) -> tuple[float, float, float]:
        """What the law gives for the oil alone, what that has, and the least that is possible.

        A film can be 1000 times thinner than its oil, so only the oil alone shows a wrong unit.
        """
        shares = tuple(1e-9 * share for share in self.refrigerant.mass_fractions)
        with contextlib.suppress(Exception), np.errstate(all="ignore"):  # it need not reach so far
            density = self.oil.parts[0][0].density(T40)
            liquid = self.liquids.one(T40, Solution(ATMOSPHERE, shares, density))
            own = liquid.oil.viscosity.item()
            thinnest = max(_OF_NEAT_OIL[0] * own, 2 * liquid.refrigerant.viscosity.item())
            return as_numbers(self.viscosity.function(liquid), (1,)).item(), own, thinnest
        return math.nan, math.nan, math.nan


_STAY_WITHIN = "Check the model at this state, or choose another."


def _plain(found: Solution) -> Solution:
    p, shares, density, split = found
    return Solution(float(p), tuple(shares), float(density), bool(split))


def _state(T: float, w: float) -> Note:
    return Note(Kind.INPUT, "at T = {T:temperature} and w = {w:.4g}", T=T, w=w)
