/** A problem with moves of the caller's own. */

import type { Moves } from "./bindings.js";
import { finite, integer } from "./checks.js";
import type { Faults, Search } from "./search.js";
import type { Options, Problem, Report } from "./types.js";

const CANCEL = -Infinity;

/** The energy was a whole number, but a delta shows, before any move is made, that the problem's are not. */
class NotWhole extends Error {}

function movesOf(problem: Problem, isReal: boolean, faults: Faults): Moves {
  let hasMoved = false;
  const change = (delta: number) => {
    if (delta !== Infinity) finite("a change in energy", delta);
    if (isReal || Number.isSafeInteger(delta)) return delta;
    if (hasMoved)
      throw new RangeError(`a change in energy is ${delta} after whole numbers: give the problem real: true`);
    throw new NotWhole();
  };
  // A method that failed while it was changing the state may have left it unfit to keep.
  let isTorn = false;
  const action = (name: "commit" | "keepBest" | "rollback") => () => {
    hasMoved ||= name === "commit";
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
      return proposed === null ? NaN : change(proposed);
    }, CANCEL);
    isOpen = false;
    isTorn ||= delta === CANCEL;
    return delta;
  };
  return {
    energy: () => faults.guard(() => finite("the energy", problem.energy()), NaN),
    isReal,
    movesInPlace: problem.rollback !== undefined,
    price,
    commit: action("commit"),
    keepBest: action("keepBest"),
    rollback: action("rollback"),
  };
}

export function solveCustom(search: Search, problem: Problem, options: Options): { energy: number; report: Report } {
  const solve = (isReal: boolean) => {
    const { energy, report } = search<{ energy: number }>({}, options, (faults) => ({
      moves: movesOf(problem, isReal, faults),
    }));
    return { energy, report };
  };
  try {
    return solve(problem.real === true || !Number.isSafeInteger(problem.energy()));
  } catch (fault) {
    if (!(fault instanceof NotWhole)) throw fault;
    problem.rollback?.();
    return solve(true);
  }
}
