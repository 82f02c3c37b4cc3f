/** Your own problem, from its cost function alone. */

import type { Costs } from "./bindings.js";
import { checkedOptions, finite, integer, onlyKeys, optional } from "./checks.js";
import { instance, refusing } from "./engine.js";
import { defined, reportOf, type Faults, type Search } from "./search.js";
import type { AskTell, Cost, CostFunction, Minimum, Report, Space, SpaceOptions, Trial } from "./types.js";

function requestOf(space: Space, start: ArrayLike<number> | undefined): object {
  const numbers = (name: string, values: ArrayLike<number>) => Array.from(values, (value) => finite(name, value));
  onlyKeys("the space", space, "permutation choices subset box");
  const fields = defined({
    permutation: "permutation" in space ? integer("the number of items", space.permutation) : undefined,
    choices: "choices" in space ? Array.from(space.choices, (size) => integer("a size", size)) : undefined,
    subset: "subset" in space ? space.subset.map((count) => integer("a count", count)) : undefined,
    box: "box" in space ? space.box.map((side) => numbers("a bound", side)) : undefined,
  });
  return { kind: "minimize", space: fields, start: optional(start, (state) => numbers("the start", state)) };
}

function pairOf(cost: Cost): [number, number] {
  const pair: unknown = typeof cost === "number" ? [cost, 0] : cost;
  if (Array.isArray(pair) && pair.length === 2 && pair.every((part) => typeof part === "number"))
    return pair as [number, number];
  throw new TypeError(`a cost must be a number, or a pair of it and a violation, not ${String(cost)}`);
}

function costsOf(cost: CostFunction, faults: Faults): Costs {
  let change: Omit<Trial, "limit"> = {};
  return {
    change(changed, previous, previousCost, previousViolation) {
      if (cost.length > 1)
        change = { changed: Array.from(changed), previous: Array.from(previous), previousCost, previousViolation };
    },
    of(state, limit) {
      const trial = { limit, ...change };
      change = {};
      return Float64Array.from(faults.guard<number[]>(() => pairOf(cost(Array.from(state), trial)), []));
    },
  };
}

function minimumOf({ x, value, violation }: Minimum, report: Report): Minimum {
  return { x, value, violation, feasible: violation === 0, report };
}

export function minimize(search: Search, cost: CostFunction, space: Space, given: SpaceOptions): Minimum {
  const { start, ...options } = given;
  const request = { ...requestOf(space, start), noisy: cost.length < 2 };
  const answer = search<Minimum>(request, options, (faults) => ({ costs: costsOf(cost, faults) }));
  return minimumOf(answer, answer.report);
}

export function askTell(module: WebAssembly.Module, space: Space, { start, ...options }: SpaceOptions): AskTell {
  onlyKeys("the options", options, "trials seed target rule");
  const request = defined({ ...checkedOptions(options), ...requestOf(space, start) });
  const asker = refusing(() => new (instance(module).Asker)(request));
  return {
    ask: () => optional(asker.ask(), (state) => Array.from(state)),
    tell: (cost) => refusing(() => asker.tell(...pairOf(cost))),
    get best() {
      const answer = asker.best() as Minimum & Report;
      return minimumOf(answer, reportOf(answer));
    },
  };
}
