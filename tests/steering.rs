//! What the engine tells a problem and a rule, and when.

use demon_opt::random::DefaultRng;
use demon_opt::rules::*;
use demon_opt::{Budget, Energy, Error, Fixed, MAX_ENERGY, Options, Problem, Proposal, Schedule, Search, Solver, Stop};
use demon_opt::{Temperatures, Verified};

/// Gives its `answers` in turn, over and over, and notes what it is told.
#[derive(Default)]
struct Probe {
    answers: Vec<Proposal>,
    set_up: Vec<Energy>,
    offered: Option<Temperatures>,
    in_place: bool,
    is_lazy: bool,
    energy: Energy,
    asked: usize,
    pending: Energy,
    rollbacks: usize,
    kept: Vec<Energy>,
    shares: Vec<f64>,
}

impl Problem for Probe {
    fn energy(&self) -> Energy {
        self.energy
    }
    fn propose(&mut self, _rng: &mut DefaultRng, _demon: Energy) -> Proposal {
        let answer = self.answers[self.asked % self.answers.len()];
        self.asked += 1;
        if let Proposal::Delta(delta) = answer {
            self.pending = delta;
        }
        answer
    }
    fn price_lazily(&mut self, is_allowed: bool) {
        self.is_lazy = is_allowed;
    }
    fn commit(&mut self) {
        self.energy += self.pending;
    }
    fn keep_best(&mut self) {
        self.kept.push(self.energy);
    }
    fn moves_in_place(&self) -> bool {
        self.in_place
    }
    fn rollback(&mut self) {
        self.rollbacks += 1;
    }
    fn prepare(&mut self, _rng: &mut DefaultRng) -> Option<Energy> {
        self.set_up.pop().inspect(|delta| self.energy += delta)
    }
    fn temperatures(&self, _trials: u64) -> Option<Temperatures> {
        self.offered
    }
    fn default_trials(&self) -> u64 {
        77
    }
    fn advance(&mut self, progress: Fixed) {
        self.shares.push(progress.to_f64());
    }
    fn is_imprecise(&self, energy: Energy) -> bool {
        energy == -7
    }
}

fn probe(deltas: &[Energy]) -> Probe {
    Probe { answers: deltas.iter().copied().map(Proposal::Delta).collect(), ..Probe::default() }
}

fn offering(deltas: &[Energy]) -> Probe {
    let [hot, steady, cold] = [64, 8, 2].map(Fixed::from_int);
    Probe { offered: Some(Temperatures { hot, steady, cold }), ..probe(deltas) }
}

fn trials(trials: u64) -> Options<'static> {
    Options::default().trials(trials)
}

fn paced() -> Options<'static> {
    let mut options = Options::default();
    options.budget = Budget::Paced;
    options
}

/// Lends the problem, so that every call also passes through a reference.
fn solve(probe: &mut Probe, rule: impl Rule, options: &Options<'_>) -> demon_opt::Report {
    Solver::new(probe, rule, options).unwrap().solve()
}

/// The first and the last level.
fn levels(probe: &mut Probe, rule: impl Rule, options: &Options<'_>) -> [f64; 2] {
    let report = solve(probe, rule, options);
    [report.start_level, report.end_level].map(Fixed::to_f64)
}

#[test]
fn offered_temperatures_become_the_levels_of_each_rule() {
    assert_eq!(levels(&mut offering(&[1]), Annealing::default(), &trials(9)), [64.0, 2.0]);
    assert_eq!(levels(&mut offering(&[1]), Metropolis::default(), &trials(9)), [8.0, 8.0]);
    assert_eq!(levels(&mut offering(&[1]), Bounded::annealed(), &trials(9)), [512.0, 16.0]);
    assert_eq!(levels(&mut offering(&[1]), Greedy, &trials(9)), [0.0, 0.0]);

    let mut falling = trials(9);
    falling.end_level = Some(Fixed::ONE);
    assert_eq!(levels(&mut offering(&[1]), Bounded::default(), &falling), [512.0, 1.0]);
}

#[test]
fn sampled_moves_give_the_levels_only_when_one_is_missing() {
    // The sizes have 3 and 9 bits below their leading one, and zeros do not count.
    // The run ends within its first chain, before the levels can follow it.
    let mut unfollowed = trials(1);
    unfollowed.chain_trials = Some(2);
    let mut sampled = Probe { in_place: true, ..probe(&[8, 0, -512]) };
    assert_eq!(levels(&mut sampled, Annealing::default(), &unfollowed), [64.0, 0.5]);
    assert!(sampled.asked == 96 + 1 && sampled.rollbacks >= 96);
    assert!(
        levels(&mut probe(&[8, -512]), Metropolis::default(), &trials(1))
            .iter()
            .all(|level| (level - 16.0).abs() < 1.0)
    );

    let asked = |mut probe: Probe, start: Option<i64>, end: Option<i64>| {
        let mut options = trials(1);
        [options.start_level, options.end_level] = [start, end].map(|level| level.map(Fixed::from_int));
        solve(&mut probe, Annealing::default(), &options);
        probe.asked - 1
    };
    assert_eq!(asked(probe(&[8]), Some(9), Some(1)), 0);
    assert_eq!(asked(probe(&[8]), Some(9), None), 64);
    assert_eq!(asked(probe(&[8]), None, Some(1)), 64);
    assert_eq!(asked(probe(&[0]), None, None), 255);
    assert_eq!(asked(offering(&[8]), None, None), 0);
}

#[test]
fn set_up_is_counted_as_work_and_its_gains_as_the_best() {
    let mut probe = Probe { set_up: vec![-3, 0, -4], ..probe(&[1]) };
    let mut solver = Solver::new(&mut probe, Greedy, &Options::default()).unwrap();
    assert_eq!((solver.run(1), solver.report().energy, solver.report().imprecise), (None, -4, false));
    let report = solver.solve();
    assert_eq!((report.energy, report.trials, report.imprecise), (-7, 77, true));
    assert_eq!(probe.kept, [0, -4, -7]);
}

#[test]
fn a_slice_asks_for_as_many_moves_as_it_has_units() {
    let mut probe = Probe { answers: vec![Proposal::Busy, Proposal::Delta(0), Proposal::Delta(1)], ..probe(&[]) };
    let mut solver = Solver::new(&mut probe, Greedy, &trials(100_000)).unwrap();
    // Two units end the set-up.
    solver.run(2 + 30);
    assert_eq!((solver.report().trials, solver.report().accepted, solver.problem().asked), (20, 10, 30));
}

#[test]
fn a_problem_can_end_the_search() {
    for (answer, stop) in [(Proposal::Exhausted, Stop::Exhausted), (Proposal::Cancel, Stop::Cancelled)] {
        let mut probe = Probe { answers: vec![Proposal::Delta(-1), answer], ..probe(&[]) };
        let report = solve(&mut probe, Greedy, &trials(9));
        assert_eq!((report.stop, report.energy), (Some(stop), -1));
    }
}

#[test]
fn the_best_state_is_kept_just_before_it_is_left_or_at_once_if_moves_are_made_in_place() {
    let mut options = trials(6);
    options.start_level = Some(Fixed::from_int(5));
    options.end_level = options.start_level;
    for (in_place, kept, rollbacks) in [(false, vec![0, -2, -4], 0), (true, vec![0, -1, -2, -4], 1)] {
        let mut probe = Probe { in_place, ..probe(&[-1, -1, 0, 9, 3, -5]) };
        solve(&mut probe, Threshold::default(), &options);
        assert_eq!((probe.kept, probe.rollbacks), (kept, rollbacks));
    }
}

#[test]
fn energies_may_reach_the_limit_but_not_pass_it() {
    for sign in [1, -1] {
        let start = |energy| Solver::new(&mut Probe { energy, ..probe(&[0]) }, Greedy, &trials(1)).err();
        assert_eq!([start(sign * MAX_ENERGY), start(sign * (MAX_ENERGY + 1))], [None, Some(Error::Range)]);
    }
    let mut solver = Solver::new(Probe { energy: 5, ..probe(&[0]) }, Greedy, &trials(1)).unwrap();
    solver.improve(|_| 3);
    assert_eq!(solver.report().current, 5);
    solver.improve(|_| -2 * MAX_ENERGY);
    assert_eq!(solver.report().energy, -MAX_ENERGY);
    assert_eq!(solver.into_problem().kept.len(), 2);
}

#[test]
fn chains_cut_the_budget_into_256_or_more() {
    let chains = |in_place: bool, options: &Options<'_>, work: u32| {
        let mut probe = Probe { in_place, ..offering(&[0]) };
        Solver::new(&mut probe, Greedy, options).unwrap().run(2 + work);
        probe.shares.len()
    };
    assert_eq!(chains(false, &trials(2559), 100), 10);
    assert_eq!(chains(true, &trials(1 << 30), 256 * 257), 257);
    assert_eq!(chains(false, &paced(), 512), 2);
    assert_eq!(chains(true, &paced(), 16 * 17), 17);
}

#[test]
fn the_schedule_spans_the_time_that_set_up_has_left() {
    let mut options = paced();
    options.chain_trials = Some(1);
    options.schedule = Some(Schedule::linear());
    let mut probe = offering(&[0]);
    let mut solver = Solver::new(&mut probe, Annealing::default(), &options).unwrap();
    let mut lent = &mut solver;
    let levels = [0.5, 0.75, 0.625].map(|share| {
        Search::set_progress(&mut lent, Fixed::from_f64(share));
        Search::run(&mut lent, 3);
        Search::report(&lent).level.floor()
    });
    assert_eq!(levels, [64, 33, 33]);
    assert_eq!(Search::solve(&mut lent).stop, Some(Stop::Cancelled));
    assert_eq!(probe.shares[..2], [0.0, 0.5]);
}

#[test]
fn heating_starts_cold_and_doubles_until_enough_moves_pass() {
    let mut options = trials(400);
    options.start_acceptance = Some(Fixed::from_f64(0.5));
    options.chain_trials = Some(4);
    let cold = levels(&mut offering(&[0]), Threshold::default(), &options);
    assert_eq!(cold[0], cold[1]);

    options.start_level = Some(Fixed::from_int(3));
    options.end_level = Some(Fixed::ONE);
    let heated = solve(&mut offering(&[10, 20, 40, 80]), Threshold::default(), &options).start_level;
    assert_eq!(heated.to_bits(), (24 << 16) + 7);
    let endless = solve(&mut offering(&[MAX_ENERGY]), Threshold::default(), &options).start_level;
    assert!(endless.to_bits() > Fixed::MAX.to_bits() / 2 && endless <= Fixed::MAX);
}

#[test]
fn a_chain_that_ends_early_is_judged_by_the_trials_that_it_made() {
    let mut options = trials(400);
    options.start_acceptance = Some(Fixed::from_f64(0.5));
    options.start_level = Some(Fixed::from_int(3));
    (options.chain_trials, options.chain_acceptances) = (Some(100), Some(2));
    assert_eq!(levels(&mut offering(&[0]), Threshold::default(), &options)[0], 3.0);
}

#[test]
fn all_options_steer_but_the_seed_the_budget_and_the_target() {
    let plain = trials(1).seed(2).target(3);
    assert!(!plain.steers());
    let changes: [fn(&mut Options<'_>); 7] = [
        |options| options.start_level = Some(Fixed::ONE),
        |options| options.end_level = Some(Fixed::ONE),
        |options| options.start_acceptance = Some(Fixed::ONE),
        |options| options.max_rejections = Some(1),
        |options| options.chain_trials = Some(1),
        |options| options.chain_acceptances = Some(1),
        |options| options.schedule = Some(Schedule::linear()),
    ];
    for change in changes {
        let mut options = plain;
        change(&mut options);
        assert!(options.steers(), "{options:?}");
    }
}

#[test]
fn only_a_strict_rule_lets_the_problem_price_lazily() {
    let (mut strict, mut random) = (offering(&[1]), offering(&[1]));
    solve(&mut strict, Bounded::default(), &trials(1));
    solve(&mut random, Annealing::default(), &trials(1));
    assert!(strict.is_lazy && !random.is_lazy);
}

#[test]
fn each_option_is_checked_on_its_own() {
    fn refusal(rule: impl Rule, change: impl FnOnce(&mut Options<'static>)) -> Option<Error> {
        let mut options = trials(1);
        change(&mut options);
        Solver::new(probe(&[0]), rule, &options).err()
    }
    const TABLE: [Fixed; 1] = [Fixed::ONE];
    let half = Some(Fixed::from_f64(0.5));
    let unused = [
        refusal(Creutz::default(), |options| options.end_level = half),
        refusal(Creutz::default(), |options| options.chain_trials = Some(1)),
        refusal(Creutz::default(), |options| options.chain_acceptances = Some(1)),
        refusal(Creutz::default(), |options| (options.chain_trials, options.chain_acceptances) = (Some(1), Some(1))),
        refusal(Greedy, |options| options.start_acceptance = half),
        refusal(Annealing::default(), |options| {
            options.start_acceptance = half;
            options.schedule = Some(Schedule::table(&TABLE));
        }),
    ];
    assert_eq!(unused, [Some(Error::OptionUnused); 6]);
    assert_eq!(refusal(Annealing::default(), |options| options.schedule = Some(Schedule::table(&TABLE))), None);
    let wrong = [
        refusal(Annealing::default(), |options| options.start_acceptance = Some(Fixed::ZERO)),
        refusal(Annealing::default(), |options| options.start_acceptance = Some(Fixed::ONE)),
        refusal(Annealing::default(), |options| options.chain_trials = Some(0)),
        refusal(Annealing::default(), |options| options.chain_acceptances = Some(0)),
        refusal(Annealing::default(), |options| options.max_rejections = Some(0)),
    ];
    assert_eq!(wrong, [Some(Error::OptionValue); 5]);
}

#[test]
fn a_verified_search_goes_on_until_its_target_is_really_met() {
    let solver = |target| Solver::new(probe(&[-1]), Greedy, &trials(100).target(target)).unwrap();
    for target in [0, -3] {
        let mut lent = solver(target);
        let report = Verified::new(&mut lent, |search| search.report().energy <= -5).solve();
        assert_eq!((report.stop, report.energy), (Some(Stop::Target), -5));
    }

    let mut verified = Verified::new(solver(-3), |search| search.report().energy <= -5);
    verified.update(|solver| solver.improve(|probe| core::mem::replace(&mut probe.energy, -4) - 4));
    assert_eq!((verified.report().stop, verified.search().report().energy), (None, -4));
    verified.run(9);
    verified.resume();
    assert_eq!(verified.report().stop, None);
    verified.set_progress(Fixed::ONE);
    verified.resume();
    assert_eq!(verified.report().stop, Some(Stop::Deadline));

    let mut cancelled = Verified::new(solver(-3), |_| true);
    cancelled.cancel();
    assert_eq!(cancelled.report().stop, Some(Stop::Cancelled));
}

#[test]
fn stops_have_their_released_names() {
    use Stop::*;
    let names = [Trials, Target, Rejections, Cancelled, Deadline, Exhausted, Overflow].map(Stop::name);
    assert_eq!(names.join(" "), "trials target rejections cancelled deadline exhausted overflow");
}
