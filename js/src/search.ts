/** One request to the library, with its callbacks. */

import type { Costs, Listener, Moves } from "./bindings.js";
import { checkedOptions } from "./checks.js";
import { run } from "./engine.js";
import type { Options, Report } from "./types.js";

/** Makes the caller's callbacks, which keep what they throw in `faults`. */
type Callbacks = (faults: Faults) => { moves?: Moves; costs?: Costs };

/** Gives the fields of a `T` from the library's answer, and its report. */
export type Search = <T>(problem: object, options: Options, callbacks?: Callbacks) => T & { report: Report };

/** No exception can pass through a search. So the first cancels it, and is thrown afterwards. */
export class Faults {
  readonly thrown: unknown[] = [];

  guard<T>(work: () => T, failed: T): T {
    try {
      return work();
    } catch (fault) {
      this.thrown.push(fault);
      return failed;
    }
  }
}

/** The same without the fields that are undefined, which the library then gives their defaults. */
export function defined(fields: object): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export function reportOf({ stop, method, trials, accepted, seconds, warnings }: Report): Report {
  return { stop, method, trials, accepted, seconds, warnings };
}

export function searchIn(module: WebAssembly.Module): Search {
  return <T>(problem: object, options: Options, callbacks?: Callbacks) => {
    const [request, faults, { progress }] = [
      defined({ ...checkedOptions(options), ...problem }),
      new Faults(),
      options,
    ];
    const listener: Listener | undefined = progress && {
      tell: (value, share, seconds, trials) =>
        faults.guard(() => progress({ value, share, seconds, trials }) !== false, false),
    };
    const { moves, costs } = callbacks?.(faults) ?? {};
    // After a fault the library saw made-up answers, so any complaint of its own comes second.
    const solve = () => run(module, (library) => library.solve(request, listener, moves, costs)) as T & Report;
    const answer = faults.guard(solve, undefined);
    if (answer === undefined || faults.thrown.length > 0) throw faults.thrown[0];
    return { ...answer, report: reportOf(answer) };
  };
}
