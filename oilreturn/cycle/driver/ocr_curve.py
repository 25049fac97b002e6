"""The user's own oil circulation ratios over the compressor's speed."""

from collections.abc import Mapping

import numpy as np

from ...errors import OilReturnError
from ...files.parameters import OCR, REFERENCE_SPEED
from ...notes import Kind, Note

_SPEED_TOLERANCE = 1e-6


class OcrCurve:
    """Straight lines between points of a speed in 1/s and an OCR, and level beyond them."""

    def __init__(self, points: Mapping[float, float]) -> None:
        example = "such as {30: 0.005, 90: 0.02}"
        if not isinstance(points, Mapping) or len(points) < 2:
            raise OilReturnError(
                f"ocr = {points!r} is not possible: give two or more speeds in 1/s with their "
                f"OCRs, {example}. A constant OCR belongs on the Riser."
            )
        for speed, ocr in points.items():
            REFERENCE_SPEED.require("The speed of a point in ocr", speed)
            OCR.require(f"At {speed:g} 1/s, ocr", ocr)
        self.speeds = sorted(points)
        self.ratios = [points[speed] for speed in self.speeds]

    def at(self, speed: float) -> float:
        """The OCR at this speed."""
        return float(np.interp(speed, self.speeds, self.ratios))

    def notes(self, speed: float) -> list[Note]:
        """That the speed lies beyond the points, if it does."""
        low, high = self.speeds[0], self.speeds[-1]
        if low * (1 - _SPEED_TOLERANCE) <= speed <= high * (1 + _SPEED_TOLERANCE):
            return []
        template = (
            "The OCR is given from {low:g} to {high:g} 1/s, and the compressor runs at {speed:.4g} "
            "1/s, which is {side} that range. The nearest given OCR, {ocr:.2%}, is used."
        )
        side = "below" if speed < low else "above"
        values = {"low": low, "high": high, "speed": speed, "ocr": self.at(speed)}
        return [Note(Kind.OUTSIDE_RANGE, template, "", side=side, **values)]
