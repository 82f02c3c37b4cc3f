//! Models in integers, against brute force.

use demon_opt::constrained::{IntegerConstraint, IntegerModel, IntegerSearch};
use demon_opt::random::{below, seeded};
use demon_opt::{Error, Options, Report, Search, Stop};

const VARIABLES: usize = 6;

fn solve(model: &IntegerModel<'_>, options: &Options<'_>) -> (Vec<i16>, Report) {
    let mut workspace = vec![0; IntegerSearch::words_for(model)];
    let mut search = IntegerSearch::new(model, options, &mut workspace).unwrap();
    // The report is that of the best assignment at any time.
    for _ in 0..60 {
        assert_eq!(model.measure(search.best()), Ok((search.report().energy, search.report().feasible)));
        search.run(1);
    }
    let report = search.solve();
    (search.best().to_vec(), report)
}

#[test]
fn small_models_reach_the_optimum_of_brute_force() {
    let (mut feasible, mut missed) = (0, 0);
    for seed in 0..300 {
        let rng = &mut seeded(seed);
        let mut number = |size: u32| below(rng, 2 * size + 1) as i32 - size as i32;
        let size = [9, 3000, 1 << 24][seed as usize % 3];
        let bounds: [[i16; 2]; VARIABLES] =
            std::array::from_fn(|_| number(2) as i16).map(|low| [low, low + (low * low + seed as i16) % 4]);
        let linear: [i32; VARIABLES] = std::array::from_fn(|_| number(size));
        let rows: [[i32; VARIABLES]; 3] = std::array::from_fn(|_| std::array::from_fn(|_| number(size.min(3000))));
        let limit = number(size.min(3000));
        let limits =
            [[i32::MIN, limit], [limit, if seed % 2 == 0 { i32::MAX } else { limit + size.min(3000) as i32 }], [0, 0]];
        let mut constraints = limits.map(|[lower, upper]| IntegerConstraint::between(VARIABLES as u16, lower, upper));
        constraints[2] = if seed % 4 < 2 { constraints[2].soft(3) } else { constraints[2].soft_squared(1) };

        let measure = |values: &[i16]| {
            let dot = |row: &[i32]| row.iter().zip(values).map(|(&a, &x)| i64::from(a) * i64::from(x)).sum::<i64>();
            let holds = (0..2).all(|at| (limits[at][0].into()..=limits[at][1].into()).contains(&dot(&rows[at])));
            holds.then(|| 5 + dot(&linear) + if seed % 4 < 2 { 3 * dot(&rows[2]).abs() } else { dot(&rows[2]).pow(2) })
        };
        let values_of = |code: i16| {
            (0..VARIABLES).map(|at| (bounds[at][0] + (code >> (2 * at) & 3)).min(bounds[at][1])).collect::<Vec<_>>()
        };
        let least = (0..1 << (2 * VARIABLES)).filter_map(|code| measure(&values_of(code))).min();

        let members: Vec<u16> = (0..3).flat_map(|_| 0..VARIABLES as u16).collect();
        let mut model = IntegerModel::new(VARIABLES);
        (model.bounds, model.linear, model.offset) = (&bounds, &linear, 5);
        (model.constraints, model.members, model.coefficients) = (&constraints, &members, rows.as_flattened());
        let (values, report) = solve(&model, &Options::default().seed(seed));
        assert_eq!(measure(&values), report.feasible.then_some(report.energy), "seed {seed}");
        assert_eq!(report.feasible, least.is_some(), "seed {seed}");
        feasible += u32::from(report.feasible);
        missed += u32::from(measure(&values) != least);
    }
    assert!(feasible > 100 && missed <= 1, "{missed} of {feasible}");
}

#[test]
fn wide_variables_meet_their_rows_and_keep_a_warm_start() {
    // The most of 3x + 2y, where 7x + 5y <= 200,003 and x - y <= 100: by enumeration over x.
    let constraints = [IntegerConstraint::between(2, i32::MIN, 200_003), IntegerConstraint::between(2, i32::MIN, 100)];
    let mut model = IntegerModel::new(2);
    (model.bounds, model.linear) = (&[[i16::MIN, i16::MAX]; 2], &[-3, -2]);
    (model.constraints, model.members, model.coefficients) = (&constraints, &[0, 1, 0, 1], &[7, 5, 1, -1]);
    let pairs = (6000..20_000).map(|x: i64| (x, (200_003 - 7 * x) / 5)).filter(|(x, y)| x - y <= 100);
    let (x, y) = pairs.max_by_key(|(x, y)| 3 * x + 2 * y).unwrap();
    let (_, report) = solve(&model, &Options::default().trials(100_000));
    assert!(report.feasible && report.energy <= -(3 * x + 2 * y) + 2, "{report:?}");

    let best = [x as i16, y as i16];
    model.warm_start = Some(&best);
    assert_eq!(solve(&model, &Options::default().trials(50)).1.energy, -(3 * x + 2 * y));
    assert_eq!(solve(&model, &Options::default().target(-80_000)).1.stop, Some(Stop::Target));
}

#[test]
fn numbers_that_could_overflow_are_refused() {
    let constraints = [IntegerConstraint::between(2, 0, 5)];
    let mut model = IntegerModel::new(2);
    (model.constraints, model.members, model.coefficients) = (&constraints, &[0, 1], &[1 << 29, (1 << 29) - 1]);
    assert!(solve(&model, &Options::default()).1.feasible);
    for coefficients in [&[1 << 29; 2], &[i32::MIN; 2]] {
        model.coefficients = coefficients;
        assert_eq!(model.check(), Err(Error::Range));
    }
    let squared = [constraints[0].soft_squared(1 << 30)];
    (model.constraints, model.coefficients) = (&squared, &[1 << 20; 2]);
    assert_eq!(model.check(), Err(Error::Range));
}
