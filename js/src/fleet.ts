/** Routes for several vehicles. */

import { finite, integer, onlyKeys, optional, table } from "./checks.js";
import { defined, type Search } from "./search.js";
import type { Load, Options, Routes, RoutesProblem, Vehicle } from "./types.js";

const PLACES = "points metric round distances times speed";
const NEEDS = "deliveries pickups service windows prizes shipments precedence";

const measuresOf = (load: Load) => (typeof load === "number" ? [load] : Array.from(load));
const place = (value: number) => integer("a place", value);

function loads(name: string, rows: ArrayLike<Load>): object {
  const lists = Array.from(rows, measuresOf);
  return table(name, lists, lists[0]?.length ?? 1);
}

function described(vehicle: Vehicle): object {
  onlyKeys("a vehicle", vehicle, "count capacity start end openStart openEnd shift maxDuration fixedCost distanceCost");
  return defined({
    count: optional(vehicle.count, (count) => integer("a count", count)),
    capacity: optional(vehicle.capacity, measuresOf),
    start: optional(vehicle.start, place),
    end: optional(vehicle.end, place),
    open_start: vehicle.openStart,
    open_end: vehicle.openEnd,
    shift: vehicle.shift,
    max_duration: vehicle.maxDuration,
    fixed_cost: vehicle.fixedCost,
    distance_cost: vehicle.distanceCost,
  });
}

export function solveRoutes(search: Search, problem: RoutesProblem, options: Options): Routes {
  onlyKeys("a routing problem", problem, `${PLACES} ${NEEDS} vehicles warmStart`);
  const request = {
    kind: "routes",
    points: optional(problem.points, (points) => table("the points", points, points[0]?.length ?? 2)),
    metric: problem.metric,
    round: problem.round,
    distances: optional(problem.distances, (rows) => table("the distances", rows, rows.length, Infinity)),
    times: optional(problem.times, (rows) => table("the times", rows, rows.length, Infinity)),
    speed: optional(problem.speed, (speed) => finite("the speed", speed)),
    vehicles: problem.vehicles?.map(described),
    deliveries: optional(problem.deliveries, (rows) => loads("the deliveries", rows)),
    pickups: optional(problem.pickups, (rows) => loads("the pickups", rows)),
    service: optional(problem.service, (times) => Array.from(times, (time) => finite("a service time", time))),
    windows: optional(problem.windows, (rows) => table("the windows", rows, 2)),
    prizes: optional(problem.prizes, (prizes) => Array.from(prizes, (prize) => prize ?? Infinity)),
    shipments: problem.shipments?.map((pair) => pair.map(place)),
    precedence: problem.precedence?.map((pair) => pair.map(place)),
    warm_start: problem.warmStart?.map(({ vehicle = 0, stops }) => ({ vehicle, stops: Array.from(stops, place) })),
  };
  const { routes, length, cost, feasible, unserved, reasons, declined, itineraries, report } = search<Routes>(
    request,
    options,
  );
  return { routes, length, cost, feasible, unserved, reasons, declined, itineraries, report };
}
