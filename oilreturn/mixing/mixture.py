"""A refrigerant and an oil, with the models that say how they mix."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..errors import ModelError, OilReturnError, warn
from ..files.output import FilePath
from ..files.parameters import DISSOLVED
from ..fluids import refrigerant as refrigerants
from ..models import Blend, EquationOfState, Equilibrium, Liquid, Solution, ViscosityModel
from ..models.film import Film
from ..models.registry import registry
from ..notes import Kind
from ..numerics.batch import Batch, OnError, Values
from ..oils.oil import Oil, OilSource
from . import choice, tiles
from .pair import Pair

_VACUUM = 1e3  # Pa
_LEAST_SUPERHEAT = 0.999  # K: a superheat of exactly 1 K must not warn


@dataclass(frozen=True, eq=False)
class BubblePoint:
    """A liquid of given composition, at the pressure where it starts to boil.

    Attributes
    ----------
    p : float or array
        The bubble pressure, in Pa.
    x : float or array
        The refrigerant's mole fraction in the liquid.
    density : float or array
        Of the liquid, in kg/m3.
    viscosity : float or array
        The liquid's dynamic viscosity, in Pa s.
    split : bool or array
        Whether two liquids would be more stable than this one.
    notes : tuple of Note
        Every estimate, assumption and warning behind these values.
    """

    p: Values
    x: Values
    density: Values
    viscosity: Values
    split: Values
    notes: tuple[str, ...]


class Mixture:
    """A refrigerant with an oil.

    Every call uses the oil and the models as they are then: after a name is registered anew, an
    oil file is rewritten, or a variable that a model reads has changed.

    Parameters
    ----------
    refrigerant : str or mapping
        Any spelling that TESPy or CoolProp accept, or the components with their mass fractions.
    oil : str, path or Oil
        A name or trade name, a grade such as ``"POE32"``, or an oil file; see `Oil.named`.
    eos : str or EquationOfState, optional
        The solubility model. By default the one fitted in the oil's file, or one that claims
        this pair, or else "pcsaft".
    viscosity : str or ViscosityModel, optional
        The viscosity law. By default the one fitted in the oil's file, or the one that `eos`
        brings ("pcsaft-heithorst" brings "kendall"), or else "dilution-2".

    Attributes
    ----------
    refrigerant : Refrigerant
    oil : Oil
    eos : EquationOfState
    viscosity : ViscosityModel
    notes : tuple of Note
        The warnings about this pair, and the `remarks`. Every result repeats them.
    remarks : tuple of Note
        What users should know about the models, though it is no cause for a warning.

    Examples
    --------
    >>> film = Mixture("R134a", "POE32-1").film(p=4.65e5, T=301.15)
    >>> round(film.x, 2)  # Heithorst, Table 6.2, case 1: 67.1 %
    0.67
    """

    def __init__(
        self,
        refrigerant: str | Mapping[str, float] | refrigerants.Refrigerant,
        oil: Oil | FilePath,
        *,
        eos: str | EquationOfState | None = None,
        viscosity: str | ViscosityModel | None = None,
    ) -> None:
        self._oil = OilSource.of(oil)
        self.refrigerant = refrigerants.named(refrigerant)
        self._given = eos, viscosity
        self._coldest = max(part.saturation.T_min for part in self.refrigerant.parts)
        self._pair: Pair | None = None
        self.now()

    def now(self) -> Pair:
        """The oil and the models of this moment. It is the same object as before only if its
        results cannot have changed. A warning that is new is given here.

        :meta private:
        """
        oil, pair = self._oil.now(), self._pair
        if pair is None or not pair.holds_for(oil):
            heard = pair.warnings if pair else []
            pair = self._pair = Pair(self.refrigerant, oil, *self._given)
            for warning in pair.warnings:
                if warning not in heard:
                    warn(warning)
        return pair

    @property
    def oil(self) -> Oil:
        return self._oil.now()

    @property
    def eos(self) -> EquationOfState:
        return self.now().eos

    @property
    def viscosity(self) -> ViscosityModel:
        return self.now().viscosity

    @property
    def equilibrium(self) -> Equilibrium:
        return self.now().equilibrium

    @property
    def notes(self) -> tuple[str, ...]:
        return self.now().notes

    @property
    def remarks(self) -> tuple[str, ...]:
        return self.now().remarks

    def __repr__(self) -> str:
        models = f"eos={self.eos.name!r}, viscosity={self.viscosity.name!r}"
        return f"Mixture({self.refrigerant.name!r}, {self.oil.name!r}, {models})"

    def __reduce__(self) -> tuple[Any, ...]:
        models = map(registry.name_or_object, self.now().unfitted.values())
        return _rebuild, (self.refrigerant, self.oil, *models)

    def film(self, p: Values, T: Values, *, exact: bool = False, errors: OnError = "raise") -> Film:
        """The oil film in equilibrium with the refrigerant's vapour.

        Each refrigerant component has the same fugacity in the film as in the vapour, and the
        oil does not evaporate (Heithorst 2023, chapter 4).

        Parameters
        ----------
        p : float or array
            The vapour's pressure, in Pa.
        T : float or array
            Its temperature, in K. The vapour must be superheated.
        exact : bool, default False
            Solve every state. Otherwise arrays of 2,000 or more are interpolated to within 0.1 %,
            which is checked against exact solutions. Within that, a result can depend on the
            other states in the array.
        errors : {"raise", "mask"}
            With "mask", a state that has no film is masked instead of raising an error.

        Returns
        -------
        Film
        """
        pair = self.now()
        if isinstance(p, float | int) and isinstance(T, float | int) and errors == "raise":
            film = self._one_film(pair, float(p), float(T))
            if film:
                return film
        batch = Batch(errors, p=p, T=T)
        batch.require_positive("p")
        batch.require_kelvin("T")
        self._require_vapor(batch)
        solve = partial(self._solve_film, pair)
        if exact or len(batch) < tiles.SMALLEST_BATCH:
            solve(batch)
        else:
            done = tiles.interpolate(batch, solve, self.refrigerant.dew_pressure)
            rest = batch.subset(~done)
            solve(rest)
            batch.absorb(batch.subset(done), rest)
        _warn(pair, batch, pair.eos, pair.viscosity)
        fields = batch.results(*tiles.FIELDS, "p", "T", "split")
        return Film(**fields, notes=(*pair.notes, *batch.notes), checked=True)

    def bubble_pressure(
        self, T: Values, w: Values, *, blend: Blend = "vapor", errors: OnError = "raise"
    ) -> Values:
        """The pressure at which oil with dissolved refrigerant starts to boil.

        Parameters
        ----------
        T : float or array
            The temperature, in K.
        w : float or array
            The refrigerant's mass fraction in the liquid, from 0 to 1.
        blend : {"vapor", "liquid"}
            Which phase has a blend's nominal composition. With "vapor" this is the inverse of
            `film`. With "liquid" the dissolved refrigerant has it, as in a test cell.
        errors : {"raise", "mask"}
            With "mask", a state that has no liquid is masked instead of raising an error.

        Returns
        -------
        float or array
            In Pa.

        Examples
        --------
        >>> mix = Mixture("R290", "POE80-2")
        >>> round(mix.bubble_pressure(283.15, mix.film(4.7e5, 283.15).w))
        470000
        """
        pair = self.now()
        batch = _bubble_points(pair, T, w, blend, errors)
        _warn(pair, batch, pair.eos)
        return batch.result(batch["p"])

    def bubble_point(
        self, T: Values, w: Values, *, blend: Blend = "vapor", errors: OnError = "raise"
    ) -> BubblePoint:
        """The bubble pressure with the liquid's density and viscosity, as in a Daniel chart.

        Parameters
        ----------
        T : float or array
            The temperature, in K.
        w : float or array
            The refrigerant's mass fraction in the liquid, from 0 to 1.
        blend, errors : str, optional
            As in `bubble_pressure`.

        Returns
        -------
        BubblePoint
        """
        pair = self.now()
        batch = _bubble_points(pair, T, w, blend, errors)
        self._add_viscosity(pair, batch)
        _warn(pair, batch, pair.eos, pair.viscosity)
        fields = batch.results("p", "x", "density", "viscosity", "split")
        return BubblePoint(**fields, notes=(*pair.notes, *batch.notes))

    def liquid(self, T: Values, w: Values, *, blend: Blend = "liquid") -> Liquid:
        """What a viscosity law sees at these bubble points, for writing and fitting such laws.

        Parameters
        ----------
        T : float or array
            The temperature, in K.
        w : float or array
            The refrigerant's mass fraction in the liquid, from 0 to 1.
        blend : {"liquid", "vapor"}
            Which phase has a blend's nominal composition.

        Returns
        -------
        Liquid
            With flat arrays.
        """
        pair = self.now()
        return pair.liquids.many(_bubble_points(pair, T, w, blend, "raise"))

    def _one_film(self, pair: Pair, p: float, T: float) -> Film | None:
        """A single ordinary state, without the cost of a Batch. None leaves it to the general
        path, which words every refusal and every warning about the vapour."""
        refrigerant = self.refrigerant
        if not (_VACUUM <= p < math.inf and max(170, self._coldest) + 1 < T < 520):
            return None
        try:
            near_dew_point = p > 0.9 * refrigerant.dew_pressure(T)
            if near_dew_point and p > refrigerant.dew_pressure(T - _LEAST_SUPERHEAT):
                return None
            vapor = refrigerant.vapor_properties(p, T)
            solution = pair.solution(p, T)
            liquid = pair.liquids.one(T, solution)
            viscosity = float(pair.viscosity_of(liquid).item())
        except OilReturnError:
            return None
        if not pair.is_possible(viscosity):
            return None
        p, _, density, split = solution
        w, x, notes = liquid.w.item(), liquid.x.item(), pair.notes
        state = {"density": density, "viscosity": viscosity, "w": w, "x": x, "p": p, "T": T}
        state["vapor_density"], state["vapor_viscosity"] = map(float, vapor)
        ranges = (*pair.eos.outside(state), *pair.viscosity.outside(state))
        outside = any(is_beyond for _, is_beyond in ranges)
        in_a_gap = any(fit.points and not fit.is_near(T, w) for fit in pair.fits.values())
        if outside or in_a_gap or split or pair.has_turned(T, x):
            batch = Batch("raise", **state)
            batch["split"] = split
            _warn(pair, batch, pair.eos, pair.viscosity)
            notes += tuple(batch.notes)
        return Film(**state, split=split, notes=notes, checked=True)

    def _require_vapor(self, batch: Batch) -> None:
        refrigerant = self.refrigerant
        batch["p_dew"] = batch.solve_each(refrigerant.dew_pressure, "T")
        # A true mixture's dew line ends a few kelvin short of its critical point.
        gas_only = refrigerant.T_critical + (10 if refrigerant.is_true_mixture else 0)
        batch.require(
            (batch["p"] <= batch["p_dew"] * (1 + 1e-7)) | (batch["T"] > gas_only),
            "{refrigerant} at p = {p:pressure} and T = {T:temperature} is liquid or wet, not "
            "vapour: at that temperature it starts to condense at {p_dew:pressure}. Give a "
            "superheated state.",
            refrigerant=refrigerant.name,
        )
        vacuum = "p = {p:g} Pa is nearly a vacuum: pressures are in Pa."
        batch.warn(batch["p"] < _VACUUM, vacuum, Kind.INPUT)
        near = (batch["p"] > 0.9 * batch["p_dew"]) & (batch["T"] < refrigerant.T_critical)
        if near.any():
            colder = np.maximum(batch["T"][near] - _LEAST_SUPERHEAT, refrigerant.saturation.T_min)
            near[near] = batch["p"][near] > [refrigerant.dew_pressure(T) for T in colder]
            batch.warn(
                near,
                "At {p:pressure} and {T:temperature} the superheat is under 1 K. The oil film is "
                "then mostly refrigerant, and small errors in the vapour pressure change it "
                "greatly.",
            )

    def _solve_film(self, pair: Pair, batch: Batch) -> None:
        vapor = batch.solve_each(self.refrigerant.vapor_properties, "p", "T")
        batch["vapor_density"], batch["vapor_viscosity"] = np.array(vapor).reshape(-1, 2).T
        _add_solutions(pair, batch, pair.solution, "p", "T")
        self._add_viscosity(pair, batch)

    def _add_viscosity(self, pair: Pair, batch: Batch) -> None:
        batch.require(
            batch["T"] >= self._coldest,
            "T = {T:temperature} is below {coldest:temperature}, where the refrigerant's liquid "
            "properties begin: choose a warmer state.",
            coldest=self._coldest,
        )
        if not len(batch):
            batch["x"] = batch["viscosity"] = 0.0
            return
        liquid = pair.liquids.many(batch)
        batch["x"], batch["viscosity"] = liquid.x, pair.viscosity_of(liquid)
        template = (
            "The {model} gives {viscosity:viscosity} at T = {T:temperature} and w = {w:.4g}. Check "
            "the model at this state, or choose another."
        )
        try:
            batch.require(
                pair.is_possible(batch["viscosity"]), template, model=pair.viscosity.label
            )
        except OilReturnError as error:
            raise ModelError(error.note) from None


def _bubble_points(pair: Pair, T: Values, w: Values, blend: Blend, errors: OnError) -> Batch:
    if blend not in ("vapor", "liquid"):
        raise OilReturnError(f"blend = {blend!r} is not an option: use 'vapor' or 'liquid'.")
    batch = Batch(errors, T=T, w=w)
    batch.require_kelvin("T")
    DISSOLVED.require_each(batch, "w")
    _add_solutions(pair, batch, partial(pair.bubble_point, blend=blend), "T", "w")
    return batch


def _add_solutions(pair: Pair, batch: Batch, solve: Callable[..., Solution], *given: str) -> None:
    solutions = batch.solve_each(solve, *given)
    shares = np.array([s.w for s in solutions]).reshape(-1, len(pair.refrigerant.components))
    batch["shares"], batch["w"] = shares, shares.sum(axis=1)
    batch["p"] = [s.p for s in solutions]
    batch["density"] = [s.density for s in solutions]
    batch["split"] = np.array([s.split for s in solutions], dtype=bool)


def _warn(pair: Pair, batch: Batch, *models: EquationOfState | ViscosityModel) -> None:
    for model in models:
        model.check_ranges(batch)
        fit = pair.fits.get(model.kind)
        if fit and fit.points:
            batch.warn(
                model.inside(batch) & ~fit.is_near(batch["T"], batch["w"]),
                "At {T:temperature}, with {w:.1%} of refrigerant in the oil, none of the points "
                "to which the {model} was fitted is near, so the result is less certain.",
                model=model.label,
            )
    if pair.viscosity in models:
        batch.warn(
            pair.has_turned(batch["T"], batch["x"]),
            "At {T:temperature}, with {w:.1%} of refrigerant in the oil, the trend of the {model} "
            "has turned: it makes the liquid thinner as it cools, and can be many times too low. "
            "Choose {default!r}.",
            model=pair.viscosity.label,
            default=choice.DEFAULTS["viscosity"],
        )
    batch.warn(
        batch["split"],
        "At {T:temperature}, with {w:.1%} of refrigerant in the oil, the mixture splits into two "
        "liquids, which the viscosity and flow models do not describe.",
    )


def _rebuild(refrigerant: refrigerants.Refrigerant, oil: Oil, eos: Any, viscosity: Any) -> Mixture:
    return Mixture(refrigerant, oil, eos=eos, viscosity=viscosity)
