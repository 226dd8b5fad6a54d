"""Fixtures for every test that opens the window."""

import shutil
import threading
from importlib.util import find_spec
from pathlib import Path

import pytest

import rfgui


@pytest.fixture
def start(qapp, qtbot):
    """Opens windows, and fails the test if a slot raises or a thread outlives them."""
    from tests.ui.driver import Driver

    qapp.setStyle("Fusion")
    drivers = []

    def opened(path=None):
        driver = Driver()
        drivers.append(driver)
        if path is not None:
            with driver.file_dialogs(path):
                driver.keys("Ctrl+O")
        return driver

    yield opened
    for driver in drivers:
        driver.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("rfgui")]


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RFGUI_HOME", str(folder))
        return rfgui.create_demo(folder / "demo.h5").path


@pytest.fixture
def demo(start, demo_file, tmp_path):
    """The window, on a copy of the synthetic demo."""
    return start(shutil.copy(demo_file, tmp_path))


@pytest.fixture
def pb01_folder(tmp_path):
    """Thirteen events at CX.PB01, as they ship in the rf package."""
    folder = tmp_path / "pb01"
    folder.mkdir()
    for path in (Path(find_spec("rf").origin).parent / "example").glob("example_*"):
        shutil.copy(path, folder)
    return folder
