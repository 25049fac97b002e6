"""Properties of the refrigerant without oil, from CoolProp."""

import functools
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import OilReturnError
from ..notes import Kind, Note
from .names import OWN_VALUES, Composition, coolprop, molar_mass, parse
from .saturation import BUBBLE, DEW, BlendSaturation, Saturation, States

LIQUID_UP_TO = 0.99
"""The reduced temperature above which the reference liquid keeps its density."""
_VISCOSITY_LIKE = {"R1336mzz(Z)": "R245fa"}
"""CoolProp has no viscosity for these: it is scaled from a like fluid at equal reduced state."""


class Refrigerant:
    """A pure fluid or a blend without oil, from CoolProp. Methods take single SI values.

    Get one with `oilreturn.plugin.find_refrigerant`, or from `Mixture.refrigerant`.

    Attributes
    ----------
    name : str
    components : tuple of str
    mass_fractions, mole_fractions : tuple of float
        The nominal composition.
    molar_mass : float
        In kg/mol. `molar_masses` has those of the components.
    T_critical, p_critical : float
        In K and Pa. For a blend, where its dew and bubble lines end.
    parts : list of Refrigerant
        Each component as a pure fluid.
    estimates : tuple of Note
        The properties that CoolProp lacks, and that are estimated.
    """

    def __init__(self, composition: Composition) -> None:
        self._composition = composition
        self.name, self.components, self.mass_fractions, pseudo_pure = composition
        self.molar_masses = tuple(molar_mass(component) for component in self.components)
        moles = [w / M for w, M in zip(self.mass_fractions, self.molar_masses, strict=True)]
        self.molar_mass = 1 / sum(moles)
        self.mole_fractions = tuple(n * self.molar_mass for n in moles)
        self.is_true_mixture = len(self.components) > 1 and not pseudo_pure
        fluids = (self.name,) if pseudo_pure else self.components
        self.states = States(fluids, self.mass_fractions)
        self.saturation = (BlendSaturation if self.is_true_mixture else Saturation)(self.states)
        self.T_critical, self.p_critical = self.saturation.T_critical, self.saturation.p_critical
        self.parts = [self] if len(self.components) == 1 else [named(c) for c in self.components]
        self._lacks_viscosity = len(self.parts) == 1 and not _has_viscosity(self.name)
        self.estimates = tuple(
            _estimated_viscosity(part.name) for part in self.parts if part._lacks_viscosity
        )

    def __repr__(self) -> str:
        return f"Refrigerant({self.name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _shared, (self._composition,)

    def dew_pressure(self, T: float) -> float:
        """The dew pressure. Above the critical temperature it continues without a kink.

        Parameters
        ----------
        T : float
            The temperature, in K.

        Returns
        -------
        float
            In Pa.
        """
        with self._explaining("dew pressure", T=T):
            return self.saturation.pressure(self._not_too_cold(T), DEW)

    def bubble_pressure(self, T: float) -> float:
        """The bubble pressure. Above the critical temperature it continues without a kink.

        Parameters
        ----------
        T : float
            The temperature, in K.

        Returns
        -------
        float
            In Pa.
        """
        with self._explaining("bubble pressure", T=T):
            return self.saturation.pressure(self._not_too_cold(T), BUBBLE)

    def dew_temperature(self, p: float) -> float:
        """The dew point.

        Parameters
        ----------
        p : float
            The pressure in Pa, below the critical one.

        Returns
        -------
        float
            In K.
        """
        if not p < self.p_critical:
            template = "{refrigerant} has no dew point at {p:pressure}: it is supercritical."
            raise OilReturnError(Note(Kind.NO_SOLUTION, template, refrigerant=self.name, p=p))
        with self._explaining("dew temperature", p=p):
            return self.saturation.temperature(p, DEW)

    def vapor_properties(self, p: float, T: float) -> tuple[float, float]:
        """Density and viscosity of the vapour, or of the supercritical fluid.

        Parameters
        ----------
        p : float
            The pressure, in Pa.
        T : float
            The temperature, in K.

        Returns
        -------
        density, viscosity : float
            In kg/m3 and Pa s.
        """
        with self._explaining("vapor properties", p=p, T=T):
            state = self.vapor_state(p, T)
            density, molar_density = state.rhomass(), state.rhomolar()
            if not self.is_true_mixture:
                return density, self._gas_viscosity(molar_density, T)
            # CoolProp's viscosity of true mixtures is unreliable: use Herning and Zipperer's rule.
            total = weighted = 0.0
            for part, y in zip(self.parts, self.mole_fractions, strict=True):
                weight = y * math.sqrt(part.molar_mass)
                total += weight
                weighted += weight * part._gas_viscosity(y * molar_density, T)
            return density, weighted / total

    def vapor_enthalpy(self, p: float, T: float) -> float:
        """The specific enthalpy of the vapour.

        Parameters
        ----------
        p : float
            The pressure, in Pa.
        T : float
            The temperature, in K.

        Returns
        -------
        float
            In J/kg.
        """
        with self._explaining("vapor enthalpy", p=p, T=T):
            return self.vapor_state(p, T).hmass()

    def liquid_enthalpy(self, p: float, T: float) -> float:
        """The specific enthalpy of the liquid, or of the supercritical fluid.

        Parameters
        ----------
        p : float
            The pressure, in Pa.
        T : float
            The temperature, in K.

        Returns
        -------
        float
            In J/kg.
        """
        with self._explaining("liquid enthalpy", p=p, T=T):
            return self.liquid_state(p, T).hmass()

    def reference_liquid(self, T: float) -> tuple[float, float]:
        """Density and viscosity of a pure fluid's liquid, as the mixing laws need them.

        This is the saturated liquid. From 0.99 of the critical temperature on, it is the fluid
        heated at the density reached there, so both values are continuous.

        Parameters
        ----------
        T : float
            The temperature, in K.

        Returns
        -------
        density, viscosity : float
            In kg/m3 and Pa s.
        """
        with self._explaining("reference liquid", T=T):
            T_saturated = min(self._not_too_cold(T), LIQUID_UP_TO * self.T_critical)
            density = self.saturation.density(T_saturated, BUBBLE)
            if not self._lacks_viscosity:
                self.states.liquid.update(coolprop().DmassT_INPUTS, density, T)
                return density, self.states.liquid.viscosity()
            if self.name in _VISCOSITY_LIKE:
                like = named(_VISCOSITY_LIKE[self.name])
                _, viscosity = like.reference_liquid(T * like.T_critical / self.T_critical)
                return density, viscosity * self._viscosity_scale() / like._viscosity_scale()
            from chemicals.viscosity import Letsou_Stiel

            T_c, omega = self.T_critical, self.states.free.acentric_factor()
            M = 1e3 * self.molar_mass
            return density, Letsou_Stiel(min(T, 0.98 * T_c), M, T_c, self.p_critical, omega)

    def vapor_state(self, p: float, T: float) -> Any:
        """This thread's CoolProp state at (p, T), valid until the next call."""
        dense = p >= self.p_critical and not self.is_true_mixture
        state = self.states.free if dense else self.states.gas
        try:
            state.update(coolprop().PT_INPUTS, p, T)
        except ValueError:  # near a blend's critical point, CoolProp's first guess can be too dense
            if not self.is_true_mixture:
                raise
            return _at_pressure(state, p, T, p * self.molar_mass / (state.gas_constant() * T))
        return state

    def liquid_state(self, p: float, T: float) -> Any:
        """This thread's CoolProp state at (p, T), valid until the next call."""
        if self.T_critical <= T:
            return self.vapor_state(p, T)
        # Near saturation CoolProp's own first guess can lead to the vapour's density.
        return _at_pressure(self.states.liquid, p, T, self.saturation.density(T, BUBBLE))

    @contextmanager
    def _explaining(self, quantity: str, **state: float) -> Iterator[None]:
        """Turn CoolProp's errors into ours. The state is p or T or both."""
        try:
            yield
        except OilReturnError:
            raise
        except ValueError as error:
            at = " and ".join({"p": "{p:pressure}", "T": "{T:temperature}"}[name] for name in state)
            template = "CoolProp gives no {quantity} of {refrigerant} at " + at
            template += ": {cause}. Check the state. {advice}"
            values = {"quantity": quantity, "refrigerant": self.name, "cause": error}
            values |= {"advice": OWN_VALUES, **state}
            raise OilReturnError(Note(Kind.NO_SOLUTION, template, "", **values)) from None

    def _not_too_cold(self, T: float) -> float:
        if self.saturation.T_min > T:
            template = (
                "T = {T:temperature} is below the properties of {refrigerant}, which begin at "
                "{coldest:temperature}: choose a warmer state."
            )
            values = {"T": T, "refrigerant": self.name, "coldest": self.saturation.T_min}
            raise OilReturnError(Note(Kind.NO_SOLUTION, template, "", **values))
        return T

    def _gas_viscosity(self, molar_density: float, T: float) -> float:
        state = self.states.gas
        state.update(coolprop().DmolarT_INPUTS, molar_density, T)
        try:
            return state.viscosity()
        except ValueError:  # no model, or one whose solver fails in thin cold vapour
            from chemicals.viscosity import Lucas_gas

            T_c, p_c = self.T_critical, self.p_critical
            Z_c = p_c / (state.rhomolar_critical() * state.gas_constant() * T_c)
            return Lucas_gas(T, T_c, p_c, Z_c, 1e3 * self.molar_mass)

    def _viscosity_scale(self) -> float:
        return self.molar_mass**0.5 * self.p_critical ** (2 / 3) / self.T_critical ** (1 / 6)


def _estimated_viscosity(fluid: str) -> Note:
    basis = f"{_VISCOSITY_LIKE[fluid]}'s" if fluid in _VISCOSITY_LIKE else "its critical point"
    template = "CoolProp has no viscosity for {refrigerant}: it is estimated from {basis}."
    return Note(Kind.ESTIMATE, template, refrigerant=fluid, basis=basis)


def _has_viscosity(fluid: str) -> bool:
    return bool(coolprop().get_fluid_param_string(fluid, "BibTeX-VISCOSITY"))


def _at_pressure(state: Any, p: float, T: float, density: float) -> Any:
    """The CoolProp state at (p, T), by Newton's method from this density."""
    cp = coolprop()
    for _ in range(50):
        state.update(cp.DmassT_INPUTS, density, T)
        slope = state.first_partial_deriv(cp.iP, cp.iDmass, cp.iT)
        if not slope > 0:
            break
        step = (p - state.p()) / slope
        if abs(step) < 1e-10 * density:
            return state
        density += min(step, 0.1 * density)
    raise ValueError("the density does not converge")


def named(spelling: str | Mapping[str, float] | Refrigerant) -> Refrigerant:
    """Look up a refrigerant.

    Parameters
    ----------
    spelling : str or mapping
        A name, a mixture string of TESPy or CoolProp, or components with their mass fractions.

    Returns
    -------
    Refrigerant

    Examples
    --------
    >>> named("propane").name
    'R290'
    """
    return spelling if isinstance(spelling, Refrigerant) else _shared(parse(spelling))


@functools.lru_cache(maxsize=64)
def _shared(composition: Composition) -> Refrigerant:
    return Refrigerant(composition)
