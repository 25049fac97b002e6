"""The oil circulation ratio (OCR): the oil's share of the total mass flow."""

from ..files.parameters import OCR
from ..notes import Kind, Note


class _Assumed(float):
    """A default, which can be told from the same number stated by the user."""


DEFAULT_OCR: float = _Assumed(OCR.default)
LOWEST_USUAL_OCR = 0.003
"""Where the user states no OCR, estimates are given from this one up to the default."""
OCR_ASSUMED = Note(
    Kind.ASSUMPTION,
    "The oil circulation ratio (OCR) was not given, so 3 % is assumed. That is on the safe side "
    "for the oil retention, but not for the limit: at 0.3 %, it is typically 5 to 40 % higher. "
    "Give ocr if you know it.",
    code="ocr_assumed",
)


def is_assumed(ocr: object) -> bool:
    """Whether this is the default, and not a value that the user gave."""
    return isinstance(ocr, _Assumed)


def after_separator(ocr: float, efficiency: float) -> float:
    """The OCR downstream of a separator that takes out this share of the oil.

    >>> round(after_separator(0.2, 0.75), 4)  # 20 kg of oil in 100 kg; 5 kg are left in 85 kg
    0.0588
    """
    return ocr * (1 - efficiency) / (1 - ocr * efficiency)
