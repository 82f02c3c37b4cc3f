"""Quadratic models, and making one from a matrix, a mapping, a frame or a graph."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames, _readers
from ._arrays import check_square, entries, exactly, is_sparse, raw, raw_table, reals
from ._checks import choice, integer
from ._graphs import Weight, check_no_weight, edges, is_graph

DOMAINS = ("binary", "spin", "cut")
TERM = np.dtype([("weight", np.float64), ("pair", np.uint32, 2)], align=True)
"""As the library holds one, so that a search need not copy them."""


def matrix_terms(matrix: Any) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """The pairs and the weights of the entries of a square matrix that are not zero."""
    if is_sparse(matrix):
        rows, columns, weights = entries(matrix)
        return np.column_stack([rows, columns])[weights != 0], weights[weights != 0]
    table = reals("matrix", _frames.square(matrix)[1] if _frames.is_frame(matrix) else matrix)
    check_square(table.shape)
    return np.argwhere(table), table[np.nonzero(table)]


class Quadratic(Protocol):
    """A Model or a Machine."""

    @property
    def variables(self) -> int: ...

    def _fields(self) -> dict[str, Any]: ...


class Model:
    """A list of terms: `weights[k]` on the pair `pairs[k]`, or on one variable if the two are the same.

    `domain` is "binary" (QUBO), "spin" (Ising) or "cut" (minus the weight of a cut). The energy is minimised.
    An assignment is 0 or 1 for each variable, where 1 is spin up. `labels` names the variables.
    """

    labels: Sequence[Hashable] | None = None
    summary = ""
    """What `read` read, in one line."""

    def __init__(
        self,
        domain: str,
        pairs: ArrayLike,
        weights: ArrayLike,
        *,
        variables: int | None = None,
        offset: float = 0.0,
        labels: Sequence[Hashable] | None = None,
    ) -> None:
        if labels is not None:
            if variables not in (None, len(labels)):
                raise ValueError(f"there are {len(labels)} labels for {variables} variables")
            self.labels, variables = labels, len(labels)
        ends = exactly("pairs", pairs, np.uint32, (-1, 2))
        self._terms = np.empty(len(ends), TERM)
        self._terms["pair"], self._terms["weight"] = ends, reals("weights", weights)
        self._domain = choice("domain", domain, DOMAINS)
        self._offset = offset
        self.variables = integer(
            "variables", int(ends.max(initial=0)) + bool(len(ends)) if variables is None else variables
        )

    @classmethod
    def from_matrix(cls, domain: str, matrix: ArrayLike, *, offset: float = 0.0) -> "Model":
        """Each entry is one term, so that a QUBO is x'Qx. Give a graph as one triangle."""
        return cls(domain, *matrix_terms(matrix), variables=np.shape(matrix)[0], offset=offset)

    def _fields(self) -> dict[str, Any]:
        return {"domain": self._domain, "terms": raw(self._terms), "offset": self._offset, "variables": self.variables}


class Matrix:
    """A dense matrix, which a search reads where it lies."""

    def __init__(self, matrix: Any, domain: str, labels: Sequence[Hashable] | None) -> None:
        self._table = reals("matrix", matrix)
        check_square(self._table.shape)
        self._domain = choice("domain", domain, DOMAINS)
        if domain == "cut" and np.array_equal(self._table, self._table.T):
            self._table = self._table / 2
        self.variables = len(self._table)
        self.labels = range(self.variables) if labels is None else labels

    def _fields(self) -> dict[str, Any]:
        # A matrix and its transpose are the same model.
        return {"domain": self._domain, "matrix": raw_table(self._table.T if self._table.flags.fnc else self._table)}


def is_mirrored(pairs: NDArray[Any], weights: NDArray[np.float64]) -> bool:
    """Whether there are edges, and each is listed in both directions with one weight."""
    is_edge = pairs[:, 0] != pairs[:, 1]
    starts, ends, weights = pairs[is_edge, 0], pairs[is_edge, 1], weights[is_edge]
    forwards, backwards = np.lexsort((weights, ends, starts)), np.lexsort((weights, starts, ends))
    are_alike = ((starts, ends), (ends, starts), (weights, weights))
    return bool(len(weights)) and all(np.array_equal(a[forwards], b[backwards]) for a, b in are_alike)


def of_matrix(matrix: Any, domain: str, labels: Sequence[Hashable] | None = None) -> Quadratic:
    """An adjacency matrix has each edge of a cut on both sides of its diagonal, and the two count as one."""
    if not is_sparse(matrix):
        return Matrix(matrix, domain, labels)
    pairs, weights = matrix_terms(matrix)
    share = 0.5 if domain == "cut" and is_mirrored(pairs, weights) else 1.0
    return Model(domain, pairs, share * weights, labels=range(np.shape(matrix)[0]))


def of_mapping(terms: Mapping[Any, Any], domain: str) -> Model:
    if odd := [key for key in terms if not (isinstance(key, tuple) and len(key) == 2)]:
        raise ValueError(f"each key must be a pair of labels, such as (i, i) for one variable, not {odd[0]!r}")
    places: dict[Hashable, int] = {}
    pairs = [[places.setdefault(label, len(places)) for label in pair] for pair in terms]
    return of_pairs(
        list(places), np.array(pairs, np.intp).reshape(-1, 2), reals("the weights", list(terms.values())), domain
    )


def of_pairs(labels: list[Any], pairs: NDArray[np.intp], weights: NDArray[np.float64], domain: str) -> Model:
    """As in a file, labels that are integers are put in ascending order."""
    if all(isinstance(label, int | np.integer) for label in labels):
        pairs = np.argsort(np.argsort(labels))[pairs]
        labels = sorted(labels)
    return Model(domain, pairs, weights, labels=labels)


def of_graph(graph: Any, domain: str | None, weight: Weight) -> Model:
    # dimod's `to_networkx_graph` leaves the vartype and the offset on the graph, and calls each weight a bias.
    if weight == "weight" and hasattr(graph, "vartype"):
        weight, domain = "bias", domain or graph.vartype.name.lower()
    found, domain = edges(graph, weight), domain or "cut"
    pairs, weights = found.pairs, found.weights
    if domain != "cut" and weight is not None and not callable(weight):
        fields = reals("the weights of the nodes", [value for _, value in graph.nodes(data=weight, default=0)])
        weighted = np.flatnonzero(fields)
        pairs = np.concatenate([pairs, np.column_stack([weighted, weighted])])
        weights = np.concatenate([weights, fields[weighted]])
    offset = 0.0 if domain == "cut" else float(getattr(graph, "offset", 0.0))
    return Model(domain, pairs, weights, offset=offset, labels=found.labels)


def columns_of_pairs(frame: Any) -> tuple[list[int], int | None] | None:
    """The columns of the two ends and of the weight, unless the frame is a square table."""
    roles, width = _frames.roles(frame), frame.shape[1]
    has_ends = roles.ends is not None or width in (2, 3) and roles.weight is not None
    is_table = _frames.matching(frame.columns, frame.index) is not None
    if len(frame) == width and (is_table or not has_ends and (width > 3 or _frames.counts_up(frame.columns))):
        return None
    if roles.ends is None and width not in (2, 3):
        raise ValueError(f"the frame is neither a square table nor rows of i, j and weight: its shape is {frame.shape}")

    ends = roles.ends or [at for at in range(width) if at != roles.weight or width == 2][:2]
    others = [at for at in range(width) if at not in ends and at != roles.id and _frames.is_numeric(frame.iloc[:, at])]
    if roles.weight is not None and roles.weight not in ends:
        return ends, roles.weight
    if len(others) > 1:
        raise ValueError(f"no column is called weight, and it could be any of {frame.columns[others].tolist()}")
    return ends, 2 if roles.ends is None and width == 3 else next(iter(others), None)


def of_frame(frame: Any, domain: str) -> Quadratic:
    if (columns := columns_of_pairs(frame)) is None:
        labels, table = _frames.square(frame)
        if _frames.is_one_triangle(table):
            is_blank_above = np.isnan(table[0, -1])
            table = np.tril(table) if is_blank_above else np.triu(table)
        _frames.check_filled(frame, np.isnan(table).any(axis=1), "a number")
        return of_matrix(table, domain, labels)

    ends, weight = columns
    if weight is None and domain != "cut":
        raise ValueError('the pairs have no weights: for the largest cut of a graph, give domain="cut"')
    labels, pairs = _frames.ends(frame, ends)
    weights = np.ones(len(frame)) if weight is None else _frames.numbers(frame.iloc[:, weight])
    _frames.check_filled(frame, np.isnan(weights), "its weight")
    if domain == "cut" and is_mirrored(pairs, weights):
        _readers.warn("the frame: every edge is listed in both directions, and counts once")
        weights = weights / 2
    return of_pairs(labels, pairs, weights, domain)


def as_model(value: Any, domain: str | None, weight: Weight) -> Quadratic:
    if is_graph(value):
        return of_graph(value, domain, weight)
    check_no_weight(weight)
    if hasattr(type(value), "_fields") and not isinstance(value, tuple):
        if domain is not None:
            raise TypeError("a Model has its own domain")
        return value  # type: ignore[no-any-return]
    if _frames.is_frame(value):
        return of_frame(value, domain or "binary")
    if is_sparse(value) or isinstance(value, np.ndarray | list):
        return of_matrix(value, domain or "binary")
    if isinstance(value, Mapping):
        return of_mapping(value, domain or "binary")
    raise TypeError(f"a model cannot be made from a {type(value).__name__}")
