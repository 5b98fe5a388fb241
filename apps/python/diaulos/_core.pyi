"""The extension module, whose sources are in binding/."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Hook: TypeAlias = Callable[..., object] | None
_Keywords: TypeAlias = dict[str, Any]
_Report: TypeAlias = dict[str, Any]
_Number: TypeAlias = tuple[float, float]
_Totals: TypeAlias = tuple[float, float, float, float, float, float]
_Edit: TypeAlias = tuple[str, int, int, float, int]

version: str

class InvalidArgument(ValueError): ...
class InputError(ValueError): ...
class NumericalError(ArithmeticError): ...

class StoredMatrix:
    def close(self) -> None: ...
    def edges(self) -> int: ...
    def largest_component(self) -> tuple[StoredMatrix, list[int]]: ...
    def local_entries(self) -> _Array: ...
    def weights_at(self, edits: list[_Edit], /) -> list[float]: ...
    def edited(self, edits: list[_Edit], /) -> StoredMatrix: ...

def start(settings: list[tuple[str, str | None]], alone: bool, /) -> bool: ...
def finish(failed: bool, /) -> None: ...
def mpi_library() -> str: ...
def threads() -> int: ...
def set_threads(count: int, /) -> None: ...
def mpi_has_ended() -> bool: ...
def from_entries(
    comm: int | None,
    as_graph: bool,
    rows: int,
    columns: int,
    sources: _Array,
    targets: _Array,
    weights: _Array | None,
    keywords: _Keywords,
    /,
) -> StoredMatrix: ...
def from_file(
    comm: int | None, as_graph: bool, path: bytes, keywords: _Keywords, progress: _Hook, /
) -> tuple[StoredMatrix, list[tuple[list[str], bool]], dict[str, Any]]: ...
def interpret_table(
    names: list[str],
    columns: list[list[str]],
    row_labels: list[str],
    height: int,
    use: str,
    keywords: _Keywords,
    /,
) -> dict[str, Any]: ...
def labels_in(cells: list[str], /) -> list[str]: ...
def values_in(cells: list[str], keywords: _Keywords, /) -> Any: ...
def means_undirected(cell: str, /) -> bool: ...
def match_matrix_labels(
    rows: list[str],
    columns: list[str],
    is_square: bool,
    sums: list[float],
    use: str,
    keywords: _Keywords,
    /,
) -> tuple[list[str], list[str], bool, list[str]]: ...
def doubts_about_labels(labels: list[str], /) -> list[str]: ...
def part_files(folder: bytes, /) -> list[bytes]: ...
def read_further(
    what: str, path: bytes, modes: list[list[str]], keywords: _Keywords, /
) -> tuple[_Array, int, list[str]]: ...
def score(
    graph: StoredMatrix, measure: str, hook: _Hook, keywords: _Keywords, /
) -> tuple[str, _Array, _Array, _Totals, int, _Report]: ...
def totals(graph: StoredMatrix, hook: _Hook, keywords: _Keywords, /) -> tuple[_Totals, _Report]: ...
def evaluate(
    graph: StoredMatrix, edits: list[_Edit], hook: _Hook, keywords: _Keywords, /
) -> tuple[_Totals, list[_Totals], _Totals, _Report]: ...
def replay(
    graph: StoredMatrix, edits: list[_Edit], hook: _Hook, keywords: _Keywords, /
) -> tuple[list[_Totals], list[int], _Report]: ...
def method_names() -> list[str]: ...
def canonical_method(name: str, /) -> str: ...
def plan(
    graph: StoredMatrix, action: str, steps: int, hook: _Hook, keywords: _Keywords, /
) -> dict[str, Any]: ...
def is_symmetric(graph: StoredMatrix, /) -> bool: ...
def steps_for_share(graph: StoredMatrix, share: float, symmetric: bool, /) -> int: ...
def evaluate_objective(
    graph: StoredMatrix, edits: list[_Edit], hook: _Hook, keywords: _Keywords, /
) -> tuple[tuple[str, float, float, float, float], list[_Number], _Report]: ...
def replay_objective(
    graph: StoredMatrix, edits: list[_Edit], hook: _Hook, keywords: _Keywords, /
) -> tuple[list[_Number], _Report]: ...
def rank(
    graph: StoredMatrix, absent: bool, lowest: bool, count: int, hook: _Hook, keywords: _Keywords, /
) -> tuple[list[tuple[int, int, _Number]], _Report]: ...
def comparison_page(
    title: str, nodes: int, edges: int, task: str, objective: str, focused: bool, runs: list[Any], /
) -> str: ...
def beta_for(graph: StoredMatrix, relative_beta: float, /) -> float: ...
def rank_nodes(
    graph: StoredMatrix, count: int, hook: _Hook, keywords: _Keywords, /
) -> tuple[list[tuple[int, _Number]], _Report]: ...
def explain(
    graph: StoredMatrix,
    edits: list[_Edit],
    plan: tuple[Any, ...],
    title: str,
    task: str,
    names: Callable[[list[int]], list[str]],
    places: Callable[[list[int]], list[tuple[float, float] | None]],
    hook: _Hook,
    keywords: _Keywords,
    /,
) -> dict[str, Any]: ...
def sweep(
    graph: StoredMatrix,
    task: str,
    steps: int,
    relative_betas: list[float],
    top: int,
    hook: _Hook,
    keywords: _Keywords,
    /,
) -> tuple[float, dict[str, Any], list[Any], list[int], _Report]: ...

class Actions:
    def __init__(
        self, a: object, kind: str, hook: _Hook, keywords: _Keywords, kept: bool, /
    ) -> None: ...
    def act(
        self,
        problem: str,
        f: object,
        analytic: bool,
        b: _Array,
        times: list[complex],
        is_complex: bool,
        /,
    ) -> tuple[list[tuple[_Array, float, int]], _Report]: ...
    def operator_changed(self) -> None: ...
    def close(self) -> None: ...

def diagonal(
    a: object, kind: str, f: object, ids: list[int] | None, hook: _Hook, keywords: _Keywords, /
) -> tuple[_Array, _Report]: ...
def form(
    a: object,
    kind: str,
    f: object,
    u: _Array | None,
    v: _Array,
    hook: _Hook,
    keywords: _Keywords,
    /,
) -> tuple[Any, ...]: ...
def trace(
    a: object, kind: str, f: object, hook: _Hook, keywords: _Keywords, /
) -> tuple[Any, ...]: ...
def triplets(
    a: object, count: int, start: _Array | None, hook: _Hook, keywords: _Keywords, /
) -> tuple[_Array, _Array, _Array, _Array, _Report]: ...
