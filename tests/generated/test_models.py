"""Laws for swapped models, which need no expected value."""

from dataclasses import replace

import pytest
from generated.running import json_of
from generated.size_commands import words_of

import oilreturn
from oilreturn.models.registry import registry


@pytest.fixture
def given_riser(size):
    if not size.answer["given"] or size.options["rise"].value <= 0:
        pytest.skip("no given riser")
    return size


def test_size_follows_a_model_that_is_changed(given_riser):
    """A copy of the criterion gives the same margin, which falls as its limit rises."""
    options, before = given_riser.options, given_riser.answer["given"]["margin"]
    model = registry.get("criterion", options.get("criterion") or "mehendale")
    factor = 1.0
    scaled = replace(model, name="scaled", function=lambda *state: factor * model.function(*state))
    oilreturn.register(scaled)
    for factor in (1.0, 1.1):
        changed = options | {"criterion": "scaled", "margin": 1.2}
        margin = json_of("size", *words_of(changed))["given"]["margin"]
        assert factor * margin == pytest.approx(before, rel=1e-6)
