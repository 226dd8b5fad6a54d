"""What the empty window offers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QIcon
from PyQt6.QtWidgets import QCommandLinkButton, QGridLayout, QLabel, QVBoxLayout, QWidget

from rfgui.ui.controls import Text, plain_tip
from rfgui.ui.theme import icon

_OFFERS = (
    ("import_folder", "Import recordings", "A folder of SAC files, or miniSEED with StationXML and QuakeML."),
    ("open", "Open a session", "Go on where you left off."),
    ("demo", "Try the demo", "A synthetic survey over a subducting slab, ready to pick."),
)


class Welcome(QWidget):
    def __init__(self, commands: Mapping[str, QAction], open_session: Callable[[Path], None]) -> None:
        super().__init__()
        self._open_session = open_session
        self.buttons: dict[str, QCommandLinkButton] = {}
        logo = QLabel()
        logo.setPixmap(icon("rfgui").pixmap(64))
        title = QLabel("<h1>rfgui</h1>From recordings to picked Moho and slab surfaces")
        offers, self._recent = QVBoxLayout(), QVBoxLayout()
        for key, text, description in _OFFERS:
            self.buttons[key] = QCommandLinkButton(text, description)
            self.buttons[key].clicked.connect(commands[key].trigger)
            offers.addWidget(self.buttons[key])
        offers.addWidget(Text("You can also drop files or folders on this window.", muted=True))
        self._recent_heading = QLabel("<b>Recent sessions</b>")
        layout = QGridLayout(self)
        layout.setVerticalSpacing(12)
        layout.addWidget(logo, 1, 1)
        layout.addWidget(title, 1, 2)
        layout.addLayout(offers, 2, 1, 1, 2)
        layout.addWidget(self._recent_heading, 3, 1, 1, 2)
        layout.addLayout(self._recent, 4, 1, 1, 2)
        layout.setColumnMinimumWidth(2, 460)
        for edge, stretch in ((0, 2), (5, 3)):
            layout.setRowStretch(edge, stretch)
        for edge in (0, 3):
            layout.setColumnStretch(edge, 1)

    def show_recent(self, paths: list[Path]) -> None:
        while (item := self._recent.takeAt(0)) is not None:
            if widget := item.widget():
                widget.deleteLater()
        self._recent_heading.setVisible(bool(paths))
        for path in paths[:4]:
            link = QCommandLinkButton(path.name.replace("&", "&&"))
            link.setIcon(QIcon())
            link.setToolTip(plain_tip(str(path)))
            link.setFixedHeight(36)
            link.setCursor(Qt.CursorShape.PointingHandCursor)
            link.clicked.connect(partial(self._open, path))
            self._recent.addWidget(link)

    def restyle(self) -> None:
        for link, name in zip(self.buttons.values(), ("import", "open", "track"), strict=True):
            link.setIcon(icon(name))

    def _open(self, path: Path, *_: object) -> None:
        self._open_session(path)
