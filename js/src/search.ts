/** One request to the library, with its callbacks. */

import type { Listener, Moves } from "./bindings.js";
import { checkedOptions, integer } from "./checks.js";
import { run } from "./engine.js";
import type { Options, Problem, Report } from "./types.js";

/** Gives the fields of a `T` from the library's answer, and its report. */
export type Search = <T>(problem: object, options: Options, custom?: Problem) => T & { report: Report };

const CANCEL = Infinity;

/** No exception can pass through a search. So the first cancels it, and is thrown afterwards. */
class Faults {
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

function movesOf(problem: Problem, faults: Faults): Moves {
  const energy = (name: string, value: number) =>
    integer(name, value, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  // A method that failed while it was changing the state may have left it unfit to keep.
  let isTorn = false;
  const action = (name: "commit" | "keepBest" | "rollback") => () => {
    isTorn ||= faults.guard(() => (problem[name]?.(), false), true);
  };
  const price: Moves["price"] = (draw, demon) => {
    if (faults.thrown.length > 0) return CANCEL;
    let isOpen = true;
    const below = (bound: number) => {
      if (!isOpen) throw new Error("the generator is valid only during propose");
      return draw(integer("the bound", bound, 1));
    };
    const delta = faults.guard(() => {
      const proposed = problem.propose({ below }, demon);
      return proposed === null ? NaN : energy("a change in energy", proposed);
    }, CANCEL);
    isOpen = false;
    isTorn ||= delta === CANCEL;
    return delta;
  };
  return {
    energy: energy("the energy", problem.energy()),
    movesInPlace: problem.rollback !== undefined,
    price,
    commit: action("commit"),
    keepBest: action("keepBest"),
    rollback: action("rollback"),
  };
}

/** The same without the fields that are undefined, which the library then gives their defaults. */
export function defined(fields: object): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export function searchIn(module: WebAssembly.Module): Search {
  return <T>(problem: object, options: Options, custom?: Problem) => {
    const [request, faults, { progress }] = [
      defined({ ...checkedOptions(options), ...problem }),
      new Faults(),
      options,
    ];
    const listener: Listener | undefined = progress && {
      tell: (value, share, seconds, trials) =>
        faults.guard(() => progress({ value, share, seconds, trials }) !== false, false),
    };
    const moves = custom && movesOf(custom, faults);
    const answer = run(module, (library) => library.solve(request, listener, moves)) as T & Report;
    if (faults.thrown.length > 0) throw faults.thrown[0];
    const { stop, method, trials, accepted, seconds, warnings } = answer;
    return { ...answer, report: { stop, method, trials, accepted, seconds, warnings } };
  };
}
