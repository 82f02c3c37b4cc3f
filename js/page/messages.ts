/** What the page and its workers say to each other. */

/** The shape of a route through points. A job is always one way, with free ends. */
export type Trip = "round" | "from-first" | "first-to-last";

/** What the visitor has chosen. `js/wasm/src/page/mod.rs` has the other fields. */
export interface Choices {
  trip: Trip;
  [setting: string]: unknown;
}

/** A note or a refusal, and the names of the settings that would help. */
export interface Remark {
  text: string;
  settings: string[];
}

/** A file as it was read. A place is two numbers. */
export interface Picture {
  summary: string;
  points: Float64Array;
  /** The places of a job's holes and strokes, one line after another. */
  vertices: Float64Array;
  /** For each of those lines, how many places it has and its pen or tool. */
  lines: Uint32Array;
  unit: string | null;
  isJob: boolean;
  /** Whether y grows downwards. */
  isPage: boolean;
  isGlobe: boolean;
}

/** What a worker needs to write a result, or to go on from it. */
export interface Order {
  order: Uint32Array;
  /** For a fleet: how many legs each route has, and the ids of the stops that are unserved. */
  plan: { legs: number[]; unserved: string[] } | null;
  /** Null if it has a forbidden leg. */
  length: number | null;
}

/** The best order so far. */
export interface Frame {
  best: Order;
  /** The points at the two ends of each move. */
  legs: Uint32Array;
  /** That of the file's order. */
  inputLength: number;
  method: string;
  demon: number;
  trials: number;
  seconds: number;
}

/** A file to search for so many seconds; or without a time, to write in the `best` order. */
export interface Task {
  bytes: Uint8Array;
  choices: Choices;
  seed: number;
  time?: number;
  best?: Order | undefined;
}

export type Reply =
  | { read: { picture: Picture; notes: Remark[] } }
  | { frame: Frame }
  | { file: { ending: string | null; bytes: Uint8Array<ArrayBuffer> } }
  | { refusal: Remark }
  | { done: true };

/** A route for the painter, which keeps the last picture that it was given. Sizes are in the device's pixels. */
export interface Sketch {
  picture?: Picture;
  legs: Uint32Array;
  /** How many legs each vehicle has. */
  routes: number[] | undefined;
  width: number;
  height: number;
  pixel: number;
  colours: { ink: string; travel: string; start: string; paper: string; pens: string[] };
}
