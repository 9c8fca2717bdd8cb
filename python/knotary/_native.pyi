from typing import TypedDict, final, type_check_only

from ._call import Call
from ._errors import Diagnostic

__all__ = [
    "VERSION",
    "Derived",
    "audit",
    "catalogue",
    "derive",
    "emit",
    "import_document",
    "latex",
    "main",
    "nearest_float",
    "show",
    "solve",
    "substitute",
    "tree",
]

VERSION: str

@type_check_only
class Audited(TypedDict):
    json: str
    text: str
    summary: str
    html: str
    markdown: str
    latex: str
    errors: list[Diagnostic]

@type_check_only
class Solved(TypedDict):
    json: str
    text: str
    equation: str
    times: list[float]
    frames: list[list[float]]

@type_check_only
class Block(TypedDict):
    first: int
    end: int
    a: dict[int, float]
    b: dict[int, float]
    c: float

@type_check_only
class Tree(TypedDict):
    kind: str
    text: str
    parts: list[Tree]

@final
class Derived:
    @property
    def json(self) -> str: ...
    def __deepcopy__(self, memo: object) -> Derived: ...
    def text(self) -> str: ...
    def markdown(self, names: list[str]) -> str: ...
    def observed_order(self, name: str) -> int | None: ...
    def system(
        self, name: str | None, nodes: int, tuned: bool, periodic: bool, values: dict[str, str]
    ) -> list[Block]: ...

def audit(call: Call) -> Audited: ...
def derive(call: Call) -> Derived: ...
def emit(call: Call) -> str: ...
def import_document(call: Call) -> str: ...
def solve(call: Call) -> Solved: ...
def catalogue() -> str: ...
def show(name: str) -> str: ...
def main(arguments: list[str]) -> int: ...
def latex(text: str) -> str: ...
def nearest_float(text: str) -> float: ...
def substitute(text: str, settings: dict[str, str]) -> str: ...
def tree(text: str) -> Tree: ...
