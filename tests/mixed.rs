//! Models with real or unbounded variables, presolve, and compound moves, against brute force and closed forms.

use demon_opt::constrained::{Constrained, Constraint, Model};
use demon_opt::quadratic::Term;
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::{Error, Options, Report, Search, Stop};
use proptest::prelude::*;

mod seeded_cases;

const INFINITY: f64 = f64::INFINITY;

#[derive(Default)]
struct Builder {
    bounds: Vec<[f64; 2]>,
    integrality: Vec<u8>,
    linear: Vec<f64>,
    constraints: Vec<Constraint>,
    members: Vec<u32>,
    coefficients: Vec<f64>,
}

impl Builder {
    fn variable(&mut self, is_integer: bool, bounds: [f64; 2], cost: f64) -> u32 {
        self.bounds.push(bounds);
        self.integrality.push(is_integer.into());
        self.linear.push(cost);
        self.linear.len() as u32 - 1
    }

    fn row(&mut self, terms: impl IntoIterator<Item = (u32, f64)>, [lower, upper]: [f64; 2]) {
        let before = self.members.len();
        for (variable, coefficient) in terms {
            self.members.push(variable);
            self.coefficients.push(coefficient);
        }
        self.constraints.push(Constraint::between((self.members.len() - before) as u32, lower, upper));
    }

    fn model(&self) -> Model<'_, f64> {
        let mut model = Model::mixed(self.linear.len());
        model.bounds = &self.bounds;
        model.integrality = &self.integrality;
        model.linear = &self.linear;
        model.constraints = &self.constraints;
        model.members = &self.members;
        model.coefficients = &self.coefficients;
        model
    }
}

/// The energy if it is feasible, the assignment, and the report.
fn solve(model: &Model<'_, f64>, options: &Options<'_>) -> (Option<f64>, Vec<f64>, Report) {
    let mut workspace = vec![0; Constrained::words_for(model)];
    let mut search = Constrained::new(model, options, &mut workspace).unwrap();
    let report = search.solve();
    assert_eq!(model.is_feasible(search.best()), Ok(report.feasible));
    (Some(search.energy()).filter(|_| report.feasible), search.best().to_vec(), report)
}

fn between(rng: &mut DefaultRng, low: i32, high: i32) -> f64 {
    f64::from(low + below(rng, (high - low + 1) as u32) as i32)
}

fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])
}

/// The least cost of three real variables under rows of `normal · x <= limit`: every vertex, by Cramer's rule.
fn cheapest_vertex(rows: &[([f64; 3], f64)], costs: [f64; 3]) -> Option<f64> {
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let triples = (0..rows.len()).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
    let vertices = triples.map(|triple| {
        let planes = triple.map(|at| rows[at]);
        let with_limits = |axis: usize| {
            planes.map(|(mut normal, limit)| {
                normal[axis] = limit;
                normal
            })
        };
        [0, 1, 2].map(|axis| determinant(with_limits(axis)) / determinant(planes.map(|plane| plane.0)))
    });
    let feasible = vertices.filter(|&point| rows.iter().all(|&(normal, limit)| dot(normal, point) <= limit + 1e-9));
    feasible.map(|point| dot(costs, point)).min_by(f64::total_cmp)
}

proptest! {
    #![proptest_config(seeded_cases::config(300))]

    #[test]
    fn three_real_and_three_binary_variables_reach_the_cheapest_vertex(seed: u64) {
        let rng = &mut seeded(seed);
        let mut builder = Builder::default();
        for at in 0..6 {
            builder.variable(at >= 3, if at < 3 { [-5.0, 20.0] } else { [0.0, 1.0] }, between(rng, -90, 90) / 10.0);
        }
        let mut sides = Vec::new();
        for _ in 0..5 {
            let row = [0; 6].map(|_| between(rng, -40, 40) / 8.0 * f64::from(below(rng, 3) > 0));
            let upper = between(rng, -10, 30);
            let lower = [-INFINITY, -INFINITY, -INFINITY, upper - 3.0, upper][below(rng, 5) as usize];
            builder.row((0..).zip(row), [lower, upper]);
            sides.extend([(row, upper), (row.map(|coefficient| -coefficient), -lower)]);
        }
        for axis in 0..3 {
            let unit = [0, 1, 2, 3, 4, 5].map(|at| f64::from(at == axis));
            sides.extend([(unit, 20.0), (unit.map(|coefficient| -coefficient), 5.0)]);
        }
        sides.retain(|side| side.1.is_finite());

        let costs = &builder.linear;
        let least = (0..8).filter_map(|bits: usize| {
            let of_bits = |weights: &[f64]| (0..3).map(|at| weights[3 + at] * (bits >> at & 1) as f64).sum::<f64>();
            let rows: Vec<_> = sides.iter().map(|(row, limit)| ([row[0], row[1], row[2]], limit - of_bits(row))).collect();
            Some(cheapest_vertex(&rows, [costs[0], costs[1], costs[2]])? + of_bits(costs))
        });
        let least = least.min_by(f64::total_cmp);
        let (found, ..) = solve(&builder.model(), &Options::default().seed(seed).trials(10_000));
        prop_assert!(found.zip(least).map_or(found == least, |(a, b)| (a - b).abs() < 1e-5), "{found:?} for {least:?}");
    }

    #[test]
    #[cfg(not(feature = "lean"))] // Firmware has no lattice.
    fn equations_over_wide_ranges_are_solved(seed: u64, variables in 2..7u32, missing in 1..3u32) {
        let rng = &mut seeded(seed);
        let mut builder = Builder::default();
        let planted: Vec<f64> = (0..variables).map(|_| between(rng, 0, 100_000)).collect();
        planted.iter().for_each(|_| _ = builder.variable(true, [0.0, 1e9], between(rng, 1, 9)));
        for _ in missing..variables {
            let row: Vec<f64> = planted.iter().map(|_| between(rng, -30, 30)).collect();
            let sum = row.iter().zip(&planted).map(|(coefficient, value)| coefficient * value).sum();
            builder.row((0..).zip(row), [sum; 2]);
        }
        let model = builder.model();
        let (found, ..) = solve(&model, &Options::default().seed(seed).trials(10_000));
        prop_assert!(found.is_some_and(|found| found <= model.energy(&planted).unwrap()), "{found:?}");
    }

    #[test]
    fn integers_without_bounds_reach_the_best_of_a_wide_box(seed: u64) {
        let rng = &mut seeded(seed);
        let mut builder = Builder::default();
        (0..3).for_each(|_| _ = builder.variable(true, [0.0, INFINITY], between(rng, 1, 9)));
        for _ in 0..3 {
            let limit = between(rng, -2, 12) / 10.0;
            let range = [[limit; 2], [-INFINITY, limit], [limit, INFINITY]][below(rng, 3) as usize];
            builder.row((0..3).map(|at| (at, between(rng, -3, 6) / 10.0)), range);
        }
        let model = builder.model();
        let points = (0..16 * 16 * 16).map(|at| [at % 16, at / 16 % 16, at / 256].map(f64::from));
        let energies = points.filter(|point| model.is_feasible(point).unwrap()).map(|point| model.energy(&point).unwrap());
        let (found, ..) = solve(&model, &Options::default().seed(seed).trials(5_000));
        prop_assert!(found.unwrap_or(INFINITY) <= energies.fold(INFINITY, f64::min));
    }

    #[test]
    fn a_warm_start_with_real_values_is_never_made_worse(seed: u64, trials in 0..100u64) {
        let rng = &mut seeded(seed);
        let mut builder = Builder::default();
        let start: Vec<f64> = (0..6).map(|at| between(rng, 0, 90) / if at < 3 { 7.0 } else { 1.0 }).collect();
        (0..6).for_each(|at| _ = builder.variable(at >= 3, [0.0, 99.0], between(rng, -9, 9)));
        for slack in [0.0, 0.0, 2.0] {
            let row = [0; 6].map(|_| between(rng, -3, 3));
            let sum: f64 = row.iter().zip(&start).map(|(coefficient, value)| coefficient * value).sum();
            builder.row((0..).zip(row), [sum - slack, sum]);
        }
        let mut model = builder.model();
        model.warm_start = Some(&start);
        let (found, ..) = solve(&model, &Options::default().seed(seed).trials(trials));
        prop_assert!(found.is_some_and(|found| found <= model.energy(&start).unwrap()));
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(200))]

    /// Overtime, distances and deviations, some of them whole, capped, or counted downwards.
    #[test]
    fn variables_that_a_maximum_defines_get_their_values(seed: u64) {
        let rng = &mut seeded(seed);
        let mut builder = Builder::default();
        let costs = [0; 6].map(|_| between(rng, -20, 20));
        costs.iter().for_each(|&cost| _ = builder.variable(true, [0.0, 1.0], cost));
        let mut penalties = Vec::new();
        for _ in 0..3 {
            let (weights, goal) = ([0; 6].map(|_| between(rng, -9, 9)), between(rng, -5, 5));
            let (is_whole, price, step) = (below(rng, 2) == 0, between(rng, 1, 4), between(rng, 1, 2));
            let (cap, sign) = ([INFINITY, 100.0, 4.0][below(rng, 3) as usize], 1.0 - 2.0 * between(rng, 0, 1));
            let bounds = if sign > 0.0 { [0.0, cap] } else { [-cap, 0.0] };
            let over = builder.variable(is_whole, bounds, sign * price);
            let with = |extra: &[(u32, f64)]| (0..).zip(weights).chain(extra.to_vec());
            let form = below(rng, 3);
            if form == 2 {
                let under = builder.variable(is_whole, bounds, sign * price);
                builder.row(with(&[(over, -sign * step), (under, sign * step)]), [goal, goal]);
            } else {
                builder.row(with(&[(over, -sign * step)]), [-INFINITY, goal]);
            }
            if form == 1 {
                builder.row(with(&[(over, sign * step)]), [goal, INFINITY]);
            }
            penalties.push(move |bits: [f64; 6]| {
                let excess = (bits.iter().zip(weights).map(|(bit, weight)| bit * weight).sum::<f64>() - goal) / step;
                let exact = if form == 0 { excess.max(0.0) } else { excess.abs() };
                let needed = if is_whole { exact.ceil() } else { exact };
                if needed > cap || form == 2 && needed != exact { INFINITY } else { price * needed }
            });
        }
        let energies = (0..64).map(|code| {
            let bits = [0, 1, 2, 3, 4, 5].map(|at| f64::from(code >> at & 1));
            let linear: f64 = bits.iter().zip(costs).map(|(bit, cost)| bit * cost).sum();
            linear + penalties.iter().map(|penalty| penalty(bits)).sum::<f64>()
        });
        let least = energies.fold(INFINITY, f64::min);
        let (found, ..) = solve(&builder.model(), &Options::default().seed(seed).trials(20_000));
        prop_assert!(found.map_or(least == INFINITY, |found| (found - least).abs() < 1e-6), "{found:?}, not {least}");
    }
}

#[test]
fn presolve_takes_out_an_overtime_and_a_distance() {
    let mut builder = Builder::default();
    let hours = builder.variable(false, [50.0, 50.0], 0.0);
    let [overtime, distance] = [3.0, 2.0].map(|cost| builder.variable(false, [0.0, INFINITY], cost));
    let shifts = builder.variable(true, [0.0, 4.0], -100.0);
    builder.row([(hours, 1.0), (shifts, 2.0), (overtime, -1.0)], [-INFINITY, 52.5]);
    builder.row([(shifts, 2.0), (distance, -1.0)], [-INFINITY, 3.0]);
    builder.row([(shifts, 2.0), (distance, 1.0)], [3.0, INFINITY]);
    for seed in 0..10 {
        // They are right whatever the first trial does.
        let (_, values, _) = solve(&builder.model(), &Options::default().seed(seed).trials(1));
        assert_eq!(values[1..3], [(2.0 * values[3] - 2.5).max(0.0), (2.0 * values[3] - 3.0).abs()]);
    }
}

#[test]
fn a_row_that_presolve_has_dropped_still_holds_beside_large_numbers() {
    let mut builder = Builder::default();
    let tiny = builder.variable(false, [-1e5, 1e5], 0.0);
    let [a, b, c] = [2.0, 0.0, -1.0].map(|cost| builder.variable(false, [0.0, 2e6], cost));
    builder.row([(tiny, 1000.0)], [0.0, 0.0]);
    builder.row([(tiny, -0.37), (a, 0.1), (b, -1.0), (c, -1.0)], [-2_179_100.802_886_704; 2]);
    builder.row([(a, 12.5), (b, 6.0)], [5_757_281.164_751_654, INFINITY]);
    for seed in 0..10 {
        let (energy, values, _) = solve(&builder.model(), &Options::default().seed(seed).trials(20_000));
        assert!(energy.is_some() && values[0].abs() <= 1e-9, "{values:?}");
    }
}

#[test]
fn a_definition_whose_other_terms_share_a_factor_stays_exact() {
    let mut builder = Builder::default();
    let variables = [0; 3].map(|_| builder.variable(true, [0.0, 1e9], 1.0));
    builder.row(variables.into_iter().zip([-1.0, -30.0]), [-1_015_640.0; 2]);
    builder.row(variables.into_iter().zip([-29.0, 7.0, 16.0]), [-125_547.0; 2]);
    let least = (0..=33_854).map(f64::from).filter_map(|y| {
        let x = 1_015_640.0 - 30.0 * y;
        Some((29.0 * x - 7.0 * y - 125_547.0) / 16.0).filter(|z| *z >= 0.0 && z.fract() == 0.0).map(|z| x + y + z)
    });
    assert_eq!(solve(&builder.model(), &Options::default()).0, Some(least.fold(INFINITY, f64::min)));
}

#[test]
fn a_real_variable_finds_the_least_of_its_parabola() {
    // (x - 1.25)² + (y - 3)² with x + y <= 4 is least where each is an eighth short.
    let mut builder = Builder::default();
    let pair = [-2.5, -6.0].map(|cost| (builder.variable(false, [-INFINITY, INFINITY], cost), 1.0));
    builder.row(pair, [-INFINITY, 4.0]);
    let mut model = builder.model();
    model.terms = &[Term { i: 0, j: 0, weight: 1.0 }, Term { i: 1, j: 1, weight: 1.0 }];
    let (_, values, _) = solve(&model, &Options::default());
    assert!((values[0] - 1.125).abs() < 1e-4 && (values[1] - 2.875).abs() < 1e-4, "{values:?}");
}

#[test]
fn an_objective_is_unbounded_only_if_a_variable_runs_away_with_it() {
    for (cost, is_integer) in [(-1.0, false), (-1.0, true), (1.0, false), (1.0, true)] {
        let mut builder = Builder::default();
        let x = builder.variable(is_integer, [0.0, INFINITY], cost);
        let [y, z] = [0; 2].map(|_| builder.variable(is_integer, [-INFINITY, INFINITY], 0.0));
        builder.row([(x, 1.0), (y, -2.0), (z, 1.0)], [-3.0, 1.0]);
        builder.row([(y, 1.0), (z, -1.0)], [-3.0, 1.0]);
        let (found, _, report) = solve(&builder.model(), &Options::default());
        assert_eq!(report.stop == Some(Stop::Unbounded), cost < 0.0, "{found:?}");
        assert!(cost < 0.0 || found == Some(0.0));
    }
}

#[test]
fn what_presolve_shows_to_be_infeasible_ends_soon_whatever_the_budget() {
    for (coefficients, range) in [([2.0, 4.0], [7.0, 7.0]), ([1.0, 1.0], [-INFINITY, -1.0])] {
        let mut builder = Builder::default();
        let pair = coefficients.map(|coefficient| (builder.variable(true, [0.0, INFINITY], 1.0), coefficient));
        builder.row(pair, range);
        let (found, _, report) = solve(&builder.model(), &Options::default().trials(u64::MAX - 1));
        assert_eq!((found, report.stop), (None, Some(Stop::Exhausted)));
        assert!(report.trials < 10_000, "{report:?}");
    }
}

#[test]
fn sites_open_and_close_with_their_clients() {
    const SITES: usize = 10;
    let rng = &mut seeded(2);
    let mut builder = Builder::default();
    let fees = [0; SITES].map(|_| between(rng, 300, 600));
    let costs: Vec<_> = (0..60).map(|_| [0; SITES].map(|_| between(rng, 10, 99))).collect();
    let sites = fees.map(|fee| builder.variable(true, [0.0, 1.0], fee));
    for client in &costs {
        let links = client.map(|cost| builder.variable(true, [0.0, 1.0], cost));
        builder.row(links.map(|link| (link, 1.0)), [1.0; 2]);
        links
            .into_iter()
            .zip(sites)
            .for_each(|(link, site)| builder.row([(link, 1.0), (site, -1.0)], [-INFINITY, 0.0]));
    }
    let total = |set: usize| {
        let open = || (0..SITES).filter(move |site| set >> site & 1 == 1);
        let nearest = |client: &[f64; SITES]| open().map(|site| client[site]).fold(INFINITY, f64::min);
        open().map(|site| fees[site]).sum::<f64>() + costs.iter().map(nearest).sum::<f64>()
    };
    let (found, _, report) = solve(&builder.model(), &Options::default());
    assert_eq!((found, report.stop), ((1..1 << SITES).map(total).min_by(f64::total_cmp), Some(Stop::Stalled)));
}

#[test]
fn set_up_comes_in_units_that_can_be_cancelled() {
    let mut builder = Builder::default();
    let pairs: Vec<_> =
        (0..500).map(|_| [1.0, 2.0].map(|cost| (builder.variable(false, [0.0, 9.0], cost), 1.0))).collect();
    pairs.into_iter().for_each(|pair| builder.row(pair, [3.0; 2]));
    let model = builder.model();
    let mut workspace = vec![0; Constrained::words_for(&model)];
    let mut search = Constrained::new(&model, &Options::default(), &mut workspace).unwrap();
    assert_eq!((search.run(1000), search.report().trials), (None, 0));
    search.cancel();
    assert_eq!((search.run(1), search.is_feasible()), (Some(Stop::Cancelled), false));
    assert_eq!(solve(&model, &Options::default()).0, Some(1500.0));
}

#[test]
fn a_value_must_suit_its_variable() {
    let mut builder = Builder::default();
    builder.variable(true, [0.25, 0.75], 1.0);
    assert_eq!(builder.model().check(), Err(Error::Range));
    builder.bounds[0] = [0.0, INFINITY];
    assert_eq!(
        [0.5, INFINITY, 2.0].map(|value| builder.model().energy(&[value])),
        [Err(Error::Range), Err(Error::Range), Ok(2.0)]
    );
    let mut of_integers = Model::new(1);
    of_integers.integrality = &[0];
    assert_eq!(of_integers.check(), Err(Error::Range));
}

#[test]
fn a_makespan_comes_down_to_the_mean_load() {
    const MACHINES: u32 = 8;
    const JOBS: u32 = 96;
    // Each job is quickest on one machine. If all run there, every machine has the same load, so that is the least.
    for (seed, is_integer, sign) in [(0, true, 1.0), (1, false, 1.0), (2, false, -1.0)] {
        let (mut builder, rng) = (Builder::default(), &mut seeded(seed));
        let span = builder.variable(is_integer, [-INFINITY, INFINITY], sign);
        let choice = |machine: u32, job: u32| 1 + machine * JOBS + job;
        for machine in 0..MACHINES {
            let mut time =
                |job: u32| 10 + job / MACHINES * 7 + if job % MACHINES == machine { 0 } else { below(rng, 30) };
            let times: Vec<_> =
                (0..JOBS).map(|job| (builder.variable(true, [0.0, 1.0], 0.0), time(job).into())).collect();
            builder.row(times.into_iter().chain([(span, -sign)]), [-INFINITY, 0.0]);
        }
        (0..JOBS).for_each(|job| builder.row((0..MACHINES).map(|machine| (choice(machine, job), 1.0)), [1.0; 2]));
        let (energy, ..) = solve(&builder.model(), &Options::default().seed(seed).trials(150_000));
        // Firmware has only small blocks, and gets within 5%.
        let most = if cfg!(feature = "lean") { 612.0 } else { 586.0 };
        assert!((582.0 - 1e-6..most).contains(&energy.unwrap()), "{energy:?}");
    }
}
