"""Gathers the pure substances' properties for a viscosity law."""

from collections.abc import Mapping

import numpy as np

from ..fluids.lubricant import ATMOSPHERE
from ..fluids.refrigerant import Refrigerant
from ..models import Liquid, Solution, Substances
from ..numerics.batch import Array, Batch
from ..oils.oil import Oil


class Liquids:
    """Makes the Liquid of one pair, with the parameters that the oil carries for the law."""

    def __init__(self, refrigerant: Refrigerant, oil: Oil, parameters: Mapping[str, float]) -> None:
        self._refrigerant, self._oil, self._parameters = refrigerant, oil, parameters
        self._parts, fractions = zip(*oil.parts, strict=True)
        self._oil_mass = oil.molar_mass
        self._masses = np.array(refrigerant.molar_masses)[:, None]
        self._oil_columns = (
            tuple(part.name for part in self._parts),
            np.array(fractions)[:, None],
            np.array([[part.molar_mass] for part in self._parts]),
        )

    def many(self, batch: Batch) -> Liquid:
        """From T, p, density and shares, each refrigerant component's mass fraction."""
        given = (batch[name].tolist() for name in ("T", "p", "density", "shares"))
        states = [self._state(*state) for state in zip(*given, strict=True)]
        width = 5 + 3 * len(self._masses) + 2 * len(self._parts)
        return self._liquid(np.array(states).reshape(len(batch), width).T)

    def one(self, T: float, solution: Solution) -> Liquid:
        """From a single state."""
        state = self._state(T, solution.p, solution.density, solution.w)
        return self._liquid(np.array(state)[:, None])

    def _state(self, T: float, p: float, density: float, shares: tuple[float, ...]) -> list[float]:
        """T, p, w, x and density. Then each refrigerant's mole fraction, density and viscosity,
        and each oil's density and viscosity."""
        refrigerant, w = self._refrigerant, sum(shares)
        moles = [share / M for share, M in zip(shares, refrigerant.molar_masses, strict=True)]
        dissolved = sum(moles)
        fractions = [n / dissolved for n in moles] if dissolved else refrigerant.mole_fractions
        state = [T, p, w, dissolved / (dissolved + max(1 - w, 0) / self._oil_mass), density]
        for part, fraction in zip(refrigerant.parts, fractions, strict=True):
            state += fraction, *part.reference_liquid(T)
        for oil in self._parts:
            neat = oil.density(T, p or ATMOSPHERE)  # oil alone is as on its data sheet
            state += neat, neat * oil.kinematic_viscosity(T)
        return state

    def _liquid(self, rows: Array) -> Liquid:
        """From a column of `_state` for each state."""
        refrigerant, end = self._refrigerant, 5 + 3 * len(self._masses)
        refrigerants = Substances(
            refrigerant.components, rows[5:end:3], self._masses, rows[6:end:3], rows[7:end:3]
        )
        oils = Substances(*self._oil_columns, rows[end::2], rows[end + 1 :: 2])
        T, p, w, x, density = rows[:5]
        pair = refrigerant, self._oil
        return Liquid(T, p, w, x, density, refrigerants, oils, pair, self._parameters)
