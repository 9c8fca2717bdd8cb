"""Solving for the unknown weights of a scheme."""

from . import _native
from ._call import Formulas, Names, Orders, Path, Source, Values, call
from ._derivation import Derivation, read
from ._spelling import Formula


def derive(
    source: Source | None = None,
    *,
    equation: str | None = None,
    span: Formulas | None = None,
    continuity: int | None = None,
    between: Orders | None = None,
    given: Orders | None = None,
    keep: Names | None = None,
    about: Formula | None = None,
    derivative: int | None = None,
    notation: Values | None = None,
    pde: str | None = None,
    with_: Values | None = None,
    when: Names | None = None,
    uneven: bool = False,
    set: Values | None = None,
    digits: int | None = None,
    terms: int | None = None,
    relation: Names | None = None,
    analyse: bool = False,
    plot: Path | None = None,
    work: float = 1,
) -> Derivation:
    """Derives the weights, the order and the truncation error of a scheme.

    `source` is a path, a built-in name, the text of a scheme file, or one equation in which `?` marks an unknown
    weight. `knotary derive --help` explains the options.

    >>> derive(span="1, x, x^2, x^3", continuity=2, between=(0, 2)).relation.order
    2
    """
    return read(_native.derive(call(locals(), takes_equation=True)))
