"""Problems and warnings, each with a link to the input it concerns."""

from collections.abc import Sequence
from functools import partial

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text, Words, tr
from frps_desktop.closing.model import Closing
from frps_desktop.ui.study.session import Session
from frps_desktop.ui.widgets.basic import Card, button, clear, column, label, row, say
from frps_desktop.ui.widgets.page import page_of

SHOWN_AT_FIRST = 6
SHOWN_AT_MOST = 200


def _names(message: Message, owner: Words) -> bool:
    return isinstance(message.text, Text) and str(owner) in map(str, message.text.values.values())


def _worded(message: Message, closing: Closing) -> str:
    owners: dict[str, Words] = {f"canton.{canton.number}.": canton.title for canton in closing.canton}
    owners |= {f"product.{product.name}.": product.name for product in closing.product}
    for prefix, owner in owners.items():
        if f"{message.key}.".startswith(prefix):
            return str(message.text) if _names(message, owner) else f"{owner} – {message.text}"
    return str(message.text)


class MessageList(Card):
    """A card of problems and warnings, which is hidden while it has none."""

    def __init__(self, session: Session, title: Words = "") -> None:
        self._session = session
        self._lines = column()
        self._lines.setSpacing(3)
        self._messages: list[tuple[Message, str]] = []
        super().__init__(title, self._lines)
        self.hide()

    def show_messages(self, problems: Sequence[Message] = (), warnings: Sequence[Message] = ()) -> None:
        self._messages = [(message, "error") for message in problems] + [
            (message, "warning") for message in warnings
        ]
        self._list(SHOWN_AT_FIRST)

    def _list(self, limit: int) -> None:
        clear(self._lines)
        self.setHidden(not self._messages)
        page = page_of(self)
        for message, role in self._messages[:limit]:
            text, line = label(), row()
            line.addWidget(text, 1)
            if message.key and not (page and page.is_dead_end(message.key)):
                line.addWidget(
                    button(tr("Show"), partial(self._session.key_wanted.emit, message.key), "link")
                )
            self._lines.addLayout(line)
            say(text, _worded(message, self._session.closing), role)
        if len(self._messages) > limit:
            more = tr("… and {count} more.", count=len(self._messages) - limit)
            self._lines.addWidget(button(more, partial(self._list, limit + SHOWN_AT_MOST), "link"))
