"""A derived scheme, typed."""

import json
from dataclasses import dataclass, field
from typing import Literal

from . import _native, _sparse
from ._errors import refusal
from ._exact import Exact, keywords
from ._result import Json, Result, record
from ._spelling import Formula


@dataclass(frozen=True)
class Place:
    """What a term takes along one axis: a derivative at an offset, or an integral from the offset to `end`."""

    derivative: int
    offset: Exact
    end: Exact | None = None
    stride: Exact | None = None


@dataclass(frozen=True)
class Term:
    """One term of the residual, left side minus right side: on one axis, `weight * h^derivative * y^(derivative)[offset]`."""

    weight: Exact
    places: dict[str, Place]
    """By axis: `x`, `y`, `z`, `t`."""
    function: str = "y"

    @property
    def derivative(self) -> int:
        """The derivative, of a term that has one axis."""
        return self._place().derivative

    @property
    def offset(self) -> Exact:
        """The node, in steps, of a term that has one axis."""
        return self._place().offset

    def _place(self) -> Place:
        if len(self.places) != 1:
            raise refusal(f"this term has {len(self.places)} axes", "read each from `.places`")
        return next(iter(self.places.values()))


@dataclass(frozen=True)
class ErrorTerm:
    """One term of the truncation error.

    On one axis it is `coefficient * h^derivative * y^(derivative)`. Otherwise `axes`, such as `xxt`, names the
    derivative, and the coefficient holds the steps.
    """

    derivative: int
    coefficient: Exact
    axes: str | None


@dataclass(frozen=True)
class Relation:
    """A relation with its weights known, and its accuracy."""

    name: str
    equation: str
    coefficients: dict[str, Exact]
    """The unknowns that were solved for. A `?` has the name of its point value, such as `y[-1]`."""
    order: int | None
    """With the parameters held fixed, as in the JSON. For a spline with a frequency, see `observed_order`."""
    orders: dict[str, int] | None
    """By step, if there are several."""
    error: list[ErrorTerm]
    terms: list[Term] = field(repr=False)
    notes: list[str] = field(repr=False)
    analysis: Json | None = field(repr=False)
    _derived: _native.Derived = field(repr=False, compare=False)

    @property
    def observed_order(self) -> int | None:
        """The order that refining the mesh shows, since a frequency such as `theta` then shrinks with h."""
        observed = self._derived.observed_order(self.name)
        return self.order if observed is None else observed

    def _repr_markdown_(self) -> str:
        return self._derived.markdown([self.name])


@dataclass(frozen=True)
class Piece:
    """A basis function on one cell, with `x` counted in cells from `start`."""

    start: Exact
    end: Exact
    formula: Exact


@dataclass(frozen=True)
class BasisRow:
    """One derivative of a basis function at its knots or mid-knots."""

    derivative: int
    at: Literal["knots", "mid-knots"]
    points: list[Exact]
    values: list[Exact]


@dataclass(frozen=True)
class Basis:
    """A B-spline."""

    pieces: list[Piece]
    table: list[BasisRow]
    continuity: int | None
    symmetric: bool
    partition_of_unity: bool
    notes: list[str]


@dataclass(frozen=True)
class Segment:
    """A spline on one cell, in terms of its values and derivatives at the knots."""

    form: Exact
    coefficients: dict[str, Exact]


@dataclass(frozen=True)
class Fractional:
    """A formula for a Caputo derivative."""

    derivative: Exact
    at: Exact
    order: Exact
    sum: str
    weights: list[Exact]
    """For each difference in the sum, its weight at `j` steps back. `to_dict()` has their levels, and exceptions."""
    notes: list[str]


@dataclass(frozen=True, repr=False)
class Derivation(Result):
    """A derived scheme, with each part by its name. `print` shows what the command prints; a notebook typesets it."""

    relations: dict[str, Relation]
    bases: dict[str, Basis]
    segments: dict[str, Segment]
    fractional: dict[str, Fractional]
    _derived: _native.Derived = field(compare=False)

    @property
    def relation(self) -> Relation:
        """The first relation: that of an equation or a span, or the first in a file."""
        if not self.relations:
            raise refusal("this scheme has no relation", "see `.bases`, `.segments` and `.fractional`")
        return next(iter(self.relations.values()))

    def to_scipy(
        self,
        nodes: int,
        h: Formula,
        name: str | None = None,
        *,
        tuned: bool = False,
        periodic: bool = False,
        **values: Formula,
    ) -> _sparse.System:
        """A relation and its end rows on `nodes` nodes, as the sparse system `a @ higher = b @ lower + c`.

        `name` is that of an `[ends.NAME]` or a relation, where there are several. `tuned` takes the constants of highest
        order, and not the spline's own weights. `values` are the parameters, which may hold `h`, and what is given at
        the ends: `left_d0`, `right_d2`, and so on. Where the relation has half nodes, such as `y[1/2]`, entry `i` lies
        at `i + 1/2`.
        """
        if nodes < 1:
            raise refusal(f"{nodes} nodes are too few", "give the length of the arrays")
        return _sparse.assemble(self._derived.system(name, nodes, tuned, periodic, keywords(values | {"h": h})))

    def __str__(self) -> str:
        return self._derived.text()

    def __repr__(self) -> str:
        return f"<Derivation of {', '.join([*self.relations, *self.bases, *self.segments, *self.fractional])}>"

    def _repr_markdown_(self) -> str:
        return self._derived.markdown([])


def _exact(entry: Json, *keys: str) -> dict[str, Exact | None]:
    return {key: None if entry.get(key) is None else Exact(entry[key]) for key in keys}


def _coefficients(entry: Json) -> dict[str, Exact]:
    return {name: Exact(value) for name, value in entry["coefficients"].items()}


def _term(entry: Json) -> Term:
    places = entry.get("places", {"x": entry})
    typed = {axis: record(Place, own, **_exact(own, "offset", "end", "stride")) for axis, own in places.items()}
    return Term(Exact(entry["weight"]), typed, entry.get("function", "y"))


def _relation(name: str, entry: Json, derived: _native.Derived) -> Relation:
    return record(
        Relation,
        entry,
        name=name,
        coefficients=_coefficients(entry),
        terms=[_term(own) for own in entry["terms"]],
        error=[record(ErrorTerm, own, **_exact(own, "coefficient")) for own in entry["error"]],
        _derived=derived,
    )


def _basis(entry: Json) -> Basis:
    pieces = [Piece(Exact(own["from"]), Exact(own["to"]), Exact(own["piece"])) for own in entry["pieces"]]
    table = [
        record(BasisRow, row, points=list(map(Exact, row["points"])), values=list(map(Exact, row["values"])))
        for row in entry["table"]
    ]
    return record(Basis, entry, pieces=pieces, table=table)


def _fractional(entry: Json) -> Fractional:
    weights = [Exact(own["weight"]) for own in entry["differences"]]
    return record(Fractional, entry, weights=weights, **_exact(entry, "derivative", "at", "order"))


def read(derived: _native.Derived) -> Derivation:
    document = json.loads(derived.json)
    segments = document.get("segments", {})
    return Derivation(
        derived.json,
        relations={name: _relation(name, own, derived) for name, own in document["relations"].items()},
        bases={name: _basis(own) for name, own in document.get("bases", {}).items()},
        segments={name: Segment(Exact(own["form"]), _coefficients(own)) for name, own in segments.items()},
        fractional={name: _fractional(own) for name, own in document.get("fractional", {}).items()},
        _derived=derived,
    )
