"""The edges of a NetworkX graph. NetworkX is not imported."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import is_instance, reals

Weight = Hashable | Callable[[Any, Any, Mapping[Any, Any]], float | None]
"""As in NetworkX: the attribute that holds an edge's weight; None for a weight of 1; or a function of the edge's two
ends and its attributes, which may return None to hide the edge."""


@dataclass(frozen=True)
class Edges:
    labels: list[Hashable]
    pairs: NDArray[np.intp]
    """The places of each edge's two ends among the labels."""
    weights: NDArray[np.float64]


def is_graph(value: object) -> bool:
    return is_instance(value, "networkx", "Graph")


def check_no_weight(weight: Weight) -> None:
    if weight != "weight":
        raise TypeError("weight is for a NetworkX graph")


def is_amount(value: object) -> bool:
    return not isinstance(value, bool) and isinstance(value, Number | timedelta)


def weight_of(edge: tuple[Any, Any, Mapping[Any, Any]], weight: Weight) -> Any:
    start, end, attributes = edge
    if callable(weight):
        return weight(start, end, attributes)
    if weight is None:
        return 1
    if attributes.get(weight) is not None:
        return attributes[weight]
    others = [key for key, value in attributes.items() if is_amount(value)]
    if others or weight in attributes:
        advice = f", but it has {', '.join(map(repr, others))}: choose with weight=" if others else ""
        raise ValueError(f"the edge {(start, end)!r} has no {weight!r}{advice}")
    return 1


def edges(graph: Any, weight: Weight) -> Edges:
    """An edge with no number at all weighs 1."""
    places = {node: place for place, node in enumerate(graph)}
    listed = list(graph.edges(data=True))
    is_named = weight not in ("weight", None) and not callable(weight)
    weights = [weight_of(edge, weight) for edge in listed]
    if is_named and listed and not any(weight in attributes for _, _, attributes in listed):
        raise ValueError(f"no edge has {weight!r}")

    shown = [at for at, value in enumerate(weights) if value is not None]
    pairs = np.array([[places[listed[at][0]], places[listed[at][1]]] for at in shown], np.intp).reshape(-1, 2)
    seconds = (value.total_seconds() if isinstance(value, timedelta) else value for value in weights)
    return Edges(list(places), pairs, reals("the weights", [value for value in seconds if value is not None]))
