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
  /** The acceptance rule, for tours, vehicle routes, spins and problems of your own. */
  rule?: Rule;
  /** Called at the start, every 50 ms and at the end. It may return `false` to end the search early. */
  progress?: (progress: Progress) => unknown;
}

export interface Report {
  stop:
    "running" | "trials" | "deadline" | "target" | "rejections" | "cancelled" | "exhausted" | "overflow" | "stalled";
  /** The algorithm that ran, such as "kicks" or "population". */
  method: string;
  trials: number;
  accepted: number;
  seconds: number;
  warnings: ("imprecise" | "forbidden" | "infeasible" | "set-up")[];
}

/** Two or three coordinates. */
export type Point = ArrayLike<number>;

export interface Machine {
  metric?: "euclidean" | "manhattan" | "chebyshev";
  /** The speed along each axis, which makes lengths times. */
  speed?: ArrayLike<number>;
  /** Round each distance to the nearest integer. */
  rounded?: boolean;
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

export interface Model {
  /** A QUBO, an Ising model, or a graph whose energy is minus its cut. */
  domain: "binary" | "spin" | "cut";
  /** `[i, j, weight]`. Where `i` is `j`, the weight is on one variable. */
  terms: readonly ArrayLike<number>[];
  /** The default is one more than the highest index. */
  variables?: number;
  offset?: number;
}

/** A model, or the model file of a Boltzmann machine. */
export type SpinProblem = (Model | { machine: Uint8Array }) & {
  /** 0 or 1 to hold a variable, and null to leave it free. */
  clamps?: ArrayLike<number | null>;
  warmStart?: ArrayLike<number>;
};

export interface Spins {
  /** 0 or 1 for each variable, where 1 is spin up. */
  assignment: number[];
  energy: number;
  report: Report;
}

export interface Sampling {
  /** How many samples to draw. The default is 1. */
  count?: number;
  /** The temperature, or for Creutz's method the demons' energy. The default is 1. */
  level?: number;
  /** The sweeps from one sample to the next, and those before the first. The defaults are 10 and 100. */
  sweeps?: number;
  burnIn?: number;
  method?: "demon" | "creutz" | "metropolis" | "gibbs";
  seed?: number;
}

export interface Samples {
  assignments: number[][];
  energies: number[];
  /** With Creutz's method it is read from the demons. */
  temperature: number;
}

export interface Training {
  /** Each has 0 or 1 for each visible unit. */
  rows: readonly ArrayLike<number>[];
  /** The hidden units of a new machine. The default is 16. */
  hidden?: number;
  /** By default only a visible and a hidden unit are linked. */
  links?: "restricted" | "full";
  /** The model file of a machine to go on from. */
  machine?: Uint8Array;
  /** Passes over the rows. The default shows about 200,000 rows. */
  epochs?: number;
  /** The first learning rate, the rows between changes of the weights, and the free-running sweeps for each row. */
  rate?: number;
  batch?: number;
  sweeps?: number;
}

export interface Trained {
  /** The model file, which the command and the other languages read too. */
  machine: Uint8Array;
  /** The share of visible units that it predicted wrongly in the last whole epoch. */
  error: number;
  report: Report;
}

/** Bounds on the sum of some variables times their coefficients, which are 1 by default. */
export interface Constraint {
  members: ArrayLike<number>;
  coefficients?: ArrayLike<number>;
  equal?: number;
  atLeast?: number;
  atMost?: number;
  /** Makes it soft: a violation, or with the quadratic `penalty` its square, times this is added to the energy. */
  weight?: number;
  penalty?: "linear" | "quadratic";
}

export interface ConstrainedProblem {
  variables: number;
  /** The least and the greatest value of each variable, which may be infinite. By default they are 0 and 1. */
  bounds?: readonly (readonly [least: number, most: number])[];
  /** For each, 1 if it is an integer and 0 if it is real; or 3 and 2 if it may also be zero. By default all are 1. */
  integrality?: ArrayLike<number>;
  /** The weight of each variable in the energy. */
  linear?: ArrayLike<number>;
  /** `[i, j, weight]` for each product of two variables. */
  terms?: readonly ArrayLike<number>[];
  offset?: number;
  constraints?: readonly Constraint[];
  warmStart?: ArrayLike<number>;
}

/** The best feasible assignment. If none was found it is the nearest, and `violated` lists what it violates. */
export interface Solution {
  assignment: number[];
  energy: number;
  feasible: boolean;
  violated: number[];
  report: Report;
}

export interface QapProblem {
  /** Square tables: from item to item, from place to place, and the cost of each item at each place. */
  flows: readonly ArrayLike<number>[];
  distances: readonly ArrayLike<number>[];
  costs?: readonly ArrayLike<number>[];
  warmStart?: ArrayLike<number>;
}

export interface Placement {
  /** The place of each item. */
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
  /** Says that the energies are not whole numbers, where the first ones are. */
  real?: boolean;
  /** The energy of the present state. Now and then it checks the deltas. */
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

/** The orders of n items; one integer below each size; k of n indices; or the points between two lists of bounds. */
export type Space =
  | { permutation: number }
  | { choices: ArrayLike<number> }
  | { subset: readonly [n: number, k: number] }
  | { box: readonly [lower: ArrayLike<number>, upper: ArrayLike<number>] };

/** A number, or that and how far the state is from feasible. NaN or Infinity forbids the state. */
export type Cost = number | readonly [value: number, violation: number];

export interface Trial {
  /** A cost above this is refused, so a sum may stop once it has passed it, and return what it has. */
  limit: number;
  /** The positions at which the state may differ from `previous`; absent if the cost must be worked out in full. */
  changed?: number[];
  previous?: number[];
  previousCost?: number;
  previousViolation?: number;
}

/** With one parameter it may be noisy. With two, its sums are checked. */
export type CostFunction = (x: number[], trial: Trial) => Cost;

export interface SpaceOptions extends Options {
  /** A state to start from. The result is never worse. */
  start?: ArrayLike<number>;
}

/** The best state and its cost. A feasible state always wins. */
export interface Minimum {
  x: number[];
  value: number;
  violation: number;
  feasible: boolean;
  report: Report;
}

export interface AskTell {
  /** The state whose cost is wanted, which stays the same until `tell`; undefined once the search has stopped. */
  ask(): number[] | undefined;
  /** Reports the cost of that state, which may be noisy. */
  tell(cost: Cost): void;
  readonly best: Minimum;
}

/** One number, or one for each of up to four measures. */
export type Load = number | ArrayLike<number>;

/** A type of vehicle. By default it leaves place 0 and returns there, and there are as many as are needed. */
export interface Vehicle {
  count?: number;
  capacity?: Load;
  start?: number;
  /** The default is its start. */
  end?: number;
  /** It starts at its first stop. */
  openStart?: boolean;
  /** It ends at its last stop. */
  openEnd?: boolean;
  shift?: readonly [from: number, to: number];
  maxDuration?: number;
  fixedCost?: number;
  distanceCost?: number;
}

/** Places, and the vehicles that serve them. Each list has a row for each place, depots included. */
export interface RoutesProblem {
  points?: readonly Point[];
  metric?: "euclidean" | "manhattan" | "chebyshev" | "geo";
  round?: "nearest" | "tenths" | "none";
  /** In place of points, from row to column. Null or infinity forbids a leg. */
  distances?: readonly ArrayLike<number | null>[];
  /** The same in place of a speed. */
  times?: readonly ArrayLike<number | null>[];
  /** The distance in a unit of time. */
  speed?: number;
  vehicles?: readonly Vehicle[];
  /** What is brought to each stop from the vehicle's start. */
  deliveries?: ArrayLike<Load>;
  /** What is collected there. */
  pickups?: ArrayLike<Load>;
  service?: ArrayLike<number>;
  /** The two times within which service begins. */
  windows?: readonly ArrayLike<number>[];
  /** What it costs to leave each stop out. With null or infinity it is required. */
  prizes?: ArrayLike<number | null>;
  /** One vehicle takes the pickups of the first stop to the second. */
  shipments?: readonly (readonly [number, number])[];
  /** The first stop comes before the second, on the same vehicle. */
  precedence?: readonly (readonly [number, number])[];
  /** Routes to go on from, such as an earlier plan's itineraries. They may lack stops. */
  warmStart?: readonly { vehicle?: number; stops: ArrayLike<number> }[];
}

/** One vehicle's route. `load` is what it starts with, and `loads` what it has on leaving each stop. */
export interface Itinerary {
  /** Its type, as an index into `vehicles`. */
  vehicle: number;
  stops: number[];
  distance: number;
  cost: number;
  start: number;
  end: number;
  load: number[];
  arrivals: number[];
  /** When service begins at each stop. */
  starts: number[];
  departures: number[];
  loads: number[][];
}

export interface Routes {
  /** The stops of each vehicle that is used, without the depots. */
  routes: number[][];
  length: number;
  /** That of the vehicles, plus the prizes of the stops that are declined. */
  cost: number;
  feasible: boolean;
  /** The required stops that are left out, and why. */
  unserved: number[];
  reasons: ("too-heavy" | "unreachable" | "no-room")[];
  declined: number[];
  itineraries: Itinerary[];
  report: Report;
}

/** A path in Node, a URL as a string or an object, the bytes, or a `WebAssembly.Module`. */
export type Source = string | ArrayBuffer | ArrayBufferView | object;
