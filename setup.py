"""pyproject.toml can either find packages or name folders from outside rfgui/ as packages, but not both."""

from setuptools import find_packages, setup

setup(packages=[*find_packages(include=["rfgui", "rfgui.*"]), "rfgui.manual", "rfgui.resources"])
