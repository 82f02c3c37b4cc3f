"""Routes for several vehicles."""

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames, _native, _readers
from ._arrays import index_pairs, raw, raw_table, reals
from ._checks import integer
from ._labels import finder
from ._options import Options
from ._route import as_text, of_table
from ._search import Report, Search
from ._typing import Unpack

Find = Callable[[Any], int]
# The title under which the readers get the index of a frame.
LABELS = "row label"


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A type of vehicle. By default it leaves the depot and returns there, and there are as many as are needed."""

    count: int | None = None
    capacity: float | Sequence[float] | None = None
    """One number for each measure of the loads."""
    start: Any = None
    end: Any = None
    """The default is its start."""
    open_start: bool = False
    """It starts at its first stop."""
    open_end: bool = False
    """It ends at its last stop."""
    shift: tuple[float, float] | None = None
    max_duration: float | None = None
    fixed_cost: float = 0
    distance_cost: float = 1


@dataclass(frozen=True)
class Itinerary:
    """One vehicle's route. `load` is what it starts with, and `loads` what it has on leaving each stop."""

    vehicle: int
    """Its type, as an index into `vehicles`."""
    stops: list[Any]
    distance: float
    cost: float
    start: float
    end: float
    load: list[float]
    arrivals: list[float]
    starts: list[float]
    """When service begins at each stop."""
    departures: list[float]
    loads: list[list[float]]


@dataclass(frozen=True)
class Routes:
    """A plan, measured from the data as given. It names the stops by their labels, or else by their rows."""

    routes: list[list[Any]]
    """The stops of each vehicle that is used, without the depots."""
    length: float
    cost: float
    """That of the vehicles, plus the prizes of the stops that are declined."""
    feasible: bool
    unserved: dict[Any, str]
    """The required stops that are left out, each with "too-heavy", "unreachable" or "no-room"."""
    declined: list[Any]
    report: Report = field(repr=False)
    _trips: NDArray[np.float64] = field(repr=False, compare=False)
    _timings: NDArray[np.float64] = field(repr=False, compare=False)

    @cached_property
    def itineraries(self) -> list[Itinerary]:
        """The routes with their times and loads. They are made when first read, which is slow for a large plan."""
        if not self.routes:
            return []
        ends = np.cumsum([len(stops) for stops in self.routes])
        trips, timings = self._trips.reshape(len(ends), -1).tolist(), self._timings.reshape(ends[-1], -1)
        made = []
        for stops, trip, own in zip(self.routes, trips, np.split(timings, ends[:-1]), strict=True):
            vehicle, distance, cost, start, end, *load = trip
            arrivals, starts, departures = own[:, :3].T.tolist()
            carried = own[:, 3:].tolist()
            made.append(
                Itinerary(int(vehicle), stops, distance, cost, start, end, load, arrivals, starts, departures, carried)
            )
        return made


def loads(name: str, values: ArrayLike) -> dict[str, Any]:
    table = reals(name, values)
    if table.ndim not in (1, 2):
        raise ValueError(f"{name} must have a number or a row for each place, not the shape {table.shape}")
    return raw_table(table[:, None] if table.ndim == 1 else table)


def tabulated(name: str, given: Any, labels: Sequence[Hashable] | None) -> dict[str, Any]:
    """A frame's rows and columns are put in the order of the labels. What is missing forbids its leg."""
    if not _frames.is_frame(given):
        return loads(name, reals(name, given, missing=np.inf))
    table = of_table(given)
    order = None if labels is None else _frames.matching(table.labels, labels)
    if order is None and labels is not None and not (_frames.counts_up(labels) or _frames.counts_up(table.labels)):
        raise ValueError(f"the labels of {name} are not those of the stops")
    return raw_table(np.asarray(table.matrix) if order is None else np.asarray(table.matrix)[np.ix_(order, order)])


def read(source: Any, depot: Any, settings: dict[str, Any]) -> tuple[dict[str, Any], list[Hashable]]:
    """The fields of a request, and the labels, from a file or a frame."""
    is_frame = _frames.is_frame(source)
    has_ids = is_frame and _frames.roles(source).id is not None
    # Filtering a frame leaves gaps in its row numbers, which must not take the place of its ids.
    is_counted = has_ids and source.index.name is None and source.index.dtype.kind == "i"
    has_index = is_frame and not is_counted and source.index.tolist() != list(range(len(source)))
    if is_frame:
        _frames.check_filled(source, source.isna().all(axis=1), "all its values")
        # Other columns may name a row by its label, and durations become seconds.
        frame = source.reset_index(names=LABELS) if has_index else source
        frame = frame.rename(
            columns={title: f"{title} (s)" for title, cells in frame.items() if cells.dtype.kind == "m"}
        )
        name, content = "the frame", as_text(frame)
        settings["id_column"] = LABELS if has_index else None if has_ids else "0"
    else:
        name, content = os.fspath(source), Path(source).read_bytes()
    is_numbered = settings.get("id_column") == "0"
    if depot is not None:
        settings |= {"depot_row": integer("depot", depot)} if is_numbered else {"depots": [str(depot)]}

    fields = _native.read_stops(content, settings, is_frame)
    _readers.report(fields, name)
    labels = fields.pop("labels")
    del fields["notes"]
    return fields, source.index.tolist() if has_index or is_numbered else labels


def solve_routes(
    problem: ArrayLike | str | os.PathLike[str] | None = None,
    /,
    *,
    distances: ArrayLike | None = None,
    times: ArrayLike | None = None,
    metric: str | None = None,
    speed: float | None = None,
    round: str | None = None,
    deliveries: ArrayLike | None = None,
    pickups: ArrayLike | None = None,
    service: ArrayLike | None = None,
    windows: ArrayLike | None = None,
    prizes: ArrayLike | None = None,
    shipments: Sequence[Sequence[Any]] | NDArray[Any] | None = None,
    precedence: Sequence[Sequence[Any]] | NDArray[Any] | None = None,
    vehicles: int | Vehicle | Sequence[Vehicle] | None = None,
    capacity: float | Sequence[float] | None = None,
    depot: Any = None,
    loads_in: Sequence[str] = (),
    ignore: Sequence[str] = (),
    warm_start: Routes | Sequence[Sequence[Any]] | None = None,
    **options: Unpack[Options],
) -> Routes:
    """Routes that serve as many of the required stops as can be served, at the least cost.

    The `problem` is points; or a pandas DataFrame or a file with a row for each place, which is read as `demon vrp` reads
    it. `loads_in` and `ignore` name columns of those. Tables of `distances` and `times` replace the points and the `speed`.
    Every other array has a row for each place, depots included. A prize of infinity makes a stop required.

    `vehicles` is a number of them, each with this `capacity` at this `depot`, or their types. A `warm_start` may lack
    stops, and have labels that are gone.
    """
    search = Search(options)
    types = [vehicles] if isinstance(vehicles, Vehicle) else vehicles if isinstance(vehicles, Sequence) else None
    count = integer("vehicles", vehicles) if vehicles is not None and types is None else None  # type: ignore[arg-type]
    capacities = None if capacity is None else reals("capacity", capacity).ravel().tolist()
    tables = {name: table for name, table in [("distances", distances), ("times", times)] if table is not None}
    fields: dict[str, Any] = {"metric": metric, "speed": speed, "round": round}

    labels: Sequence[Hashable] | None = None
    if isinstance(problem, str | os.PathLike) or _frames.is_frame(problem):
        fields |= {"vehicles": count, "capacity": capacities, "loads": list(loads_in), "ignore": list(ignore)}
        fields, labels = read(problem, depot, fields | {"own_vehicles": types is not None, "own_table": bool(tables)})
        fields |= dict.fromkeys(["points", "metric", "tsplib", "distances"] if tables else [])
    elif loads_in or ignore:
        raise TypeError("loads_in and ignore are for the columns of a frame or a file")
    elif problem is not None:
        fields["points"] = loads("points", problem)
    else:
        labels = next((of_table(table).labels for table in tables.values() if _frames.is_frame(table)), None)
    find: Find = partial(integer, "a place") if labels is None else finder(labels)

    fields |= {name: tabulated(name, table, labels) for name, table in tables.items()}
    for name, table in [("deliveries", deliveries), ("pickups", pickups), ("windows", windows)]:
        fields |= {} if table is None else {name: loads(name, table)}
    for name, row in [("service", service), ("prizes", prizes)]:
        fields |= {} if row is None else {name: raw(reals(name, row))}
    for name, pairs in [("shipments", shipments), ("precedence", precedence)]:
        fields |= {} if pairs is None else {name: index_pairs(name, pairs if labels is None else list(pairs), find)}
    if "vehicles" not in fields:
        home = 0 if depot is None else find(depot)
        fields["vehicles"] = [described(Vehicle(count=count), home, capacities, find)]
    if types is not None:
        fields["vehicles"] = [described(own, fields["vehicles"][0]["start"], capacities, find) for own in types]
    if warm_start is not None:
        fields["warm_start"] = started(warm_start, labels, find)

    answer, report = search.solve(fields | {"kind": "routes"})
    return search.conclude(routes_of(answer, report, labels))


def described(vehicle: Vehicle, home: int, capacity: list[float] | None, find: Find) -> dict[str, Any]:
    return vars(vehicle) | {
        "count": None if vehicle.count is None else integer("count", vehicle.count),
        "capacity": capacity if vehicle.capacity is None else reals("capacity", vehicle.capacity).ravel().tolist(),
        "start": home if vehicle.start is None else find(vehicle.start),
        "end": None if vehicle.end is None else find(vehicle.end),
        "shift": None if vehicle.shift is None else reals("shift", vehicle.shift).tolist(),
    }


def started(
    plan: Routes | Sequence[Sequence[Any]], labels: Sequence[Hashable] | None, find: Find
) -> list[dict[str, Any]]:
    typed = (
        [(own.vehicle, own.stops) for own in plan.itineraries]
        if isinstance(plan, Routes)
        else [(0, list(stops)) for stops in plan]
    )
    known = None if labels is None else set(labels)
    return [
        {"vehicle": vehicle, "stops": [find(stop) for stop in stops if known is None or stop in known]}
        for vehicle, stops in typed
    ]


def routes_of(answer: dict[str, Any], report: Report, labels: Sequence[Hashable] | None) -> Routes:
    def named(places: list[int]) -> list[Any]:
        return places if labels is None else [labels[place] for place in places]

    unserved = dict(zip(named(answer["unserved"]), answer["reasons"], strict=True))
    routes, declined = [named(stops) for stops in answer["routes"]], named(answer["declined"])
    length, cost, feasible, trips, timings = (
        answer[name] for name in ("length", "cost", "feasible", "trips", "timings")
    )
    return Routes(routes, length, cost, feasible, unserved, declined, report, trips, timings)
