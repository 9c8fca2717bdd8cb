"""Derives spline relations and stencils exactly, audits what a paper prints, and generates the code.

>>> import knotary
>>> relation = knotary.derive("y''[0] = ? y[-2..2]").relation
>>> relation.order, relation.error[0].coefficient.to_fraction()
(4, Fraction(1, 90))

Each function takes what the command of its name takes: `--no-runs` is the keyword `no_runs`. The `to_dict()` of its
result is that command's JSON.
"""

from . import _native
from ._audit import Audit, Claim, Repair, Unchecked, audit, import_document
from ._call import Text
from ._catalogue import Catalogue, catalogue, show
from ._derivation import Basis, BasisRow, Derivation, ErrorTerm, Fractional, Piece, Place, Relation, Segment, Term
from ._derive import derive
from ._emit import Code, emit
from ._errors import Error, InputWarning
from ._exact import Exact
from ._solve import Grid, Point, Solution, Study, solve
from ._sparse import System

__version__: str = _native.VERSION

__all__ = [
    "Audit",
    "Basis",
    "BasisRow",
    "Catalogue",
    "Claim",
    "Code",
    "Derivation",
    "Error",
    "ErrorTerm",
    "Exact",
    "Fractional",
    "Grid",
    "InputWarning",
    "Piece",
    "Place",
    "Point",
    "Relation",
    "Repair",
    "Segment",
    "Solution",
    "Study",
    "System",
    "Term",
    "Text",
    "Unchecked",
    "audit",
    "catalogue",
    "derive",
    "emit",
    "import_document",
    "show",
    "solve",
]
