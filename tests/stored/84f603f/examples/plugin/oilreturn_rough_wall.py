"""A whole plugin: one friction model. Install it with `pip install examples/plugin`."""

import numpy as np

from oilreturn.plugin import FrictionModel, Interface, Range, Values, hookimpl


def rough_wall(film: Interface) -> Values:
    """The film as a fully rough wall whose grains are four film thicknesses high."""
    roughness = np.minimum(4 * film.thickness_ratio, 1.0)
    return 0.25 / (2 * np.log10(3.7 / roughness)) ** 2


@hookimpl
def oilreturn_friction_models() -> list[FrictionModel]:
    return [
        FrictionModel(
            "rough-wall",
            rough_wall,
            citation="Nikuradse's law for rough pipes; an example, not validated for risers",
            ranges={"thickness_ratio": Range(0.001, 0.05)},
        )
    ]
