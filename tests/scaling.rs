//! What the integers that a search sees promise about the real costs and weights behind them.

use demon_opt::quadratic::{Domain, Model, Replicas, Start, Term, Terms};
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::tour::{City, Costs, GreatCircle, Metric, RealMatrix, RealPoints, Route};
use demon_opt::{Energy, Error, MAX_ENERGY, Options, Search};

const INF: f64 = f64::INFINITY;

fn uniform(rng: &mut DefaultRng) -> f64 {
    f64::from(1 + below(rng, 1 << 30)) / f64::from(1 << 30)
}

fn two_to(power: i32) -> f64 {
    2f64.powi(power)
}

fn table(cities: usize, mut cost: impl FnMut(usize, usize) -> f64) -> RealMatrix<'static> {
    let cells = (0..cities * cities).map(|cell| cost(cell / cities, cell % cities));
    RealMatrix::new(cells.collect::<Vec<_>>().leak(), cities).unwrap()
}

fn fitted(mut costs: RealMatrix<'static>) -> RealMatrix<'static> {
    costs.fit(&Route::default(), &mut vec![0; costs.fit_words(&Route::default())]).unwrap();
    costs
}

/// The energy and the real length of each tour of four cities, and its number of infinite legs.
fn tours(costs: &impl Costs) -> [(Energy, f64, usize); 6] {
    [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]].map(|[a, b, c]| {
        let legs = [[0, a], [a, b], [b, c], [c, 0]];
        let real = legs.map(|[from, to]| costs.exact(from, to).unwrap());
        let energy = legs.iter().map(|&[from, to]| costs.wide_cost(from, to)).sum();
        (energy, real.iter().filter(|cost| cost.is_finite()).sum(), real.iter().filter(|&&cost| cost == INF).count())
    })
}

#[test]
fn a_tour_that_leads_by_the_slack_is_really_no_longer() {
    for seed in 0..600 {
        let rng = &mut seeded(seed);
        let tiers = [0; 3].map(|_| two_to(below(rng, 160) as i32 - 60));
        let (kind, share) = (below(rng, 5), below(rng, 4));
        let costs = table(4, |_, _| match (kind, below(rng, 4) < share) {
            (0, true) => INF,
            (1, true) => tiers[1],
            (2, true) => -tiers[1] * uniform(rng),
            (3, true) => [tiers[1], tiers[2] * uniform(rng), INF][below(rng, 3) as usize],
            (4, _) => (tiers[below(rng, 2) as usize] * uniform(rng)).ceil(),
            _ => tiers[0] * uniform(rng),
        });
        for costs in [costs, fitted(costs)] {
            let tours = tours(&costs);
            for (energy, length, forbidden) in tours {
                assert!(energy.abs() <= MAX_ENERGY && (forbidden > 0 || energy <= costs.target(length)), "seed {seed}");
                let rounding = costs.rounding(energy);
                for (_, rival, fewer) in tours.into_iter().filter(|rival| rival.0 < energy - rounding.slack) {
                    assert!((fewer, rival) <= (forbidden, length + 1e-14 * length.abs()), "seed {seed}");
                }
                let loses_to_fewer = tours.iter().all(|rival| rival.2 >= forbidden || rival.0 < energy);
                assert!(loses_to_fewer || rounding.imprecise, "seed {seed}");
            }
        }

        let costs = fitted(costs);
        let (energy, length, forbidden) = tours(&costs).into_iter().min_by_key(|tour| tour.0).unwrap();
        let is_best = tours(&costs).iter().all(|rival| (rival.2, rival.1) >= (forbidden, length - 1e-7 * length.abs()));
        assert!(is_best || costs.rounding(energy).imprecise, "seed {seed}");
        assert!(kind > 1 || !costs.rounding(energy).imprecise, "seed {seed}");
    }
}

#[test]
fn integer_costs_stay_as_they_are_while_that_is_quick_or_needed() {
    for (base, step, scale) in [(0.0, 0.0, 0), (1.0, 1.0, 0), (two_to(31), 1e6, 0), (two_to(50) + 1.0, 1.0, 0)] {
        let costs = table(4, |from, to| base + step * (from + 2 * to) as f64);
        assert_eq!(
            (costs.scale(), costs.wide_cost(1, 3), costs.rounding(0).slack),
            (scale, (base + 7.0 * step) as i64, 0)
        );
        assert_eq!(
            (costs.fit_words(&Route::default()), i64::from(costs.cost(1, 3))),
            (0, costs.wide_cost(1, 3).min(0x7fff_ffff))
        );
    }
    let coarse = table(4, |from, to| two_to(40) * (1 + from + to) as f64);
    assert_eq!((coarse.scale(), coarse.rounding(0).slack), (29 - 43, 5));
    assert_eq!(table(4, |from, _| if from == 0 { two_to(52) + 1.0 } else { 1.0 }).wide_cost(0, 1), (1 << 52) + 1);
}

#[test]
fn a_huge_leg_that_every_route_needs_leaves_the_rest_their_digits() {
    // Every way into city 0 is huge. If all are equal, they need no scale of their own.
    let costs = |step: f64| {
        table(5, move |from, to| if to == 0 { 1e30 * (1.0 + step * from as f64) } else { 0.1 * (from + to) as f64 })
    };
    assert_eq!((costs(0.0).scale(), costs(0.0).symmetric(), table(3, |_, _| 1.0).symmetric()), (29, false, true));
    assert!(costs(1.0).wide_cost(1, 0) < costs(1.0).wide_cost(2, 0));

    // One barrier outweighs a whole route of the other legs, however large those are.
    let costs = table(5, |from, to| if to == 0 { 1e30 } else { [0.1 * from as f64, 1e12][usize::from(to == 1)] });
    assert!(costs.wide_cost(2, 0) > 5 * costs.wide_cost(2, 1));
}

#[test]
fn ordinary_costs_fill_29_bits_whatever_lies_far_above_them() {
    for huge in [0.75, 1e4, 1e300, INF] {
        let costs = table(6, |from, to| if to == from + 2 { huge } else { 0.1 * (from + to) as f64 });
        assert_eq!((costs.scale(), costs.cost(1, 2)), (29, (0.3 * two_to(29)).round() as i32));
        assert_eq!(costs.fit_words(&Route::default()), 0);
    }
    assert_eq!(table(4, |_, to| -0.3 * to as f64).cost(0, 1), (-0.3 * two_to(29)).round() as i32);
    assert_eq!(table(4, |_, to| if to == 0 { 8.1 } else { 0.5 + 0.1 * to as f64 }).scale(), 25);
    assert_eq!(table(4, |_, to| 1e-305 * to as f64).scale(), 1000);
}

#[test]
fn small_differences_between_neighbours_get_24_bits() {
    let scale = |cities, gap: fn(usize) -> f64| table(cities, |from, to| 0.5 + gap(from) * to as f64).scale();
    // Few cities go by their least difference, and want 20 bits. Many go by the lower quartile, and want 16.
    assert_eq!([scale(32, |_| two_to(-10)), scale(32, |_| two_to(-11))], [29, 34]);
    assert_eq!([scale(33, |_| two_to(-14)), scale(33, |_| two_to(-15))], [29, 38]);
    assert_eq!(scale(32, |from| two_to(if from == 20 { -20 } else { -8 })), 43);
    assert_eq!(scale(64, |from| two_to(if from >= 48 { -20 } else { -8 })), 29);
    assert_eq!(scale(64, |from| two_to(if from >= 46 { -20 } else { -8 })), 43);
    // Levels must reach the median difference, and a difference in the last digits is only noise.
    assert_eq!(scale(8, |from| two_to(if from == 5 { -40 } else { -8 })), 47);
    assert_eq!(scale(8, |_| two_to(-53)), 29);

    let is_imprecise = |gap| table(8, |from, to| to as f64 * if from == 5 { gap } else { 1.5 }).rounding(0).imprecise;
    assert_eq!([is_imprecise(two_to(-32)), is_imprecise(two_to(-33))], [false, true]);
}

/// A grid of so many points, one apart, and then these others.
fn grid(count: usize, others: &[[f64; 2]]) -> RealPoints<'static> {
    let points = (0..count).map(|at| [(at % 64) as f64, (at / 64) as f64]).chain(others.iter().copied());
    RealPoints::new(points.collect::<Vec<_>>().leak(), Metric::Euclidean).unwrap()
}

#[test]
fn distances_follow_the_metric_and_the_speeds() {
    for (metric, length) in [(Metric::Euclidean, 13.0), (Metric::Manhattan, 19.0), (Metric::Chebyshev, 12.0)] {
        let costs = RealPoints::from_flat(&[1.0, 10.0, 5.0, 7.0, 8.0, 53.0], 3, metric, [2.0, 0.5, 4.0]).unwrap();
        assert_eq!((costs.exact(0, 1), costs.scale(), costs.cost(1, 0)), (Some(length), 25, (length as i32) << 25));
        assert_eq!([costs.position(0), costs.position(1)], [Some([0, 4 << 25, 0]), Some([3 << 25, 0, 12 << 25])]);
        assert_eq!((costs.rounding(0).slack, costs.rounding(0).imprecise), (3, false));
    }
    assert_eq!(grid(1, &[[0.7, 0.0]]).wide_cost(0, 1), (0.7 * two_to(29)).round() as i64);
    assert_eq!(grid(1, &[[0.0, 0.0]]).scale(), 0);

    let refusal = |x, speed| RealPoints::from_flat(&[0.0, 0.0, x, 0.0], 2, Metric::Euclidean, [speed, 1.0, 1.0]).err();
    let refusals = [refusal(INF, 1.0), refusal(1.0, 0.0), refusal(1.0, INF), refusal(1e300, 1.0)];
    assert_eq!(refusals, [Error::NotFinite, Error::OptionValue, Error::OptionValue, Error::Range].map(Some));
}

#[test]
fn an_outlier_takes_neither_the_digits_nor_the_map_from_the_rest() {
    // How far away it is, the scale, and how far apart on the map two neighbours then are.
    for (power, scale, step) in
        [(12, 16, 1 << 16), (14, 23, 1 << 14), (21, 23, 1 << 7), (22, 23, 1 << 11), (40, 17, 1 << 11)]
    {
        let costs = grid(100, &[[-two_to(power), two_to(power - 1)]]);
        let places: Vec<[i32; 3]> = (0..101).map(|city| costs.position(city).unwrap()).collect();
        assert_eq!((costs.scale(), places[1][0] - places[0][0], costs.rounding(0).imprecise), (scale, step, false));
        assert!((1 << 27..=1 << 29).contains(&(places[0][0] - places[100][0])) && places[100][1] > places[99][1]);
    }
    let costs = grid(100, &[[two_to(60), 0.0]]);
    assert!(costs.rounding(0).imprecise && 2 * costs.wide_cost(0, 100) <= MAX_ENERGY);
}

#[test]
fn no_direction_of_an_outlier_lets_a_tour_overflow() {
    let far = two_to(60);
    for outlier in
        [[far, 0.0, 0.0], [0.0, far, 0.0], [0.0, 0.0, far], [far, far, 0.0], [far, 0.0, far], [0.0, far, far]]
    {
        let points = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 1.0], outlier];
        let costs = RealPoints::new(&points, Metric::Manhattan).unwrap();
        assert!((MAX_ENERGY / 8..=MAX_ENERGY).contains(&(2 * costs.wide_cost(0, 3))), "{outlier:?}");
    }
}

#[test]
fn clusters_too_far_apart_for_one_map_have_none() {
    let has_map = |near, far: City| {
        let others: Vec<[f64; 2]> = (0..far).map(|at| [1e9 + f64::from(at), 0.0]).collect();
        grid(near, &others).position(0).is_some()
    };
    assert_eq!([has_map(100, 8), has_map(100, 9), has_map(4087, 9)], [true, false, false]);
    assert_eq!([has_map(4032, 65), has_map(4096, 65), has_map(4096, 66)], [false, true, false]);
}

#[test]
fn great_circles_are_those_of_the_haversine_formula() {
    let rng = &mut seeded(0);
    let places = [0; 40].map(|_| [180.0 * uniform(rng) - 90.0, 720.0 * uniform(rng) - 360.0]);
    let mut workspace = [0; GreatCircle::words(40)];
    let costs = GreatCircle::new(&places, &mut workspace).unwrap();
    for (from, to) in (0..40).zip(1..40) {
        let [a, b] = [from, to].map(|city| places[city as usize].map(f64::to_radians));
        let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
        let half = (haversine(a[0] - b[0]) + a[0].cos() * b[0].cos() * haversine(a[1] - b[1])).sqrt().asin();
        let exact = costs.exact(from, to).unwrap();
        assert!((exact - 2.0 * 6371.0088 * half).abs() < 1e-6, "{a:?} {b:?}");
        assert_eq!(f64::from(costs.cost(from, to)), (exact * two_to(costs.scale())).round());
    }
    assert_eq!(costs.rounding(0).slack, 41);
    assert_ne!(costs.position(0), costs.position(1));

    let refusal = |place| GreatCircle::new(&[place], &mut [0; 3]).err();
    assert_eq!(
        [[90.0, -360.0], [90.1, 0.0], [0.0, 360.1]].map(refusal),
        [None, Some(Error::Range), Some(Error::Range)]
    );
    assert_eq!([[INF, 0.0], [0.0, INF]].map(refusal), [Some(Error::NotFinite); 2]);
}

fn compile(terms: &Terms<'_>) -> Model<'static> {
    terms.compile(vec![0; Terms::words(terms.variables(), terms.as_slice().len())].leak()).unwrap()
}

const DOMAINS: [Domain; 3] = [Domain::Binary, Domain::Spin, Domain::Cut];

#[test]
fn weights_are_scaled_so_that_the_largest_flip_has_27_bits_unless_they_are_small_integers() {
    let scale = |domain, weights: [f64; 3]| {
        let terms = [[0, 1], [1, 2], [1, 1]].into_iter().zip(weights).map(|([i, j], weight)| Term { weight, i, j });
        compile(&Terms::new(domain, 3, &terms.collect::<Vec<_>>(), 0.0).unwrap()).scale()
    };
    assert_eq!(DOMAINS.map(|domain| scale(domain, [3.0, -4.0, 9.0])), [0; 3]);
    assert_eq!(DOMAINS.map(|domain| scale(domain, [3.5, -4.0, 9.0])), [22, 21, 24]);
    assert_eq!(DOMAINS.map(|domain| scale(domain, [1e9, 1e9, 0.0])), [-4, -5, -4]);
    assert_eq!(scale(Domain::Binary, [1e-305, 0.0, 0.0]), 1000);
}

#[test]
fn the_two_targets_bracket_the_energy_of_an_assignment_closely() {
    for seed in 0..600 {
        let rng = &mut seeded(seed);
        let (unit, is_integer) = (two_to(below(rng, 80) as i32 - 40), seed % 4 == 0);
        let draw = |rng: &mut DefaultRng| {
            if is_integer { f64::from(below(rng, 19)) - 9.0 } else { unit * (uniform(rng) - 0.5) / 3.0 }
        };
        let list = [0; 9].map(|_| Term { weight: draw(rng), i: below(rng, 5), j: below(rng, 5) });
        let terms = Terms::new(DOMAINS[seed as usize % 3], 5, &list, draw(rng)).unwrap();
        let (model, values) = (compile(&terms), [0; 5].map(|_| below(rng, 2) as u8));

        let (energy, real) = (model.energy(&values).unwrap(), terms.energy(&values).unwrap());
        let bare = Terms::new(DOMAINS[seed as usize % 3], 5, &list, 0.0).unwrap().energy(&values).unwrap();
        assert!((bare * two_to(model.scale()) - energy as f64).abs() <= 4.5, "seed {seed}");
        assert!((real - terms.offset() - bare).abs() <= 1e-14 * unit);
        let margin = if is_integer { 1 } else { 14 };
        assert!((0..margin).contains(&(terms.loose_target(&model, real) - energy)), "seed {seed}");
        assert!((1..=margin).contains(&(energy - terms.target(&model, real.next_down()))), "seed {seed}");
        assert!(!is_integer || terms.target(&model, real) == energy);
    }
}

#[test]
fn weights_that_scale_exactly_leave_targets_no_slack() {
    let list = [Term { weight: 0.5, i: 0, j: 1 }, Term { weight: 1.25, i: 1, j: 2 }];
    let terms = Terms::new(Domain::Binary, 3, &list, 0.0).unwrap();
    let model = compile(&terms);
    assert_eq!([terms.target(&model, 1.75), terms.loose_target(&model, 1.75)], [model.energy(&[1; 3]).unwrap(); 2]);
}

#[test]
fn the_targets_allow_for_weights_that_all_round_one_way() {
    for fraction in [0.499, 0.501] {
        let list = [0, 1, 2].map(|i| Term { weight: 0.5 + fraction * two_to(-27), i, j: i });
        let terms = Terms::new(Domain::Binary, 3, &list, 0.0).unwrap();
        let model = compile(&terms);
        let (energy, real) = (model.energy(&[1; 3]).unwrap(), terms.energy(&[1; 3]).unwrap());
        assert!(terms.target(&model, real.next_down()) < energy && energy <= terms.loose_target(&model, real));
    }
}

#[test]
fn an_ordinary_large_model_is_searched_in_integers_in_any_unit() {
    let reports = [1e-9, 1.0, 1e12].map(|unit| {
        let rng = &mut seeded(0);
        let list: Vec<_> = (0..2000).map(|i| Term { weight: unit * uniform(rng), i, j: (i + 1) % 2000 }).collect();
        let model = compile(&Terms::new(Domain::Spin, 2000, &list, 0.0).unwrap());
        let mut workspace = vec![0; Replicas::words(2000, 2000, 1)];
        let search = Replicas::new(model, &Start::default(), 1, &Options::default(), &mut workspace).unwrap();
        search.report()
    });
    // A search in doubles would have a smaller budget.
    assert_eq!(reports.map(|report| (report.imprecise, report.budget)), [(false, reports[2].budget); 3]);
}

#[test]
fn terms_that_cannot_be_used_are_refused() {
    let refusal =
        |variables, weight, j, offset| Terms::new(Domain::Spin, variables, &[Term { weight, i: 0, j }], offset).err();
    assert_eq!(refusal(2, 1e289, 1, 0.0), None);
    assert_eq!(refusal(usize::MAX, 1.0, 1, 0.0), Some(Error::TooLarge));
    assert_eq!(refusal(2, 1.0, 2, 0.0), Some(Error::Index));
    assert_eq!([refusal(2, INF, 1, 0.0), refusal(2, 1.0, 1, INF)], [Some(Error::NotFinite); 2]);
    assert_eq!(refusal(2, -1e290, 1, 0.0), Some(Error::Range));
}
