/** The problems, their options and their results. */

export type Rule =
  | "annealed-bound"
  | "bounded"
  | "randomized-bounded"
  | "annealed"
  | "randomized-annealed"
  | "creutz"
  | "threshold"
  | "deluge"
  | "record"
  | "greedy"
  | "annealing"
  | "table-annealing"
  | "metropolis";

export interface Progress {
  /** The best result so far. */
  value: number;
  /** The share of the budget that is spent, from 0 to 1. */
  share: number;
  seconds: number;
  trials: number;
}

export interface Options {
  /** A limit in seconds. The result then depends on the clock. */
  time?: number;
  /** A limit in moves. One seed then gives the same result here as in every other language. */
  trials?: number;
  seed?: number;
  /** Stop at a result this good. */
  target?: number;
  /** The acceptance rule. Jobs take none. */
  rule?: Rule;
  /** Called at the start, every 50 ms and at the end. It may return `false` to end the search early. */
  progress?: (progress: Progress) => unknown;
}

export interface Report {
  stop: "trials" | "deadline" | "target" | "rejections" | "cancelled" | "exhausted" | "overflow";
  trials: number;
  accepted: number;
  seconds: number;
  warnings: ("imprecise" | "forbidden" | "set-up")[];
}

/** Two or three coordinates. */
export type Point = ArrayLike<number>;

export interface Machine {
  metric?: "euclidean" | "manhattan" | "chebyshev";
  /** The speed along each axis, which makes lengths times. */
  speed?: ArrayLike<number>;
}

export interface Ends {
  /** Do not return to the start. An `end` other than the start implies it. */
  open?: boolean;
  start?: number;
  end?: number;
  /** Pairs of cities that must be neighbours; with `directed`, in the order given. */
  fixedEdges?: readonly (readonly [number, number])[];
  directed?: boolean;
  warmStart?: ArrayLike<number>;
}

/** Points, which with the metric "geo" are latitudes and longitudes; or costs, where null or Infinity forbids a leg. */
export type TourProblem = Ends &
  (({ points: readonly Point[] } & (Machine | { metric: "geo" })) | { matrix: readonly ArrayLike<number | null>[] });

export interface Tour {
  order: number[];
  /** Infinity if the route has a forbidden leg. */
  length: number;
  /** Whether it has none. */
  feasible: boolean;
  forbiddenLegs: [number, number][];
  report: Report;
}

/** Groups, such as tools or pens, are worked through in ascending order. The default is 0. */
export type Item = { group?: number } & (
  { hole: Point } | { stroke: readonly Point[]; reversible?: boolean } | { loop: readonly Point[] }
);

export interface JobProblem extends Machine {
  items: readonly Item[];
  /** Indices into `items`. The first of each pair is done at some time before the second. */
  precedence?: readonly (readonly [first: number, then: number])[];
  /** Where the tool begins and ends, if that is fixed. */
  start?: Point;
  end?: Point;
}

export interface Job {
  order: number[];
  /** The vertex at which each item of the order is entered. A stroke is reversed unless this is 0. */
  entries: number[];
  /** The travel with the tool up, and that of the order given. */
  length: number;
  inputLength: number;
  report: Report;
}

export interface SpinProblem {
  /** A QUBO, an Ising model, or a graph whose energy is minus its cut. */
  domain: "binary" | "spin" | "cut";
  /** `[i, j, weight]`. Where `i` is `j`, the weight is on one variable. */
  terms: readonly ArrayLike<number>[];
  /** The default is one more than the highest index. */
  variables?: number;
  offset?: number;
  /** 0 or 1 to hold a variable, and null to leave it free. */
  clamps?: ArrayLike<number | null>;
  warmStart?: ArrayLike<number>;
}

export interface Spins {
  /** 0 or 1 for each variable, where 1 is spin up. */
  assignment: number[];
  energy: number;
  report: Report;
}

export interface Rng {
  /** A number from 0 to `bound` - 1. It is valid only during `propose`. */
  below(bound: number): number;
}

/** Something to minimise by small moves. Energies are integers: scale real ones first. */
export interface Problem {
  /** The energy of the present state. It is asked for once. */
  energy(): number;
  /** Chooses a move and returns its change in energy, or null if there is none. `demon` is what the rule can pay. */
  propose(rng: Rng, demon: number): number | null;
  /** Makes that move. */
  commit(): void;
  /** Remembers the present state, without any pending move, as the best. */
  keepBest(): void;
  /** Undoes the move, if `propose` makes it in order to price it. */
  rollback?(): void;
}
