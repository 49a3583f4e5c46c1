"""A canton's assets: its inventory, and what it is made of."""

from pathlib import Path

from frps_desktop.base.language import Text, tr
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.engine.assets.composition import Composition
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.provisions import PART
from frps_desktop.reports.blocks import Table
from frps_desktop.reports.inputs import assets as report
from frps_desktop.ui.dialogs.importing import import_dataset
from frps_desktop.ui.pages.dataset_card import DatasetCard
from frps_desktop.ui.widgets.basic import Tabs
from frps_desktop.ui.widgets.blocks import Blocks
from frps_desktop.ui.widgets.messages import MessageList
from frps_desktop.ui.widgets.page import Page, PageEntry
from frps_desktop.ui.widgets.verdict import VerdictCard


class AssetsPage(Page):
    def build(self) -> None:
        need = tr(
            "This canton has no assets yet. Import its inventory, or drop the file here: S.06.02 is read too."
        )
        self.verdict = VerdictCard()
        self.messages = MessageList(self.session)
        self.inventory = DatasetCard(self, Assets, need, most_rows=14)
        self.plots = Blocks()
        self.tabs = Tabs((tr("Inventory"), self.inventory), (tr("Allocation and plots"), self.plots))
        self.add(self.verdict, self.messages, self.tabs)
        self._composition: Composition | None = None
        self._table: Table | None = None

    def drop(self, path: Path) -> bool:
        import_dataset(self, Assets, path)
        return True

    def refresh(self) -> None:
        session, provisions = self.session, self.session.result(PART)
        composition = provisions.assets.get(self.canton) if provisions else None
        if composition is not self._composition:
            self._composition, self._table = (
                composition,
                report.inventory_table(composition) if composition else None,
            )
        self.messages.show_messages(self.own(session.problems()), self.own(session.warnings()))
        self.verdict.show_verdict(report.verdict_of(composition) if composition else None)
        self.inventory.refresh(self._table)
        self.tabs.setTabEnabled(1, composition is not None)
        if provisions is None or composition is None:
            self.plots.show_blocks([])
            return
        liabilities = session.result(LIABILITIES)
        members = liabilities.cantons[self.canton] if liabilities else None
        self.plots.show_blocks(
            [
                report.allocation_table(composition),
                report.allocation_chart(composition),
                report.durations_chart(
                    composition, members.duration if members and members.pm.value else None
                ),
                report.ladder_chart(
                    composition, provisions.cantons[self.canton].payments, session.closing.year
                ),
            ]
        )


PAGE = PageEntry("assets", Text("Assets"), AssetsPage, per_canton=True, keys=("assets*",), guide="50")
