"""The margin that a design has to keep at an operating point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..models import Criterion, FrictionModel, Stream
from ..notes import Kind, Note
from ..numerics.batch import Values

THICKEST_VALIDATED = 0.071
"""The viscosity in Pa s of the thickest film in Heithorst's validation (Table H.1)."""
MARGIN_TOLERANCE = 1 - 1e-5
"""A margin of this share of the required one meets it, within a solver's tolerance."""
_WORTH_SAYING = 1.005  # a smaller growth vanishes in the two decimals of a margin


class Margins(Protocol):
    """What is known of a riser at one point or many. A `Flow` has it."""

    @property
    def margin(self) -> Values: ...
    @property
    def jacobs_margin(self) -> Values: ...
    @property
    def thick_film_credit(self) -> Values: ...


def thick_film_credit(
    stream: Stream, limit_flux: Values, friction: FrictionModel, criterion: Criterion
) -> Values:
    """The limit with the viscosity held at the thickest validated one, over `limit_flux`.

    The model's limit falls as the film thickens. This factor, at least 1, is how much of that
    fall no measurement supports.
    """
    if not np.any(stream.viscosity > THICKEST_VALIDATED):
        return 1.0 + 0.0 * limit_flux
    validated = replace(stream, viscosity=np.minimum(stream.viscosity, THICKEST_VALIDATED))
    with np.errstate(all="ignore"):
        return np.fmax(criterion.mass_flux(validated, friction) / limit_flux, 1.0)


@dataclass(frozen=True)
class RequiredMargin:
    """A margin that the user has stated, which holds as it is; or else the design margin, which
    grows by the credit for a thick film, and to the Jacobs limit."""

    base: float
    stated: bool

    def at(self, riser: Margins) -> Values:
        """The margin required of this riser. A line that does not rise has an infinite margin."""
        if self.stated:
            return self.base + 0.0 * riser.thick_film_credit
        with np.errstate(invalid="ignore"):
            at_jacobs_limit = np.divide(riser.margin, riser.jacobs_margin)
        required = np.fmax(self.base * riser.thick_film_credit, at_jacobs_limit)
        return required if np.ndim(required) else float(required)

    def is_met(self, riser: Margins) -> Values:
        """Whether the flow is safe. One below the Jacobs limit never is."""
        enough = riser.margin >= self.at(riser) * MARGIN_TOLERANCE
        return enough & (riser.jacobs_margin >= MARGIN_TOLERANCE)

    def notes(self, riser: Margins) -> list[Note]:
        """At one point: that the margin has grown, or that a stated one should."""
        if self.stated:
            return list(self._doubts(riser))
        required = self.at(riser)
        if required < self.base * _WORTH_SAYING:
            return []
        template = "The required margin is raised from {base:g} to {required:.2f}"
        if required > self.base * riser.thick_film_credit:
            template += ", because a lower flow would be below the Jacobs limit."
        else:
            template += (
                ". The oil film is more viscous than any in the model's validation (71 mPa s), so "
                "the design takes no credit for the lower limit that the model gives such films."
            )
        return [Note(Kind.OIL_RETURN, template, base=self.base, required=required)]

    def _doubts(self, riser: Margins) -> Iterator[Note]:
        base = self.base
        if riser.thick_film_credit >= _WORTH_SAYING:
            template = (
                "The oil film is more viscous than any in the model's validation (71 mPa s). "
                "Without the model's credit for that, the stated margin {base:g} is only "
                "{without:.2f}. State no margin, and the design margin allows for it."
            )
            yield Note(Kind.OIL_RETURN, template, base=base, without=base / riser.thick_film_credit)
        if riser.jacobs_margin < MARGIN_TOLERANCE and riser.margin >= base * MARGIN_TOLERANCE:
            template = (
                "This flow is NOT safe. It keeps the stated margin {base:g}, but is only "
                "{jacobs:.2f} times the Jacobs limit. State a higher margin, or none."
            )
            yield Note(Kind.OIL_RETURN, template, base=base, jacobs=riser.jacobs_margin)
