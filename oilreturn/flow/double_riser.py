"""Two risers side by side, which have the same pressure difference at every load.

At low load the large riser is too slow to carry its oil. It fills, and so drives all the gas into
the small one. Its liquid can weigh no more than the pressure difference times its area, and that
bound is taken as its oil retention. It opens when there is enough gas for both films to rise.
This is reasoning: no measurement of a double riser was found.
"""

import numpy as np

from ..models import FrictionModel, Stream
from ..models.registry import registry
from ..numerics.batch import Values
from ..numerics.elementary import exp, log, maximum, minimum, where
from ..numerics.roots import rising_root, root_between
from .dry import dry_gradient
from .limit import DEFAULT_CRITERION
from .line import line_loss
from .piping import Piping

_SURELY_OPEN = 1.2
"""Times the opening flow. The real limits may be higher than the model's by the design margin."""


class RiserPair:
    """The two risers with one film, at one point or at many. Flows are in kg/s."""

    def __init__(
        self, small: Stream, large: Stream, friction: FrictionModel, roughness: float
    ) -> None:
        self.small, self.large, self.friction, self.roughness = small, large, friction, roughness
        # Where a film begins to fall back does not depend on the criterion that judges the line.
        reversal = registry.get("criterion", DEFAULT_CRITERION).mass_flux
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

    def may_be_sealed(self, mass_flow: Values) -> Values:
        """Whether the flow is too low for the large riser to be surely open."""
        return mass_flow < _SURELY_OPEN * self.opening_flow

    def per_metre(self, mass_flow: Values, small_flow: Values) -> tuple[Values, Values]:
        """The pressure gradient in Pa/m, and the oil retention of both risers in kg/m.

        Until the large riser is surely open, they may hold what they held just before it opened.
        """
        is_open, may_be_sealed = mass_flow >= self.opening_flow, self.may_be_sealed(mass_flow)
        if not np.any(is_open):
            return self._sealed(mass_flow)
        of_small, in_small = self._alone(self.small, small_flow)
        large_flow = maximum(mass_flow - small_flow, self.large_limit)
        of_large, in_large = self._alone(self.large, large_flow)
        gradient = where(is_open, maximum(of_small, of_large), of_small)
        oil = where(is_open, in_small + in_large, 0.0)
        if np.any(may_be_sealed):
            _, when_sealed = self._sealed(minimum(mass_flow, self.opening_flow))
            oil = where(may_be_sealed, maximum(oil, when_sealed), oil)
        return gradient, oil

    def filling_flow(self) -> float:
        """At one point: the flow at which the sealed riser is full, or else opens."""

        def excess(flow: float) -> float:
            full = self.large.density * self.large.gravity
            return log(self._alone(self.small, flow)[0] / full)

        return root_between(excess, self.small_limit, self.opening_flow)

    def _sealed(self, mass_flow: Values) -> tuple[Values, Values]:
        large, (gradient, in_small) = self.large, self._alone(self.small, mass_flow)
        filled = minimum((gradient - large.vapor_density * large.gravity) / large.weight, 1.0)
        return gradient, in_small + filled * large.area * large.density * (1 - large.w)

    def _alone(self, riser: Stream, flow: Values) -> tuple[Values, Values]:
        return line_loss(riser, flow, self.friction, Piping(1.0, roughness=self.roughness))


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
