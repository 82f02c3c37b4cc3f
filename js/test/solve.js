/** Solves a problem of ffi-tests/languages/compare.py through the package. */

import { readFileSync } from "node:fs";
import { load } from "../build/src/index.js";

const [head, ...lines] = readFileSync(0, "utf8").trim().split("\n");
const [kind, , width, trials, seed] = head.split(" ");
const rows = lines.map((line) => line.split(" ").map(Number));
const column = (at) => rows.map((row) => row[at]);
const [demon, options] = [await load(), { trials: Number(trials), seed: Number(seed) }];

const found = {
  tour: () => demon.solveTour({ points: rows }, options),
  job: () => demon.solveJob({ items: rows.map((row) => ({ stroke: [row.slice(0, 2), row.slice(2)] })) }, options),
  routes: () =>
    demon.solveRoutes(
      {
        points: rows.map((row) => row.slice(0, 2)),
        deliveries: column(2),
        windows: rows.map((row) => row.slice(3)),
        vehicles: [{ capacity: 1500 }],
      },
      options,
    ),
  spins: () => demon.solveSpins({ domain: "binary", terms: rows }, options),
  qap: () => demon.solveQap({ flows: rows.slice(0, width), distances: rows.slice(width) }, options),
  order: () =>
    demon.minimize((x) => x.reduce((sum, item, at) => sum + rows[at][item], 0), { permutation: rows.length }, options),
  constrained() {
    const constraints = [{ members: [...rows.keys()], coefficients: column(1), atMost: 10 * rows.length }];
    return demon.solveConstrained({ variables: rows.length, linear: column(0), constraints }, options);
  },
}[kind]();
const solution =
  found.x ??
  found.routes?.flat() ??
  found.assignment ??
  found.order.map((item, at) => (found.entries ? 2 * item + found.entries[at] : item));
console.log([found.value ?? found.cost ?? found.length ?? found.energy, found.report.accepted, ...solution].join(" "));
