//! Trials a second on pcb442 with uniform 2-opt. Everyone reads the same table of 16-bit distances.

use crate::gsl;
use crate::measure::timed;
use crate::rescored::{CITIES, Rescored, TEMPERATURES, TRIALS};
use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::simulatedannealing::{Anneal, SATempFunc, SimulatedAnnealing};
use demon_opt::random::seeded;
use demon_opt::rules::{Annealing, Bounded, Rule, TableAnnealing};
use demon_opt::tour::{CostFn, Costs, Metric, Points, Route, TwoOpt};
use demon_opt::{Options, Search, Solver};
use std::cell::RefCell;

const ROUNDS: usize = 15;

impl CostFunction for &Rescored<'_> {
    type Param = Vec<u16>;
    type Output = f64;

    fn cost(&self, tour: &Vec<u16>) -> Result<f64, Error> {
        Ok(self.length(tour))
    }
}

impl Anneal for &Rescored<'_> {
    type Param = Vec<u16>;
    type Output = Vec<u16>;
    type Float = f64;

    fn anneal(&self, tour: &Vec<u16>, _extent: f64) -> Result<Vec<u16>, Error> {
        let mut next = tour.clone();
        self.two_opt(&mut next);
        Ok(next)
    }
}

fn argmin(problem: &Rescored<'_>) -> f64 {
    let factor = (TEMPERATURES[1] / TEMPERATURES[0]).powf(1.0 / f64::from(TRIALS));
    let solver = SimulatedAnnealing::new(TEMPERATURES[0]).unwrap().with_temp_func(SATempFunc::Exponential(factor));
    let run = Executor::new(problem, solver)
        .configure(|state| state.param((0..CITIES as u16).collect()).max_iters(TRIALS.into()));
    run.timer(false).run().unwrap().state.best_cost
}

fn ours(table: &[u16], rule: impl Rule) -> f64 {
    let mut workspace = [0; TwoOpt::words(CITIES)];
    let costs = CostFn::new_symmetric(CITIES, |a, b| table[a as usize * CITIES + b as usize].into());
    let problem = TwoOpt::new(costs, &Route::default(), &mut workspace).unwrap();
    Solver::new(problem, rule, &Options::default().trials(TRIALS.into())).unwrap().solve().energy as f64
}

pub fn run() {
    let text =
        std::fs::read_to_string(std::env::var("DEMON_DATA").expect("DEMON_DATA") + "/tsplib/pcb442.tsp").unwrap();
    let point = |line: &str| {
        line.split_whitespace().map(|word| word.parse::<f64>().ok().map(|x| x as i32)).collect::<Option<Vec<_>>>()
    };
    let points: Vec<[i32; 2]> = text.lines().filter_map(point).map(|numbers| [numbers[1], numbers[2]]).collect();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let table: Vec<u16> = (0..442 * 442).map(|at| costs.cost(at / 442, at % 442) as u16).collect();
    let rescored = Rescored { table: &table, rng: RefCell::new(seeded(0)) };
    let annealers: [(&str, &dyn Fn() -> f64); 5] = [
        ("Bounded demon", &|| ours(&table, Bounded::default())),
        ("Our annealing, table-driven", &|| ours(&table, TableAnnealing::default())),
        ("Our annealing, textbook `exp`", &|| ours(&table, Annealing::default())),
        ("GSL siman", &|| gsl::siman(&rescored)),
        ("argmin", &|| argmin(&rescored)),
    ];
    println!("| Annealer | ns a trial | Times the demon's | Length |\n|---|--:|--:|--:|");
    // They take turns, so that a slow spell of the machine hits all. The fastest run is the least disturbed.
    let rounds = [(); ROUNDS].map(|()| annealers.map(|(_, anneal)| timed(anneal)));
    let fastest = |index: usize| rounds.iter().map(|round| round[index].1).fold(f64::MAX, f64::min);
    for (index, (name, _)) in annealers.iter().enumerate() {
        let (nanoseconds, length) = (fastest(index) * 1e9 / f64::from(TRIALS), rounds[0][index].0);
        println!("| {name} | {nanoseconds:.1} | {:.1} | {length} |", fastest(index) / fastest(0));
    }
}
