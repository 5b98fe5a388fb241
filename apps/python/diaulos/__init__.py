"""Sparse Krylov matrix functions, hub and authority scores, and edge editing.

scores = diaulos.score(graph)        # From SciPy, NumPy, NetworkX, igraph, pandas or a path.
plan = diaulos.add_edges(graph, 200)
y = diaulos.apply_function(A, "exp", b).value
u, s, vt = diaulos.svds(A, k=5)
"""

from diaulos import _core
from diaulos._compare import Comparison, compare
from diaulos._core import InputError, NumericalError
from diaulos._edits import (
    add_edges,
    evaluate_edits,
    method_names,
    rank_edges,
    rank_nodes,
    remove_edges,
    remove_nodes,
    rewire_edges,
)
from diaulos._evolution import WaveResult, expm_multiply, wave
from diaulos._explain import BetaSweep, Explanation, SweepPoint, explain, sweep_beta
from diaulos._forms import (
    DiagonalOptions,
    DiagonalResult,
    FormOptions,
    FormResult,
    TraceOptions,
    TraceResult,
    bilinear_form,
    diagonal,
    quadratic_form,
    trace,
)
from diaulos._functions import (
    FunctionOptions,
    FunctionResult,
    FunctionSolver,
    apply_function,
    imaginary_exp,
    phi_sum,
)
from diaulos._graph import Graph, Matrix, ReadOptions
from diaulos._plans import (
    EdgeRanking,
    Edit,
    EditPlan,
    Evaluation,
    NodeRanking,
    ObjectiveValues,
    RankedEdge,
    RankedNode,
)
from diaulos._reports import ConvergenceWarning, DiaulosWarning, Progress, Report
from diaulos._runtime import set_threads, threads
from diaulos._scores import (
    NodeScores,
    ScoreOptions,
    Scores,
    Totals,
    TotalsResult,
    score,
    total_communicability,
)
from diaulos._search import EditOptions, SearchOptions
from diaulos._svd import SvdOptions, Triplets, svds

__version__ = _core.version
__all__ = [
    "BetaSweep",
    "Comparison",
    "ConvergenceWarning",
    "DiaulosWarning",
    "EdgeRanking",
    "Edit",
    "EditOptions",
    "EditPlan",
    "Evaluation",
    "Explanation",
    "FormOptions",
    "FormResult",
    "FunctionOptions",
    "FunctionResult",
    "Graph",
    "InputError",
    "Matrix",
    "NodeRanking",
    "NodeScores",
    "NumericalError",
    "ObjectiveValues",
    "Progress",
    "RankedEdge",
    "RankedNode",
    "ReadOptions",
    "Report",
    "ScoreOptions",
    "Scores",
    "SearchOptions",
    "SvdOptions",
    "SweepPoint",
    "Totals",
    "TotalsResult",
    "TraceOptions",
    "TraceResult",
    "Triplets",
    "add_edges",
    "apply_function",
    "bilinear_form",
    "compare",
    "evaluate_edits",
    "explain",
    "imaginary_exp",
    "DiagonalOptions",
    "DiagonalResult",
    "FunctionSolver",
    "WaveResult",
    "diagonal",
    "expm_multiply",
    "wave",
    "method_names",
    "phi_sum",
    "quadratic_form",
    "rank_edges",
    "rank_nodes",
    "remove_edges",
    "remove_nodes",
    "rewire_edges",
    "score",
    "set_threads",
    "svds",
    "sweep_beta",
    "threads",
    "total_communicability",
    "trace",
]
