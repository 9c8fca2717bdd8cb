"""Exceptions and warnings that point at the input."""

import importlib
import inspect
import warnings
from types import ModuleType
from typing import TypedDict


class Diagnostic(TypedDict):
    text: str
    message: str
    help: str | None
    file: str | None
    line: int | None
    column: int | None


class _Located:
    message: str = ""
    """The cause."""
    help: str | None = None
    """The remedy."""
    file: str | None = None
    """The file, or the option, that it points into."""
    line: int | None = None
    """The line there, from 1."""
    column: int | None = None
    """The character in that line, from 1."""

    def _locate(self, diagnostic: Diagnostic) -> None:
        vars(self).update({key: value for key, value in diagnostic.items() if key != "text"})


class Error(_Located, ValueError):
    """Bad input, or a job that cannot be done. Its `str` marks the place, and gives the remedy."""

    __module__ = "knotary"


class InputWarning(_Located, UserWarning):
    """Something is doubtful, and the job went on."""

    __module__ = "knotary"


def error(diagnostic: Diagnostic) -> Error:
    raised = Error(diagnostic["text"].removeprefix("error: "))
    raised._locate(diagnostic)
    return raised


def refusal(message: str, help: str) -> Error:
    raised = Error(f"{message}\n  = help: {help}")
    raised.message, raised.help = message, help
    return raised


def warn(diagnostic: Diagnostic) -> None:
    warning = InputWarning(diagnostic["text"].removeprefix("warning: "))
    warning._locate(diagnostic)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def optional(module: str) -> ModuleType:
    """Imports a package that Knotary does not require."""
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        package = module.partition(".")[0]
        raise ImportError(f"this conversion needs {package}: pip install {package}", name=package) from cause
