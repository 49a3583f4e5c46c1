"""The choices that the user makes about a file: which column is which, and how its rates are written."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QWidget

from frps_desktop.closing.dataset import Dataset
from frps_desktop.i18n import tr
from frps_desktop.importers.files.sheets import column_letters
from frps_desktop.importers.lists.layout import Layout
from frps_desktop.importers.lists.outcome import RateQuestion
from frps_desktop.importers.values.rate_scale import Scale
from frps_desktop.ui.turns import in_a_later_turn
from frps_desktop.ui.widgets.basic import Card, clear, column, label, restyle, row, tooltip

_ABSENT, _SAME_VALUE, _FIRST_COLUMN = range(3)
_REQUIRED = "\u00a0*"
_SCALES = (None, Scale.PERCENT, Scale.DECIMAL)


class Choice(QComboBox):
    """A list that long texts do not widen, and that scrolling the dialog does not change."""

    def __init__(self, name: object, width: int = 16) -> None:
        super().__init__()
        self.setAccessibleName(str(name))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(width)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def offer(self, texts: Sequence[object], current: int = 0) -> None:
        self.clear()
        self.addItems([str(text) for text in texts])
        self.setCurrentIndex(current)
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class MappingCard(Card):
    changed = Signal(str)
    """The name of the column that the user changed."""

    def __init__(self, kind: type[Dataset], after: QWidget) -> None:
        """`after` is the widget from which Tab leads here."""
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        super().__init__(tr("Columns (* required)"), grid)
        self._kind, self._grid, self._after = kind, grid, after
        self.choices: dict[str, Choice] = {}
        self.values: dict[str, QLineEdit] = {}
        self._labels: dict[str, QLabel] = {}
        in_a_later_turn(self, self._make_lines)

    def _make_lines(self) -> None:
        """They take as long as the rest of the dialog, and are hidden until a file is read."""
        if self.choices:
            return
        # Widgets made late would come last in the tab order.
        last = self._after
        for place, each in enumerate(self._kind.columns):
            name = each.name
            self.choices[name] = Choice(each.label, 20)
            self.values[name] = QLineEdit(placeholderText=tr("Value for all lines"))
            self.values[name].setAccessibleName(str(each.label))
            self._labels[name] = label(f"{each.label}{_REQUIRED * each.required}")
            self._labels[name].setToolTip(tooltip(each.help))
            self._grid.addWidget(self._labels[name], 2 * place, 0)
            self._grid.addWidget(self.choices[name], 2 * place, 1)
            self._grid.addWidget(self.values[name], 2 * place + 1, 1)
            self.choices[name].activated.connect(partial(self._choose, name))
            self.values[name].textEdited.connect(partial(self._edit_value, name))
            QWidget.setTabOrder(last, self.choices[name])
            QWidget.setTabOrder(self.choices[name], last := self.values[name])

    def show_layout(self, layout: Layout) -> None:
        self._make_lines()
        titles = [
            f"{column_letters(at)} · {layout.title(at)}" if header else column_letters(at)
            for at, header in enumerate(layout.headers)
        ]
        for name, choice in self.choices.items():
            current = _FIRST_COLUMN + layout.mapping[name] if name in layout.mapping else _ABSENT
            choice.offer([tr("(not in the file)"), tr("(same for all lines)"), *titles], current)
            self.values[name].clear()
        self._refresh()

    def _choose(self, name: str, index: int) -> None:
        for other, choice in self.choices.items():
            if other != name and index >= _FIRST_COLUMN and choice.currentIndex() == index:
                choice.setCurrentIndex(_ABSENT)
        self._refresh()
        if index == _SAME_VALUE:
            self.values[name].setFocus()
        self.changed.emit(name)

    def _edit_value(self, name: str, *_: object) -> None:
        self.changed.emit(name)

    def _refresh(self) -> None:
        for each in self._kind.columns:
            index = self.choices[each.name].currentIndex()
            self.values[each.name].setVisible(index == _SAME_VALUE)
            restyle(self._labels[each.name], "role", "error" if each.required and index == _ABSENT else "")

    def lacks_a_required_one(self) -> bool:
        return any(name.property("role") == "error" for name in self._labels.values())

    def mapping(self) -> dict[str, int]:
        positions = {name: choice.currentIndex() - _FIRST_COLUMN for name, choice in self.choices.items()}
        return {name: position for name, position in positions.items() if position >= 0}

    def fixed(self) -> dict[str, str]:
        chosen = (name for name, choice in self.choices.items() if choice.currentIndex() == _SAME_VALUE)
        return {name: self.values[name].text() for name in chosen}


class RatesCard(Card):
    """Asks how to read each column of bare rates that is not plainly in decimals."""

    changed = Signal()

    def __init__(self) -> None:
        self._lines = column()
        self._lines.setSpacing(3)
        super().__init__("", self._lines)
        self.answers: dict[str, Scale] = {}
        self.choices: dict[str, Choice] = {}
        self.hide()

    def ask(self, questions: Sequence[RateQuestion]) -> None:
        asked = [q for q in questions if q.scale is not Scale.DECIMAL or q.column.name in self.answers]
        clear(self._lines)
        self.choices = {question.column.name: Choice(question.column.label, 24) for question in asked}
        texts = (tr("(choose)"), tr("Percentages: 3.5 is 3.5 %"), tr("Decimals: 0.035 is 3.5 %"))
        for question in asked:
            choice, line = self.choices[question.column.name], row()
            choice.offer(texts, _SCALES.index(question.scale))
            choice.activated.connect(partial(self._answer, question.column.name))
            text = tr(
                "How is “{label}” written? It holds {values}.",
                label=question.column.label,
                values=" … ".join(question.examples),
            )
            line.addWidget(label(text, "" if question.scale else "attention"), 1)
            line.addWidget(choice)
            self._lines.addLayout(line)
        self.setHidden(not asked)

    def _answer(self, name: str, index: int) -> None:
        self.answers.pop(name, None)
        if scale := _SCALES[index]:
            self.answers[name] = scale
        self.changed.emit()
