//! Constrained models and quadratic assignments, against brute force.

use demon_opt::constrained::{Constrained, Constraint, Model};
use demon_opt::qap::{Matrices, Swaps};
use demon_opt::quadratic::Term;
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::{Error, Options, Report, Search, Stop};
use proptest::prelude::*;

mod seeded_cases;

/// A model that owns its arrays, and measures an assignment in its own plain way.
#[derive(Default)]
struct Stated {
    bounds: Vec<[i32; 2]>,
    linear: Vec<f64>,
    terms: Vec<Term>,
    rows: Vec<Row>,
}

struct Row {
    terms: Vec<(u32, f64)>,
    range: [f64; 2],
    /// The weight and the power.
    soft: Option<(f64, i32)>,
}

fn between(rng: &mut DefaultRng, low: i32, high: i32) -> i32 {
    low + below(rng, (high - low + 1) as u32) as i32
}

impl Stated {
    fn binary(linear: Vec<f64>) -> Self {
        Self { bounds: vec![[0, 1]; linear.len()], linear, ..Self::default() }
    }

    fn add(&mut self, terms: impl IntoIterator<Item = (u32, f64)>, lower: f64, upper: f64) {
        self.rows.push(Row { terms: terms.into_iter().collect(), range: [lower, upper], soft: None });
    }

    /// The constraints of most hold at one assignment; those of some hold at none.
    fn random(seed: u64) -> Self {
        let rng = &mut seeded(seed);
        let is_binary = seed.is_multiple_of(2);
        let variables = if is_binary { 11 } else { 6 };
        let unit = [1.0, 0.1, 1e9][below(rng, 3) as usize];
        let mut stated = Self::binary((0..variables).map(|_| unit * f64::from(between(rng, -20, 20))).collect());
        for bounds in stated.bounds.iter_mut().filter(|_| !is_binary) {
            bounds[0] = between(rng, -3, 2);
            bounds[1] = bounds[0] + between(rng, 0, 4);
        }
        let mut term = || Term {
            i: below(rng, variables),
            j: below(rng, variables),
            weight: f64::from(between(rng, -900, 900)) / 100.0,
        };
        stated.terms = (0..15).map(|_| term()).collect();

        let planted: Vec<i32> = stated.bounds.iter().map(|&[lower, upper]| between(rng, lower, upper)).collect();
        for _ in 0..below(rng, 6) {
            let (reach, unit) = ([0, 1, 9][below(rng, 3) as usize], [1.0, 0.1][below(rng, 2) as usize]);
            let coefficient = |rng: &mut _| unit * f64::from(if reach == 0 { 1 } else { between(rng, -reach, reach) });
            let terms: Vec<_> = (0..2 + below(rng, 5)).map(|_| (below(rng, variables), coefficient(rng))).collect();
            let sum = terms.iter().map(|&(i, a)| a * f64::from(planted[i as usize])).sum::<f64>()
                + f64::from(below(rng, 12) / 11);
            let range =
                [[sum, sum], [f64::NEG_INFINITY, sum], [sum, f64::INFINITY], [sum - 1.5, sum]][below(rng, 4) as usize];
            let soft = (below(rng, 4) == 0).then(|| ([0.5, 7.0, 1e9][below(rng, 3) as usize], between(rng, 1, 2)));
            stated.rows.push(Row { terms, range, soft });
        }
        stated
    }

    /// `x[side * i + k]` says that item `i` is at place `k`.
    fn assignment(side: u32, flows: &[f64], distances: &[f64], costs: &[f64]) -> Self {
        let (mut stated, cells) = (Self::binary(costs.to_vec()), 0..side * side);
        for (a, b) in cells.clone().flat_map(|a| cells.clone().map(move |b| (a, b))) {
            let weight =
                flows[(a / side * side + b / side) as usize] * distances[(a % side * side + b % side) as usize];
            stated.terms.push(Term { i: a, j: b, weight });
        }
        for line in 0..side {
            stated.add((0..side).map(|k| (side * line + k, 1.0)), 1.0, 1.0);
            stated.add((0..side).map(|i| (side * i + line, 1.0)), 0.0, 1.0);
        }
        stated
    }

    /// `None` if it is infeasible.
    fn energy(&self, values: &[i32]) -> Option<f64> {
        let x = |i: u32| f64::from(values[i as usize]);
        let mut energy: f64 = self.linear.iter().zip(0..).map(|(weight, i)| weight * x(i)).sum();
        energy += self.terms.iter().map(|term| term.weight * x(term.i) * x(term.j)).sum::<f64>();
        for Row { terms, range: [lower, upper], soft } in &self.rows {
            let sum: f64 = terms.iter().map(|&(i, a)| a * x(i)).sum();
            let violation = (lower - sum).max(sum - upper);
            if violation > 1e-9 {
                energy += soft.map(|(weight, power)| weight * violation.powi(power))?;
            }
        }
        Some(energy)
    }

    fn all(&self) -> Vec<Vec<i32>> {
        self.bounds.iter().fold(vec![vec![]], |starts, &[lower, upper]| {
            starts.iter().flat_map(|start| (lower..=upper).map(move |value| [start, &[value][..]].concat())).collect()
        })
    }

    fn least(&self) -> Option<f64> {
        self.all().iter().filter_map(|values| self.energy(values)).min_by(f64::total_cmp)
    }

    fn model(&self) -> Model<'_> {
        let constraint = |row: &Row| {
            let hard = Constraint::between(row.terms.len() as u32, row.range[0], row.range[1]);
            row.soft
                .map_or(hard, |(weight, power)| if power == 1 { hard.soft(weight) } else { hard.soft_squared(weight) })
        };
        let terms = || self.rows.iter().flat_map(|row| &row.terms);
        let mut model = Model::new(self.bounds.len());
        model.bounds = &self.bounds;
        model.linear = &self.linear;
        model.terms = &self.terms;
        model.constraints = self.rows.iter().map(constraint).collect::<Vec<_>>().leak();
        model.members = terms().map(|term| term.0).collect::<Vec<_>>().leak();
        model.coefficients = terms().map(|term| term.1).collect::<Vec<_>>().leak();
        model
    }
}

fn start<'a>(model: &Model<'a>, options: &Options<'_>) -> Result<Constrained<'a>, Error> {
    Constrained::new(model, options, vec![0; Constrained::words_for(model)].leak())
}

fn solve(model: &Model<'_>, options: &Options<'_>) -> (Vec<i32>, Report) {
    let mut search = start(model, options).unwrap();
    let report = search.solve();
    (search.best().to_vec(), report)
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 + 1e-14 * a.abs()
}

fn table(rng: &mut DefaultRng, side: u32, unit: f64, is_symmetric: bool) -> Vec<f64> {
    let drawn: Vec<f64> = (0..side * side).map(|_| unit * f64::from(between(rng, -5, 30).max(0))).collect();
    let entry = |i: u32, j: u32| drawn[if is_symmetric { i.min(j) * side + i.max(j) } else { i * side + j } as usize];
    (0..side * side).map(|at| entry(at / side, at % side)).collect()
}

fn permutations(side: u32) -> Vec<Vec<u32>> {
    (0..side).fold(vec![vec![]], |starts: Vec<Vec<u32>>, _| {
        let longer = |start: &Vec<u32>| {
            (0..side).filter(|k| !start.contains(k)).map(|k| [start, &[k][..]].concat()).collect::<Vec<_>>()
        };
        starts.iter().flat_map(longer).collect()
    })
}

fn cheapest(side: u32, flows: &[f64], distances: &[f64], costs: &[f64]) -> f64 {
    let (n, cells) = (side as usize, 0..flows.len());
    let cost = |p: &Vec<u32>| {
        let pairs: f64 =
            cells.clone().map(|at| flows[at] * distances[p[at / n] as usize * n + p[at % n] as usize]).sum();
        pairs + (0..n).map(|i| costs[i * n + p[i] as usize]).sum::<f64>()
    };
    permutations(side).iter().map(cost).fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(seeded_cases::config(400))]

    #[test]
    fn the_result_is_the_least_feasible_energy_or_says_that_there_is_none(seed: u64) {
        let stated = Stated::random(seed);
        let model = stated.model();
        let (values, report) = solve(&model, &Options::default().seed(seed).trials(60_000));
        let (found, least) = (stated.energy(&values), stated.least());
        prop_assert_eq!(model.is_feasible(&values), Ok(least.is_some()));
        prop_assert_eq!(report.feasible, least.is_some());
        if let Some(least) = least {
            prop_assert!(is_close(found.unwrap(), least), "{found:?} for {least}");
            prop_assert!(is_close(model.energy(&values).unwrap(), least));
        }
    }

    #[test]
    fn a_target_stops_the_search_only_if_a_feasible_assignment_meets_it(seed: u64) {
        let stated = Stated::random(seed);
        let model = stated.model();
        let energies = stated.all().into_iter().filter(|values| stated.energy(values).is_some()).map(|values| model.energy(&values).unwrap());
        let least = energies.min_by(f64::total_cmp);
        for (target, is_reachable) in [(least.unwrap_or(1e30), least.is_some()), (least.unwrap_or(0.0).next_down(), false)] {
            let mut search = start(&model, &Options::default().seed(seed).trials(if is_reachable { 200_000 } else { 5_000 })).unwrap();
            search.set_target(target + if is_reachable { 1e-9 } else { 0.0 });
            prop_assert_eq!(search.solve().stop == Some(Stop::Target), is_reachable);
        }
    }

    #[test]
    fn a_search_that_is_resumed_at_each_target_ends_as_one_without(seed: u64) {
        let stated = Stated::random(seed);
        let (model, options) = (stated.model(), Options::default().seed(seed).trials(2_000));
        let mut search = start(&model, &options).unwrap();
        search.set_target(1e30);
        for _ in 0..2_000 {
            search.solve();
            search.resume();
        }
        prop_assert_ne!(search.report().stop, Some(Stop::Target));
        prop_assert_eq!(search.best(), solve(&model, &options).0);
    }

    #[test]
    fn a_warm_start_is_never_made_worse(seed: u64, trials in 0..300u64) {
        let stated = Stated::random(seed);
        let all = stated.all();
        let mut model = stated.model();
        let feasible = all.iter().skip(seed as usize % all.len()).find(|values| stated.energy(values).is_some());
        model.warm_start = Some(feasible.unwrap_or(&all[0]));
        let (values, _) = solve(&model, &Options::default().seed(seed).trials(trials));
        if let Some(start) = feasible {
            prop_assert!(model.is_feasible(&values).unwrap() && model.energy(&values).unwrap() <= model.energy(start).unwrap());
        }
        prop_assert!(trials > 0 || Some(&values[..]) == model.warm_start);
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(60))]

    #[test]
    fn an_assignment_is_optimal_from_its_matrices_and_as_a_model(seed: u64, side in 0..7u32, symmetric: [bool; 2], unit in 0..4usize) {
        let (rng, unit) = (&mut seeded(seed), [1.0, 0.1, 1e6, 0.0][unit]);
        let (flows, distances) = (table(rng, side, unit, symmetric[0]), table(rng, side, 1.0, symmetric[1]));
        let costs = table(rng, side, 0.25, false);
        let least = cheapest(side, &flows, &distances, &costs);

        let matrices = Matrices::new(side as usize, &flows, &distances).unwrap().with_costs(&costs).unwrap();
        let (options, mut workspace) = (Options::default().seed(seed).trials(1500), vec![0; Swaps::words(side as usize)]);
        let mut swaps = Swaps::new(matrices, None, &options, &mut workspace).unwrap();
        prop_assert!(!swaps.solve().imprecise);
        prop_assert!(is_close(swaps.cost(), least) && matrices.cost(swaps.best()) == Ok(swaps.cost()), "{} for {least}", swaps.cost());

        let stated = Stated::assignment(side, &flows, &distances, &costs);
        let (values, report) = solve(&stated.model(), &options);
        prop_assert!(is_close(stated.energy(&values).unwrap(), least));
        // Only the search by swaps makes a move in every trial.
        prop_assert!(side < 4 || unit == 0.0 || report.accepted == report.trials);
    }

    #[test]
    fn a_permutation_that_is_no_product_or_has_another_constraint_is_solved_too(seed: u64, has_constraint: bool) {
        let rng = &mut seeded(seed);
        let mut stated = Stated::assignment(5, &table(rng, 5, 1.0, true), &table(rng, 5, 1.0, false), &[0.0; 25]);
        if has_constraint {
            stated.add([(below(rng, 5), 1.0), (5 + below(rng, 20), 1.0)], 1.0, 2.0);
        } else {
            stated.terms.iter_mut().step_by(7).for_each(|term| term.weight += f64::from(below(rng, 200)));
        }
        let as_values = |places: &Vec<u32>| (0..25).map(|at| i32::from(places[at as usize / 5] == at % 5)).collect::<Vec<_>>();
        let least = permutations(5).iter().filter_map(|places| stated.energy(&as_values(places))).fold(f64::INFINITY, f64::min);
        let (values, _) = solve(&stated.model(), &Options::default().seed(seed).trials(30_000));
        prop_assert_eq!(stated.energy(&values), Some(least));
    }
}

#[test]
fn a_knapsack_reaches_what_dynamic_programming_does() {
    let rng = &mut seeded(1);
    let weights: Vec<usize> = (0..80).map(|_| 1 + below(rng, 100) as usize).collect();
    let mut stated =
        Stated::binary(weights.iter().map(|&weight| -(weight as f64) - f64::from(below(rng, 30))).collect());
    stated.add((0..).zip(weights.iter().map(|&weight| weight as f64)), f64::NEG_INFINITY, 1500.0);

    let mut least = vec![0.0f64; 1501];
    for (&weight, value) in weights.iter().zip(&stated.linear) {
        (weight..=1500).rev().for_each(|room| least[room] = least[room].min(least[room - weight] + value));
    }
    assert_eq!(stated.energy(&solve(&stated.model(), &Options::default()).0), Some(least[1500]));
}

#[test]
fn wide_integers_reach_the_point_that_calculus_gives() {
    // (x - 123,456)² + (y + 7,890)² on the line x + y = 100,000 is least where each is 7,783 short.
    let mut stated = Stated::binary(vec![-246_912.0, 15_780.0]);
    stated.bounds = vec![[-1_000_000, 1_000_000]; 2];
    stated.terms = [0, 1].map(|i| Term { i, j: i, weight: 1.0 }).into();
    stated.add([(0, 1.0), (1, 1.0)], 100_000.0, 100_000.0);
    assert_eq!(solve(&stated.model(), &Options::default()).0, [115_673, -15_673]);
}

#[test]
fn rounding_in_a_sum_is_forgiven_but_a_unit_in_a_huge_one_is_not() {
    let mut stated = Stated::binary(vec![-1.0; 4]);
    stated.add([(0, 0.1), (1, 0.2)], 0.0, 0.3);
    stated.add([(2, 1e15), (3, 1.0)], 0.0, 1e15);
    let (values, report) = solve(&stated.model(), &Options::default());
    assert_eq!((values[0] + values[1], values[2] + values[3], report.imprecise), (2, 1, false));

    stated.linear[0] = 1e-30;
    assert!(solve(&stated.model(), &Options::default().trials(1)).1.imprecise);
}

#[test]
fn the_bounds_of_the_variables_do_not_change_what_is_feasible() {
    const FAR: i32 = 999_999_999;
    let inf = f64::INFINITY;
    for (coefficients, [lower, upper], values, is_feasible) in [
        ([1.0, -1.0], [1e-4, inf], [0, 0], false),
        ([1.0, -1.0], [1e-9, inf], [FAR, FAR], false),
        ([0.1, -0.1], [1e-9, inf], [FAR, FAR], false),
        ([1.0, -1e9], [1e-6, inf], [0, 0], false),
        ([core::f64::consts::PI, -core::f64::consts::E], [1e-9, inf], [0, 0], false),
        ([1e9 + 1.0, -1e9], [0.0, inf], [FAR - 1, FAR], false),
        ([0.1, 0.2], [0.3, 0.3], [1, 1], true),
        ([0.3, -0.7], [0.0, 0.0], [700_000_007, 300_000_003], true),
        ([1.0 / 3.0, -1.0 / 7.0], [0.0, 0.0], [300_000_003, 700_000_007], true),
    ] {
        for bounds in [values.map(|value| [value, value]), [[-1_000_000_000, 1_000_000_000]; 2]] {
            let mut stated = Stated { bounds: bounds.into(), ..Stated::default() };
            stated.add((0..).zip(coefficients), lower, upper);
            let mut model = stated.model();
            assert_eq!(model.is_feasible(&values), Ok(is_feasible), "{coefficients:?} within {bounds:?}");

            model.warm_start = Some(&values);
            let report = solve(&model, &Options::default().trials(0)).1;
            assert!(report.imprecise || report.feasible == is_feasible, "{coefficients:?}");
        }
    }
}

#[test]
fn a_model_without_an_objective_stops_once_it_is_feasible() {
    // Eight queens.
    let mut stated = Stated::binary(vec![0.0; 64]);
    let line = |key: fn(i32, i32) -> i32, value| {
        (0..64).filter(move |at| key(at / 8, at % 8) == value).map(|at| (at as u32, 1.0))
    };
    for value in -7..15 {
        let required = f64::from((0..8).contains(&value));
        stated.add(line(|row, _| row, value), required, 1.0);
        stated.add(line(|_, column| column, value), 0.0, 1.0);
        stated.add(line(|row, column| row + column, value), 0.0, 1.0);
        stated.add(line(|row, column| row - column, value), 0.0, 1.0);
    }
    let (values, report) = solve(&stated.model(), &Options::default());
    assert_eq!((stated.energy(&values), report.stop), (Some(0.0), Some(Stop::Exhausted)));
}

#[test]
fn a_small_model_is_called_infeasible_only_if_it_is() {
    // Even coefficients with no pattern: one subset has the first sum, and none has an odd one.
    for (seed, odd) in (0..20).zip([0.0, 1.0].into_iter().cycle()) {
        let rng = &mut seeded(seed);
        let terms: Vec<_> = (0..14).map(|at| (at, f64::from(2 * between(rng, 1 << 20, 1 << 21)))).collect();
        let sum = terms.iter().filter(|_| below(rng, 2) == 0).map(|term| term.1).sum::<f64>() + odd;
        let mut stated = Stated::binary(vec![1.0; 14]);
        stated.add(terms, sum, sum);

        let (values, report) = solve(&stated.model(), &Options::default().seed(seed).trials(33_000));
        assert_eq!(stated.energy(&values).is_some(), odd == 0.0, "seed {seed}");
        assert!(odd == 0.0 || report.stop == Some(Stop::Exhausted), "seed {seed}");
    }
}

#[test]
fn a_soft_constraint_without_an_upper_bound_leaves_the_levels_in_order() {
    for power in [1, 2] {
        let mut stated = Stated::binary(vec![3.0, 5.0, 7.0]);
        stated.rows.push(Row {
            terms: vec![(0, 1.0), (1, 1.0)],
            range: [2.0, f64::INFINITY],
            soft: Some((4.0, power)),
        });
        let mut search = start(&stated.model(), &Options::default().trials(50_000)).unwrap();
        let unit = 2f64.powi(search.scale());
        while search.run(500).is_none() {
            // From the smallest weight over 64 to the largest.
            assert!((0.04..=7.01).contains(&(search.report().level.to_f64() / unit)), "{:?}", search.report());
        }
        assert_eq!(search.best(), [1, 0, 0]);
    }
}

#[test]
fn slicing_changes_nothing() {
    let rng = &mut seeded(4);
    for stated in
        [Stated::random(6), Stated::assignment(6, &table(rng, 6, 1.0, true), &table(rng, 6, 1.0, true), &[0.0; 36])]
    {
        let (model, options) = (stated.model(), Options::default().seed(9).trials(5000));
        let mut search = start(&model, &options).unwrap();
        while search.run(1 + below(rng, 9)).is_none() {}
        assert_eq!((search.best().to_vec(), search.report()), solve(&model, &options));
    }
}

#[test]
fn what_does_not_fit_together_is_refused() {
    let mut stated = Stated::binary(vec![1.0, 2.0]);
    stated.add([(0, 1.0), (1, 1.0)], 1.0, 1.0);
    let refusal = |change: &dyn Fn(&mut Model<'_>)| {
        let mut model = stated.model();
        change(&mut model);
        start(&model, &Options::default()).err()
    };
    assert_eq!(refusal(&|_| {}), None);
    assert_eq!(refusal(&|model| model.members = &[0, 2]), Some(Error::Index));
    assert_eq!(refusal(&|model| model.members = &[0]), Some(Error::Length));
    assert_eq!(refusal(&|model| model.linear = &[1.0]), Some(Error::Length));
    assert_eq!(refusal(&|model| model.coefficients = &[1.0, f64::NAN]), Some(Error::NotFinite));
    assert_eq!(refusal(&|model| model.bounds = &[[0, 1], [3, 2]]), Some(Error::Range));
    assert_eq!(refusal(&|model| model.warm_start = Some(&[0, 2])), Some(Error::WarmStart));
    assert_eq!(
        refusal(&|model| model.constraints = const { &[Constraint::equal(2, 1.0).soft(-1.0)] }),
        Some(Error::Range)
    );
    assert_eq!(Constrained::new(&stated.model(), &Options::default(), &mut [0; 9]).err(), Some(Error::Workspace));

    let matrices = Matrices::new(2, &[0.0; 4], &[0.0; 4]).unwrap();
    assert_eq!(Swaps::new(matrices, Some(&[1, 1]), &Options::default(), &mut [0; 999]).err(), Some(Error::WarmStart));
    assert_eq!(Matrices::new(2, &[0.0; 4], &[0.0; 3]).err(), Some(Error::Length));
}
