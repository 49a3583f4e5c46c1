"""An open study: the bar with the closing's year and state, the tree, and the page."""

from functools import partial

from PySide6.QtWidgets import QFrame, QStackedWidget, QWidget

from frps_desktop.base.language import tr
from frps_desktop.ui.navigation import Navigation, Place
from frps_desktop.ui.page import Page, canton_of_key, entry_for_key, page_entries, page_of
from frps_desktop.ui.session import CALCULATE, Session
from frps_desktop.ui.tab_order import order_tab_stops
from frps_desktop.ui.turns import in_a_later_turn
from frps_desktop.ui.widgets.basic import button, column, label, row, say, tooltip
from frps_desktop.ui.widgets.editors import ChoiceEditor
from frps_desktop.ui.years.bar import StateTools, state_of
from frps_desktop.ui.years.notes import NoteDialog, NoteStrip

HOME: Place = ("overview", None)


class Workspace(QWidget):
    def __init__(self, session: Session, place: Place = HOME) -> None:
        super().__init__()
        self.session, self.place = session, place
        self._pages: dict[Place, Page] = {}
        self._shape: object = None
        self._is_opening = False
        self.navigation = Navigation()
        self._stack = QStackedWidget()
        self._blank = QWidget()
        self._stack.addWidget(self._blank)
        self.note = NoteStrip()
        beside = column(self.note, self._stack)
        below = row(self.navigation, beside)
        layout = column(self._bar(), below)
        for each in (beside, below, layout):
            each.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.navigation.chosen.connect(self.open_page)
        session.page_wanted.connect(self.open_page)
        session.key_wanted.connect(self.show_key)
        session.changed.connect(self._refresh)
        session.unsaved.changed.connect(self._count_unsaved)
        self._count_unsaved()
        self._refresh()

    def _bar(self) -> QFrame:
        self._fund = label(role="heading")
        self.year = ChoiceEditor({})
        self.year.setAccessibleName(tr("Closing year"))
        self.year.committed.connect(self._choose_year)
        self.state = label(role="muted", wrap=False)
        self.freshness = label(wrap=False)
        self._recalculate = button(tr("Recalculate"), self.session.recalculate, "link")
        self.state_tools = StateTools(self.session, self.open_note)
        self.unsaved = button("", self._show_unsaved, "link")
        self.tools = row(self.unsaved, self.state_tools)
        layout = row(self.year, self.state, self._fund, self.freshness, self._recalculate, self.tools)
        layout.setStretch(2, 1)
        layout.setSpacing(14)
        layout.setContentsMargins(12, 6, 12, 6)
        bar = QFrame()
        bar.setProperty("role", "bar")
        bar.setLayout(layout)
        return bar

    def _choose_year(self) -> None:
        """The list names the year whose figures are on the page, even if the other cannot be read."""
        year = self.year.value()
        self.year.show_value(self.session.closing.year)
        self.session.select_year(year)

    def _count_unsaved(self) -> None:
        unsaved = self.session.unsaved
        self.unsaved.setText(f"✕ {tr('Not saved: {count}', count=len(unsaved.inputs))}")
        self.unsaved.setToolTip(tooltip(unsaved.sentence))
        self.unsaved.setHidden(not unsaved.inputs)

    def _show_unsaved(self) -> None:
        widget = next(iter(self.session.unsaved.inputs))
        for place, page in self._pages.items():
            if page is page_of(widget):
                self.show_page(*place).focus_on(widget)

    @property
    def page(self) -> Page:
        if self._is_blank:
            self._show_place(self.place)
        return self._pages[self.place]

    @property
    def _is_blank(self) -> bool:
        return self._stack.currentWidget() is self._blank

    def open_page(self, name: str, canton: int | None = None, key: str = "") -> None:
        """It is made, filled and shown in separate turns of the event loop, while the last page stays."""
        place = self._existing((name, canton))
        self._is_opening = True
        self.navigation.select(place)
        step = partial(self._step_towards, place, key)
        step() if self._is_in_view(place) else in_a_later_turn(self, step, first=True)

    def _is_in_view(self, place: Place) -> bool:
        return place == self.place and not self._is_blank

    def _step_towards(self, place: Place, key: str) -> None:
        if not self._is_opening:
            return
        place = self._existing(place)
        if place not in self._pages:
            self._make_page(place)
        elif self._is_in_view(place) or not self._pages[place].step_towards_ready():
            page = self.show_page(*place)
            if key:
                page.reveal(key)
            return
        in_a_later_turn(self, partial(self._step_towards, place, key), first=True)

    def show_page(self, name: str, canton: int | None = None) -> Page:
        """At once."""
        self._is_opening = False
        self._show_place((name, canton))
        return self.page

    def _existing(self, place: Place) -> Place:
        return place if place in self.navigation.items else HOME

    def _make_page(self, place: Place) -> None:
        entry = page_entries()[place[0]]
        self._pages[place] = entry.page(self.session, entry, place[1], self._stack)
        self._stack.addWidget(self._pages[place])

    def _show_place(self, place: Place) -> None:
        self.place = self._existing(place)
        if self.place not in self._pages:
            self._make_page(self.place)
        page = self._pages[self.place]
        page.finish_building()
        self._stack.setCurrentWidget(page)
        # What was begun on this year's page would end in the other year.
        page.setEnabled(self.session.coming_year is None)
        if not self._is_opening:
            self.navigation.select(self.place)
        self._refresh_tools()

    def _refresh_tools(self) -> None:
        self.state_tools.setEnabled(self.session.coming_year is None)
        note = self.session.notes.get(self.place, "")
        self.note.show_note(note)
        self.state_tools.refresh(bool(note))

    def focusNextPrevChild(self, next: bool) -> bool:
        order_tab_stops(self)
        return super().focusNextPrevChild(next)

    def open_note(self) -> None:
        NoteDialog(self, self.session, self.place).open()

    def show_key(self, key: str) -> None:
        entry = entry_for_key(key)
        if entry is None:
            return
        closing, canton = self.session.closing, canton_of_key(self.session, key)
        if canton is None:
            canton = closing.product[0].canton if closing.product else 0
        self.open_page(entry.name, canton if entry.per_canton else None, key)

    def _refresh(self) -> None:
        session, closing = self.session, self.session.closing
        self._fund.setText(closing.fund)
        self.year.set_choices({year: tr("Closing {year}", year=year) for year in reversed(session.years)})
        self.year.show_value(closing.year)
        self.state.setText(state_of(session))
        stale = tr("Preview: Enter saves, Esc cancels") if session.is_previewed else tr("Results out of date")
        if session.coming_year:
            stale = tr("Opening closing {year}…", year=session.coming_year)
        say(self.freshness, stale if session.is_stale else "", "warning")
        is_idle = not (session.is_previewed or session.is_changing or session.tasks.is_running(CALCULATE))
        self._recalculate.setHidden(not (session.is_stale and is_idle))
        self.navigation.show_closing(closing)
        shape = (closing.year, [canton.number for canton in closing.canton])
        if shape != self._shape:
            self._drop_pages()
            self.place = self._existing(self.place)
            if self._shape is not None and not self._is_opening:
                self.open_page(*self.place)
            self._shape = shape
        if self._is_blank and self._is_opening:
            self._refresh_tools()
        else:
            self._show_place(self.place)

    def _drop_pages(self) -> None:
        pages, self._pages = self._pages, {}
        for page in pages.values():
            page.retire()
        self._stack.setCurrentWidget(self._blank)
        for page in pages.values():
            self._stack.removeWidget(page)

    def retire(self) -> None:
        """Before it is replaced: it must no longer follow the session."""
        self._is_opening = False
        self.session.changed.disconnect(self._refresh)
        self.session.unsaved.changed.disconnect(self._count_unsaved)
        self.session.page_wanted.disconnect(self.open_page)
        self.session.key_wanted.disconnect(self.show_key)
        self._drop_pages()
