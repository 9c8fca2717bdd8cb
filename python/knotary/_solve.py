"""Solving a differential equation in x and t."""

import json
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Literal, SupportsIndex, TypeAlias, TypedDict, overload

from . import _native
from ._call import Formulas, Names, Path, Source, Values, call
from ._errors import optional
from ._result import Result, fenced, record
from ._spelling import Formula

if TYPE_CHECKING:
    import numpy
    import numpy.typing
    from typing_extensions import Unpack

Array: TypeAlias = "numpy.typing.NDArray[numpy.float64]"
Refinement: TypeAlias = Literal["space", "time", "both"]


@dataclass(frozen=True, repr=False)
class _Solved(Result):
    method: str
    scheme: str
    """The method, in words."""
    order: float
    """The highest order of a derivative in time; 0 for a steady problem."""
    domain: list[float]
    end_time: float
    _views: "_native.Solved"

    def __str__(self) -> str:
        return self._views["text"]

    def _repr_markdown_(self) -> str:
        return f"$${self._views['equation']}$$\n\n{fenced(str(self))}"


@dataclass(frozen=True)
class Point:
    """The solution at one point, and its error if the exact solution is known."""

    x: float
    y: float
    error: float | None


@dataclass(frozen=True, repr=False)
class Solution(_Solved):
    """The solution at the end time, on one grid. The errors are `None` unless the problem has `exact`."""

    cells: int
    steps: int
    steps_taken: int
    seconds: float
    max_error: float | None
    l2_error: float | None
    relative_l2_error: float | None
    estimated_error: float | None
    warnings: list[str]
    at: list[Point]
    x: list[float]
    y: list[float]

    def to_numpy(self) -> tuple[Array, Array]:
        """The nodes, and the solution there."""
        np = optional("numpy")
        return np.array(self.x), np.array(self.y)

    def frames(self) -> tuple[Array, Array]:
        """The times that the option `frames` asked for, and the solution with one row for each."""
        np = optional("numpy")
        return np.array(self._views["times"]), np.array(self._views["frames"])

    def __repr__(self) -> str:
        error = "" if self.max_error is None else f", maximum error {self.max_error:.2e}"
        return f"<Solution on {self.cells} cells and {self.steps} steps{error}>"


@dataclass(frozen=True)
class Grid:
    """The errors on one grid, and the orders that they show against the grid before."""

    cells: int
    steps: int
    max_error: float
    max_order: float | None
    l2_error: float
    l2_order: float | None
    relative_l2_error: float | None
    relative_l2_order: float | None


@dataclass(frozen=True, repr=False)
class Study(_Solved):
    """The errors on ever finer grids."""

    against: str
    grids: list[Grid]

    def to_numpy(self) -> Array:
        """One row for each grid, with the fields of `Grid` as columns. A missing value is NaN."""
        table: Array = optional("numpy").array([astuple(grid) for grid in self.grids], dtype=float)
        return table

    def __repr__(self) -> str:
        return f"<Study on {len(self.grids)} grids>"


class _Options(TypedDict, total=False):
    cells: SupportsIndex | None
    steps: SupportsIndex | None
    tolerance: float | None
    method: str | None
    theta: Formula | None
    lambda_: Formula | None
    space: Source | None
    relation: Names | None
    set: Values | None
    direct_history: bool
    at: Formulas | None
    output: Path | None
    plot: Path | None
    plot_error: Path | None
    frames: SupportsIndex | None
    levels: SupportsIndex | None
    work: float


@overload
def solve(source: Source, *, study: None = None, **options: "Unpack[_Options]") -> Solution: ...
@overload
def solve(source: Source, *, study: Refinement, **options: "Unpack[_Options]") -> Study: ...
def solve(
    source: Source,
    *,
    cells: SupportsIndex | None = None,
    steps: SupportsIndex | None = None,
    tolerance: float | None = None,
    method: str | None = None,
    theta: Formula | None = None,
    lambda_: Formula | None = None,
    space: Source | None = None,
    relation: Names | None = None,
    set: Values | None = None,
    direct_history: bool = False,
    at: Formulas | None = None,
    output: Path | None = None,
    plot: Path | None = None,
    plot_error: Path | None = None,
    frames: SupportsIndex | None = None,
    study: Refinement | None = None,
    levels: SupportsIndex | None = None,
    work: float = 1,
) -> Solution | Study:
    """Solves a problem on one grid, or with `study` on ever finer ones.

    `source` and `space` are each a path, a built-in name or a text. `knotary solve --help` explains the options.

    >>> solve("beam-exp", cells=20, steps=4).max_error < 1e-6
    True
    """
    views = _native.solve(call(locals()))
    document = json.loads(views["json"]) | {"_json": views["json"], "_views": views}
    if "study" in document:
        return record(Study, document, grids=[record(Grid, own) for own in document["study"]])
    return record(Solution, document, at=[record(Point, own) for own in document["at"]])
