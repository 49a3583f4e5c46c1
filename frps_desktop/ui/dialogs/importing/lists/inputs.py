"""The small inputs in which the user states a rule: a drop-down list, and a value of one of our columns."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from frps_desktop.base.language import Text, Words, tr
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Column
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.importers.lists.rules import NUMBER_THE_LINES, OPPOSITE_SEX, Value
from frps_desktop.importers.values.conversion import value_of
from frps_desktop.ui.widgets.basic import button, column, label, row, say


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


class Line(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Otherwise the dialog would take it for a press on Import.
            event.accept()


def options_of(declared: Column, closing: Closing) -> dict[Value, Words]:
    """Return the values that a coded column allows, with their labels. It is empty for any other column."""
    if declared.name == "canton":
        return {str(canton.number): canton.title for canton in closing.canton}
    if declared.names:
        return {name: name for name in declared.names(closing).values()}
    special: dict[Value, Words] = (
        {OPPOSITE_SEX: Text("The opposite sex")} if declared.name == "spouse_sex" else {}
    )
    return {**declared.choices, **special}


def words_for(declared: Column, value: Value, closing: Closing) -> Words:
    """Return a rule's value as the user knows it."""
    if declared.name == "id" and value == NUMBER_THE_LINES:
        return Text("A number")
    text = value if isinstance(value, str) else f"{value:.15g}"
    return options_of(declared, closing).get(text, text)


class ValueInput(QWidget):
    """A choice among a coded column's values, or else a line in which to type one. Rates are in percent."""

    given = Signal(object)

    def __init__(self, declared: Column | None, closing: Closing, text: Value = "") -> None:
        """With no column, any text is accepted."""
        super().__init__()
        self._declared, self._closing = declared, closing
        self._options = options_of(declared, closing) if declared else {}
        name = str(declared.label) if declared else tr("Row")
        self.choice, self.line, self._refusal = Choice(name, 18), Line(), label()
        known = list(self._options)
        self.choice.offer(
            [tr("(choose)"), *self._options.values()], known.index(text) + 1 if text in known else 0
        )
        self.choice.activated.connect(self.give)
        self.line.setText(text if isinstance(text, str) else f"{text:.15g}")
        self.line.setAccessibleName(name)
        self.line.setPlaceholderText(self._hint())
        self.line.returnPressed.connect(self.give)
        self.confirm = button(tr("OK"), self.give)
        layout = column(row(self.choice, self.line, self.confirm), self._refusal)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        for unused in (self.line, self.confirm) if self._options else (self.choice,):
            unused.hide()
        say(self._refusal, "")

    def _hint(self) -> str:
        unit = self._declared.unit if self._declared else Unit.TEXT
        return tr("dd/mm/yyyy") if unit is Unit.DATE else unit.symbol

    def give(self, *_: object) -> None:
        if (value := self.value()) is not None:
            self.given.emit(value)

    def value(self) -> Value | None:
        """Return what the user chose or typed, or None after saying why it is refused."""
        if self._options:
            return [None, *self._options][self.choice.currentIndex()]
        text, declared = self.line.text().strip(), self._declared
        if declared and declared.unit.is_percent and text and "%" not in text:
            text += " %"
        try:
            if declared and text:
                value_of(declared, text, self._closing)
        except Refusal as refusal:
            say(self._refusal, refusal.text, "error")
            return None
        say(self._refusal, "")
        return text
