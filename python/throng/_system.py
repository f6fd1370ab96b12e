"""What the package needs of its surroundings."""

import contextlib
import importlib
import os
import sys
from collections.abc import Iterator
from types import ModuleType


@contextlib.contextmanager
def quiet_driver() -> Iterator[None]:
    """Mesa asks Wayland which GPU to prefer, which prints an error where there is no session."""
    name = "XDG_RUNTIME_DIR"
    is_missing = sys.platform == "linux" and name not in os.environ
    if is_missing:
        os.environ[name] = os.devnull
    try:
        yield
    finally:
        if is_missing:
            os.environ.pop(name, None)


def optional(package: str) -> ModuleType:
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        raise ImportError(f"this needs {package}; `pip install {package}`") from error
