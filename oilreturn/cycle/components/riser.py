"""The TESPy component."""

import functools
import math
from dataclasses import replace
from typing import Any

from tespy.components import Valve
from tespy.components.component import component_registry
from tespy.tools.data_containers import ComponentMandatoryConstraints as Constraint
from tespy.tools.data_containers import ComponentProperties as Property
from tespy.tools.logger import get_logger

from ...errors import ModelError, OilReturnError, collect_warnings, warn
from ...files.documents import require_version
from ...files.units import SI, Display
from ...flow.circulation import DEFAULT_OCR, after_separator
from ...flow.limit import DEFAULT_CRITERION, DEFAULT_FRICTION, flow_models
from ...flow.piping import Piping
from ...flow.riser import Flow, flow_without_rise, riser_flow
from ...flow.state import LineState
from ...fluids.refrigerant import Refrigerant, named
from ...mixing.mixture import Mixture
from ...models import Stream
from ...models.film import Film
from ...notes import Kind, Note
from .. import internals
from ..specs import Spec
from . import riser_parameters as table
from .inlet import Inlet, MixtureInlet, films, fluids_of, inlet_of

LARGEST_DROP = 0.5
"""The share of its inlet pressure beyond which a line is refused."""


@component_registry
class Riser(internals.HookedComponent):
    """A gas line in which the vapour has to carry the oil, as a TESPy component.

    Parameters are in the network's units. Without any length or fitting, the line has no pressure
    drop and leaves the cycle untouched.

    Parameters
    ----------
    label : str
        As of any TESPy component.
    D : float or "var"
        The riser's inner diameter. With ``"var"`` and a `margin`, the solver finds it.
    oil : str, path or Oil
        A name, an oil file or an Oil.
    ocr : float, default 0.03
        The oil's share of the total mass flow, as it leaves the compressor.
    separator_efficiency : float, optional
        The share of that oil which a separator upstream takes out.
    L : float, optional
        The height. A negative one runs downhill, and 0 beside `L_horizontal` is a horizontal
        line. Neither has a limit, so the margins are infinite.
    L_horizontal, D_horizontal : float, optional
        The length of the horizontal runs, and their inner diameter if it is not the riser's.
    D_second : float, optional
        The inner diameter of the large riser of a double riser. `D` is then the small one, and
        `margin` that of the small one alone, which is what limits the load.
    fittings : dict, optional
        Counts by name, such as ``{"elbow": 4, "trap": 1}``.
    L_equivalent : float, optional
        A length of horizontal pipe that stands for other fittings.
    roughness : float, default 0
        Of the wall.
    dp : float, optional
        Unset, it is the pressure drop with oil, which is an estimate. Set, it replaces that.
    margin : float, optional
        The mass flow over the film-reversal limit. Unset, it is a result. Set, it is an equation.
    eos, viscosity, friction, criterion : str or model, optional
        The models, or their names. Each solve uses them, and the oil, as they are then.
    film_density, film_viscosity, w, vapor_density, vapor_viscosity : float, optional
        Results, in kg/m3, Pa s and as a mass fraction. Set the first two or more, or all with
        ``film=Film(...)``, and they replace the oil.

    Attributes
    ----------
    velocity
        Of the vapour over the whole cross-section at the inlet, in the network's unit of speed.
    jacobs_margin, critical_mass_flow
        The flow over that at the Jacobs limit, and the refrigerant's flow at a `margin` of 1.
    dp_dry, film_thickness
        The oil-free pressure drop of the same line, and the film's thickness in the riser.
    critical_mass_flux
        Of refrigerant and oil together at a `margin` of 1, in kg/(m2 s).
    oil_retention, oil_held
        The oil in each m of the vertical part, and in the whole line, in kg.
    film : Film
        The oil film of the last solve, in SI units.
    flow : Flow
        What `riser_flow` gives for that solve.
    state : LineState
        The whole line in that solve, from which the results come.
    notes : tuple of Note
        Every warning and remark of that solve.
    refusal : str or None
        Why the riser refused the solve, if it did.

    Notes
    -----
    The equations are h_out = h_in and p_out = p_in - dp. A set margin adds
    m = margin * m_critical, with m_critical from `critical_flow` at the inlet's state.
    """

    def __init__(self, label: str, **parameters: Any) -> None:
        self.film: Film | None = None
        self.flow: Flow | None = None
        self.state: LineState | None = None
        self.notes: tuple[str, ...] = ()
        self.refusal: Note | None = None
        self._known: tuple[tuple[Any, ...], Inlet] | None = None
        super().__init__(label, **parameters)

    @staticmethod
    def inlets() -> list[str]:
        return ["in1"]

    @staticmethod
    def outlets() -> list[str]:
        return ["out1"]

    @property
    def refrigerant(self) -> Refrigerant:
        """The connection's."""
        return named(self._fluids())

    @property
    def has_own_film(self) -> bool:
        """Whether the user gives the film's properties, so that there is no `mixture`."""
        return bool(self.film_density.is_set and self.film_viscosity.is_set)

    @property
    def mixture(self) -> Mixture:
        """The connection's refrigerant with this riser's oil and models."""
        inlet = self._inlet()
        if not isinstance(inlet, MixtureInlet):
            raise OilReturnError(f"Riser {self.label!r} has a film of your own, and so no mixture.")
        return inlet.mixture

    @property
    def pipe(self) -> dict[str, Any]:
        """The ocr, friction and criterion in force, as keywords for `critical_flow`."""
        return {
            "ocr": self._ocr(),
            "friction": self._chosen("friction") or DEFAULT_FRICTION,
            "criterion": self._chosen("criterion") or DEFAULT_CRITERION,
        }

    @property
    def ocr_is_assumed(self) -> bool:
        """Whether the user gave no OCR."""
        return not self.ocr.is_set

    @property
    def lengths(self) -> tuple[float, float]:
        """The height and the length of the horizontal runs in m."""
        return self._given("L", 0.0), self._given("L_horizontal", 0.0)

    @property
    def rises(self) -> bool:
        """Whether oil has to go up. A horizontal or downhill line sets no minimum flow."""
        if not self.L.is_set:
            return True
        has_horizontal_runs = self.L_horizontal.is_set and self.L_horizontal.val > 0
        return bool(self.L.val > 0 or (self.L.val == 0 and not has_horizontal_runs))

    @property
    def piping(self) -> Piping:
        """The line as built, in SI units."""
        return Piping(
            *self.lengths,
            horizontal_bore=self._given("D_horizontal", None),
            fittings=tuple((self._chosen("fittings") or {}).items()),
            equivalent_length=self._given("L_equivalent", 0.0),
            roughness=self._given("roughness", 0.0),
            second_bore=self._given("D_second", None),
        )

    @property
    def line(self) -> dict[str, Any]:
        """The same for a single riser, as a dictionary."""
        return {
            **dict(zip(("height", "level"), self.lengths, strict=True)),
            "level_bore": self._given("D_horizontal", None),
            "fittings": self._chosen("fittings"),
            "equivalent_length": self._given("L_equivalent", 0.0),
            "roughness": self._given("roughness", 0.0),
        }

    @property
    def has_loss(self) -> bool:
        """Whether the pressure drop is calculated."""
        parts = self.L, self.L_horizontal, self.L_equivalent, self.fittings
        return not self.dp.is_set and any(part.is_set and part.val for part in parts)

    @property
    def models(self) -> list[Any]:
        """The eos and viscosity (unless the film is given), friction and criterion last used."""
        mixing = [] if self.has_own_film else [self.mixture.eos, self.mixture.viscosity]
        return [*mixing, self._friction, self._criterion]

    def describe(self, show: Display = SI) -> str:
        """The riser of the last solve, in a line for a report."""
        known = self._inlet().refrigerant
        fluid = known.name if known else " + ".join(self._fluids())
        oil = "oil in a given film" if self.has_own_film else self.mixture.oil.name
        line = table.describe_line(self.D.val_SI, self.piping, show)
        ocr = f"{100 * self._given('ocr', DEFAULT_OCR):g} % of {oil}"
        if self.ocr_is_assumed:
            ocr += " (OCR assumed)"
        if self.separator_efficiency.is_set:
            ocr += f", {100 * self._ocr():.2g} % after the oil separator"
        return f"{fluid} with {ocr}; {line}"

    def get_parameters(self) -> dict[str, Any]:
        return table.containers(
            margin=Property(
                quantity="ratio",
                min_val=1,
                max_val=math.inf,
                num_eq_sets=1,
                func=self.margin_func,
                deriv=self.forward_differences(self.margin_func, 1e-3),
                dependents=self.margin_dependents,
                description="mass flow over the lowest that returns the oil",
            ),
            dp=Property(
                quantity="pressure_difference",
                num_eq_sets=1,
                structure_matrix=self.dp_structure_matrix,
                func_params={"dp": "dp"},
                description="pressure drop by friction and height",
            ),
        )

    def get_variables(self) -> dict[str, Any]:
        if "D" in self.offdesign and not self.bypass:
            Spec(self, "D").follow_lists(may_vary=self.margin.is_set)
        return super().get_variables()

    def get_mandatory_constraints(self) -> dict[str, Any]:
        constraints = self.get_bypass_constraints()
        if self.dp.is_set:
            del constraints["pressure_constraints"]
        elif self.has_loss:
            constraints["pressure_constraints"] = Constraint(
                num_eq_sets=1,
                func=self.pressure_loss_func,
                deriv=self.forward_differences(self.pressure_loss_func, 1e-3),
                dependents=self.pressure_loss_dependents,
                description="pressure drop by friction and height",
            )
        return constraints

    def get_bypass_constraints(self) -> dict[str, Any]:
        constraints = super().get_mandatory_constraints()
        for name, variable in (("pressure", "p"), ("enthalpy", "h")):
            constraints[f"{name}_constraints"] = Constraint(
                num_eq_sets=1,
                structure_matrix=self.variable_equality_structure_matrix,
                func_params={"variable": variable},
                description=f"{name} equality constraint",
            )
        return constraints

    def get_plotting_data(self) -> dict[int, dict[str, Any]]:
        """A line of constant enthalpy, as of a valve, for TESPy's diagrams."""
        return Valve.get_plotting_data(self)

    def margin_func(self) -> float:
        """0 = m - margin m_critical, which is linear in the flow and safe for a negative one."""
        critical = self._trial("limit_flow", self._present_film(), self.D.val_SI, 1.0)
        return self.inl[0].m.val_SI - self.margin.val_SI * critical

    def margin_dependents(self) -> list[Any]:
        return [self.inl[0].m, self.inl[0].p, self.inl[0].h, self.D]

    def pressure_loss_func(self) -> float:
        """0 = p_in - p_out - loss. Past half the inlet pressure, where a converged result is
        refused, the loss levels off so that a wild iterate leaves a positive outlet pressure."""
        inlet, mass_flow = self.inl[0], max(abs(self.inl[0].m.val_SI), 1e-7)
        loss = self._trial("pressure_drop", self._present_film(), self.D.val_SI, mass_flow)
        half = LARGEST_DROP * inlet.p.val_SI
        if loss > half:
            loss = half * (1 + 0.5 * math.tanh(2 * math.log(loss / half)))
        return inlet.p.val_SI - self.outl[0].p.val_SI - loss

    def pressure_loss_dependents(self) -> list[Any]:
        return [*self.margin_dependents(), self.outl[0].p]

    def set_attr(self, **keywords: Any) -> None:
        try:
            keywords = table.plain(keywords)
        except OilReturnError as error:
            raise OilReturnError(self._about(error.note)) from None
        if "D" in keywords:  # unless a solve has finished, TESPy's variable would shadow the bore
            self.D.detach()
        super().set_attr(**keywords)
        if "margin" in keywords:
            self.after_clearing()
            if self.margin.is_set:  # set, it is saved and restored with the specifications
                asked = [self.margin.val, self.margin.unit]
                self.stored.accept({"version": table.EXPORT_VERSION, "margin": asked})

    def after_clearing(self) -> None:
        self.stored.set_attr(val={"version": table.EXPORT_VERSION}, is_set=False)

    def before_solve(self) -> None:
        # A solve that fails must not leave the last one's results looking current.
        self.film, self.flow, self.notes, self.refusal = None, None, (), None
        self.state, self._is_prepared = None, False
        # The models may change, so their results are kept for this solve or study alone.
        self._trial = functools.lru_cache(16)(self._at_iterate)
        self._film = films()
        results = [name for name in table.OUTPUTS if not self.parameters[name].is_set]
        for name in results:
            self.parameters[name].val = self.parameters[name].val_SI = math.nan
        network = internals.network_of(self)
        internals.outdate_tables(network)
        if not self.bypass:
            try:
                self._prepare(network.units)
                self._is_prepared = True
            except OilReturnError as error:
                self._refuse(error)

    def calc_results(self, units: Any) -> tuple[bool, bool]:
        if not self.bypass and self._is_prepared:
            self.refusal = None  # a mistake at an iterate is none, if the solution is sound
            try:
                self._add_results()
            except OilReturnError as error:
                self._refuse(error)
        if self.refusal:
            warn(self.refusal)
            return False, False  # which TESPy makes status 2
        return super().calc_results(units)

    def _refuse(self, error: OilReturnError) -> None:
        """Raise, with the network marked as failed; in TESPy's sweeps, let it fail quietly."""
        self.refusal = self._about(error.note)
        if not internals.in_sweep():
            network = internals.network_of(self)
            network.status = max(network.status, 2)
            internals.blank_tables(network)
            restated = error.restated(self.refusal)
            raise restated from restated.__cause__

    def _prepare(self, units: Any) -> None:
        require_version(self.stored.val, table.EXPORT_VERSION)
        if not self.D.is_set:
            raise OilReturnError("D is missing. Give the inner diameter, or D='var' with a margin.")
        if self.D.is_var and math.isnan(self.D.val):
            self.D.val_SI = 0.02
            self.D.set_val_from_SI(units)
        if "margin" in self.offdesign and self.margin.is_set and "margin" in self.stored.val:
            # TESPy has just replaced the margin that the user asked for with the design point's.
            value, unit = self.stored.val["margin"]
            self.margin.set_attr(val=value, unit=unit)
            self.margin.set_SI_from_val(units)
        table.require_possible(self.parameters)
        self._require_rise()
        with collect_warnings() as self._cautions:
            pipe = self.pipe
            self._friction, self._criterion = flow_models(pipe["friction"], pipe["criterion"])
        self._cautions += table.dropped(self.parameters, self.design + self.offdesign)
        if len(self.inl[0].fluid.val) == 1:  # a mixture's composition is not settled yet
            self._inlet()
        else:
            self._own_film()

    def _require_rise(self) -> None:
        """Refuse what only a line that rises can have."""
        if self.margin.is_set and not self.rises:
            raise OilReturnError(
                "margin is set, but the line does not rise, so oil returns at any flow. Unset "
                "margin, or give a height L above zero."
            )
        if self.D_second.is_set and not self.lengths[0]:
            raise OilReturnError("D_second is set, but the line does not rise: give its height L.")
        if self.D_second.is_set and self.D_second.val_SI < self.D.val_SI * (1 - 1e-9):
            raise OilReturnError(
                "D_second is narrower than D. In a double riser, D is the small riser, which "
                "works alone at low load: exchange the two."
            )

    def _add_results(self) -> None:
        inlet, vapor = self.inl[0], self._inlet()
        vapor.require_dry(inlet)
        film, mass_flow = self._film(vapor, inlet, inlet.p.val_SI, inlet.h.val_SI), inlet.m.val_SI
        with collect_warnings():  # they come back in the notes
            flow = self._flow(film, mass_flow)
        state = self._state(film, self.D.val_SI, mass_flow)
        state.knowing(limit_flow=flow.limit.mass_flow, thick_film_credit=flow.thick_film_credit)
        notes = [*flow.notes, *self._cautions]
        if not self.dp.is_set:
            notes += self._check_drop(state.pressure_drop / inlet.p.val_SI)
        results = {
            "margin": state.margin,
            "jacobs_margin": state.jacobs_margin,
            "velocity": flow.velocity * (state.small_flow / mass_flow),
            "dp": inlet.p.val_SI - self.outl[0].p.val_SI,
            "dp_dry": state.dry_drop,
            "critical_mass_flow": flow.limit.mass_flow,
            "critical_mass_flux": flow.limit.mass_flux,
            "film_thickness": flow.film_thickness,
            "oil_retention": flow.oil_retention,
            "oil_held": state.oil_retention,
            **{name: getattr(film, field) for name, field in table.FILM_FIELDS.items()},
        }
        for name, value in results.items():
            self.parameters[name].val_SI = value
        self.film, self.flow, self.state, self.notes = film, flow, state, tuple(notes)
        for note in self.notes:
            if note not in vapor.remarks:
                warn(self._about(note))

    def _flow(self, film: Film, mass_flow: float) -> Flow:
        D, pipe = self.D.val_SI, self.pipe
        if self.rises:
            return riser_flow(film, D, mass_flow, **pipe)
        if not self.L.val_SI:
            D = self._given("D_horizontal", D)
        return flow_without_rise(
            film, D, mass_flow, pipe["ocr"], pipe["friction"], is_downhill=self.L.val_SI < 0
        )

    def _check_drop(self, share: float) -> list[Note]:
        """Of the pressure drop with oil, as a share of the inlet pressure."""
        if share > LARGEST_DROP:
            template = (
                "With D = {D:diameter} the line would lose {share:.0%} of the inlet pressure at "
                "this flow, by the estimate with oil. Choose a wider pipe."
            )
            if self.ocr_is_assumed:
                template += " Or give the ocr: the assumed 3 % may be far too high."
            raise OilReturnError(Note(Kind.NO_SOLUTION, template, D=self.D.val_SI, share=share))
        if share <= 0.1:
            return []
        template = (
            "The line loses {share:.0%} of its pressure, by the estimate with oil. The model takes "
            "the vapour as incompressible, which understates so large a drop."
        )
        return [Note(Kind.OUTSIDE_RANGE, template, share=share)]

    def _own_film(self) -> dict[str, float]:
        """The properties that the user gives in place of an oil."""
        singly = {name: self._given(name, None) for name in table.FILM_FIELDS}
        return table.own_properties(singly, None, self.oil.get_val() if self.oil.is_set else None)

    def _fluids(self) -> dict[str, float]:
        fluids = fluids_of(self.inl[0]) if getattr(self, "inl", None) else {}
        if not fluids:
            raise OilReturnError(f"Riser {self.label!r} has no fluid yet: solve its network first.")
        return fluids

    def _inlet(self) -> Inlet:
        """That of the present fluid and settings."""
        own, oil, fluids = self._own_film(), self.oil.get_val(), self._fluids()
        models = {kind: self._chosen(kind) for kind in ("eos", "viscosity")}
        key = fluids, own, oil, models
        if self._known is None or self._known[0] != key:
            with collect_warnings():  # they come back in the film's notes
                self._known = key, inlet_of(fluids, own, oil=table.as_oil(oil), **models)
        return self._known[1]

    def _present_film(self) -> Film:
        """That of the solver's iterate if it has one, and otherwise that of a nearby state.

        The solver passes through impossible states. A residual only has to lead it out of them;
        the converged state is always judged by its own film.
        """
        if not self._is_prepared:
            raise OilReturnError(self.refusal)  # which TESPy makes status 99
        inlet, vapor = self.inl[0], self._inlet()
        try:
            film = self._film(vapor, inlet, inlet.p.val_SI, inlet.h.val_SI)
            if film.w < 1 - self._ocr() and film.vapor_density < film.density:
                return film
        except OilReturnError as error:
            if isinstance(error, ModelError):
                self._suspect(error)
        return vapor.stand_in(inlet.p.val_SI)

    def _ocr(self) -> float:
        ocr = self._given("ocr", DEFAULT_OCR)
        if self.separator_efficiency.is_set:
            return after_separator(ocr, self.separator_efficiency.val_SI)
        return ocr

    def _state(self, film: Film, D: float, mass_flow: float) -> LineState:
        stream, models = Stream.of(film, D, self._ocr()), (self._friction, self._criterion)
        return LineState(self.piping, stream, mass_flow, *models, self.rises, film)

    def _at_iterate(self, figure: str, film: Film, D: float, mass_flow: float) -> float:
        """A figure of the line. Where the models fail, the default ones lead the solver on: TESPy
        would swallow an error, and the solution is judged by the user's models in any case."""
        state = self._state(film, max(D, table.SMALLEST_BORE / 2), mass_flow)
        try:
            return getattr(state, figure)
        except OilReturnError as error:
            friction, criterion = flow_models(DEFAULT_FRICTION, DEFAULT_CRITERION)
            value = getattr(replace(state, friction=friction, criterion=criterion), figure)
            self._suspect(error)
            return value

    def _suspect(self, error: OilReturnError) -> None:
        """A model has failed at an iterate. That is the reason, should the solve not converge."""
        if not self.refusal:
            self.refusal = self._about(error.note)
            get_logger().warning("%s", self.refusal)

    def _about(self, note: str) -> Note:
        return Note.of(note).about(f"Riser {self.label!r}")

    def _given(self, name: str, default: Any) -> Any:
        return self.parameters[name].val_SI if self.parameters[name].is_set else default

    def _chosen(self, name: str) -> Any:
        return self.parameters[name].val if self.parameters[name].is_set else None
