"""What a viscosity law gets to see."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..batch import Array, Batch
from ..fluids.oil import Oil
from ..fluids.refrigerant import Refrigerant


@dataclass(frozen=True)
class Substances:
    """Several pure liquids. Arrays have a row for each substance and a column for each state."""

    names: tuple[str, ...]
    fractions: Array
    """By mole; each column adds up to 1."""
    molar_masses: Array
    densities: Array
    viscosities: Array

    def mean(self, values: Array) -> Array:
        """The mole-weighted mean over the substances."""
        return (self.fractions * values).sum(axis=0)

    @property
    def molar_mass(self) -> Array:
        """Of the group, in kg/mol."""
        return self.mean(self.molar_masses)

    @property
    def molar_volume(self) -> Array:
        """Of the group if volumes add, in m3/mol."""
        return self.mean(self.molar_masses / self.densities)

    @property
    def viscosity(self) -> Array:
        """Of the group as an ideal Eyring mixture, in Pa s."""
        products = self.viscosities * self.molar_masses / self.densities
        return np.exp(self.mean(np.log(products))) / self.molar_volume

    @property
    def kinematic_viscosity(self) -> Array:
        """Of the group as an ideal Eyring mixture, in m2/s."""
        return self.viscosity * self.molar_volume / self.molar_mass


@dataclass(frozen=True)
class Liquid:
    """Oil with refrigerant dissolved in it, at one or more states, in SI units."""

    T: Array
    p: Array
    w: Array
    """The refrigerant's mass fraction."""
    x: Array
    """The refrigerant's mole fraction."""
    density: Array
    refrigerant: Substances
    """Its components as saturated liquids; see `Refrigerant.reference_liquid`."""
    oil: Substances
    """Its esters, or one substance for an oil with a data sheet."""
    pair: tuple[Refrigerant, Oil]
    parameters: Mapping[str, float]
    """What the oil carries for this model and refrigerant; usually nothing."""

    @property
    def substances(self) -> Substances:
        """Refrigerant components and oil components together, in that order."""
        a, b = self.refrigerant, self.oil
        return Substances(
            a.names + b.names,
            np.concatenate([self.x * a.fractions, (1 - self.x) * b.fractions]),
            np.concatenate([a.molar_masses, b.molar_masses]),
            np.concatenate([a.densities, b.densities]),
            np.concatenate([a.viscosities, b.viscosities]),
        )

    @property
    def molar_mass(self) -> Array:
        """Of the whole liquid, in kg/mol."""
        return self.x * self.refrigerant.molar_mass + (1 - self.x) * self.oil.molar_mass


def make_liquid(
    refrigerant: Refrigerant, oil: Oil, batch: Batch, parameters: Mapping[str, float]
) -> Liquid:
    """From a batch of T, p, density and shares, each refrigerant component's mass fraction."""
    T, p, density, shares = batch["T"], batch["p"], batch["density"], batch["shares"]
    masses = np.array(refrigerant.molar_masses)[:, None]
    moles = shares.T / masses
    w, dissolved = shares.sum(axis=1), moles.sum(axis=0)
    if not dissolved.all():
        moles[:, dissolved == 0] = np.array(refrigerant.mole_fractions)[:, None]
    states = list(zip(T.tolist(), p.tolist(), strict=True))

    pure = np.array([[part.reference_liquid(t) for t, _ in states] for part in refrigerant.parts])
    refrigerants = Substances(
        refrigerant.components, moles / moles.sum(axis=0), masses, pure[..., 0], pure[..., 1]
    )
    parts, fractions = zip(*oil.parts, strict=True)
    neat = np.array([[(c.density(*s), c.kinematic_viscosity(s[0])) for s in states] for c in parts])
    oils = Substances(
        tuple(part.name for part in parts),
        np.array(fractions)[:, None],
        np.array([[part.molar_mass] for part in parts]),
        neat[..., 0],
        neat[..., 0] * neat[..., 1],
    )
    x = dissolved / (dissolved + np.maximum(1 - w, 0) / oil.molar_mass)
    return Liquid(T, p, w, x, density, refrigerants, oils, (refrigerant, oil), parameters)
