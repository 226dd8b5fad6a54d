"""A user of the bundled window, who has only a keyboard, a mouse and a virtual X screen."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

PATIENCE_S = 300
WINDOW_PX = (1500, 900)


@contextmanager
def virtual_screen() -> Iterator[str]:
    """The name of a new display."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


class User:
    def __init__(self, program: subprocess.Popen, display: str) -> None:
        self._program, self._display = program, display
        self._window = self.find(" rfgui$")
        self._do("windowmove", self._window, 0, 0, "windowsize", self._window, *WINDOW_PX)

    def find(self, title: str) -> str:
        """Wait for a window whose title matches, and give it the keyboard."""
        search = ("search", "--onlyvisible", "--name", title)
        window = self._until(lambda: self._do(*search).split(), f"a window called {title}")[-1]
        self._do("windowfocus", window)
        self.wait()
        return window

    def press(self, *keys: str) -> None:
        self._do("windowfocus", self._window)
        for key in keys:
            self._do("key", key)
            self.wait()

    def answer(self, dialog: str, text: str) -> None:
        self.find(dialog)
        self._do("type", text)
        self._do("key", "Return")
        self.wait()

    def click(self, across: float, down: float, holding: str = "") -> None:
        """At these fractions of the window's width and height."""
        self._do("mousemove", round(across * WINDOW_PX[0]), round(down * WINDOW_PX[1]))
        self._do(*(("keydown", holding, "click", 1, "keyup", holding) if holding else ("click", 1)))
        self.wait()

    def photograph(self, path: Path) -> None:
        """If ImageMagick is installed."""
        if shutil.which("import"):
            subprocess.run(["import", "-display", self._display, "-window", "root", path], check=False)

    def quit(self) -> None:
        self._do("windowfocus", self._window, "key", "ctrl+q")
        self._program.wait(60)

    def wait(self) -> None:
        """Until no thread has had anything to do for a while, which holds however busy the machine is."""
        quiet = 0

        def at_rest() -> bool:
            nonlocal quiet
            quiet = 0 if self._is_busy() else quiet + 1
            return quiet >= 15

        self._until(at_rest, "the program to come to rest")

    def _is_busy(self) -> bool:
        try:
            threads = [path.read_text() for path in Path(f"/proc/{self._program.pid}/task").glob("*/stat")]
        except OSError:
            return True
        return any(status.rpartition(")")[2].split()[0] != "S" for status in threads)

    def _until(self, condition: Callable, what: str):
        deadline = time.monotonic() + PATIENCE_S
        while not (result := condition()):
            if self._program.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"Waited in vain for {what}.")
            time.sleep(0.04)
        return result

    def _do(self, *words: object) -> str:
        environment = {**os.environ, "DISPLAY": self._display}
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=environment, capture_output=True, text=True).stdout
