"""Run rfgui from this checkout, setting up what it needs on the first run.

    python3 run.py demo        any rfgui command; with none, the window opens
    python3 run.py test        the linters and the tests; further arguments go to pytest alone
    python3 run.py installer   the standalone bundle and this platform's installers, in dist/
    python3 run.py benchmark   the speed goals, beside rf and seispy; `all` or names choose the benchmarks

It makes .venv beside this file, and uses the standard library alone.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 (any Python may be asked to run this)
    sys.exit("rfgui needs Python 3.11 or newer, and this is " + sys.version.split()[0] + ".")

import hashlib
import importlib.util
import os
import shutil
import subprocess
from pathlib import Path

from rfgui.cli import desktop

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = SCRIPTS / ("python.exe" if sys.platform == "win32" else "python")
STAMP = VENV / "rfgui-installed.txt"
LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
# run.py's own commands, and the optional dependencies in pyproject.toml that each needs.
EXTRAS = {"test": "dev", "benchmark": "dev", "installer": "installer"}
# seispy brings PySide6, which cannot share an environment with PyQt6.
SEISPY_VENV, SEISPY = VENV / "seispy", "python-seispy==1.3.11"
# A file's tests stay together, so that its fixtures are built once.
WORKERS = ["--numprocesses", "2", "--dist", "loadfile"]


def main(arguments: list[str]) -> int:
    extra = EXTRAS.get(arguments[0], "") if arguments else ""
    if sys.platform == "linux" and (extra or opens_window(arguments)):
        provide_qt_libraries("offscreen" if extra else desktop.qt_platform())
    provide_environment(extra)
    if arguments[:1] == ["benchmark"]:
        environment = {**os.environ, "RFGUI_SEISPY_PYTHON": provide_seispy()}
        return subprocess.call([str(PYTHON), "-m", "benchmarks", *arguments[1:]], cwd=ROOT, env=environment)
    if extra == "dev":
        return run_tests(arguments[1:])
    if extra == "installer":
        return subprocess.call([str(PYTHON), str(ROOT / "packaging" / "make_installer.py"), *arguments[1:]])
    command = [str(PYTHON), "-P", "-m", "rfgui", *arguments]
    if sys.platform != "win32":
        os.execv(PYTHON, command)
    return subprocess.call(command)


def opens_window(arguments: list[str]) -> bool:
    if {"--no-window", "--help", "-h"} & set(arguments):
        return False
    return not arguments or arguments[0] == "demo" or (len(arguments) == 1 and Path(arguments[0]).is_file())


def provide_qt_libraries(platform: str) -> None:
    """As root, install them. Anyone else is told the exact command, before the long download."""
    needs = desktop.needs_of(platform)
    if os.geteuid() == 0 and (lacking := desktop.missing(dict.fromkeys(needs + desktop.X11))):
        say("Installing the system packages that Qt needs")
        commands = desktop.install_commands(lacking)
        # An update that fails on one repository still leaves the others usable, so all are run.
        statuses = [run_aside(command, DEBIAN_FRONTEND="noninteractive") for command in commands]
        if statuses[-1:] == [0]:
            return
    if lacking := desktop.missing(needs):
        sys.exit(desktop.advice(lacking))


def provide_environment(extra: str) -> None:
    """The stamp is written last, so that an interrupted set-up is taken up again."""
    digest = hashlib.sha256(os.fsencode(ROOT))
    for name in ("pyproject.toml", "setup.py", "constraints.txt"):
        digest.update((ROOT / name).read_bytes())
    stamp = STAMP.read_text(encoding="utf-8").split() if STAMP.exists() else []
    current = stamp[:1] == [digest.hexdigest()] and PYTHON.exists()
    if current and (not extra or extra in stamp):
        return
    say(f"Setting up {VENV}. This takes a few minutes, once.")
    # One without a stamp is unfinished or the user's own, and is added to. One in use cannot be removed.
    if stamp and not current and Path(sys.prefix).resolve() != VENV.resolve():
        shutil.rmtree(VENV)
    target = f".[{extra}]" if extra else "."
    if run_aside([*provide_pip(), "install", "--quiet", "--constraint", "constraints.txt", "-e", target]):
        sys.exit("pip could not install rfgui's dependencies. See its message above, then run this again.")
    kept = stamp[1:] if current else []
    STAMP.write_text(" ".join([digest.hexdigest(), *kept, extra]) + "\n", encoding="utf-8")


def provide_pip() -> list[str]:
    """The command that runs pip on .venv, which is made if need be."""
    own_pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    if PYTHON.exists() and succeeds([*own_pip, "--version"]):
        return own_pip
    if not PYTHON.exists() and run_aside([sys.executable, "-m", "venv", "--without-pip", str(VENV)]):
        sys.exit(f"{VENV} could not be made. Move the checkout to a folder that you can write to.")
    if importlib.util.find_spec("ensurepip") is None:
        # Debian and Ubuntu package ensurepip apart from Python.
        outer_pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--python", str(PYTHON)]
        if succeeds([*outer_pip, "--version"]):
            return outer_pip
        install_ensurepip()
    if not succeeds([str(PYTHON), "-m", "ensurepip"]):
        sys.exit(f"pip could not be added to {VENV}. Delete that folder, and run this again.")
    return own_pip


def provide_seispy() -> str:
    """A Python that has seispy."""
    if given := os.environ.get("RFGUI_SEISPY_PYTHON"):
        return given
    python = str(SEISPY_VENV / PYTHON.relative_to(VENV))
    if not (Path(python).exists() and succeeds([python, "-c", "import seispy"])):
        say(f"Setting up {SEISPY_VENV}, once.")
        install = [*provide_pip(), "--python", python, "install", "--quiet", SEISPY]
        if run_aside([str(PYTHON), "-m", "venv", "--without-pip", str(SEISPY_VENV)]) or run_aside(install):
            sys.exit("pip could not install seispy. See its message above, then run this again.")
    return python


def install_ensurepip() -> None:
    if not shutil.which("apt-get"):
        sys.exit("This Python has neither pip nor ensurepip. Install pip for it, and run this again.")
    package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
    if os.geteuid() == 0:
        run_aside(["apt-get", "update"])
        if not run_aside([*desktop.INSTALLERS["apt-get"], package], DEBIAN_FRONTEND="noninteractive"):
            return
    sys.exit(
        f"This Python has no pip. Install it with: sudo apt-get update && sudo apt-get install {package}"
    )


def run_tests(pytest_arguments: list[str]) -> int:
    """Every check runs, so that one failure does not hide the next."""
    failed = []
    checks = [["pytest", *pytest_arguments]] if pytest_arguments else [*LINTERS, ["pytest", *WORKERS]]
    for tool, *options in checks:
        label = " ".join([tool, *options])
        say(f"== {label}")
        if subprocess.call([str(SCRIPTS / tool), *options], cwd=ROOT):
            failed.append(label)
    say(f"Failed: {', '.join(failed)}" if failed else "All checks passed.")
    return 1 if failed else 0


def run_aside(command: list[str], **variables: str) -> int:
    """Set-up writes to standard error, since standard output may be a table on its way down a pipe."""
    environment = {**os.environ, **variables}
    return subprocess.call(command, cwd=ROOT, env=environment, stdin=subprocess.DEVNULL, stdout=sys.stderr)


def succeeds(command: list[str]) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
