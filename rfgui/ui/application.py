"""Starts the window."""

from __future__ import annotations

import gc
import signal
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from types import TracebackType

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication

from rfgui.model.progress import Progress
from rfgui.ui.log import start_logging
from rfgui.ui.window import Window
from rfgui.ui.worker import explain

_LIBRARIES_AFTER_MS = 2000
_GARBAGE_THRESHOLD = 700
"""Python's own, which the command line raises: discarded plots hold large arrays in cycles."""


def run(path: Path | None, demo: bool) -> int:
    """Open `path`, or with `demo` build the demo and save it there. Returns the exit code."""
    application, window = start()
    if demo:
        window.files.demo(path)
    elif path is not None:
        window.files.open(path)
    return application.exec()


def start() -> tuple[QApplication, Window]:
    """The application, with its empty window shown."""
    start_logging()
    application = QApplication(sys.argv[:1])
    application.setApplicationName("rfgui")
    application.setDesktopFileName("rfgui")
    application.setStyle("Fusion")
    window = Window()

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Without this hook, PyQt aborts the program on an exception in a slot."""
        window.document.failed.emit(explain(error))

    sys.excepthook = report
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Python handles a signal only while it runs, which an idle Qt never lets it.
    heartbeat = QTimer(window)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start(300)
    window.show()
    # Searching the loaded modules for garbage, again and again, would stall the window each time.
    gc.freeze()
    gc.set_threshold(_GARBAGE_THRESHOLD)
    # Each call from Qt back into Python waits this long for a busy worker, and a paint makes dozens.
    sys.setswitchinterval(0.0005)
    document = window.document
    libraries = partial(
        document.details.submit, "libraries", _load_libraries, lambda _: None, document.failed.emit
    )
    QTimer.singleShot(_LIBRARIES_AFTER_MS, libraries)
    return application, window


def _load_libraries(_: Progress) -> None:
    """SciPy loads these on first use, which spares the start but could then fall to the GUI thread."""
    for name in ("fft", "linalg", "ndimage", "sparse", "spatial"):
        import_module(f"scipy.{name}")
