"""Judging what a paper prints."""

import html as markup
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from . import _native
from ._call import Names, Path, Source, Values, call
from ._errors import Error, error
from ._result import Json, Result, record

Verdict: TypeAlias = Literal["confirmed", "rounded", "refuted", "reproduced", "not-reproduced", "undecided"]


@dataclass(frozen=True)
class Repair:
    """A change that is proved to make a refuted claim true."""

    kind: str
    description: str
    formula: str


@dataclass(frozen=True)
class Claim:
    """The verdict on one claim, with all that explains it."""

    id: str
    verdict: Verdict
    where: str
    file: str | None
    line: int | None
    severity: Literal["breaks-method", "contradicts-result", "local-slip"] | None
    caveat: str | None
    statement: str
    printed: str
    derived: str
    diagnosis: str
    witness: str | None
    cost: str | None
    repairs: list[Repair]
    same_slip_as: str | None
    assumptions: list[str]
    tables: list[Json] = field(repr=False)
    error: str | None


@dataclass(frozen=True)
class Unchecked:
    """A part of a paper that was not judged."""

    what: str
    why: str
    file: str | None
    line: int | None


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """The verdicts on a paper. `print` shows what the command prints, and a notebook shows the whole report."""

    title: str
    summary: dict[Verdict, int]
    claims: list[Claim]
    unchecked: list[Unchecked]
    coverage: str | None
    errors: list[Error] = field(compare=False)
    """Why some claims could not be read. Each of them is `undecided`."""
    _views: "_native.Audited"

    @property
    def refuted(self) -> list[Claim]:
        """The claims that are wrong as printed. `--check` fails if there is one."""
        return [claim for claim in self.claims if claim.verdict == "refuted"]

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def __getitem__(self, id: str) -> Claim:
        return {claim.id: claim for claim in self.claims}[id]

    def to_html(self) -> str:
        """The report, as one self-contained file."""
        return self._views["html"]

    def to_markdown(self) -> str:
        """The report, without its plots."""
        return self._views["markdown"]

    def to_latex(self) -> str:
        """The refuted claims, as a list of errata."""
        return self._views["latex"]

    def __str__(self) -> str:
        return self._views["text"]

    def __repr__(self) -> str:
        return f"<Audit of {self.title!r}, {self._views['summary']}>"

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles from the notebook's, and the base keeps its links inside the frame.
        page = self.to_html().replace("<head>", '<head><base href="about:srcdoc">', 1)
        frame = f'<iframe sandbox srcdoc="{markup.escape(page)}" style="width: 100%; height: 36rem; border: 0">'
        return f"<p>{self._views['summary']}</p>{frame}</iframe>"


def audit(
    source: Source | None = None,
    *,
    equation: str | None = None,
    order: int | None = None,
    orders: Values | None = None,
    stable: bool = False,
    zero_stable: bool = False,
    pde: str | None = None,
    when: Names | None = None,
    derivative: int | None = None,
    expand: bool = False,
    notation: Values | None = None,
    with_: Values | None = None,
    symbols: Names | None = None,
    only: str | None = None,
    no_runs: bool = False,
    html: Path | None = None,
    markdown: Path | None = None,
    latex: Path | None = None,
    work: float = 1,
) -> Audit:
    """Judges a document, a claim file, or one relation of which an order or stability is claimed.

    `source` is a path, a built-in name or the text itself. `knotary audit --help` explains the options.

    >>> audit("y[1] - 2y[0] + y[-1] = h^2/12 (y''[1] + 11 y''[0] + y''[-1])", order=4).claims[0].verdict
    'refuted'
    """
    options = dict(locals())
    is_document = isinstance(source, str) and any(mark in source for mark in ("$", r"\[", r"\(", r"\begin{", "</"))
    claims_something = order is not None or bool(orders) or stable or zero_stable
    views = _native.audit(call(options, takes_equation=claims_something or not is_document))
    document = json.loads(views["json"])
    claims = [record(Claim, own, repairs=[record(Repair, r) for r in own["repairs"]]) for own in document["claims"]]
    return record(
        Audit,
        document,
        claims=claims,
        unchecked=[record(Unchecked, own) for own in document["unchecked"]],
        errors=[error(own) for own in views["errors"]],
        _json=views["json"],
        _views=views,
    )


def import_document(source: Source, *, output: Path | None = None, work: float = 1) -> str:
    """The claims of a document as the text of a claim file, to correct and extend: `knotary import`."""
    return _native.import_document(call(locals()))
