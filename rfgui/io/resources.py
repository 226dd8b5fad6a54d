"""Where the files that ship with the program lie."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def resource_path(*parts: str) -> Path:
    """Inside the package once installed; beside it in a checkout."""
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources").joinpath(*parts)


def manual_path(*parts: str) -> Path:
    """The manual's pages and their images/: inside the package once installed; docs/ in a checkout."""
    installed = _PACKAGE / "manual"
    return (installed if installed.is_dir() else _PACKAGE.parent / "docs").joinpath(*parts)
