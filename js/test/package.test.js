import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { browser, generator, native, project, ROOT, serve } from "./harness.js";

const folder = project();
const { load, DemonError } = await import(pathToFileURL(join(folder, "user.js")));
const demon = await load();
const draw = generator(1);
const table = (rows, width, cell) => Array.from({ length: rows }, () => Array.from({ length: width }, cell));
const csv = (rows) => rows.map((row) => row.join(",")).join("\n");
const points = table(300, 2, () => draw(1000) / 13);

test("routes have the bits of the native command", () => {
  const matrix = table(40, 40, () => (draw(5) === 0 ? null : 1 + draw(1000) / 7));
  for (const [problem, flags, file] of [
    [{ points }, "", `x,y\n${csv(points)}`],
    [{ points, metric: "geo" }, "", `lat,lon\n${csv(points)}`],
    [
      { points, metric: "chebyshev", speed: [2, 3], start: 4, end: 0 },
      " --metric chebyshev --speed 2,3 --start 5 --end 1",
      csv(points),
    ],
    [{ matrix, fixedEdges: [[1, 2]] }, " --fixed-edge 2 3", csv(matrix.map((row) => row.map((cost) => cost ?? "inf")))],
  ]) {
    const [ours, theirs] = [
      demon.solveTour(problem, { trials: 2000, seed: 3 }),
      native(`tsp - --trials 2000 --seed 3${flags}`, file),
    ];
    assert.deepEqual(
      [ours.length, ours.order.map((city) => city + 1), ours.report.accepted],
      [theirs.length, theirs.tour, theirs.accepted],
    );
  }
});

test("the SIMD kernels have the bits of the native ones, in each width of lane", () => {
  for (const [variables, count, largest] of [
    [200, 900, 2],
    [200, 900, 900],
    [200, 900, 2e6],
    [120, 14000, 4],
  ]) {
    const terms = table(count, 1, () => 0).map((_, at) => [
      at % variables,
      draw(variables),
      draw(2 * largest + 1) - largest,
    ]);
    const ours = demon.solveSpins({ domain: "spin", terms }, { trials: 3e6, seed: 5 });
    const theirs = native("qubo - --vartype spin --trials 3000000 --seed 5", csv(terms));
    assert.deepEqual(
      [ours.energy, ours.assignment.map((bit) => 2 * bit - 1), ours.report.accepted],
      [theirs.energy, theirs.assignment, theirs.accepted],
    );
  }
});

test("a job has the bits of the native command, and its groups in order", () => {
  const rows = table(100, 4, () => draw(1000) / 13);
  const items = rows.map(([a, b, c, d]) => ({
    stroke: [
      [a, b],
      [c, d],
    ],
  }));
  const ours = demon.solveJob({ items, start: [0, 0] }, { trials: 500 });
  const theirs = native("strokes - --start 0,0 --trials 500", csv(rows));
  assert.deepEqual([ours.length, ours.inputLength], [theirs.length, theirs.input_length]);

  const grouped = [
    { hole: [1, 0], group: 1 },
    {
      stroke: [
        [3, 0],
        [2, 0],
      ],
      reversible: false,
    },
  ];
  const { order, entries, length } = demon.solveJob({ items: grouped, start: [0, 0] });
  assert.deepEqual([order, entries, length], [[1, 0], [0, 0], 4]);

  const holes = [{ hole: [9, 0], group: 1 }, { hole: [1, 0] }, { hole: [2, 0] }];
  const ruled = (...precedence) => demon.solveJob({ items: holes, precedence, start: [0, 0] });
  assert.deepEqual([ruled([2, 1]).order, ruled([2, 1]).length], [[2, 1, 0], 11]);
  assert.throws(() => ruled([1, 2], [2, 1]), /cycle/);
  assert.throws(() => ruled([0, 1]), /earlier group/);
  assert.throws(() => ruled([1, 3]), DemonError);
});

function partition(numbers) {
  const sum = () => numbers.reduce((total, number) => total + number);
  return {
    energy: () => Math.abs(sum()),
    propose(rng) {
      this.pending = rng.below(numbers.length);
      return Math.abs(sum() - 2 * numbers[this.pending]) - this.energy();
    },
    commit() {
      numbers[this.pending] *= -1;
    },
    keepBest() {
      this.best = numbers.map((number) => Number(number < 0));
    },
  };
}

test("a problem of your own gives the recorded vectors", () => {
  const rows = [...readFileSync(join(ROOT, "ffi-tests/vectors.def"), "utf8").matchAll(/^VECTOR\(custom, (.*)\)$/gm)];
  assert.equal(rows.length, 2);
  for (const [size, rule, , seed, trials, energy, checksum] of rows.map((row) => row[1].split(", "))) {
    const next = generator(Number(seed));
    const problem = partition(Array.from({ length: Number(size) }, () => 1 + next(100000)));
    const found = demon.solveCustom(problem, {
      seed: Number(seed),
      trials: Number(trials),
      rule: rule === "none" ? undefined : rule,
    });
    const folded = problem.best.reduce((sum, value) => (Math.imul(sum, 31) + value) >>> 0, 0);
    assert.deepEqual([found.energy, folded], [Number(energy), Number(checksum)]);
  }
});

test("a search ends at its limit, or when a callback says so or fails", () => {
  const shares = [];
  assert.equal(
    demon.solveTour({ points }, { time: 0.2, progress: ({ share }) => shares.push(share) }).report.stop,
    "deadline",
  );
  assert.equal(shares.at(-1), 1);
  assert.equal(
    demon.solveTour({ points }, { time: 600, progress: ({ trials }) => trials < 10 }).report.stop,
    "cancelled",
  );
  const fail = () => assert.fail("from a callback");
  assert.throws(() => demon.solveTour({ points }, { time: 600, progress: fail }), /from a callback/);
  assert.throws(() => demon.solveCustom({ ...partition([5, 3, 1]), commit: fail }, { time: 600 }), /from a callback/);
});

test("a forbidden leg is named, and bad input is refused", () => {
  const { length, forbiddenLegs, report } = demon.solveTour({
    matrix: [
      [0, 1],
      [Infinity, 0],
    ],
  });
  assert.deepEqual([length, forbiddenLegs, report.warnings], [Infinity, [[1, 0]], ["forbidden"]]);
  assert.deepEqual(demon.solveTour({ points: [] }).order, []);
  assert.throws(() => demon.solveTour({ points: [[0, NaN]] }), DemonError);
  assert.throws(() => demon.solveTour({ points: [[0, 0], [1]] }), /row 1/);
  assert.throws(() => demon.solveTour({ points: [[0, null]] }), /not a number/);
  assert.throws(() => demon.solveTour({ points, start: 300 }), /from 0 to 299/);
  assert.throws(() => demon.solveTour({ points, metric: "taxi" }), /taxi/);
  assert.throws(() => demon.solveTour({ points }, { seconds: 1 }), /no field "seconds"/);
  assert.throws(() => demon.solveSpins({ domain: "cut", terms: [[0, 0.5, 1]] }), /whole number/);
  assert.throws(() => demon.solveJob({ items: [{ loop: [] }] }), DemonError);
  assert.throws(() => demon.solveCustom({ ...partition([1]), propose: () => "1" }), /finite number/);
});

test("a model may have real variables without bounds, unless its objective is then unbounded", () => {
  const bounds = [0, Infinity];
  const model = { variables: 2, linear: [-3, -1], bounds: [bounds, bounds], integrality: [1, 0] };
  assert.throws(() => demon.solveConstrained(model), /unbounded/);
  const constraints = [{ members: [0, 1], coefficients: [2, 1], atMost: 5.5 }];
  assert.deepEqual(demon.solveConstrained({ ...model, constraints }).assignment, [2, 1.5]);
});

test("a cost function, ask and tell, and real energies", () => {
  const misplaced = (x) => x.reduce((sum, item, at) => sum + Math.abs(item - at) / 3, 0);
  assert.deepEqual(demon.minimize(misplaced, { permutation: 5 }, { trials: 500 }).x, [0, 1, 2, 3, 4]);
  assert.equal(demon.minimize((x) => [x[0] + x[1], 9 - x[0] - x[1]], { subset: [9, 2] }, { trials: 500 }).value, 9);
  const wrong = (x, trial) => (trial.changed ? trial.previousCost - 1 : misplaced(x));
  assert.throws(() => demon.minimize(wrong, { choices: [4, 4] }), /delta is wrong/);
  assert.throws(() => demon.minimize(() => assert.fail("from a cost"), { permutation: 3 }), /from a cost/);

  const search = demon.askTell(
    {
      box: [
        [0, 0],
        [1, 5],
      ],
    },
    { trials: 40 },
  );
  assert.throws(() => search.tell(1), /ask first/);
  for (let x = search.ask(); x; x = search.ask()) search.tell((x[0] - 0.2) ** 2 + (x[1] - 3) ** 2);
  assert.ok(search.best.value < 1e-12 && search.best.report.trials === 40);

  const walk = (factor) => {
    let [at, next] = [0, 0];
    const energy = (x) => (x / 10 - 1) ** 2;
    return {
      energy: () => energy(at),
      propose: (rng) => ((next = at + 2 * rng.below(2) - 1), factor * (energy(next) - energy(at))),
      commit: () => (at = next),
      keepBest() {},
    };
  };
  assert.ok(Math.abs(demon.solveCustom(walk(1), { trials: 2000 }).energy) < 1e-14);
  assert.throws(() => demon.solveCustom(walk(3)), /delta is wrong/);
});

function checkExample(page) {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, page), "utf8"));
  writeFileSync(join(folder, "example.js"), example);
  const printed = execFileSync("node", ["example.js"], { cwd: folder, encoding: "utf8" }).trim().split("\n");
  assert.deepEqual(
    printed.map((line) => line.split(" ").at(-1)),
    [...example.matchAll(/\/\/ (\S+)$/gm)].map((said) => said[1]),
  );
}

test("the released manual's example still prints what it says", () =>
  checkExample("ffi-tests/released/0.2.0/manual/snippets.md"));

test("the manual's example prints what it says, and the types hold", () => {
  checkExample("js/README.md");
  const typed = `import { load } from "demon-opt";
    const length: number = (await load()).solveTour({ points: [[0, 0]], metric: "geo" }).length;
    // @ts-expect-error
    (await load()).solveSpins({ domain: "ternary", terms: [[length]] });`;
  writeFileSync(join(folder, "typed.ts"), typed);
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022", "typed.ts"];
  execFileSync(join(ROOT, "js/node_modules/.bin/tsc"), flags, { cwd: folder, stdio: "inherit" });
});

test("load takes a path, and says what to do where a server has no module", async () => {
  const path = join(folder, "node_modules/demon-opt/build/src/demon.wasm");
  for (const source of [path, relative(".", path), pathToFileURL(path), readFileSync(path)])
    assert.equal((await load(source)).solveQap({ flows: [[2]], distances: [[3]] }).energy, 6);
  writeFileSync(join(folder, "index.html"), "<!doctype html>");
  const address = await serve(folder);
  for (const place of [address, `${address}missing.wasm`]) await assert.rejects(load(place), /optimizeDeps/);
});

test("Chromium finds what Node does", async () => {
  writeFileSync(join(folder, "index.html"), "<!doctype html>");
  const page = await (await browser()).newPage();
  await page.goto(await serve(folder));
  const found = await page.evaluate(async (points) => {
    const { load } = await import("/node_modules/demon-opt/build/src/index.js");
    return (await load()).solveTour({ points }, { trials: 1000 }).order;
  }, points);
  assert.deepEqual(found, demon.solveTour({ points }, { trials: 1000 }).order);
});

test("routes keep their loads and windows, and name the stops that they leave out", () => {
  const points = [
    [0, 0],
    [30, 0],
    [30, 40],
    [0, 40],
  ];
  const problem = {
    points,
    deliveries: [0, 2, 3, 4],
    windows: [
      [0, 500],
      [150, 160],
      [0, 100],
      [0, 45],
    ],
  };
  const found = demon.solveRoutes({ ...problem, vehicles: [{ capacity: 9 }] });
  assert.deepEqual([found.routes, found.length, found.itineraries[0].arrivals], [[[3, 2, 1]], 140, [45, 75, 115]]);
  const vehicles = [{ capacity: 3, count: 1, openEnd: true }];
  const partly = demon.solveRoutes({ ...problem, vehicles, prizes: [0, 1, null, null], warmStart: found.itineraries });
  assert.deepEqual([partly.routes, partly.unserved, partly.reasons, partly.cost], [[[2]], [3], ["too-heavy"], 51]);
  assert.throws(() => demon.solveRoutes(problem), /capacity/);
});
