"""Broadcast arguments, check them point by point, and give results back in their shape."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import ModelError, OilReturnError, warn
from ..files.parameters import TEMPERATURE
from ..notes import Kind, Note, fields_of

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any
"""A float or an array of floats: results take the shape of the arguments."""
OnError: TypeAlias = Literal["raise", "mask"]


class Batch:
    """The points of one call, as flat columns of equal length.

    A point that fails `require` raises an error naming its index or, with ``errors="mask"``,
    leaves the batch and comes back masked in `result`. Points masked on entry stay masked.
    Messages are a Note's templates over the columns: ``"D = {D:diameter} is too wide"``.
    Further keywords of `require` and `warn` are values that all points share.

    Parameters
    ----------
    errors : {"raise", "mask"}
        What to do with a point that fails `require`.
    **arguments : float or array
        The columns by name, in SI units. They broadcast.
    """

    def __init__(self, errors: OnError = "raise", **arguments: Values) -> None:
        if errors not in ("raise", "mask"):
            raise OilReturnError(f"errors = {errors!r} is not an option: use 'raise' or 'mask'.")
        arrays = {name: _as_floats(name, value) for name, value in arguments.items()}
        try:
            self.shape = np.broadcast(*arrays.values()).shape
        except ValueError:
            shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.ndim)
            raise OilReturnError(f"The shapes do not broadcast together: {shapes}.") from None
        self.notes: list[Note] = []
        self._columns = {name: self._flat(array) for name, array in arrays.items()}
        self._index = np.arange(len(next(iter(self._columns.values()))))
        self.masks = errors == "mask"  # whether a point without a result is masked, or an error
        masks = [np.ma.getmaskarray(v) for v in arguments.values() if np.ma.isMaskedArray(v)]
        self._masking = self.masks or bool(masks)
        if masks:
            self._keep(~np.any([self._flat(mask) for mask in masks], axis=0))

    def __len__(self) -> int:
        return len(self._index)

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __getitem__(self, name: str) -> Values:
        return self._columns[name]

    def __setitem__(self, name: str, values: Values) -> None:
        column = np.asarray(values)
        self._columns[name] = column if column.ndim else np.full(len(self), column)

    def require(self, ok: Values, message: str, **constants: Any) -> None:
        """Refuse the points where `ok` is false."""
        if np.count_nonzero(ok) == len(self):
            return
        if not self.masks:
            raise OilReturnError(self._describe(~ok, message, Kind.INPUT, constants))
        self._keep(ok)

    def require_positive(self, *names: str) -> None:
        """Refuse zero, negative, infinite and NaN values in the named columns."""
        for name in names:
            ok = (self[name] > 0) & (self[name] < np.inf)
            self.require(ok, f"{name} = {{{name}:g}} is not possible: give a number above zero.")

    def require_kelvin(self, *names: str) -> None:
        """Refuse temperatures that cannot be in K."""
        TEMPERATURE.require_each(self, *names)

    def warn(
        self, where: Values, message: str, kind: str = Kind.OUTSIDE_RANGE, **constants: Any
    ) -> None:
        """Warn once about all points `where`, and keep the note in `notes`."""
        if np.count_nonzero(where):
            self.notes.append(self._describe(where, message, kind, constants))
            warn(self.notes[-1])

    def solve_each(self, function: Callable[..., Any], *names: str) -> list[Any]:
        """Call `function` with the floats of each point; one that it refuses is a bad point."""
        results, ok = [], np.ones(len(self), dtype=bool)
        for i, point in enumerate(zip(*(self[name].tolist() for name in names), strict=True)):
            try:
                results.append(function(*point))
            except OilReturnError as error:
                ok[i] = False
                has_crashed = isinstance(error, ModelError) and error.__cause__
                if not self.masks or has_crashed:
                    located = error.restated(self._locate(~ok, error.note))
                    raise located from located.__cause__
        if len(results) < len(ok):
            self._keep(ok)
        return results

    def subset(self, where: Values) -> "Batch":
        """The points `where`, which still know their indices in the user's arrays."""
        part = object.__new__(Batch)
        part.__dict__.update(self.__dict__, notes=[])
        part._keep(where)
        return part

    def absorb(self, *parts: "Batch") -> None:
        """Take back the points of `parts`, with the columns that they have gained."""
        index = np.concatenate([part._index for part in parts])
        order = np.argsort(index)
        self._index = index[order]
        self._columns = {
            name: np.concatenate([part[name] for part in parts])[order]
            for name in parts[0]._columns
        }

    def result(self, values: Values) -> Values:
        """One value for each remaining point, in the arguments' shape."""
        if not self._masking:
            return values.reshape(self.shape) if self.shape else values.item()
        full = np.full(self.shape, np.nan if values.dtype.kind == "f" else 0, values.dtype)
        mask = np.ones(self.shape, dtype=bool)
        full.reshape(-1)[self._index] = values
        mask.reshape(-1)[self._index] = False
        if self.shape:
            return np.ma.masked_array(full, mask)
        return np.ma.masked if mask else full.item()

    def results(self, *names: str) -> dict[str, Values]:
        """The `result` of each named column."""
        return {name: self.result(self[name]) for name in names}

    def _flat(self, array: Values) -> Values:
        full = array if array.shape == self.shape else np.broadcast_to(array, self.shape)
        return full.reshape(-1)

    def _keep(self, ok: Values) -> None:
        self._index = self._index[ok]
        self._columns = {name: column[ok] for name, column in self._columns.items()}

    def _describe(self, where: Values, message: str, kind: str, constants: dict[str, Any]) -> Note:
        first = int(np.argmax(where))
        point = {name: self[name][first] for name in fields_of(message) if name not in constants}
        return self._locate(where, Note(kind, message, **point, **constants))

    def _locate(self, where: Values, note: Note) -> Note:
        if not self.shape:
            return note
        index = [int(i) for i in np.unravel_index(self._index[np.argmax(where)], self.shape)]
        others = np.count_nonzero(where) - 1
        more = f" and {others} more" if others else ""
        return note.at_index(f"{index[0] if len(index) == 1 else index}{more}")


def _as_floats(name: str, value: Values) -> Array:
    if hasattr(value, "magnitude"):  # NumPy would drop a pint unit and keep the bare number
        raise OilReturnError(f"{name} = {value} has a unit: give plain numbers in SI units.")
    try:
        return np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise OilReturnError(f"{name} = {value!r} is not a number or an array of them.") from None
