/** What the page and its worker say to each other. */

export type Place = [x: number, y: number];

/** The shape of a route through points. A job is always one way, with free ends. */
export type Trip = "round" | "from-first" | "first-to-last";

/** When what lies inside a closed outline of a job comes before it. */
export type Nesting = "as-filed" | "inner-first" | "any-order";

/** What the visitor says about the vehicles. */
export interface Fleet {
  vehicles: number | null;
  capacity: number[];
  speed: number | null;
}

/** A file as it was read. */
export interface Picture {
  summary: string;
  notes: string[];
  points: Place[];
  /** The holes and strokes of a job. */
  lines: Place[][];
  unit: string | null;
  isJob: boolean;
  isFleet: boolean;
  /** Whether y grows downwards. */
  isPage: boolean;
  isGlobe: boolean;
}

/** The best order so far. */
export interface Frame {
  order: number[];
  /** The points at the two ends of each move. */
  legs: [from: number, to: number][];
  /** For a fleet: how many legs each route has, the ids of the stops that are unserved, and the plan as a file. */
  plan?: { legs: number[]; unserved: string[]; file: string } | null;
  /** Null if it has a forbidden leg. */
  length: number | null;
  /** That of the file's order. */
  inputLength: number;
  method: string;
  demon: number;
  trials: number;
  seconds: number;
}

/** A file to search for so many seconds, or to write in the order of a frame. */
export type Task = { name: string; bytes: Uint8Array; trip: Trip; nesting: Nesting; fleet: Fleet } & (
  { time: number } | { frame: Frame }
);

export type Reply =
  | { picture: Picture }
  | { frame: Frame }
  | { file: { isSameFormat: boolean; bytes: Uint8Array<ArrayBuffer> } }
  | { error: string }
  | { done: true };
