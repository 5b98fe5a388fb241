"""Hub and authority scores, and the totals of a graph."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np

from diaulos import _core
from diaulos._graph import Graph, GraphLike, as_graph
from diaulos._keys import Array, Keys, Node
from diaulos._reports import ProgressTarget, Report, progress_hook, reported, warn
from diaulos._runtime import Comm, engine


class ScoreOptions(TypedDict, total=False):
    tol: float
    """Relative, at every node. The default is 1e-8."""
    beta: float
    """Work with βA in place of A."""
    relative_beta: float
    """β in units of 1 / σ₁, in place of `beta`."""
    max_products: int


def with_beta(graph: Graph, options: Any) -> dict[str, Any]:
    """The options with `beta` in place of `relative_beta`. The engine must be held."""
    keywords = dict(options)
    if (relative := keywords.pop("relative_beta", None)) is not None:
        if keywords.get("beta") is not None:
            raise TypeError("give beta or relative_beta, not both")
        keywords["beta"] = _core.beta_for(graph._stored, float(relative))
    return keywords


@dataclass(frozen=True)
class Totals:
    """T_hC, T_aC and their sum, or changes in them. The logarithms are of the magnitudes, and
    stay finite where the values overflow."""

    hub: float
    authority: float
    sum: float
    log_hub: float
    log_authority: float
    log_sum: float


@dataclass(frozen=True)
class TotalsResult(Totals):
    report: Report


class NodeScores(NamedTuple):
    hub: float
    authority: float
    log_hub: float
    log_authority: float


def warn_of_overflow(values: Array, alternative: str) -> Array:
    if np.isinf(values).any():
        warn(RuntimeWarning(f"some values overflow a float; use {alternative}"))
    return values


def _exp(logarithms: Any) -> Any:
    with np.errstate(over="ignore", under="ignore"):
        return np.exp(logarithms)


@dataclass(frozen=True, eq=False)
class Scores:
    """Arrays in the order of `nodes`. `scores[key]` gives one node's scores."""

    measure: str
    log_hub: Array
    """Natural logarithms, which never overflow; -inf for a score of zero."""
    log_authority: Array
    totals: Totals
    """T_hC and T_aC, whatever the measure."""
    unresolved_nodes: int
    """How many nodes have a score that may miss the tolerance."""
    report: Report
    _keys: Keys = field(repr=False)

    __iter__ = None  # Otherwise Python would take scores[0], scores[1], … for a sequence.

    @property
    def nodes(self) -> Sequence[Node]:
        return self._keys.keys

    @cached_property
    def hub(self) -> Array:
        return warn_of_overflow(_exp(self.log_hub), "log_hub")

    @cached_property
    def authority(self) -> Array:
        return warn_of_overflow(_exp(self.log_authority), "log_authority")

    def __getitem__(self, node: Node) -> NodeScores:
        place = self._keys.place(node)
        hub, authority = float(self.log_hub[place]), float(self.log_authority[place])
        return NodeScores(float(_exp(hub)), float(_exp(authority)), hub, authority)

    def top_hubs(self, count: int = 10) -> list[Node]:
        """The keys of the best hubs, the best first."""
        return self._top(self.log_hub, count)

    def top_authorities(self, count: int = 10) -> list[Node]:
        """The keys of the best authorities, the best first."""
        return self._top(self.log_authority, count)

    def _top(self, logarithms: Array, count: int) -> list[Node]:
        if count < 0:
            raise ValueError(f"count must not be negative, and is {count}")
        return [self.nodes[place] for place in np.argsort(-logarithms, kind="stable")[:count]]

    def to_dicts(self) -> tuple[dict[Node, float], dict[Node, float]]:
        """The hub and the authority scores by node, as networkx.hits gives them."""
        return (
            dict(zip(self.nodes, self.hub.tolist(), strict=True)),
            dict(zip(self.nodes, self.authority.tolist(), strict=True)),
        )

    def to_pandas(self) -> Any:
        """A table of the scores and their logarithms, indexed by node."""
        import pandas

        logarithms = [self.log_hub, self.log_authority]
        columns = dict(zip(NodeScores._fields, [*_exp(logarithms), *logarithms], strict=True))
        index = pandas.Index(list(self.nodes), name="node", tupleize_cols=False)
        return pandas.DataFrame(columns, index=index)


def score(
    graph: GraphLike,
    measure: str = "gTC",
    *,
    scaling: str | None = None,
    alpha: float | None = None,
    comm: Comm = None,
    progress: ProgressTarget = None,
    **options: Unpack[ScoreOptions],
) -> Scores:
    """Score every node as a hub and as an authority.

    Args:
        graph: A Graph, or anything that Graph() takes. Weights must not be negative.
        measure: "gTC", "HITS", "TC", "eig", "b:TC", "degree", "katz", "subgraph" or "estrada",
            in any case. On an undirected graph "subgraph" is diag cosh(A), and "estrada" is
            diag exp(A), which NetworkX calls subgraph centrality.
        scaling: For HITS and eig, which norm is 1: "2-norm", "sum" or "max".
        alpha: For katz. The default is 0.85 / ρ(A).
        comm: As for Graph().
        progress: A callable that takes a Progress, a tqdm bar, or True for a new bar.
        **options: `tol`, `beta`, `relative_beta` and `max_products`.
    """
    if not isinstance(measure, str):
        raise TypeError(f"measure must be a string, not {measure!r}")
    laid_out = as_graph(graph, comm)
    with engine(), progress_hook(progress) as hook:
        name, hub, authority, totals, unresolved, report = _core.score(
            laid_out._stored,
            measure,
            hook,
            {"scaling": scaling, "alpha": alpha, **with_beta(laid_out, options)},
        )
    if name == "subgraph" and _core.is_symmetric(laid_out._stored):
        logging.getLogger("diaulos").warning(
            "on this undirected graph, subgraph is diag cosh(A); "
            'for diag exp(A), as in NetworkX, use measure="estrada"'
        )
    keys = laid_out._rows
    hub, authority = keys.by_place(hub), keys.by_place(authority)
    return Scores(name, hub, authority, Totals(*totals), unresolved, reported(report), keys)


def total_communicability(
    graph: GraphLike,
    *,
    comm: Comm = None,
    progress: ProgressTarget = None,
    **options: Unpack[ScoreOptions],
) -> TotalsResult:
    """T_hC = 1ᵀ cosh(√(AAᵀ)) 1 and T_aC = 1ᵀ cosh(√(AᵀA)) 1, for less than score() costs."""
    laid_out = as_graph(graph, comm)
    with engine(), progress_hook(progress) as hook:
        totals, report = _core.totals(laid_out._stored, hook, with_beta(laid_out, options))
    return TotalsResult(*totals, reported(report))
