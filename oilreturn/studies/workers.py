"""Work that is done in another process, and the proof that the plant there is the one here."""

import hashlib
import pickle
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..cycle.driver.plant import Conditions, Plant
from ..cycle.driver.solving import NoSolutionError
from ..errors import OilReturnError, collect_warnings, warn
from ..flow.required_margin import RequiredMargin
from ..models.registry import FOR_WORKERS
from ..notes import Kind, Note
from ..statuses import Status
from .collector import collecting_seldom
from .points import Row, agree, prepare_if_new, solve_rows
from .solved import sharing_points

Buildable: TypeAlias = Plant | Callable[[], Plant]
Result = TypeVar("Result")


class _OtherPlantError(Exception):
    """A worker has built a plant that is not the caller's."""


class Swapped(NamedTuple):
    """A plant whose risers have other settings for as long as it is in use."""

    plant: Buildable
    settings: Mapping[str, Mapping[str, Any]]
    """The keywords of `set_attr`, by the riser's label."""

    @classmethod
    def of(cls, given: "Buildable | Swapped") -> "Swapped":
        """A plain plant has no other settings."""
        return given if isinstance(given, Swapped) else cls(given, {})

    @contextmanager
    def applied_to(self, plant: Plant) -> Iterator[None]:
        """Inside, the plant that was built for it has the settings. Then it is as it was."""
        with plant.borrowed(), sharing_points(None if self.settings else plant):
            for label, keywords in self.settings.items():
                plant.network.get_comp(label).set_attr(**keywords)
            yield


def build(plant: Buildable) -> Plant:
    """The Plant itself, or the one that a function builds."""
    built = plant() if callable(plant) else plant
    if not isinstance(built, Plant):
        raise OilReturnError(f"{built!r} is no Plant: wrap it in Plant(network, compressor, duty).")
    return built


def build_each(variants: Mapping[str, Buildable]) -> dict[str, Plant]:
    """Each function is called once, and must leave the plants before it as they are."""
    built: dict[int, tuple[str, Plant, str]] = {}
    for name, given in variants.items():
        if id(given) not in built:
            plant = build(given)
            for earlier, other, fingerprint in built.values():
                if other.network is plant.network and other.fingerprint() != fingerprint:
                    raise OilReturnError(
                        f"The variants {earlier!r} and {name!r} change the same network, so they "
                        "cannot be compared. Make a new Network inside each function."
                    )
            built[id(given)] = name, plant, plant.fingerprint() if len(variants) > 1 else ""
    return {name: built[id(given)][1] for name, given in variants.items()}


def require_builder(plant: Buildable) -> None:
    """Refuse a plant that a worker cannot build for itself."""
    if not callable(plant):
        raise OilReturnError(
            "A network cannot be sent to a worker: give a function that builds the Plant."
        )


def conditions_digest(plant: Plant, points: Sequence[Conditions]) -> str:
    """A digest of what the plant's `conditions` specify at each point."""
    digests = []
    with plant.borrowed():
        prepare_if_new(plant)
        for point in points if plant.conditions else []:
            try:
                plant.set_conditions(*point)
                digests.append(plant.fingerprint())
            except NoSolutionError as error:
                digests.append(str(error))
    return hashlib.sha256(repr(digests).encode()).hexdigest()


class Workers(ExitStack):
    """Makes calls with a plant: in the workers of an executor if there is one, or else here.

    A worker builds a plant of its own from `given`. Its result counts only if that plant has the
    specifications of the `plant` here, and reproduces some of the `points` as they are solved here.
    Any other call is made here, with a warning. Leaving the block cancels those that still wait.
    """

    def __init__(
        self,
        executor: Executor | None,
        given: Buildable | Swapped,
        plant: Plant,
        points: Sequence[Conditions],
        rule: RequiredMargin,
    ) -> None:
        super().__init__()
        self._executor, self._given, self._plant = executor, Swapped.of(given), plant
        self._points, self._rule = points, rule
        if executor:
            require_builder(self._given.plant)

    def start(
        self, call: Callable[[Plant], Result], points: Sequence[Conditions] | None = None
    ) -> Callable[[], Result]:
        """Returns a function that waits for `call(plant)`. Name its `points` if it needs few."""
        if self._proof is None:
            return partial(self._here, call)
        points = points or self._points
        digest = self._here(partial(conditions_digest, points=points))
        proven = partial(self._proof.call, call, points, digest)
        future = _send(self._executor, proven, self._given)
        if future is None:
            return partial(self._here, call)
        self.callback(future.cancel)
        return partial(self._wait, future, call)

    def _wait(self, future: Future[bytes], call: Callable[[Plant], Result]) -> Result:
        try:
            return _receive(future)
        except _OtherPlantError:
            template = (
                "A worker's plant differs from the one here, so its points were solved here. Start "
                "the workers after registering models and setting globals."
            )
            why = Note(Kind.INPUT, template)
        except Exception as error:  # the call here raises it again, unless it is the worker's own
            template = (
                "A worker could not do its part, so that was done here ({error}). The function "
                "that builds the Plant must stand at the top level of a module. {advice}"
            )
            why = Note(Kind.INPUT, template, error=str(error).rstrip("."), advice=FOR_WORKERS)
        result = self._here(call)
        warn(why)
        return result

    def _here(self, call: Callable[[Plant], Result]) -> Result:
        with self._given.applied_to(self._plant):
            return call(self._plant)

    @cached_property
    def _proof(self) -> "_Proof | None":
        """None if there is no way to have work done elsewhere."""
        if self._executor is None:
            return None
        with self._plant.borrowed(), collect_warnings():
            is_shared = build(self._given.plant).network is self._plant.network
        if is_shared:
            text = (
                "The function returns the same network every time, and workers cannot share one. "
                "So all work was done here. Make the Network inside the function."
            )
            warn(Note(Kind.INPUT, text))
            return None
        rows = self._here(self._solved_rows)
        return _Proof(uuid.uuid4(), self._here(_fingerprint), self._rule, rows) if rows else None

    def _solved_rows(self, plant: Plant) -> list[Row]:
        """From across the points. One of many variants of a plant gets a single row."""
        rows: list[Row] = []
        wanted = 1 if self._given.settings else 3
        for count in (wanted, 17):
            for index in sorted({round(i) for i in np.linspace(0, len(self._points) - 1, count)}):
                solved = solve_rows(plant, [self._points[index]], self._rule)
                rows += [row for row in solved if row["status"] == Status.OK]
            if rows:
                break
        return rows[:wanted]


class _Proof(NamedTuple):
    """What a worker has to reproduce before its results count."""

    token: uuid.UUID
    fingerprint: str
    rule: RequiredMargin
    rows: list[Row]

    def call(
        self,
        call: Callable[[Plant], Any],
        points: Sequence[Conditions],
        digest: str,
        given: Swapped,
    ) -> Any:
        """In a worker: the call with a new plant, if that is the caller's."""
        plant = build(given.plant)
        with given.applied_to(plant):
            prepare_if_new(plant)
            is_same = _fingerprint(plant) == self.fingerprint and self._is_reproduced_by(plant)
            if not (is_same and conditions_digest(plant, points) == digest):
                raise _OtherPlantError
            return call(plant)

    def _is_reproduced_by(self, plant: Plant) -> bool:
        if self.token not in _passed:
            for row in self.rows:
                if not agree(row, *solve_rows(plant, [(row["source"], row["sink"])], self.rule)):
                    return False
            _passed[:] = [*_passed[-100:], self.token]
        return True


_passed: list[uuid.UUID] = []
"""In a worker: the latest proofs whose rows it has reproduced."""


def _fingerprint(plant: Plant) -> str:
    with plant.borrowed():
        plant.prepare()
        return plant.fingerprint()


class Task:
    """A call that a worker makes if it can. Otherwise it is made here, when it is waited for."""

    def __init__(self, executor: Executor | None, call: Callable[[], Any]) -> None:
        self._call, self._future = call, _send(executor, call)

    def result(self) -> Any:
        """What the call returns. An error in a worker is raised by making the call here."""
        if self._future is None or self._future.exception() is not None:
            return self._call()
        return _receive(self._future)


def _send(
    executor: Executor | None, call: Callable[..., Any], *as_they_are: Any
) -> Future[bytes] | None:
    """The call and its result are pickled by us, since a Mixture repeats its warnings when it is
    unpickled, and an executor would do that where they cannot be collected."""
    if executor is not None:
        with suppress(pickle.PicklingError, AttributeError, TypeError):  # a user's lambda
            return executor.submit(_call_pickled, pickle.dumps(call), *as_they_are)
    return None


def _receive(future: Future[bytes]) -> Any:
    with collect_warnings():
        return pickle.loads(future.result())


def _call_pickled(call: bytes, *arguments: Any) -> bytes:
    with collecting_seldom(), collect_warnings():  # the caller hears them, or gets them as notes
        return pickle.dumps(pickle.loads(call)(*arguments))
