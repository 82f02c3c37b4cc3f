// node examples/wasm/tour.mjs target/lib/wasm32-unknown-unknown/demon.wasm
import { readFileSync } from "node:fs";

const { exports: demon } = (await WebAssembly.instantiate(readFileSync(process.argv[2]))).instance;
// The library never allocates, so fresh pages are ours. They are zeroed, which means "the default".
const reserve = (bytes) => 65536 * demon.memory.grow(Math.ceil(bytes / 65536));
const view = (Type, at, length) => new Type(demon.memory.buffer, at, length);
const check = (status) => {
  if (status !== 0) throw new Error(`demon status ${status}`);
};

const holes = [[0, 0], [30, 40], [0, 40], [30, 0], [15, 60]];
const [tour, report, size, points, order] = [72, 96, 4, 16 * holes.length, 4 * holes.length].map(reserve);
view(Float64Array, points).set(holes.flat());
// The fields of demon.h's structs, in 32-bit words: size, costs, data and cities; and size.
Object.assign(view(Uint32Array, tour), { 0: 72, 4: demon.demon_costs_real_points(), 5: points, 13: holes.length });
view(Uint32Array, report)[0] = 96;

check(demon.demon_tour_workspace_size(tour, 0, size));
const [bytes] = view(Uint32Array, size, 1);
check(demon.demon_tour_solve(tour, 0, reserve(bytes), bytes, order, holes.length, report));
console.log(`order ${view(Uint32Array, order, holes.length)}\nlength ${view(Float64Array, report)[1]}`);
