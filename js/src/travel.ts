/** Routes and jobs. */

import { finite, integer, onlyKeys, optional, table } from "./checks.js";
import type { Search } from "./search.js";
import type { Item, Job, JobProblem, Options, Point, Tour, TourProblem } from "./types.js";

const MEASURE = "metric speed rounded";
const ENDS = "open start end fixedEdges directed warmStart";

function measured(
  points: readonly Point[],
  { metric, speed, rounded }: { metric?: string; speed?: Point; rounded?: boolean },
): object {
  const speeds = optional(speed, (given) => Array.from(given, (value) => finite("a speed", value)));
  return { points: table("the points", points, points[0]?.length ?? 2), metric, speed: speeds, rounded };
}

export function solveTour(search: Search, problem: TourProblem, options: Options): Tour {
  onlyKeys("a tour", problem, `${"matrix" in problem ? "matrix" : `points ${MEASURE}`} ${ENDS}`);
  if (!("matrix" in problem) && !("points" in problem)) throw new TypeError("a tour needs points or a matrix");
  const cities = "matrix" in problem ? problem.matrix.length : problem.points.length;
  const city = (value: number) => integer("a city", value, 0, cities - 1);
  const request = {
    kind: "tour",
    ...("matrix" in problem
      ? { matrix: table("the matrix", problem.matrix, cities, Infinity) }
      : measured(problem.points, problem)),
    open: Boolean(problem.open),
    start: optional(problem.start, city),
    end: optional(problem.end, city),
    fixed_edges: problem.fixedEdges?.map((edge) => edge.map(city)),
    directed: Boolean(problem.directed),
    warm_start: optional(problem.warmStart, (order) => Array.from(order, city)),
  };
  const { tour, length, feasible, forbidden_legs, report } = search<
    Tour & { tour: number[]; forbidden_legs: [number, number][] }
  >(request, options);
  return { order: tour, length, feasible, forbiddenLegs: forbidden_legs, report };
}

function described(item: Item): { shape: string; vertices: readonly Point[] } {
  onlyKeys("an item", item, `${"hole" in item ? "hole" : "loop" in item ? "loop" : "stroke reversible"} group`);
  if ("hole" in item) return { shape: "stroke", vertices: [item.hole] };
  if ("loop" in item) return { shape: "loop", vertices: item.loop };
  if (!("stroke" in item)) throw new TypeError("an item is a hole, a stroke or a loop");
  return { shape: item.reversible === false ? "one-way" : "stroke", vertices: item.stroke };
}

export function solveJob(search: Search, problem: JobProblem, options: Options): Job {
  onlyKeys("a job", problem, `items precedence start end ${MEASURE}`);
  const items = problem.items.map(described);
  const place = (point: Point) => Array.from(point, (value) => finite("a coordinate", value));
  const request = {
    kind: "job",
    ...measured(
      items.flatMap(({ vertices }) => vertices),
      problem,
    ),
    counts: items.map(({ vertices }) => vertices.length),
    shapes: items.map(({ shape }) => shape),
    groups: problem.items.map(({ group }) => integer("a group", group ?? 0)),
    precedence: problem.precedence?.map((pair) => pair.map((index) => integer("an item in precedence", index))),
    start: optional(problem.start, place),
    end: optional(problem.end, place),
  };
  const { order, entries, length, input_length, report } = search<Job & { input_length: number }>(request, options);
  return { order, entries, length, inputLength: input_length, report };
}
