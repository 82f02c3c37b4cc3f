// Runs the tour and spin rows of vectors.def on the WebAssembly build. The others need callbacks or more objects.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const { exports: demon } = (await WebAssembly.instantiate(readFileSync(process.argv[2]))).instance;
const reserve = (bytes) => 65536 * demon.memory.grow(Math.ceil(bytes / 65536));
const view = (Type, at, length) => new Type(demon.memory.buffer, at, length);
const handle = (kind, name) => (name === "none" ? 0 : demon[`demon_${kind}_${name}`]());
const TOURS = {
  tuned: [Int32Array, "points"],
  uniform: [Int32Array, "points"],
  distance: [Int32Array, "points"],
  three_opt: [Int32Array, "points"],
  open: [Int32Array, "points"],
  asymmetric: [Int32Array, "matrix"],
  real: [Float64Array, "real_points"],
  globe: [Float64Array, "great_circle"],
};

let reproduced = 0;
for (const [, row] of readFileSync(new URL("vectors.def", import.meta.url), "utf8").matchAll(/^VECTOR\((.*)\)$/gm)) {
  const [problem, size, rule, schedule, seed, trials, energy, checksum] = row.split(", ");
  if (problem !== "spins" && !TOURS[problem]) continue;
  let state = Number(BigInt.asUintN(32, BigInt(seed)));
  const draw = (bound) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % bound;
  const [given, options, report, data, levels, solution, workspace] = Array(7).fill(65536).map(reserve);
  Object.assign(view(Uint32Array, options), { 0: 104, 18: handle("rule", rule), 19: handle("schedule", schedule) });
  Object.assign(view(BigUint64Array, options), { 1: BigInt(seed), 2: BigInt(trials) });
  view(Float64Array, options)[7] = { geometric_by: 0.97, polynomial: 0.5, adaptive: 2 }[schedule] ?? 0;
  view(Float64Array, levels).set([300, 100, 30, 0]);
  if (schedule === "table") view(Uint32Array, options).set([levels, 4], 20);
  view(Uint32Array, report)[0] = 96;

  if (problem === "spins") {
    for (let at = 0; at < 30; at++) {
      view(Uint32Array, data + 16 * at + 8).set([at % size, draw(size)]);
      view(Float64Array, data + 16 * at)[0] = draw(11) - 5;
    }
    Object.assign(view(Uint32Array, given), { 0: 72, 1: 1, 4: handle("form", "terms"), 5: data, 13: 30, 14: size });
  } else {
    const [Type, costs] = TOURS[problem];
    const length = costs === "matrix" ? size * size : 2 * size;
    view(Type, data).set(Array.from({ length }, () => draw(1000) / (Type === Int32Array ? 1 : 13)));
    const moves = demon[`demon_moves_${problem}`]?.() ?? 0;
    Object.assign(view(Uint32Array, given), { 0: 72, 4: handle("costs", costs), 5: data, 9: moves, 13: size });
    if (problem === "open") Object.assign(view(Uint32Array, given), { 1: 7, 16: 5, 17: 2 });
  }
  const [solve, Value] = problem === "spins" ? [demon.demon_spins_solve, Uint8Array] : [demon.demon_tour_solve, Uint32Array];
  assert.equal(solve(given, options, workspace, 65536, solution, size, report), 0, row);
  const folded = view(Value, solution, size).reduce((sum, value) => (Math.imul(sum, 31) + value) >>> 0, 0);
  assert.deepEqual([view(BigInt64Array, report)[2], folded], [BigInt(energy), Number(checksum)], row);
  reproduced++;
}
assert(reproduced >= 30);
console.log(`${reproduced} vectors match`);
