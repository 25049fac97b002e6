"""An oil: what it is made of, its neat properties, and what was fitted for it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import ClassVar, Self

import numpy as np

from ..errors import OilReturnError
from ..files import parameters
from ..numerics.batch import Batch, Values

T15, T40, T100 = 288.15, 313.15, 373.15
ATMOSPHERE = 101325.0


@dataclass(frozen=True)
class Component:
    """A pure ester, or a whole oil taken as one substance, by its data-sheet values.

    Attributes
    ----------
    name : str
    molar_mass : float
        In kg/mol.
    nu40, nu100 : float
        The kinematic viscosities at 40 and 100 degC, in m2/s.
    density15 : float
        The density at 15 degC, in kg/m3.
    density_terms : tuple of float, optional
        The density's coefficients of T, T^2, p, T p and p^2, with T in K and p in Pa.
    """

    name: str
    molar_mass: float
    nu40: float
    nu100: float
    density15: float
    density_terms: tuple[float, ...] = (-0.75, 0.0, 0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        parameters.NU40.require(f"{self.name}: nu40", self.nu40)
        parameters.NU100.require(f"{self.name}: nu100", self.nu100)
        parameters.OIL_DENSITY.require(f"{self.name}: density15", self.density15)
        parameters.MOLAR_MASS.require(f"{self.name}: molar_mass", self.molar_mass)
        if self.nu100 >= self.nu40:
            raise OilReturnError(
                f"{self.name}: nu100 = {self.nu100:g} is not below nu40 = {self.nu40:g} m2/s. "
                "An oil thins as it warms: are the two exchanged?"
            )
        if len(self.density_terms) != 5:
            raise OilReturnError(f"{self.name}: density_terms needs five numbers.")

    def density(self, T: Values, p: Values = ATMOSPHERE) -> Values:
        """The density: the polynomial of `density_terms`, anchored on `density15`.

        Parameters
        ----------
        T : float or array
            The temperature, in K.
        p : float or array, default 101325
            The pressure, in Pa.

        Returns
        -------
        float or array
            In kg/m3.
        """
        a_T, a_TT, a_p, a_Tp, a_pp = self.density_terms
        thermal = (T - T15) * (a_T + a_TT * (T + T15))
        return self.density15 + thermal + (p - ATMOSPHERE) * (a_p + a_Tp * T + a_pp * p)

    def kinematic_viscosity(self, T: Values) -> Values:
        """The Ubbelohde-Walther line (DIN 51563) through `nu40` and `nu100`.

        ln ln(nu + 0.8) is linear in ln T, with nu in mm2/s.

        Parameters
        ----------
        T : float or array
            The temperature, in K.

        Returns
        -------
        float or array
            In m2/s.
        """
        at40, at100 = math.log(1e6 * self.nu40 + 0.8), math.log(1e6 * self.nu100 + 0.8)
        slope = math.log(at100 / at40) / math.log(T100 / T40)
        return 1e-6 * (np.exp(at40 * (T / T40) ** slope) - 0.8)


NEAR_T, NEAR_W = 20.0, 0.075
"""How far a measured point speaks for a fit, in K and in mass fraction: half the distance between
the isotherms, and between the compositions, of a coarse series of measurements."""


@dataclass(frozen=True)
class Fit:
    """The parameters of one model for an oil with one refrigerant.

    A `Mixture` of that pair selects the model unless it is told another.

    Attributes
    ----------
    refrigerant : str
    kind : {"eos", "viscosity"}
    model : str
        The model's name.
    parameters : mapping of str to float
    ranges : mapping of str to (float, float), optional
        The T (K) and the w that the data covered.
    error : float, optional
        The cross-validated mean relative error.
    source : str, optional
        Where the data came from.
    points : tuple of (float, float), optional
        The T (K) and the w of the data, rounded. Without them, the data fill their `ranges`.
    """

    refrigerant: str
    kind: str
    model: str
    parameters: Mapping[str, float] = field(hash=False)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)
    error: float | None = None
    source: str = ""
    points: tuple[tuple[float, float], ...] = ()

    def is_near(self, T: Values, w: Values) -> Values:
        """Whether one measured point lies within both 20 K and 0.075 in w of each state."""
        if not self.points:
            return np.full(np.broadcast(T, w).shape, True)
        T_data, w_data = np.transpose(self.points)
        near_in_T = np.abs(np.subtract.outer(T, T_data)) <= NEAR_T
        near_in_w = np.abs(np.subtract.outer(w, w_data)) <= NEAR_W
        return (near_in_T & near_in_w).any(axis=-1)


@dataclass(frozen=True, repr=False)
class Lubricant:
    """What a model needs to know of an oil. `oilreturn.Oil` adds ways to get and save one.

    Attributes
    ----------
    name : str
    components : tuple of Component
        Its esters, or one pseudo-component.
    fractions : tuple of float
        Their mole fractions.
    family : str, default "POE"
    datasheet : Component, optional
        Known properties of the whole. They take precedence over those of the components.
    aliases : tuple of str, optional
        Other names, such as trade names.
    source : str, optional
    estimates : tuple of str, optional
        What was assumed for lack of data. A `Mixture` with this oil warns about it.
    fits : tuple of Fit, optional
        Parameters that were fitted to measurements with this oil.
    """

    kind: ClassVar[str] = "oil"
    name: str
    components: tuple[Component, ...]
    fractions: tuple[float, ...] = (1.0,)
    _: KW_ONLY
    family: str = "POE"
    datasheet: Component | None = None
    aliases: tuple[str, ...] = ()
    source: str = ""
    estimates: tuple[str, ...] = ()
    fits: tuple[Fit, ...] = ()

    def __post_init__(self) -> None:
        one_each = len(self.fractions) == len(self.components)
        if not (one_each and abs(sum(self.fractions) - 1) < 1e-6 and min(self.fractions) > 0):
            raise OilReturnError(
                f"{self.name}: the mole fractions {self.fractions} must be positive, one for "
                "each component, and add up to 1."
            )

    def __repr__(self) -> str:
        return f"Oil({self.name!r}, family={self.family!r})"

    @property
    def parts(self) -> list[tuple[Component, float]]:
        """The substances, with mole fractions, that stand for the oil in a mixing law."""
        if self.datasheet:
            return [(self.datasheet, 1.0)]
        return list(zip(self.components, self.fractions, strict=True))

    @property
    def molar_mass(self) -> float:
        """In kg/mol."""
        return sum(x * part.molar_mass for part, x in self.parts)

    def density(self, T: Values) -> Values:
        """The density of the oil without refrigerant. The components' volumes add.

        Parameters
        ----------
        T : float or array
            The temperature, in K.

        Returns
        -------
        float or array
            In kg/m3.
        """
        batch = _temperatures(T)
        volume = sum(x * part.molar_mass / part.density(batch["T"]) for part, x in self.parts)
        return batch.result(self.molar_mass / volume)

    def kinematic_viscosity(self, T: Values) -> Values:
        """The kinematic viscosity of the oil without refrigerant.

        The components form an ideal Eyring mixture: ln(M nu) = sum x_i ln(M_i nu_i).

        Parameters
        ----------
        T : float or array
            The temperature, in K.

        Returns
        -------
        float or array
            In m2/s.
        """
        batch = _temperatures(T)
        logs = (x * np.log(c.molar_mass * c.kinematic_viscosity(batch["T"])) for c, x in self.parts)
        return batch.result(np.exp(sum(logs)) / self.molar_mass)

    def viscosity(self, T: Values) -> Values:
        """The dynamic viscosity of the oil without refrigerant.

        Parameters
        ----------
        T : float or array
            The temperature, in K.

        Returns
        -------
        float or array
            In Pa s.
        """
        return self.kinematic_viscosity(T) * self.density(T)

    def fit_for(self, refrigerant: str, kind: str) -> Fit | None:
        """The oil's own parameters for a refrigerant.

        Parameters
        ----------
        refrigerant : str
            Its name as `Mixture.refrigerant` has it, such as "R290".
        kind : {"eos", "viscosity"}

        Returns
        -------
        Fit or None
        """
        return next((f for f in self.fits if (f.refrigerant, f.kind) == (refrigerant, kind)), None)

    def with_fit(self, fit: Fit) -> Self:
        """A copy of the oil with other parameters.

        Parameters
        ----------
        fit : Fit
            It takes the place of any fit of its kind for that refrigerant.

        Returns
        -------
        Oil
        """
        kept = (f for f in self.fits if f is not self.fit_for(fit.refrigerant, fit.kind))
        return replace(self, fits=(*kept, fit))


@dataclass(frozen=True, kw_only=True)
class OilFamily:
    """A kind of oil, and what to assume where a data sheet is silent.

    Attributes
    ----------
    name : str
    aliases : tuple of str, optional
    viscosity_index : float
        Of a typical oil, by ISO 2909.
    density15 : float
        Of a typical oil at 15 degC, in kg/m3.
    molar_mass : float
        In kg/mol, from ISO 15 up. A thinner oil is taken to be lighter.
    density_slope : float, default -0.75
        In kg/(m3 K).
    compose : callable, optional
        Gets a data sheet as a `Component`, and whether its molar mass is known. Returns components
        with their mole fractions. Without it, the oil is one pseudo-component.
    extend : callable, optional
        Gets the same and what `compose` gave, and adapts that to a sheet beyond its reach. The
        sheet itself may become a component.
    immiscible : frozenset of str, optional
        The refrigerants that are known not to mix with it.
    """

    kind: ClassVar[str] = "family"
    name: str
    aliases: tuple[str, ...] = ()
    viscosity_index: float
    density15: float
    molar_mass: float
    density_slope: float = -0.75
    compose: Callable[[Component, bool], dict[Component, float]] | None = None
    extend: Callable[[Component, bool, dict[Component, float]], dict[Component, float]] | None = (
        None
    )
    immiscible: frozenset[str] = frozenset()


@dataclass(frozen=True, kw_only=True)
class OilProduct:
    """An oil's trade name, which stands for the typical oil of its family and grade.

    Attributes
    ----------
    name : str
        The product's code, such as "BSE32". Case, spaces and punctuation do not matter.
    brands : tuple of str, optional
        The manufacturer and other words that may stand before or after the code.
    family : str
        The name of an `OilFamily`.
    grade : int or None
        The kinematic viscosity at 40 degC in mm2/s. With None, users are asked for it.
    source : str, optional
        Where the family and the grade are documented.
    """

    kind: ClassVar[str] = "product"
    name: str
    brands: tuple[str, ...] = ()
    family: str
    grade: int | None
    source: str = ""


def _temperatures(T: Values) -> Batch:
    batch = Batch(T=T)
    batch.require_kelvin("T")
    return batch
