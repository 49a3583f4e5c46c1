"""Buttons that make a computed figure the booked one."""

from collections.abc import Sequence
from functools import partial

from frps_desktop.base.language import Text, tr
from frps_desktop.engine.provisions.balance_sheet import ProvisionLine
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.study.session import Session
from frps_desktop.ui.widgets.basic import ResultCard, button, clear, column, label, row


class AdoptionCard(ResultCard):
    """A card that offers to book each computed figure. It is hidden while they are all booked."""

    def __init__(self, session: Session) -> None:
        self._session, self._lines = session, column()
        self._lines.setSpacing(4)
        hint = tr(
            "Adopting does not move own funds: carry the charge to retained earnings on the Margin page."
        )
        super().__init__(tr("Adopt a computed figure"), self._lines, label(hint, "muted"))
        self.hide()

    def show_lines(self, lines: Sequence[ProvisionLine]) -> None:
        clear(self._lines)
        adoptable = [line for line in lines if line.adoption]
        self.setHidden(not adoptable)
        for line in adoptable:
            text = tr("{name}: {value}", name=line.label, value=line.computed)
            if line.booked:
                text = tr(
                    "{name}: {computed} instead of {booked}",
                    name=line.label,
                    computed=line.computed,
                    booked=line.booked,
                )
            adopt = button(tr("Adopt"), partial(self._adopt, line))
            adopt.setObjectName(f"adopt {line.name}")
            adopt.setAccessibleName(tr("{name}: {value}", name=tr("Adopt"), value=line.label))
            # A figure from before the last edit must not be booked.
            adopt.setEnabled(self._session.is_editable and not self._session.is_stale)
            entry = row(adopt)
            entry.addWidget(label(text), 1)
            self._lines.addLayout(entry)

    def _adopt(self, line: ProvisionLine) -> None:
        with boxes.telling_refusals(self):
            self._session.edit(line.adoption, Text("Adopt “{label}”", label=line.label))
