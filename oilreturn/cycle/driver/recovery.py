"""Other ways to a solution where TESPy's direct one fails."""

import itertools
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from tespy.components import HeatExchanger, SimpleHeatExchanger

from ...errors import ModelError
from ...notes import Note
from ..components.riser import Riser
from ..specs import Spec, members
from .characteristics import read_beyond_range
from .sides import SIZES, has_size
from .solving import IllPosedError, NoSolutionError, RefusedError, solve

PINCH = 0.01
"""A terminal difference in K that counts as none."""
_NEAR_PINCH = 2.0
_MOST_PINCHES = 3


class _Pinch(NamedTuple):
    exchanger: Any
    spec: Spec
    value: float


@dataclass(frozen=True)
class Solver:
    """Solves a network with some parameters `held`. Each way to do that returns the warnings.

    A `brief` attempt takes only the detour that the bad solution itself points to.
    """

    network: Any
    design_path: Any
    held: Collection[Spec]
    brief: bool

    def solve(self, reset: Callable[[], None]) -> list[Note]:
        """Directly or by a detour. `reset` brings the network back to how it is now, since a
        bad solution must not become the next starting point."""
        try:
            return self._directly() + read_beyond_range(self.network)
        except NoSolutionError as error:
            if isinstance(error.__cause__, ModelError):  # no other start cures that
                raise
            failure = error
        crossed = [pinch for pinch in _pinches(self.network) if pinch.spec.result < PINCH]
        detours = [partial(self._with_streams_meeting, crossed)] if crossed else []
        reset()
        if not self.brief or isinstance(failure, RefusedError):
            detours += self._detours()
        for detour in detours:
            try:
                return detour() + read_beyond_range(self.network)
            except (NoSolutionError, IllPosedError) as again:
                reset()
                if isinstance(failure, RefusedError) and isinstance(again, RefusedError):
                    raise failure from failure.__cause__
        raise NoSolutionError(failure) from failure.__cause__  # another start may yet lead to one

    def _directly(self, *also_held: Spec) -> list[Note]:
        return solve(self.network, self.design_path, [*self.held, *also_held], brief=self.brief)

    def _detours(self) -> Iterator[partial[list[Note]]]:
        pinches = _pinches(self.network)[:_MOST_PINCHES]
        for count in range(1, len(pinches) + 1):
            for chosen in itertools.combinations(pinches, count):
                yield partial(self._with_streams_meeting, chosen)
        lines = (c for c in members(self.network).components if isinstance(c, Riser))
        if drops := [Spec(c, "dp") for c in lines if c.has_loss and not c.bypass]:
            yield partial(self._from_no_pressure_drop, drops)

    def _from_no_pressure_drop(self, drops: list[Spec]) -> list[Note]:
        """From a poor start, a line's pressure drop can throw the solver out of the fluid's range.
        The same cycle without that drop is easier, and its solution is a good start."""
        for value in (0.0, None):
            for drop in drops:
                drop.set(value)
            notes = self._directly(*drops)
        return notes

    def _with_streams_meeting(self, pinches: Collection[_Pinch]) -> list[Note]:
        """At low load, an exchanger's streams meet more closely than floats can tell, and its
        logarithmic mean difference is lost. So hold them `PINCH` apart, and then see that the
        exchanger is larger than that needs: the true difference lies between there and zero. If it
        is smaller, the streams stay further apart, and this is a good start to find how far."""
        sizes = [size for pinch in pinches for size in _switches(pinch.exchanger)]
        given = {size: vars(size.data).copy() for size in sizes if size.data.is_set}
        for size in sizes:
            size.data.is_set = False  # set_attr would complain of the old name, kA
        for pinch in pinches:
            pinch.spec.set(pinch.value)
        notes = self._directly(*sizes, *(pinch.spec for pinch in pinches))
        for pinch in pinches:
            pinch.spec.data.is_set = False
        for size, attributes in given.items():
            vars(size.data).update(attributes)
        for size in given:
            # Where an exchanger has area to spare, its residual has the sign opposite to its heat.
            residual = getattr(size.data, "func", None)
            if residual and not residual() * size.owner.Q.val_SI <= 0:
                return self._directly()
        return notes


def _pinches(network: Any) -> list[_Pinch]:
    sized = filter(has_size, members(network).components)
    return list(filter(None, map(_pinch, sized)))


def _pinch(exchanger: Any) -> _Pinch | None:
    """For an exchanger whose streams nearly meet: how to make them meet."""
    if isinstance(exchanger, SimpleHeatExchanger) and exchanger.Tamb.is_set:
        ambient, outlet = exchanger.Tamb.val_SI, exchanger.outl[0]
        if abs(outlet.T.val_SI - ambient) < _NEAR_PINCH and not outlet.T.is_set:
            side = PINCH if exchanger.inl[0].T.val_SI > ambient else -PINCH
            return _Pinch(exchanger, Spec(outlet, "T"), ambient + side)
    elif isinstance(exchanger, HeatExchanger):
        names = ["td_pinch"] if "td_pinch" in exchanger.parameters else ["ttd_u", "ttd_l"]
        nearest = min((Spec(exchanger, name) for name in names), key=lambda s: s.result)
        if nearest.result < _NEAR_PINCH and not nearest.data.is_set:
            return _Pinch(exchanger, nearest, PINCH)
    return None


def _switches(exchanger: Any) -> list[Spec]:
    """What must be unset to free an exchanger's size. TESPy switches a group on again as long as
    all its elements are set, so the first of those goes too."""
    names = [name for name in exchanger.parameters if name.startswith(SIZES)]
    groups = [getattr(exchanger.get_attr(name), "elements", None) for name in names]
    names += [elements[0] for elements in groups if elements]
    return [Spec(exchanger, name) for name in dict.fromkeys(names)]
