/** Spin models, Boltzmann machines, constrained models and quadratic assignments. */

import { integer, onlyKeys, optional, table, terms } from "./checks.js";
import { defined, type Search } from "./search.js";
import type * as types from "./types.js";

const FREE = 2;

const bit = (value: number) => integer("a value", value, 0, 1);

function spinFields(problem: types.SpinProblem): object {
  onlyKeys(
    "a model",
    problem,
    `${"machine" in problem ? "machine" : "domain terms variables offset"} clamps warmStart`,
  );
  const { clamps, warmStart, ...model } = problem;
  if (!("machine" in model) && model.domain === undefined) throw new TypeError("a model needs a domain");
  return defined({
    ...model,
    terms: "machine" in model ? undefined : terms(model.terms),
    clamps: optional(clamps, (values) => Uint8Array.from(values, (value) => (value === null ? FREE : bit(value)))),
    warm_start: optional(warmStart, (values) => Uint8Array.from(values, bit)),
  });
}

export function solveSpins(search: Search, problem: types.SpinProblem, options: types.Options): types.Spins {
  const { assignment, energy, report } = search<types.Spins>({ kind: "spins", ...spinFields(problem) }, options);
  return { assignment: Array.from(assignment), energy, report };
}

export function sampleSpins(search: Search, problem: types.SpinProblem, sampling: types.Sampling): types.Samples {
  onlyKeys("the sampling", sampling, "count level sweeps burnIn method seed");
  const { burnIn, seed, ...settings } = sampling;
  const request = { kind: "sampling", model: spinFields(problem), burn_in: burnIn, ...settings };
  const { assignments, energies, temperature } = search<
    Omit<types.Samples, "assignments"> & { assignments: Uint8Array }
  >(request, { seed });
  const width = assignments.length / energies.length;
  return {
    assignments: energies.map((_, at) => Array.from(assignments.subarray(at * width, (at + 1) * width))),
    energies,
    temperature,
  };
}

export function trainMachine(search: Search, training: types.Training, options: types.Options): types.Trained {
  onlyKeys("the training", training, "rows hidden links machine epochs rate batch sweeps");
  const visible = training.rows[0]?.length ?? 0;
  const uneven = training.rows.findIndex((row) => row.length !== visible);
  if (uneven >= 0) throw new RangeError(`row ${uneven} must have ${visible} numbers`);
  const rows = Uint8Array.from(training.rows.flatMap((row) => Array.from(row, bit)));
  const request = { kind: "training", ...training, hidden: training.hidden ?? 16, visible, rows };
  const found = search<Omit<types.Trained, "error"> & { error_rate: number }>(request, options);
  return { machine: found.machine, error: found.error_rate, report: found.report };
}

function range({ equal, atLeast, atMost }: types.Constraint): [number, number] {
  if ((equal === undefined) === ((atLeast ?? atMost) === undefined))
    throw new TypeError("give either equal, or atLeast or atMost");
  return [equal ?? atLeast ?? -Infinity, equal ?? atMost ?? Infinity];
}

function coefficientsOf({ members, coefficients }: types.Constraint): number[] {
  if (coefficients && coefficients.length !== members.length)
    throw new RangeError("a constraint needs one coefficient for each member");
  return coefficients ? Array.from(coefficients) : Array.from(members, () => 1);
}

export function solveConstrained(
  search: Search,
  problem: types.ConstrainedProblem,
  options: types.Options,
): types.Solution {
  onlyKeys("a model", problem, "variables bounds integrality linear terms offset constraints warmStart");
  const { constraints = [], warmStart, ...model } = problem;
  for (const constraint of constraints)
    onlyKeys("a constraint", constraint, "members coefficients equal atLeast atMost weight penalty");
  const request = {
    kind: "constrained",
    ...model,
    integrality: optional(model.integrality, (flags) =>
      Uint8Array.from(flags, (flag) => integer("integrality", flag, 0, 3)),
    ),
    linear: optional(model.linear, (weights) => Array.from(weights)),
    terms: optional(model.terms, terms),
    ranges: constraints.map(range),
    counts: constraints.map(({ members }) => members.length),
    members: constraints.flatMap(({ members }) => Array.from(members)),
    coefficients: constraints.flatMap(coefficientsOf),
    soft: constraints.flatMap(({ weight, penalty = "linear" }, constraint) =>
      weight === undefined ? [] : [{ constraint, weight, penalty }],
    ),
    warm_start: optional(warmStart, (values) => Array.from(values)),
  };
  const { assignment, energy, feasible, violated, report } = search<types.Solution>(request, options);
  return { assignment, energy, feasible, violated, report };
}

export function solveQap(search: Search, problem: types.QapProblem, options: types.Options): types.Placement {
  onlyKeys("an assignment problem", problem, "flows distances costs warmStart");
  const items = problem.flows.length;
  const request = {
    kind: "qap",
    flows: table("the flows", problem.flows, items),
    distances: table("the distances", problem.distances, items),
    costs: optional(problem.costs, (costs) => table("the costs", costs, items)),
    warm_start: optional(problem.warmStart, (places) => Array.from(places)),
  };
  const { assignment, energy, report } = search<types.Placement>(request, options);
  return { assignment, energy, report };
}
