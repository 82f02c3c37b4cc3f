/** Refusing what a typed array would silently turn into something else. */

import type { Options } from "./types.js";

export function finite(name: string, value: unknown): number {
  if (typeof value !== "number" || !Number.isFinite(value))
    throw new TypeError(`${name} must be a finite number, not ${String(value)}`);
  return value;
}

export function integer(name: string, value: unknown, least = 0, most = 2 ** 32 - 1): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${String(value)}`);
  }
  return value;
}

export function optional<T, U>(value: T | undefined, check: (value: T) => U): U | undefined {
  return value === undefined ? undefined : check(value);
}

export function onlyKeys(name: string, value: object, known: string): void {
  const unknown = Object.keys(value).find((key) => !known.split(" ").includes(key));
  if (unknown !== undefined)
    throw new TypeError(`${name} has no field ${JSON.stringify(unknown)}; it takes ${known.replaceAll(" ", ", ")}`);
}

/** Rows of `width` numbers, one after another. A null is `blank`, if there is one. */
function flat(name: string, rows: readonly ArrayLike<number | null>[], width: number, blank?: number): Float64Array {
  const numbers = new Float64Array(rows.length * width);
  for (const [at, row] of rows.entries()) {
    if (row.length !== width) throw new RangeError(`row ${at} of ${name} must have ${width} numbers`);
    for (let column = 0; column < width; column++) {
      const value = row[column] === null ? blank : row[column];
      if (typeof value !== "number")
        throw new TypeError(`row ${at} of ${name} has ${String(row[column])}, which is not a number`);
      numbers[at * width + column] = value;
    }
  }
  return numbers;
}

/** The same as a request takes a table. */
export function table(name: string, rows: readonly ArrayLike<number | null>[], width: number, blank?: number): object {
  return { width, numbers: new Uint8Array(flat(name, rows, width, blank).buffer) };
}

export function checkedOptions(options: Options): object {
  onlyKeys("the options", options, "time trials seed target rule progress");
  if (options.time !== undefined && finite("time", options.time) < 0) throw new RangeError("time must not be negative");
  return {
    time: options.time,
    trials: optional(options.trials, (trials) => integer("trials", trials, 0, Number.MAX_SAFE_INTEGER)),
    seed: optional(options.seed, (seed) => integer("seed", seed, 0, Number.MAX_SAFE_INTEGER)),
    target: optional(options.target, (target) => finite("target", target)),
    rule: options.rule,
  };
}

/** Rows of `[i, j, weight]` as a request takes them. */
export function terms(rows: readonly ArrayLike<number>[]): object {
  const numbers = flat("the terms", rows, 3);
  const pairs = Uint32Array.from(
    numbers.filter((_, at) => at % 3 < 2),
    (value) => integer("a variable", value),
  );
  const weights = numbers.filter((_, at) => at % 3 === 2);
  return { pairs: new Uint8Array(pairs.buffer), weights: new Uint8Array(weights.buffer) };
}
