"""Puts a network back as it was.

A solved network can be neither copied nor pickled, and TESPy's `restore_specifications` brings
back neither results nor starting values. So the attributes of its objects are kept, whatever
they are called.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tespy.tools.data_containers import DataContainer, FluidComposition

from ..specs import ledger, members

_CHANGED_IN_PLACE = {dict, list, set}


class Snapshot:
    """The specifications, starting values and results of a network at one moment.

    As a context manager, it goes back to that moment at the end of the block.
    """

    def __init__(self, network: Any, *more: object) -> None:
        owners = [network, *members(network).all, ledger(network), *more]
        owners += [*network.user_defined_eq.values(), *network.user_defined_var.values()]
        containers = [c for o in owners for c in vars(o).values() if isinstance(c, DataContainer)]
        # Containers are many, and only a composition changes its dicts and sets in place.
        owners += [c for c in containers if type(c) is FluidComposition]
        self._values = [(c, c.__dict__.copy()) for c in containers]
        self._owners = [(owner, _copy(vars(owner))) for owner in owners]

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self.restore()

    def restore(self) -> None:
        """Go back to that moment."""
        for container, attributes in self._values:
            container.__dict__ = attributes.copy()
        for owner, attributes in self._owners:
            owner.__dict__ = _copy(attributes)


@contextmanager
def undone_on_error(network: Any, *more: object) -> Iterator[Snapshot]:
    """If the block raises or is interrupted, the network and `more` are as they were."""
    snapshot = Snapshot(network, *more)
    try:
        yield snapshot
    except BaseException:
        snapshot.restore()
        raise


def _copy(attributes: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.copy() if type(value) in _CHANGED_IN_PLACE else value
        for name, value in attributes.items()
    }
