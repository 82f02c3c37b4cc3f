/** Routes, jobs, spins and problems of your own. A search blocks its thread, so in a browser run it in a worker. */

import { checkedOptions, finite, flat, integer, onlyKeys, optional } from "./checks.js";
import { compile, run, type Moves, type Source } from "./engine.js";
import type {
  Item,
  Job,
  JobProblem,
  Options,
  Point,
  Problem,
  Progress,
  Report,
  SpinProblem,
  Spins,
  Tour,
  TourProblem,
} from "./types.js";

export { DemonError } from "./engine.js";
export type * from "./types.js";

export interface Demon {
  /** A short order of points, or of the rows of a table of costs. */
  solveTour(problem: TourProblem, options?: Options): Tour;
  /** The order of holes, strokes and loops with the least travel. It is never worse than the order given. */
  solveJob(problem: JobProblem, options?: Options): Job;
  /** A low energy of an Ising, QUBO or Max-Cut model. */
  solveSpins(problem: SpinProblem, options?: Options): Spins;
  /** Minimises a problem of your own, which is left holding its best state. */
  solveCustom(problem: Problem, options?: Options): { energy: number; report: Report };
}

type Search = (problem: object, options: Options, data?: Float64Array, moves?: Moves) => unknown;

const FREE = 2;
const ENDS = "open start end fixedEdges directed warmStart";

function space(points: readonly Point[], metric = "euclidean", speed?: ArrayLike<number>): [object, Float64Array] {
  const width = points[0]?.length ?? 2;
  if (width !== 2 && (width !== 3 || metric === "geo"))
    throw new RangeError("a point has two coordinates, or three unless it is geo");
  if (metric === "matrix") throw new RangeError("the metric must be euclidean, manhattan, chebyshev or geo");
  if (speed && (speed.length !== width || metric === "geo"))
    throw new RangeError("speed has one value for each axis of a plane or of space");
  const speeds = optional(speed, (given) => Array.from(given, (value) => finite("a speed", value)));
  return [{ metric, width, speed: speeds }, flat("the points", points, width)];
}

function solveTour(search: Search, problem: TourProblem, options: Options): Tour {
  onlyKeys("a tour", problem, `${"matrix" in problem ? "matrix" : "points metric speed"} ${ENDS}`);
  if (!("matrix" in problem) && !("points" in problem)) throw new TypeError("a tour needs points or a matrix");
  const [described, data] =
    "matrix" in problem
      ? [
          { metric: "matrix", width: problem.matrix.length },
          flat("the matrix", problem.matrix, problem.matrix.length, Infinity),
        ]
      : space(problem.points, problem.metric, "speed" in problem ? problem.speed : undefined);
  const cities = "matrix" in problem ? problem.matrix.length : problem.points.length;
  const city = (value: number) => integer("a city", value, 0, cities - 1);
  const end = problem.end === problem.start && !problem.open ? undefined : optional(problem.end, city);
  const tour = {
    space: described,
    open: Boolean(problem.open) || end !== undefined,
    start: optional(problem.start, city),
    end,
    fixedEdges: (problem.fixedEdges ?? []).map((edge) => edge.map(city)),
    directed: Boolean(problem.directed),
    warmStart: optional(problem.warmStart, (order) => Array.from(order, city)),
  };
  const found = search({ tour }, options, data) as Omit<Tour, "length" | "feasible"> & { length: number | null };
  return { ...found, length: found.length ?? Infinity, feasible: found.forbiddenLegs.length === 0 };
}

function described(item: Item): [kind: string, vertices: readonly Point[]] {
  onlyKeys("an item", item, `${"hole" in item ? "hole" : "loop" in item ? "loop" : "stroke reversible"} group`);
  if ("hole" in item) return ["stroke", [item.hole]];
  if ("loop" in item) return ["loop", item.loop];
  if (!("stroke" in item)) throw new TypeError("an item is a hole, a stroke or a loop");
  return [item.reversible === false ? "one-way" : "stroke", item.stroke];
}

function solveJob(search: Search, problem: JobProblem, options: Options): Job {
  onlyKeys("a job", problem, "items precedence start end metric speed");
  const sorted = problem.items.map((item, index) => ({ item, index, group: integer("a group", item.group ?? 0) }));
  sorted.sort((a, b) => a.group - b.group);

  const points: Point[] = [];
  const items = sorted.map(({ item, group }) => {
    const [kind, vertices] = described(item);
    const first = points.length;
    for (const vertex of vertices) points.push(vertex);
    return [kind, first, points.length, group];
  });
  const [start, end] = [problem.start, problem.end].map((place) => optional(place, (point) => points.push(point) - 1));
  const [measured, data] = space(points, problem.metric, problem.speed);
  const places = new Map(sorted.map(({ index }, place) => [index, place]));
  const precedence = problem.precedence?.map((pair) =>
    pair.map((index) => places.get(integer("an item in precedence", index)) ?? index),
  );
  const found = search({ job: { space: measured, items, precedence, start, end } }, options, data) as Job;
  return { ...found, order: found.order.map((place) => sorted[place]?.index ?? place) };
}

function solveSpins(search: Search, problem: SpinProblem, options: Options): Spins {
  onlyKeys("a model", problem, "domain terms variables offset clamps warmStart");
  const data = flat("the terms", problem.terms, 3);
  let needed = 0;
  for (const [at, value] of data.entries()) {
    if (at % 3 < 2) needed = Math.max(needed, integer("a variable", value) + 1);
  }
  const bit = (value: number) => integer("a value", value, 0, 1);
  const spins = {
    domain: problem.domain,
    variables: integer("variables", problem.variables ?? needed),
    offset: finite("offset", problem.offset ?? 0),
    clamps: optional(problem.clamps, (clamps) => Array.from(clamps, (value) => (value === null ? FREE : bit(value)))),
    warmStart: optional(problem.warmStart, (values) => Array.from(values, bit)),
  };
  return search({ spins }, options, data) as Spins;
}

function solveCustom(search: Search, problem: Problem, options: Options): { energy: number; report: Report } {
  const energy = (name: string, value: number) =>
    integer(name, value, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  const moves: Moves = {
    propose(below, demon) {
      const delta = problem.propose({ below: (bound) => below(integer("the bound", bound, 1)) }, demon);
      return delta === null ? NaN : energy("a change in energy", delta);
    },
    commit: () => problem.commit(),
    keepBest: () => problem.keepBest(),
    rollback: () => problem.rollback?.(),
  };
  const custom = { energy: energy("the energy", problem.energy()), movesInPlace: problem.rollback !== undefined };
  return search({ custom }, options, undefined, moves) as { energy: number; report: Report };
}

/** Compiles the library: by default the `demon.wasm` beside this file, or else its URL, its bytes or its module. */
export async function load(source?: Source): Promise<Demon> {
  const module = await compile(source);
  const search: Search = (problem, options, data, moves) => {
    const listen = (message: Record<string, unknown>) => {
      const progress = message.progress as Omit<Progress, "value"> & { value: number | null };
      return options.progress?.({ ...progress, value: progress.value ?? Infinity }) !== false;
    };
    return run(module, { problem, options: checkedOptions(options), data, listen, moves });
  };
  return {
    solveTour: (problem, options = {}) => solveTour(search, problem, options),
    solveJob: (problem, options = {}) => solveJob(search, problem, options),
    solveSpins: (problem, options = {}) => solveSpins(search, problem, options),
    solveCustom: (problem, options = {}) => solveCustom(search, problem, options),
  };
}
