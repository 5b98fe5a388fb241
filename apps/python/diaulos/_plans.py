"""The results of choosing, ranking and evaluating edits."""

import importlib
import math
from collections import Counter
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


def _first_nodes(nodes: Sequence[Node]) -> str:
    return ", ".join([f"{node!r:.40}" for node in nodes[:3]] + ["…"] * (len(nodes) > 3))


def data_frame(columns: dict[str, Any]) -> Any:
    return importlib.import_module("pandas").DataFrame(columns)


def _frame(rows: Sequence[Any], kind: Any) -> Any:
    return data_frame(
        {entry.name: [getattr(row, entry.name) for row in rows] for entry in fields(kind)}
    )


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


@dataclass(frozen=True)
class Origin:
    """What explain() needs to know of the call that made a plan."""

    task: str = ""
    goal: dict[str, Any] = field(default_factory=dict)
    of_nodes: bool = False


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
    costs: list[float] = field(default_factory=list)
    """What each step costs, if costs were given."""
    nodes: list[Node] = field(default_factory=list)
    """From remove_nodes(), the node of each step."""
    _origin: Origin = field(default_factory=Origin, compare=False)

    @property
    def cost(self) -> float:
        """Of all the steps."""
        return math.fsum(self.costs)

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
        """A DataFrame with a row for each edit, or for each removed node. `cost` is the step's."""
        if self._origin.of_nodes:
            steps = range(1, len(self.nodes) + 1)
            counts = Counter(edit.step for edit in self.edits)
            frame = data_frame(
                {"node": self.nodes, "step": steps, "edges": [counts[k] for k in steps]}
            )
        else:
            frame = _frame(self.edits, Edit)
        return (
            frame.assign(cost=[self.costs[k - 1] for k in frame["step"]]) if self.costs else frame
        )

    def __repr__(self) -> str:
        held = self.__dict__["edits"]
        count = len(held.rows if isinstance(held, EditRows) else held)
        parts = [f"{count:,} edits by {self.method}", _first_pairs(self._pairs(3), count)]
        if self._origin.of_nodes:
            parts = [f"{len(self.nodes):,} nodes by {self.method}", _first_nodes(self.nodes)]
        if self.costs:
            parts.append(f"cost {self.cost:.6g}")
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


@dataclass(frozen=True)
class RankedNode:
    node: Node
    score: float
    log_score: float


@dataclass(frozen=True, repr=False)
class NodeRanking:
    nodes: list[RankedNode]
    report: Report

    def __iter__(self) -> Iterator[RankedNode]:
        return iter(self.nodes)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each node."""
        return _frame(self.nodes, RankedNode)

    def __repr__(self) -> str:
        first = _first_nodes([entry.node for entry in self.nodes[:4]])
        return f"<diaulos.NodeRanking, {len(self.nodes):,} nodes: {first}>"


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
