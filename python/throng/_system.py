"""Packages that only some calls need."""

import importlib
from types import ModuleType


def optional(package: str) -> ModuleType:
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        raise ImportError(f"this needs {package}; `pip install {package}`") from error
