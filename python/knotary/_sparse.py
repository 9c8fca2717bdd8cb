"""Rows that repeat, as SciPy's sparse matrices."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from . import _native
from ._errors import optional

if TYPE_CHECKING:
    import numpy
    import numpy.typing
    import scipy.sparse


class System(NamedTuple):
    """`a @ higher = b @ lower + c`, between the two derivatives of a relation at the nodes. `b` holds the powers of h."""

    a: "scipy.sparse.csr_array"
    b: "scipy.sparse.csr_array"
    c: "numpy.typing.NDArray[numpy.float64]"


def assemble(blocks: "list[_native.Block]") -> System:
    sparse, np = optional("scipy.sparse"), optional("numpy")
    nodes = blocks[-1]["end"]

    def matrix(side: Literal["a", "b"]) -> "scipy.sparse.csr_array":
        rows, columns, weights = [], [], []
        for block in blocks:
            own = np.arange(block["first"], block["end"])
            for offset, weight in block[side].items():
                rows.append(own)
                columns.append((own + offset) % nodes)
                weights.append(np.full(len(own), weight))
        entries = np.concatenate(weights), (np.concatenate(rows), np.concatenate(columns))
        return sparse.csr_array(entries, shape=(nodes, nodes))

    constants = np.repeat([block["c"] for block in blocks], [block["end"] - block["first"] for block in blocks])
    return System(matrix("a"), matrix("b"), constants)
