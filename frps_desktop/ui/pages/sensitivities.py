"""The sensitivities: they run on request, and their results stay until the next run."""

from functools import partial

from PySide6.QtWidgets import QGraphicsOpacityEffect, QWidget

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text, Words, tr
from frps_desktop.closing.model import Closing
from frps_desktop.engine import stress
from frps_desktop.engine.sensitivities import PART, Sensitivities
from frps_desktop.reports.sensitivities import allocation, breaking_points, cases
from frps_desktop.reports.sensitivities import summary as report
from frps_desktop.ui.page import Page, PageEntry
from frps_desktop.ui.pages.sensitivities_variants import VariantList
from frps_desktop.ui.widgets.basic import Tabs, button, column, label, panel, row, say, side_by_side
from frps_desktop.ui.widgets.blocks import Blocks
from frps_desktop.ui.widgets.editors import ChoiceEditor
from frps_desktop.ui.widgets.form import Form
from frps_desktop.ui.widgets.grids import MappingGrid
from frps_desktop.ui.widgets.messages import MessageList
from frps_desktop.ui.widgets.verdict import VerdictCard

BREAKING, VARIANTS, STUDIES, TORNADO, ALLOCATION = range(5)

_BASE = ("sensitivities",)
_STALE_OPACITY = 0.45


class SensitivitiesPage(Page):
    def build(self) -> None:
        session = self.session
        self._shown: object = None
        self.run_button = button(tr("Calculate"), self.run, "primary")
        self.cancel_button = button(tr("Cancel"), partial(session.tasks.cancel, PART.name))
        self.title_row.addWidget(self.cancel_button)
        self.title_row.addWidget(self.run_button)
        self.state, self.messages = label(), MessageList(session)
        self.verdict, self.optimum = VerdictCard(), VerdictCard(figures_across=3)
        self.breaking, self.compared, self.studies, self.paths, self.allocation = (
            Blocks(most_rows=20) for _ in range(5)
        )
        self.tornado = Blocks(charts_across=1)
        self.variants, self.study = VariantList(session), ChoiceEditor({})
        self.study.setAccessibleName(tr("Study"))
        self.study.committed.connect(self._show_paths)
        self._study_bar = panel(row(label(tr("Year by year"), wrap=False), self.study, None))
        self._results: list[QWidget] = [
            panel(self.verdict, self.breaking),
            panel(self.compared),
            panel(self.studies, self._study_bar, self.paths),
            panel(self.tornado),
            panel(self.optimum),
            panel(self.allocation),
        ]
        breaking, compared, studies, tornado, optimum, allocation = self._results
        self.tabs = Tabs(
            (tr("Breaking points"), breaking),
            (tr("Variants"), column(self.variants, compared)),
            (tr("Studies"), column(studies, self._study_settings())),
            (tr("Tornado"), tornado),
            (tr("Allocation"), column(side_by_side(self._allocation_settings(), optimum), allocation)),
        )
        self.add(self.state, self.messages, self.tabs)

    def _study_settings(self) -> QWidget:
        session, market = self.session, (*_BASE, "market")
        rates = Form(session, tr("Another year's market rates"), _BASE, ["market_name"])
        others = Form(session, "", market)
        self.other_year = ChoiceEditor({})
        self.other_year.setAccessibleName(tr("Closing year"))
        self.take_button = button(tr("Take its rates"), self.take_rates)
        self._take_bar = panel(row(self.other_year, self.take_button, None))
        hint = label(
            tr("Give any of these rates to add that study. The others keep this closing's."), "muted"
        )
        rates.body.insertWidget(1, hint)
        rates.body.insertWidget(2, self._take_bar)
        left = column(Form(session, tr("Horizon"), _BASE, ["horizon"]), rates, others)
        return side_by_side(
            left, MappingGrid(session, (*market, "tec"), tr("Maturity (years)"), visible_rows=8)
        )

    def _allocation_settings(self) -> Form:
        names = ["allocation_canton", "allocation_move", "capital_limit"]
        choices = {"allocation_canton": self._cantons()}
        self._allocation = Form(
            self.session, tr("Allocation"), _BASE, names, derived=self._add_on, choices=choices
        )
        return self._allocation

    def _cantons(self) -> dict[int | None, Words]:
        return {None: Text("Whole fund")} | {each.number: each.title for each in self.session.closing.canton}

    def _add_on(self, name: str) -> float | None:
        tests = self.session.result(stress.PART)
        return tests.without_gains.add_on.value if tests and name == "capital_limit" else None

    def take_rates(self) -> None:
        session, year = self.session, self.other_year.value()

        def store(other: Closing) -> None:
            rates = other.document().get("market")
            if not rates:
                raise InputError(Text("Closing {year} has no market rates.", year=year))
            session.edit({(*_BASE, "market"): rates, (*_BASE, "market_name"): str(year)})

        load = partial(session.study.load, year)
        session.tasks.start("other rates", Text("Reading the study"), load, store, owner=self)

    def run(self) -> None:
        self.session.run_on_request(PART.name)

    def refresh(self) -> None:
        session, closing = self.session, self.session.closing
        requested, is_running = session.requested.get(PART.name), session.tasks.is_running(PART.name)
        is_stale = requested is not None and requested.is_stale(closing)
        self.run_button.setEnabled(not is_running)
        self.cancel_button.setVisible(is_running)
        self._refresh_settings()
        if is_running:
            say(self.state, tr("Calculating. You can go on working meanwhile."), "muted")
        elif requested is None:
            say(self.state, tr("Not calculated yet. Calculate fills in every tab of this page."), "muted")
        else:
            stale = tr("These results are out of date, and are left out of the exports. Calculate again.")
            say(self.state, stale if is_stale else "", "warning")
        warnings = [each for each in requested.warnings if each.key == PART.name] if requested else []
        on_variants = [each for each in session.warnings() if each.key.startswith("variant.")]
        doubts = [*on_variants, *(Message(each.text) for each in warnings)]
        self.messages.show_messages(session.refusal(PART.name), doubts)
        for each in self._results:
            each.setHidden(requested is None)
            if is_stale != bool(each.graphicsEffect()):
                effect = QGraphicsOpacityEffect(each, opacity=_STALE_OPACITY) if is_stale else None
                each.setGraphicsEffect(effect)  # type: ignore[arg-type]
        if requested and requested.value is not self._shown:
            self._show(requested.value)

    def _refresh_settings(self) -> None:
        session = self.session
        years = [year for year in reversed(session.years) if year != session.closing.year]
        self.other_year.set_choices({year: tr("Closing {year}", year=year) for year in years})
        self._take_bar.setHidden(not years or not session.is_editable)
        cantons = self._allocation.rows["allocation_canton"].editor
        if isinstance(cantons, ChoiceEditor):
            cantons.set_choices(self._cantons())

    def _show(self, found: Sensitivities) -> None:
        self._shown, study = found, found.allocation
        self.verdict.show_verdict(report.verdict_of(found))
        sweeps = (breaking_points.sweep_chart(found, sweep) for sweep in found.sweeps)
        self.breaking.show_blocks([breaking_points.breaking_table(found), *sweeps])
        self.compared.show_blocks([cases.variants_table(found), cases.variants_chart(found)])
        by_product = (cases.products_table(found, worst) for worst in (False, True))
        self.studies.show_blocks([cases.studies_table(found), *by_product])
        self.study.set_choices({case.name: case.label for case in found.studies if case.tests})
        self._show_paths()
        self.tornado.show_blocks([*cases.tornado_charts(found), cases.tornado_table(found)])
        self.optimum.show_verdict(allocation.allocation_verdict(study) if study else None)
        charts = allocation.allocation_charts(found, study) if study else []
        self.allocation.show_blocks([*charts, allocation.allocation_table(found, study) if study else None])

    def _show_paths(self) -> None:
        found = self._shown
        assert isinstance(found, Sensitivities)
        chosen = [case for case in found.studies if case.name == self.study.value()]
        self._study_bar.setHidden(not chosen)
        self.paths.show_blocks(
            [cases.shortfalls_chart(found, case) for case in (found.base, *chosen) if chosen]
        )


PAGE = PageEntry(
    "sensitivities",
    Text("Sensitivities"),
    60,
    SensitivitiesPage,
    keys=("sensitivities*", "variant*"),
    guide="70",
)
