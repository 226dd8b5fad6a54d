"""A body that gives way to a message when it has nothing to show."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QStackedWidget, QWidget

from rfgui.ui.controls import Text


class MessageStack(QStackedWidget):
    """How every dock, page and pane says that it is empty or busy, or has failed."""

    def __init__(self, body: QWidget, *, margin_px: int = 16) -> None:
        super().__init__()
        self._body, self.message = body, Text(muted=True, wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(margin_px)
        self.addWidget(body)
        self.addWidget(self.message)

    def say(self, message: str) -> None:
        """Show a message in place of the body, or with none the body."""
        self.message.setText(message)
        self.setCurrentWidget(self.message if message else self._body)
