"""The oil as users get and keep it."""

import contextlib
import functools
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from ..errors import OilReturnError
from ..files.documents import about, read_toml
from ..files.output import FilePath
from ..fluids.lubricant import Component, Fit, Lubricant, OilFamily
from ..models.registry import registry
from ..notes import Kind, Note
from . import catalogue, datasheet, oil_file

__all__ = ["Component", "Fit", "Oil"]  # released pickles look for all three here

TYPICAL = "typical of its grade"
"""The `source` of an oil that is known only by its family and grade."""


class Oil(Lubricant):
    """A lubricant. Get one with `named`, `from_datasheet` or `load`.

    Its attributes, and its properties without refrigerant, are those of `Lubricant`.
    """

    @staticmethod
    def named(name: Lubricant | FilePath) -> "Oil":
        """The oil that a name or a file stands for.

        Parameters
        ----------
        name : str, path or Oil
            A name or trade name that ``oilreturn oils`` lists, a family with its ISO grade such as
            ``"POE32"``, or an oil file. Case, spaces and punctuation in a name do not matter.

        Returns
        -------
        Oil
            For a plain grade, and for a trade name of which only that is known, a typical oil.

        Examples
        --------
        >>> oil = Oil.named("Bitzer BSE 55")
        >>> oil.family, round(1e6 * oil.kinematic_viscosity(313.15))
        ('POE', 55)
        """
        if isinstance(name, Oil):
            return name
        if not isinstance(name, str | os.PathLike):
            raise OilReturnError(f"oil = {name!r} is neither a name, an oil file nor an Oil.")
        if not isinstance(name, str) or catalogue.is_file_name(name):
            return Oil.load(name)
        known = registry.find("oil", name)
        if known:
            return known
        product = catalogue.find_product(name)
        if product:
            return _typical(*catalogue.grade_of(product), product.name)
        family, grade = catalogue.plain_grade(name)
        grade_name = f"{family.name}{grade}"
        return registry.find("oil", grade_name) or _typical(family, grade, grade_name)

    @classmethod
    def from_datasheet(
        cls,
        nu40: float | None = None,
        nu100: float | None = None,
        density15: float | None = None,
        family: str = "POE",
        *,
        molar_mass: float | None = None,
        grade: float | None = None,
        viscosity_index: float | None = None,
        name: str | None = None,
    ) -> Self:
        """An oil with exactly the viscosities and the density of its data sheet.

        Parameters
        ----------
        nu40, nu100 : float
            The kinematic viscosities at 40 and 100 degC, in m2/s.
        density15 : float
            The density at 15 degC, in kg/m3.
        family : str, default "POE"
            "POE", "PVE", "PAG", "MO", "AB" or "PAO".
        molar_mass : float, optional
            In kg/mol. Without it, it is estimated.
        grade : float, optional
            The ISO grade in mm2/s, in place of `nu40`.
        viscosity_index : float, optional
            By ISO 2909, in place of `nu100`.
        name : str, optional
            What messages call the oil.

        Returns
        -------
        Oil
            A POE is a blend of esters that matches the sheet (Heithorst 2023, section 3.3). An
            oil of another family is one pseudo-component.

        Examples
        --------
        >>> oil = Oil.from_datasheet(nu40=32e-6, nu100=5.8e-6, density15=977.0, family="POE")
        >>> round(oil.kinematic_viscosity(373.15) * 1e6, 9), round(oil.density(288.15), 9)
        (5.8, 977.0)
        """
        sheet = nu40, nu100, density15, family, molar_mass, grade, viscosity_index, name
        return cls(**datasheet.fields(*sheet))

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Read an oil file.

        Parameters
        ----------
        path : str or path
            A TOML file, as `save`, ``oilreturn oil`` and ``oilreturn fit`` write it.

        Returns
        -------
        Oil
        """
        document = read_toml(path)
        with about(path):
            return cls(**oil_file.fields(document))

    def save(self, path: FilePath) -> None:
        """Write an oil file, whose path then works wherever an oil's name does.

        Parameters
        ----------
        path : str or path
            The file to write. Its name should end in ``.toml``.
        """
        oil_file.save(self, path)


class OilSource:
    """What a user gave as the oil. A name may be registered anew, and a file may be rewritten."""

    def __init__(self, given: Lubricant | FilePath) -> None:
        self._oil, self._given = Oil.named(given), given
        self._file = Path(str(given)).absolute() if catalogue.is_file_name(given) else None
        self.name = given if isinstance(given, str) and not self._file else None
        self._seen = self._version()

    @classmethod
    def of(cls, given: Any) -> "OilSource":
        """From whatever `Oil.named` takes. A source stands for itself."""
        return given if isinstance(given, OilSource) else cls(given)

    def now(self) -> Oil:
        """The oil that it stands for at this moment; the same object until that changes."""
        version = self._version()
        if version is not None and version != self._seen:
            self._oil, self._seen = Oil.named(self._file or self._given), version
        return self._oil

    def _version(self) -> bytes | int | None:
        if self._file is None:
            return registry.revision
        with contextlib.suppress(OSError):  # an oil outlives its temporary file
            return self._file.read_bytes()
        return None


@functools.lru_cache(maxsize=64)
def _typical(family: OilFamily, grade: int, name: str) -> Oil:
    oil = Oil.from_datasheet(
        grade=grade,
        viscosity_index=family.viscosity_index,
        density15=family.density15,
        family=family.name,
        name=name,
    )
    template = (
        "For {oil}, a typical oil is assumed: {family}, ISO {grade}, viscosity index "
        "{viscosity_index:g}, relative density {density:.3g}, molar mass {molar_mass:.3g} kg/mol."
    )
    assumed = Note(
        Kind.ESTIMATE,
        template,
        oil=name,
        family=family.name,
        grade=grade,
        viscosity_index=family.viscosity_index,
        density=family.density15 / 1e3,
        molar_mass=oil.molar_mass,
    )
    return replace(oil, source=TYPICAL, estimates=(assumed,))
