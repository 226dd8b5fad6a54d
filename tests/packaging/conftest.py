from importlib import import_module

import pytest


@pytest.fixture
def script(monkeypatch, pytestconfig):
    """Imports a file of packaging/, which is no package because it would shadow PyPI's of that name."""
    monkeypatch.syspath_prepend(pytestconfig.rootpath / "packaging")
    return import_module
