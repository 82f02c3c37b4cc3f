//! A program written against release 0.1.0 of the crate, on problems with one right answer.

use demon_opt::boltzmann::{Machine, Topology, Trainer, Training};
use demon_opt::continuous::{Generator, Vector};
use demon_opt::lattice::{Lattice, Observation, REPLICAS};
use demon_opt::quadratic::{Assignment, Domain, FREE, Flips, Method, Model, Replicas, Sampler, Start, Term, Terms};
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::rules::{self, Bounded, Rule};
use demon_opt::tour::{City, CostFn, Costs, GreatCircle, Matrix, Metric, Points, RealMatrix, RealPoints, Route};
use demon_opt::tour::{Distance, ThreeOpt, Tour, Tuned, TwoOpt};
use demon_opt::{Budget, Energy, Error, Fixed, Options, Problem, Proposal, Schedule, Search, Solver, Stop};

const HOLES: [[i32; 2]; 5] = [[0, 0], [30, 40], [0, 40], [30, 0], [15, 60]];

fn length(costs: impl Costs, route: &Route<'_>) -> Result<f64, Error> {
    let (mut workspace, mut order) = (vec![0; Tuned::words_for(&costs, route)], vec![0; costs.cities()]);
    let mut solver = Solver::new(Tuned::new(&costs, route, &mut workspace)?, Bounded::annealed(), &Options::default())?;
    solver.solve();
    solver.into_problem().best(&mut order)?;
    Ok(costs.length(&order, route.open))
}

/// Cities on a line, with only the methods that were required.
struct Line;

impl Costs for Line {
    fn cities(&self) -> usize {
        9
    }
    fn cost(&self, from: City, to: City) -> i32 {
        from.abs_diff(to) as i32
    }
}

#[test]
fn routes() -> Result<(), Error> {
    let (closed, mut fixed) = (Route::default(), Route::default());
    fixed.fixed_edges = &[[0, 1]];
    let (points, table) = (Points::new(&HOLES, Metric::Euclidean)?, [0, 1, 9, 9, 0, 1, 1, 9, 0]);
    assert_eq!(length(points, &Route::open(Some(0), Some(3)))?, 130.0);
    assert_eq!(length(points, &fixed)?, 180.0);
    assert_eq!(length(RealPoints::new(&HOLES.map(|hole| hole.map(f64::from)), Metric::Manhattan)?, &closed)?, 180.0);
    assert_eq!(length(Matrix::new(&table, 3)?, &closed)?, 3.0);
    assert_eq!(length(RealMatrix::new(&table.map(f64::from), 3)?, &closed)?, 3.0);
    assert_eq!(length(CostFn::new(3, |from, to| table[(3 * from + to) as usize]), &closed)?, 3.0);
    assert_eq!(length(Line, &closed)?, 16.0);
    let mut storage = [0; GreatCircle::words(3)];
    assert_eq!(length(GreatCircle::new(&[[0., 0.], [0., 90.], [90., 0.]], &mut storage)?, &closed)?.round(), 30023.0);
    assert_eq!(length(points, &Route::open(Some(9), None)), Err(Error::Index));
    Ok(())
}

#[test]
fn rules_moves_and_schedules() -> Result<(), Error> {
    fn energy(problem: impl Problem, rule: impl Rule, options: &Options<'_>) -> Result<Energy, Error> {
        Ok(Solver::new(problem, rule, options)?.solve().energy)
    }
    let (points, route) = (Points::new(&HOLES, Metric::Euclidean)?, Route::default());
    let mut options = Options::default().seed(1).trials(500);
    macro_rules! each {
        ($($rule:ident)*) => {$(
            let mut workspace = [0; TwoOpt::words(5)];
            assert_eq!(energy(TwoOpt::new(points, &route, &mut workspace)?, rules::$rule::default(), &options)?, 160);
        )*};
    }
    each!(Metropolis Creutz Annealing TableAnnealing Bounded RandomizedBounded Annealed RandomizedAnnealed);
    each!(Threshold Deluge Record);

    let levels = [Fixed::from_int(30), Fixed::ONE, Fixed::ZERO];
    let fitted = [Schedule::geometric(), Schedule::linear(), Schedule::fast(), Schedule::adaptive(2)];
    let others =
        [Schedule::geometric_by(0.9), Schedule::inverse_log(), Schedule::polynomial(0.5), Schedule::table(&levels)];
    for schedule in fitted.into_iter().chain(others) {
        options.schedule = Some(schedule);
        let (mut near, mut three) = ([0; Distance::words(5)], [0; ThreeOpt::words(5)]);
        assert_eq!(energy(Distance::new(points, &route, Some(99), &mut near)?, Bounded::annealed(), &options)?, 160);
        assert_eq!(energy(ThreeOpt::new(points, &route, None, &mut three)?, Bounded::annealed(), &options)?, 160);
    }
    Ok(())
}

/// Walks the integers towards 42: at, next and best.
struct Walk([i64; 3]);

impl Problem for Walk {
    fn energy(&self) -> Energy {
        (self.0[0] - 42).abs()
    }
    fn propose(&mut self, rng: &mut DefaultRng, _demon: Energy) -> Proposal {
        self.0[1] = self.0[0] + 2 * i64::from(below(rng, 2)) - 1;
        Proposal::Delta((self.0[1] - 42).abs() - self.energy())
    }
    fn commit(&mut self) {
        self.0[0] = self.0[1];
    }
    fn keep_best(&mut self) {
        self.0[2] = self.0[0];
    }
}

#[test]
fn own_problems() -> Result<(), Error> {
    let mut options = Options::default();
    options.budget = Budget::Paced;
    let mut solver = Solver::with_rng(Walk([0; 3]), rules::Greedy, &options, seeded(1))?;
    assert_eq!(solver.run(10_000), None);
    solver.set_progress(Fixed::ONE);
    assert_eq!((solver.report().stop.map(Stop::name), solver.problem().0[2]), (Some("deadline"), 42));

    let mut workspace = [0; Vector::words(1)];
    let line = Vector::new(|point: &[i64]| (point[0] - 42).abs(), &[[0, 999]], Generator::Ingber, None, &mut workspace);
    let mut solver = Solver::new(line?, Bounded::annealed(), &Options::default().target(0))?;
    assert_eq!((solver.solve().stop, solver.problem().best()), (Some(Stop::Target), &[42][..]));
    Ok(())
}

#[test]
fn spins() -> Result<(), Error> {
    let list = [Term { i: 0, j: 1, weight: 1.0 }, Term { i: 0, j: 0, weight: -2.0 }, Term { i: 1, j: 1, weight: -3.0 }];
    let (terms, mut storage) = (Terms::new(Domain::Binary, 2, &list, 0.5)?, [0; Terms::words(2, 3)]);
    let (model, mut values) = (terms.compile(&mut storage)?, [0; 2]);
    let mut workspace = vec![0; Replicas::words(2, model.pairs(), 1)];
    let options = Options::default().target(terms.target(&model, -3.5));
    let mut replicas = Replicas::new(model, &Start::default(), 1, &options, &mut workspace)?;
    replicas.solve();
    replicas.best(&mut values)?;
    assert_eq!(terms.energy(&values)?, -3.5);
    assert_eq!(terms.convert(Domain::Spin, |_| {}), -1.75);

    let (dense, mut workspace) = (Model::dense(Domain::Binary, 2, &[0, 1, 1, 0], &[-2, -3])?, [0; Flips::words(2)]);
    let flips = Flips::new(dense.with_offset(10)?, &Start::clamped(&[0, FREE]), &mut workspace)?;
    assert_eq!(Solver::new(flips, rules::Greedy, &Options::default())?.solve().energy, 7);

    let sparse = Model::sparse(Domain::Binary, &[0, 1, 2], &[1, 0], &[1, 1], &[-2, -3])?;
    for method in [Method::DEMON, Method::CREUTZ, Method::METROPOLIS, Method::GIBBS] {
        let mut workspace = [0; Sampler::words(2)];
        let mut sampler = Sampler::new(sparse, &Start::default(), method, Fixed::ONE, 1, &mut workspace)?;
        sampler.run(20);
        sampler.sample(&mut values)?;
        assert_eq!(sparse.energy(&values)?, sampler.energy());
    }

    let (mut workspace, mut observations) = (vec![0; Lattice::words(2)], [Observation::default(); REPLICAS]);
    Lattice::new(2, Fixed::from_f64(2.0), 1, &mut workspace)?.measure(&mut observations);
    assert_eq!((observations[0].energy, observations[0].magnetization), (-8, 4));
    Ok(())
}

#[test]
fn machines() -> Result<(), Error> {
    let (file, mut storage) = (include_bytes!("version1.model"), [0; Machine::words(3)]);
    assert_eq!(Machine::inspect(file)?, (2, 1));
    let stored = Machine::load(file, &mut storage)?;
    let weights = [(0, 0), (1, 1), (2, 2), (0, 2), (2, 1), (0, 1)].map(|(i, j)| stored.weight(i, j).map(Fixed::to_f64));
    assert_eq!(weights, [Some(20.0), Some(-20.0), Some(0.75), Some(1.25), Some(-0.5), None]);

    let mut machine = Machine::new(2, 1, Topology::Restricted, &mut storage)?;
    let mut workspace = [0; Trainer::words(3, 0)];
    Trainer::new(&mut machine, &[1, 0], &Training::default(), &mut workspace)?.solve();
    assert!(machine.weight(0, 0) > machine.weight(1, 1));
    machine.save(&mut [0; Machine::file_size(3)])
}
