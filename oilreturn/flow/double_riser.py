"""Two risers side by side, which have the same pressure difference at every load.

At low load the large riser is too slow to carry its oil. It fills, and so drives all the gas into
the small one. Its liquid can weigh no more than the pressure difference times its area, and that
bound is taken as its oil retention. It opens when there is enough gas for both films to rise.
This is reasoning: no measurement of a double riser was found.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..models import Criterion, FrictionModel, Stream
from ..models.registry import registry
from ..numerics.batch import Values
from ..numerics.elementary import exp, log, maximum, minimum, where
from ..numerics.roots import rising_root, root_between
from .dry import dry_gradient
from .limit import DEFAULT_CRITERION
from .line import line_loss


class RiserPair:
    """The two risers with one film, at one point or at many. Flows are in kg/s."""

    def __init__(
        self, small: Stream, large: Stream, friction: FrictionModel, roughness: float
    ) -> None:
        self.small, self.large, self.friction, self.roughness = small, large, friction, roughness
        # Where a film begins to fall back does not depend on the criterion that judges the line.
        reversal = registry.get("criterion", DEFAULT_CRITERION).function
        self.small_limit = small.mass_flow(reversal(small, friction))
        self.large_limit = large.mass_flow(reversal(large, friction))
        self.opening_flow = self.small_limit + self.large_limit

    def small_flow(self, mass_flow: Values) -> Values:
        """All of the flow while the large riser is sealed. Then the part that gives both the same
        pressure drop, or comes nearest to that with both films rising."""
        is_open = mass_flow >= self.opening_flow
        if not np.any(is_open):
            return mass_flow
        total = maximum(mass_flow, self.opening_flow)

        def imbalance(flow: Values) -> Values:
            return log(self._alone(self.small, flow)[0] / self._alone(self.large, total - flow)[0])

        shared = root_between(imbalance, self.small_limit, total - self.large_limit)
        return where(is_open, shared, mass_flow)

    def per_metre(self, mass_flow: Values, small_flow: Values) -> tuple[Values, Values]:
        """The pressure gradient in Pa/m, and the oil retention of both risers in kg/m."""
        large, is_open = self.large, mass_flow >= self.opening_flow
        gradient, in_small = self._alone(self.small, small_flow)
        filled = minimum((gradient - large.vapor_density * large.gravity) / large.weight, 1.0)
        in_column = filled * large.area * large.density * (1 - large.w)
        if not np.any(is_open):
            return gradient, in_small + in_column
        of_large, in_film = self._alone(large, maximum(mass_flow - small_flow, self.large_limit))
        gradient = where(is_open, maximum(gradient, of_large), gradient)
        return gradient, in_small + where(is_open, in_film, in_column)

    def filling_flow(self) -> float:
        """At one point: the flow at which the sealed riser is full, or else opens."""

        def excess(flow: float) -> float:
            full = self.large.density * self.large.gravity
            return log(self._alone(self.small, flow)[0] / full)

        return root_between(excess, self.small_limit, self.opening_flow)

    def _alone(self, riser: Stream, flow: Values) -> tuple[Values, Values]:
        return line_loss(riser, flow, self.friction, 1.0, roughness=self.roughness)


SEAL_BREAKS = 2.0
"""The small riser's margin up to which the trap is taken to stay sealed. This is an assumption,
which affects the pressure drop and the oil budget between minimum and full load."""


class Split(NamedTuple):
    """How a flow divides between the two risers. Flows are in kg/s."""

    small_flow: float
    large_flow: float
    margin: float
    """The lower of the two. It is below 1 if the flow is too low for both to return oil."""


def split_flow(
    small: Stream,
    large: Stream,
    mass_flow: float,
    friction: FrictionModel,
    criterion: Criterion,
    roughness: float,
) -> Split:
    """Divide a flow so that both risers have the same pressure drop with oil.

    If one of them would then be below its limit, the small one carries the flow until the gas
    breaks through the trap.
    """

    @functools.cache
    def gradient(riser: Stream, flow: float) -> float:
        return line_loss(riser, flow, friction, 1.0, roughness=roughness)[0]

    def imbalance(small_flow: float) -> float:
        return math.log(gradient(small, small_flow) / gradient(large, mass_flow - small_flow))

    small_limit = small.mass_flow(criterion.mass_flux(small, friction))
    large_limit = large.mass_flow(criterion.mass_flux(large, friction))
    most = mass_flow - large_limit
    if small_limit < most and imbalance(small_limit) < 0 < imbalance(most):
        flow = _flow_where(imbalance, small_limit, most)
        margin = min(flow / small_limit, (mass_flow - flow) / large_limit)
        return Split(flow, mass_flow - flow, margin)

    needed = max(gradient(small, small_limit), gradient(large, large_limit))

    def flow_for_needed(riser: Stream, limit: float) -> float:
        return _flow_where(lambda flow: math.log(gradient(riser, flow) / needed), limit, 50 * limit)

    opening_flow = flow_for_needed(small, small_limit) + flow_for_needed(large, large_limit)
    flow = min(mass_flow, SEAL_BREAKS * small_limit)
    return Split(flow, mass_flow - flow, mass_flow / opening_flow)


def _flow_where(residual: Callable[[float], float], least: float, most: float) -> float:
    """The flow at which the residual is zero. It is nearly linear in the flow's logarithm."""
    log_ratio = brentq(
        lambda x: residual(least * math.exp(x)), 0.0, math.log(most / least), xtol=1e-11
    )
    return least * math.exp(log_ratio)


def dry_small_flow(small: Stream, large: Stream, mass_flow: Values, roughness: float) -> Values:
    """The small riser's flow in kg/s if both are open and there is no oil."""
    small, large = small.level(), large.level()  # the vapour's weight is the same in both

    def small_flow(log_ratio: Values) -> Values:
        return mass_flow / (1 + exp(-log_ratio))

    def imbalance(log_ratio: Values) -> Values:
        flow = small_flow(log_ratio)
        in_large = dry_gradient(large, mass_flow - flow, roughness)
        return log(dry_gradient(small, flow, roughness) / in_large)

    # By Blasius, the drop goes with the flow to the power 1.75, and the flow with D to 2.7.
    start = 2.7 * log(small.D / large.D) + 0.0 * mass_flow
    return small_flow(rising_root(imbalance, start, slope=1.75, tolerance=1e-9))
