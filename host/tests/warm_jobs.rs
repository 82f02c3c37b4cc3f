//! A job that goes on from an earlier order.

use demon_host::request::{Job, JobAnswer, Options, Problem, Request, Shape, Table};
use demon_host::{Driver, Error};
use demon_opt::random::{below, seeded};
use demon_opt::tour::Visit;

const ITEMS: u32 = 300;

/// Items of three points and of every shape, in two groups that take turns. The `rules` join items of one group.
fn solve(rules: u32, warm_start: Option<Vec<Visit>>, trials: u64) -> Result<JobAnswer, Error> {
    let rng = &mut seeded(1);
    let mut numbers = Vec::new();
    for _ in 0..ITEMS {
        let corner = [0; 2].map(|_| below(rng, 1000));
        numbers.extend((0..6).map(|at| f64::from(corner[at % 2] + below(rng, 80))));
    }
    let job = Job {
        points: Table { width: 2, numbers: numbers.into() },
        counts: Some(vec![3; ITEMS as usize].into()),
        shapes: Some((0..ITEMS as usize).map(|item| [Shape::Stroke, Shape::OneWay, Shape::Loop][item % 3]).collect()),
        groups: Some(Vec::from_iter((0..ITEMS).map(|item| item % 2)).into()),
        precedence: Vec::from_iter((0..rules).map(|rule| [rule + 100, rule])).into(),
        warm_start,
        ..Job::default()
    };
    let options = Options { trials: Some(trials), seed: trials, ..Options::default() };
    let answer = demon_host::solve(Request { options, problem: Problem::Job(job) }, Driver::new())?;
    Ok(answer.solution.try_into().unwrap())
}

#[test]
fn it_begins_at_the_warm_start_and_improves_on_it() {
    for rules in [0, 100] {
        let first = solve(rules, None, 2_000).unwrap();
        let idle = solve(rules, first.visits(), 0).unwrap();
        assert_eq!((idle.visits(), idle.length, idle.input_length), (first.visits(), first.length, first.input_length));

        for trials in [1, 100] {
            assert!(solve(rules, None, trials).unwrap().length > first.length);
            assert!(solve(rules, first.visits(), trials).unwrap().length <= first.length);
        }
        assert!(solve(rules, first.visits(), 10_000).unwrap().length < first.length);
    }
}

#[test]
fn a_warm_start_that_is_no_order_of_the_job_is_refused() {
    let order = solve(0, None, 1).unwrap().visits().unwrap();
    let faults: [fn(&mut Vec<Visit>); 5] = [
        |order| order.truncate(10),
        |order| order[1] = order[0],
        |order| order[0].item = ITEMS,
        |order| order[0].entry = 3,
        |order| order.reverse(),
    ];
    for fault in faults {
        let mut order = order.clone();
        fault(&mut order);
        assert!(matches!(solve(0, Some(order), 1), Err(Error::Refused(demon_opt::Error::WarmStart))));
    }
}
