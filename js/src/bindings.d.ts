/** What wasm-bindgen generates from js/wasm. build.sh wraps it in a function, so that it can have many instances. */

export interface Listener {
  /** Returns false to cancel the search. */
  tell(value: number, share: number, seconds: number, trials: number): boolean;
}

/** A problem of the caller's own. Its methods must not throw. */
export interface Moves {
  /** NaN after a failure. */
  energy(): number;
  isReal: boolean;
  movesInPlace: boolean;
  /** The change in energy of a move; NaN if there is none, and -Infinity to cancel. */
  price(below: (bound: number) => number, demon: number): number;
  commit(): void;
  keepBest(): void;
  rollback(): void;
}

/** A cost function. Its methods must not throw, and their arrays are valid only during the call. */
export interface Costs {
  /** Hears how the next state differs from an earlier one. */
  change(changed: Uint32Array, previous: Uint32Array, cost: number, violation: number): void;
  /** The cost and the violation; nothing, to cancel. */
  of(state: ArrayLike<number>, limit: number): Float64Array;
}

export interface Asker {
  ask(): Float64Array | undefined;
  tell(value: number, violation: number): void;
  best(): unknown;
}

export interface Bindings {
  Asker: new (request: object) => Asker;
  initSync(source: { module: WebAssembly.Module }): void;
  solve(request: object, listener?: Listener, moves?: Moves, costs?: Costs): unknown;
  serve(task: object, bytes: Uint8Array): void;
}

export function bindings(): Bindings;
