"""The user guide, offline."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from frps_desktop.base.language import tr
from frps_desktop.base.paths import GUIDE
from frps_desktop.ui.widgets.basic import Dialog, resize_within_screen, row


class Guide(Dialog):
    def __init__(self, parent: QWidget, chapter: str = "") -> None:
        super().__init__(parent, tr("User guide (in French)"))
        self.files = sorted(GUIDE.glob("[0-9]*.md"))
        self._texts = [path.read_text(encoding="utf-8") for path in self.files]
        self.chapters = QListWidget()
        self.chapters.setWordWrap(True)
        self.chapters.setSpacing(2)
        self.chapters.setFixedWidth(250)
        self.chapters.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts])
        self.text = QTextBrowser(openLinks=False)
        self.text.document().setDocumentMargin(18)
        self.text.anchorClicked.connect(self._follow)
        self.chapters.currentRowChanged.connect(self._show)
        self.setLayout(row(self.chapters, self.text))
        resize_within_screen(self, 1060, 660)
        self.chapters.setCurrentRow(
            next((i for i, p in enumerate(self.files) if p.name.startswith(chapter)), 0)
        )

    def _show(self, index: int) -> None:
        self.text.setMarkdown(self._texts[index])
        block = self.text.document().begin()
        while block.isValid():
            cursor, style = QTextCursor(block), block.blockFormat()
            if style.headingLevel() > 1:
                style.setTopMargin(18)
                style.setBottomMargin(6)
                cursor.setBlockFormat(style)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        for index, path in enumerate(self.files):
            if path.name == link.fileName():
                self.chapters.setCurrentRow(index)
