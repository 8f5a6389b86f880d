"""Libraries that come only with one of harlab's extras."""

from importlib import import_module
from types import ModuleType

from harlab.errors import InputError


def extra(module: str, name: str, needed_by: str) -> ModuleType:
    """The module, or an InputError that names the extra that brings it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{needed_by} needs {module}. Install the extra, in harlab\'s folder: pip install ".[{name}]".'
        ) from None
