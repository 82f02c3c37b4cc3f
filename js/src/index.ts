/** Routes, jobs, models and problems of your own. A search blocks its thread, so in a browser run it in a worker. */

import { solveCustom } from "./custom.js";
import { compile } from "./engine.js";
import { solveRoutes } from "./fleet.js";
import { sampleSpins, solveConstrained, solveQap, solveSpins, trainMachine } from "./models.js";
import { searchIn } from "./search.js";
import { askTell, minimize } from "./spaces.js";
import { solveJob, solveTour } from "./travel.js";
import type * as types from "./types.js";

export { DemonError } from "./error.js";
export type * from "./types.js";

export interface Demon {
  /** A short order of points, or of the rows of a table of costs. */
  solveTour(problem: types.TourProblem, options?: types.Options): types.Tour;
  /** The order of holes, strokes and loops with the least travel. It is never worse than the order given. */
  solveJob(problem: types.JobProblem, options?: types.Options): types.Job;
  /** Routes for several vehicles, with loads and time windows, that serve as many stops as can be served. */
  solveRoutes(problem: types.RoutesProblem, options?: types.Options): types.Routes;
  /** A low energy of an Ising, QUBO or Max-Cut model, or of a Boltzmann machine. */
  solveSpins(problem: types.SpinProblem, options?: types.Options): types.Spins;
  /** Samples of such a model, from one Markov chain. */
  sampleSpins(problem: types.SpinProblem, sampling?: types.Sampling): types.Samples;
  /** Teaches rows of 0 and 1 to a Boltzmann machine. */
  trainMachine(training: types.Training, options?: types.Options): types.Trained;
  /** The least energy of a binary or integer model within its constraints. */
  solveConstrained(problem: types.ConstrainedProblem, options?: types.Options): types.Solution;
  /** The places `p` with the least sum of `flows[i][j] * distances[p[i]][p[j]]`. */
  solveQap(problem: types.QapProblem, options?: types.Options): types.Placement;
  /** The state of a space with the least cost. A trial is one call of `cost`. */
  minimize(cost: types.CostFunction, space: types.Space, options?: types.SpaceOptions): types.Minimum;
  /** The same search, for you to fetch each candidate. Without `trials` it goes on for as long as it is asked. */
  askTell(space: types.Space, options?: types.SpaceOptions): types.AskTell;
  /** Minimises a problem with moves of your own, which is left holding its best state. */
  solveCustom(problem: types.Problem, options?: types.Options): { energy: number; report: types.Report };
}

/** Compiles the library: by default the `demon.wasm` beside this file, or else its path, its URL, its bytes or its module. */
export async function load(source?: types.Source): Promise<Demon> {
  const module = await compile(source);
  const search = searchIn(module);
  return {
    solveTour: (problem, options = {}) => solveTour(search, problem, options),
    solveJob: (problem, options = {}) => solveJob(search, problem, options),
    solveRoutes: (problem, options = {}) => solveRoutes(search, problem, options),
    solveSpins: (problem, options = {}) => solveSpins(search, problem, options),
    sampleSpins: (problem, sampling = {}) => sampleSpins(search, problem, sampling),
    trainMachine: (training, options = {}) => trainMachine(search, training, options),
    solveConstrained: (problem, options = {}) => solveConstrained(search, problem, options),
    solveQap: (problem, options = {}) => solveQap(search, problem, options),
    minimize: (cost, space, options = {}) => minimize(search, cost, space, options),
    askTell: (space, options = {}) => askTell(module, space, options),
    solveCustom: (problem, options = {}) => solveCustom(search, problem, options),
  };
}
