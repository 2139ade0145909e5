"""First-order analysis in exact numbers. The numeric one has gone before, and has shown the structure to stand."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from beamcli import limits
from beamcli.analysis.assembly import Assembly
from beamcli.analysis.cholesky import Graph
from beamcli.analysis.cholesky.dense import full_matrix
from beamcli.analysis.linear import apply, recover
from beamcli.analysis.state import State
from beamcli.analysis.structure import Displaced, Structure
from beamcli.deck.reader import Overrides, build
from beamcli.elements.members import Elements
from beamcli.errors import BeamcliError, Diagnostic
from beamcli.model.loads import Loads
from beamcli.model.model import Model
from beamcli.numeric import Array, Number
from beamcli.symbolic.algebra import Algebra
from beamcli.symbolic.factors import TooLarge

_ADVICE = "make fewer params symbols (one given as arithmetic, such as 1*5, is a number), or solve a smaller part"


def refuse_large(model: Model) -> None:
    unknowns = len(model.nodes.names) * len(model.kind.dofs) - int(model.supports.held[:, model.kind.dofs].sum())
    for count, most, noun in (
        (unknowns, limits.SYMBOLIC_UNKNOWNS, "unknowns"),
        (len(model.members.names), limits.SYMBOLIC_MEMBERS, "members"),
    ):
        if count > most:
            message = f"the model is too large for --symbolic: it has {count:,} {noun}, and the limit is {most}"
            raise BeamcliError(Diagnostic(message, model.file, help="solve it without --symbolic"))


@contextmanager
def within_limits(model: Model) -> Iterator[None]:
    try:
        yield
    except TooLarge:
        limit = f"{limits.SYMBOLIC_TERMS:,} terms in one formula, or {limits.SYMBOLIC_WORK:,} products of terms in all"
        message = f"the formulas are too large for --symbolic: the limit is {limit}"
        raise BeamcliError(Diagnostic(message, model.file, help=_ADVICE)) from None


class ExactStructure:
    def __init__(self, numeric: Structure, params: Overrides) -> None:
        self.algebra, self.free = Algebra(), numeric.free
        self.model = build(numeric.model.text, params, numeric.model.file, self.algebra)
        self.elements = Elements(self.model)
        self.assembly = Assembly(self.elements)
        self.K = full_matrix(Graph(self.free, self.assembly.pairs, numeric.model.nodes.xyz), self.assembly.matrix())
        self._steps = _eliminate(self.K, np.flatnonzero(self.free).tolist())

    def formula(self, value: Number) -> str:
        return str(self.algebra.number(0) + value)

    def solve(self, loads: Loads) -> State:
        assembly, case = self.assembly, apply(self.assembly, loads)
        q = case.imposed.ravel().copy()
        rest = case.total.ravel() - self.K @ q
        for pivot, _, ratios in self._steps:
            for row, ratio in ratios.items():
                rest[row] -= ratio * rest[pivot]
        for pivot, stiffness, ratios in reversed(self._steps):
            q[pivot] = rest[pivot] / stiffness - sum(ratio * q[row] for row, ratio in ratios.items())
        vector = q.reshape(*self.free.shape, 1)
        displaced = Displaced(vector, assembly.forces(assembly.deformations(vector)), np.zeros(1))
        return recover(assembly, case, displaced, assembly.resistance(displaced.forces), 0)


def _eliminate(K: Array, unknowns: list[int]) -> list[tuple[int, Array, dict[int, Array]]]:
    """K = L D Lᵀ: each pivot with its entry of D and its column of L. The least coupled unknown goes first."""
    rows = {i: {j: K[i, j] for j in unknowns if K[i, j]} for i in unknowns}
    steps = []
    while rows:
        pivot = min(rows, key=lambda i: len(rows[i]))
        coupled = rows.pop(pivot)
        stiffness = coupled.pop(pivot)
        ratios = {i: entry / stiffness for i, entry in coupled.items()}
        for i, ratio in ratios.items():
            del rows[i][pivot]
            for j in (j for j in coupled if j <= i):
                rows[i][j] = rows[j][i] = rows[i].get(j, 0) - ratio * coupled[j]
        steps.append((pivot, stiffness, ratios))
    return steps
