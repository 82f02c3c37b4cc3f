/** What the page and its worker say to each other. */

export type Place = [x: number, y: number];

/** The shape of a route through points. A job is always one way, with free ends. */
export type Trip = "round" | "from-first" | "first-to-last";

/** When what lies inside a closed outline of a job comes before it. */
export type Nesting = "as-filed" | "inner-first" | "any-order";

/** A file as it was read. A length is null if it is infinite. */
export interface Picture {
  summary: string;
  notes: string[];
  points: Place[];
  /** The holes and strokes of a job. */
  lines: Place[][];
  length: number | null;
  unit: string | null;
  isJob: boolean;
  /** Whether y grows downwards. */
  isPage: boolean;
  isGlobe: boolean;
}

/** The best order so far. */
export interface Frame {
  order: number[];
  /** The points at the two ends of each move. */
  legs: number[];
  length: number | null;
  demon: number;
  trials: number;
}

/** A file to search for so many seconds, or to write in an order. */
export type Task = { name: string; bytes: Uint8Array; trip: Trip; nesting: Nesting } & (
  { time: number } | { order: number[] }
);

export type Reply =
  | { picture: Picture }
  | { frame: Frame; seconds: number }
  | { file: { isSameFormat: boolean }; bytes: Uint8Array<ArrayBuffer> }
  | { error: string }
  | { done: true };
