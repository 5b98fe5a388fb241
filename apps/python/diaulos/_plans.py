"""The results of choosing, ranking and evaluating edits."""

import importlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from diaulos._entries import bare_key
from diaulos._keys import Array, Keys, Node
from diaulos._reports import Report
from diaulos._scores import Totals


@dataclass(frozen=True)
class Edit:
    """A change to the edge source → target."""

    source: Node
    target: Node
    action: Literal["add", "remove"] = "add"
    weight: float = 1.0
    step: int = 1
    """From 1. The edits of a rewiring or of a two-way pair share a step."""
    score: float = 0.0
    """What the criterion gave the edge when it was chosen."""
    log_score: float = float("-inf")


@dataclass(frozen=True)
class ObjectiveValues:
    """An objective without and with the edits. The logarithms stay finite where they overflow."""

    name: str
    before: float
    after: float
    log_before: float
    log_after: float

    def __str__(self) -> str:
        return f"{self.name} from {_number(self.log_before)} to {_number(self.log_after)}"


def _number(logarithm: float) -> str:
    if not math.isfinite(logarithm) or abs(logarithm) < 700:
        return f"{math.exp(logarithm):.6g}"
    exponent, fraction = divmod(logarithm / math.log(10), 1)
    return f"{10**fraction:.5f}e{exponent:+.0f}"


def _first_pairs(pairs: Iterable[tuple[Node, Node]], count: int) -> str:
    shown = [f"{i!r:.40} → {j!r:.40}" for _, (i, j) in zip(range(3), pairs, strict=False)]
    return ", ".join([*shown, "…"] if count > len(shown) else shown)


def _frame(rows: Sequence[Any], kind: Any) -> Any:
    columns = {entry.name: [getattr(row, entry.name) for row in rows] for entry in fields(kind)}
    return importlib.import_module("pandas").DataFrame(columns)


class EditRows:
    """Edits as the library's array. Objects for a million take longer to make than to choose."""

    def __init__(self, rows: Array, keys: Keys) -> None:
        self.rows = rows
        self._keys = keys

    def pairs(self, count: int | None = None) -> list[tuple[Node, Node]]:
        keys = self._keys.keys
        ends = self._keys.places_of(self.rows[:count, 1:3].T.astype(int)).tolist()
        if keys != range(len(keys)):
            ends = [[bare_key(keys[place]) for place in places] for places in ends]
        return list(zip(*ends, strict=True))

    def edits(self) -> list[Edit]:
        return [
            Edit(source, target, "add" if adds else "remove", weight, int(step), score, log)
            for (source, target), (adds, _, _, weight, step, score, log) in zip(
                self.pairs(), self.rows.tolist(), strict=True
            )
        ]


class _Edits:
    """A field that turns EditRows into a list when it is first read."""

    def __get__(self, plan: Any, _: Any) -> list[Edit]:
        if plan is None:
            raise AttributeError("the field has no default")
        if isinstance(plan.__dict__["edits"], EditRows):
            plan.__dict__["edits"] = plan.__dict__["edits"].edits()
        edits: list[Edit] = plan.__dict__["edits"]
        return edits

    def __set__(self, plan: Any, edits: list[Edit] | EditRows) -> None:
        plan.__dict__["edits"] = edits


@dataclass(frozen=True, repr=False)
class EditPlan:
    method: str
    edits: _Edits = _Edits()  # noqa: RUF009
    """A list of Edit, in the order made, one for each directed edge."""
    before: Totals  # type: ignore[misc]
    after: Totals  # type: ignore[misc]
    curve: list[Totals]  # type: ignore[misc]
    """The totals after step 1, 2, …, if `curve` was set."""
    guarantee: float | None  # type: ignore[misc]
    """A lower bound on this change of the objective over the best possible change. It assumes that
    the solvers' errors are within their estimates."""
    report: Report  # type: ignore[misc]
    objective: ObjectiveValues | None = None
    log_objective_curve: list[float] = field(default_factory=list)
    """The objective's logarithm at each point of `curve`."""
    log_least_possible: float | None = None
    """No allowed set of as many removals takes the objective's logarithm below this."""

    def _pairs(self, count: int | None = None) -> list[tuple[Node, Node]]:
        held = self.__dict__["edits"]
        if isinstance(held, EditRows):
            return held.pairs(count)
        return [(edit.source, edit.target) for edit in held[:count]]

    @property
    def edges(self) -> list[tuple[Node, Node]]:
        """The edits as pairs, as NetworkX's add_edges_from takes them."""
        return self._pairs()

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each edit."""
        return _frame(self.edits, Edit)

    def __repr__(self) -> str:
        held = self.__dict__["edits"]
        count = len(held.rows if isinstance(held, EditRows) else held)
        parts = [f"{count:,} edits by {self.method}", _first_pairs(self._pairs(3), count)]
        parts.append(str(self.objective or ""))
        if self.guarantee is not None:
            parts.append(f"guarantee {math.floor(self.guarantee * 1000) / 1000:g}")
        return f"<diaulos.EditPlan, {'; '.join(filter(None, parts))}>"


@dataclass(frozen=True)
class RankedEdge:
    source: Node
    target: Node
    score: float
    log_score: float


@dataclass(frozen=True, repr=False)
class EdgeRanking:
    edges: list[RankedEdge]
    report: Report

    def __iter__(self) -> Iterator[RankedEdge]:
        return iter(self.edges)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each edge."""
        return _frame(self.edges, RankedEdge)

    def __repr__(self) -> str:
        first = _first_pairs(((edge.source, edge.target) for edge in self), len(self.edges))
        return f"<diaulos.EdgeRanking, {len(self.edges):,} edges: {first}>"


@dataclass(frozen=True, repr=False)
class Evaluation:
    before: Totals
    changes: list[Totals]
    """For each edit, the change in the totals if it alone is made: negative for a removal."""
    after: Totals
    """The totals when all the edits are made."""
    report: Report
    objective: ObjectiveValues | None = None
    objective_changes: list[float] = field(default_factory=list)
    """For each edit, the change in the objective if it alone is made."""
    edits: list[Edit] = field(default_factory=list)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each edit."""
        return _frame(self.edits, Edit)[["source", "target", "action", "weight"]].assign(
            change_hub=[change.hub for change in self.changes],
            change_authority=[change.authority for change in self.changes],
            change_objective=self.objective_changes,
        )

    def __repr__(self) -> str:
        return f"<diaulos.Evaluation, {len(self.changes):,} edits; {self.objective}>"
