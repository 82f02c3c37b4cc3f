/** What wasm-bindgen generates from js/wasm. build.sh wraps it in a function, so that it can have many instances. */

export interface Listener {
  /** Returns false to cancel the search. */
  tell(value: number, share: number, seconds: number, trials: number): boolean;
}

/** A problem of the caller's own. Its methods must not throw. */
export interface Moves {
  energy: number;
  movesInPlace: boolean;
  /** The change in energy of a move; NaN if there is none, and Infinity to cancel. */
  price(below: (bound: number) => number, demon: number): number;
  commit(): void;
  keepBest(): void;
  rollback(): void;
}

export interface Bindings {
  initSync(source: { module: WebAssembly.Module }): void;
  solve(request: object, listener?: Listener, moves?: Moves): unknown;
  serve(task: object, bytes: Uint8Array): void;
}

export function bindings(): Bindings;
