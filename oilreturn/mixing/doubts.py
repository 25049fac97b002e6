"""What is estimated or doubtful about a pair and its models, at any state."""

from ..fluids.lubricant import Lubricant
from ..fluids.refrigerant import Refrigerant
from ..models import EquationOfState, Equilibrium, ViscosityModel
from ..models.registry import registry
from ..notes import Kind, Note
from ..oils.oil import TYPICAL

_MEASURE = "Measurements and `oilreturn fit` would replace it."
_DATA_SHEET = "Give its data sheet if you can: see `oilreturn oil`."
_DATA_SHEET_AND_MEASURE = "See `oilreturn oil` and `oilreturn fit`."


def warnings_about(
    equilibrium: Equilibrium, eos: EquationOfState, viscosity: ViscosityModel
) -> list[Note]:
    """The estimates, the models' known weaknesses, and whether the pair is immiscible."""
    refrigerant, oil = equilibrium.refrigerant, equilibrium.oil
    of_oil = [Note.of(text, Kind.ESTIMATE) for text in oil.estimates]
    of_models = [Note.of(text, Kind.ESTIMATE) for text in equilibrium.estimates]
    untested = [_untested(model, oil) for model in (eos, viscosity) if not model.covers(oil.family)]
    if oil.source == TYPICAL:
        advice = _DATA_SHEET_AND_MEASURE if of_models or untested else _DATA_SHEET
        estimates = [_as_one(of_oil + of_models + untested, advice)]
    else:
        if eos.fit:
            of_models = [_as_one([note], _MEASURE) for note in of_models]
        estimates = of_oil + of_models + [_as_one([note], _MEASURE) for note in untested]
    cautions = filter(None, (eos.caution_note(), viscosity.caution_note()))
    return [*refrigerant.estimates, *estimates, *cautions, *_immiscibility(refrigerant, oil)]


def remarks_about(equilibrium: Equilibrium, eos: EquationOfState) -> list[Note]:
    """What users should know about the solubility model, though it is no cause for a warning."""
    remarks = [Note.of(text) for text in equilibrium.notes]
    if equilibrium.density_rule:
        template = "The {model} gives no density: {rule} supplies it."
        remarks.append(
            Note(Kind.ASSUMPTION, template, model=eos.label, rule=equilibrium.density_rule)
        )
    return remarks


def _as_one(estimates: list[Note], advice: str) -> Note:
    """Estimates that have one remedy, followed by that remedy."""
    parts = {f"estimate_{number}": note for number, note in enumerate(estimates, start=1)}
    template = " ".join([*(f"{{{name}}}" for name in parts), advice])
    return Note(Kind.ESTIMATE, template, **parts)


def _untested(model: EquationOfState | ViscosityModel, oil: Lubricant) -> Note:
    template = "The {model} was tuned on {tuned_on} oils, not on {family}."
    names = {"model": model.label, "tuned_on": " and ".join(model.families), "family": oil.family}
    return Note(Kind.ESTIMATE, template, **names)


def _immiscibility(refrigerant: Refrigerant, oil: Lubricant) -> list[Note]:
    family = registry.find("family", oil.family)
    if not family or not family.immiscible.intersection(refrigerant.components):
        return []
    template = (
        "{refrigerant} and {family} oils are known to be immiscible: oil can also be trapped in "
        "receivers and evaporators, which no riser limit covers."
    )
    return [Note(Kind.PRACTICE, template, refrigerant=refrigerant.name, family=family.name)]
