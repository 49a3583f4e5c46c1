"""The card that says which of the file's columns is which of ours."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from frps_desktop.base.language import tr
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.model import Closing
from frps_desktop.importers.files.sheets import column_letters
from frps_desktop.importers.lists.forms import Form, forms_of, readable_columns
from frps_desktop.importers.lists.rules import ImportRules, Value
from frps_desktop.importers.lists.sheet.layout import Layout
from frps_desktop.ui.dialogs.importing.lists.inputs import Choice, ValueInput
from frps_desktop.ui.widgets.basic import Card, button, discard, label, restyle, tooltip

_ABSENT, _SAME_VALUE, _FIRST_COLUMN = range(3)
_REQUIRED = "\u00a0*"


class ColumnsCard(Card):
    """Other forms of a column, such as an age for a birth date, stay folded until they are needed."""

    changed = Signal(object)
    """The rules, with the user's change."""

    def __init__(self, kind: type[Dataset]) -> None:
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        self.unfold = button(tr("Other forms…"), self._unfold, "link")
        self.unfold.setToolTip(tooltip(listed(form.label for form in forms_of(kind).columns)))
        super().__init__(tr("Columns (* required)"), grid, self.unfold)
        self.unfold.hide()
        self._has_forms = bool(forms_of(kind).columns)
        self._columns = {declared.name: declared for declared in readable_columns(kind)}
        self._grid, self._is_unfolded = grid, False
        self.choices: dict[str, Choice] = {}
        self.defaults: dict[str, ValueInput] = {}
        self._labels: dict[str, QLabel] = {}
        self._shown: tuple[Layout, Closing]
        for place, (name, declared) in enumerate(self._columns.items()):
            self.choices[name] = Choice(declared.label, 20)
            self._labels[name] = label(f"{declared.label}{_REQUIRED * (declared.required and name != 'id')}")
            self._labels[name].setToolTip(tooltip(declared.help))
            self._grid.addWidget(self._labels[name], 2 * place, 0)
            self._grid.addWidget(self.choices[name], 2 * place, 1)
            self.choices[name].activated.connect(partial(self._choose, name))
        QWidget.setTabOrder(self.choices[name], self.unfold)

    def show_layout(self, layout: Layout, closing: Closing) -> None:
        self._shown = layout, closing
        self.unfold.setVisible(self._has_forms and not self._is_unfolded)
        titles = [
            f"{column_letters(at)} · {layout.title(at)}" if header.main else column_letters(at)
            for at, header in enumerate(layout.headers)
        ]
        missing = {declared.name for declared in layout.missing}
        for name, choice in self.choices.items():
            has_default = name in layout.rules.defaults and name not in layout.mapping
            current = _FIRST_COLUMN + layout.mapping[name] if name in layout.mapping else int(has_default)
            absent = tr("(number the lines)") if name == "id" else tr("(not in the file)")
            choice.offer([absent, tr("(same for all lines)"), *titles], current)
            restyle(self._labels[name], "role", "error" if name in missing else "")
            self._show_default(name, has_default)
            is_shown = self._is_unfolded or current != _ABSENT or not isinstance(self._columns[name], Form)
            for widget in (choice, self._labels[name]):
                widget.setVisible(is_shown)

    def _show_default(self, name: str, is_wanted: bool) -> None:
        if old := self.defaults.pop(name, None):
            discard(old)
        if is_wanted:
            layout, closing = self._shown
            self.defaults[name] = ValueInput(
                self._columns[name], closing, layout.rules.defaults.get(name, "")
            )
            self.defaults[name].given.connect(partial(self._give_default, name))
            self._grid.addWidget(self.defaults[name], 2 * list(self._columns).index(name) + 1, 1)

    def _unfold(self) -> None:
        self._is_unfolded = True
        self.show_layout(*self._shown)

    def _choose(self, name: str, index: int) -> None:
        layout = self._shown[0]
        if index == _SAME_VALUE:
            self._show_default(name, True)
            self.defaults[name].line.setFocus()
            return
        header = layout.headers[index - _FIRST_COLUMN].name if index >= _FIRST_COLUMN else ""
        rules = layout.rules.plus(ImportRules(columns={name: header}))
        # A value that stood for the whole column must not go on filling its empty cells unseen.
        self.changed.emit(rules if name in layout.mapping else rules.minus(ImportRules(defaults={name: ""})))

    def _give_default(self, name: str, value: Value) -> None:
        layout = self._shown[0]
        columns = {name: ""} if name in layout.mapping else {}
        self.changed.emit(layout.rules.plus(ImportRules(columns=columns, defaults={name: value})))
