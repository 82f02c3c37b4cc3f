//! Each kind of problem through its own search. `ffi-tests/languages/compare.py` describes the input, and checks that
//! the other languages give the same results.

use demon_host::{
    ConstrainedSearch, Driver, FleetSearch, JobSearch, Outcome, QapSearch, Settings, SpinSearch, TourSearch,
};
use demon_opt::constrained::{Constraint, Model};
use demon_opt::fleet::{Fate, Fleet, Vehicle};
use demon_opt::qap::Matrices;
use demon_opt::quadratic::{Domain, Term, Terms};
use demon_opt::rules::Bounded;
use demon_opt::spaces::{AskTell, Candidate, Space};
use demon_opt::tour::{Item, Job, Metric, RealPoints};
use std::error::Error;

fn print(value: f64, outcome: &Outcome, solution: impl IntoIterator<Item = impl ToString>) {
    let entries: Vec<String> = solution.into_iter().map(|entry| entry.to_string()).collect();
    println!("{value} {} {}", outcome.report.accepted, entries.join(" "));
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let (kind, rest) = text.split_once(' ').ok_or("the input is empty")?;
    let all = rest.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let (&[rows, width, trials, seed], numbers) = all.split_first_chunk().ok_or("the first line is short")?;
    let (rows, width, mut settings) = (rows as u32, width as usize, Settings::default());
    settings.options = settings.options.trials(trials as u64).seed(seed as u64);

    match kind {
        "tour" => {
            let mut search = TourSearch::default();
            search.settings = settings;
            let found =
                search.solve(&RealPoints::new(numbers.as_chunks::<2>().0, Metric::Euclidean)?, Driver::new())?;
            print(found.length, &found.outcome, found.order);
        }
        "job" => {
            let (mut search, points) =
                (JobSearch::default(), RealPoints::new(numbers.as_chunks::<2>().0, Metric::Euclidean)?);
            search.settings = settings;
            let items: Vec<Item> = (0..rows).map(|row| Item::stroke(2 * row..2 * row + 2)).collect();
            let found = search.solve(&points, &Job::new(&items), Driver::new())?;
            print(found.travel, &found.outcome, found.visits.iter().map(|visit| 2 * visit.item + visit.entry));
        }
        "routes" => {
            let pairs = |at: usize| numbers.chunks(width).map(|row| [row[at], row[at + 1]]).collect::<Vec<_>>();
            let (places, windows) = (pairs(0), pairs(3));
            let loads: Vec<f64> = numbers.chunks(width).map(|row| row[2]).collect();
            let (points, mut vans) = (RealPoints::new(&places, Metric::Euclidean)?, [Vehicle::default()]);
            vans[0].capacity[0] = 1500.0;
            let (mut search, mut fleet) = (FleetSearch::default(), Fleet::new(&points, &vans));
            (search.settings, fleet.deliveries, fleet.windows) = (settings, &loads, &windows);
            let found = search.solve(&fleet, Driver::new())?;
            let served = found.plan.iter().filter(|call| call.fate == Fate::Served);
            print(found.audit.cost, &found.outcome, served.map(|call| call.place));
        }
        "order" => {
            let cost = |order: &Candidate<u32>| {
                numbers.chunks(width).zip(order.state).map(|(row, &item)| row[item as usize]).sum::<f64>()
            };
            let space = Space::Permutation(width);
            let mut workspace = vec![0; space.words()];
            let mut search =
                AskTell::discrete(space, None, Bounded::annealed(), &settings.options, &mut workspace)?.minimize(cost);
            let outcome = demon_host::drive(&mut search, Driver::new())?;
            print(search.best().1.value, &outcome, search.best().0);
        }
        "spins" => {
            let mut search = SpinSearch::default();
            search.settings = settings;
            let terms: Vec<Term> =
                numbers.chunks(3).map(|row| Term { i: row[0] as u32, j: row[1] as u32, weight: row[2] }).collect();
            let found = search.solve(&Terms::new(Domain::Binary, rows as usize / 4, &terms, 0.0)?, Driver::new())?;
            print(found.solutions[0].energy, &found.outcome, &found.solutions[0].values);
        }
        "qap" => {
            let (mut search, (flows, distances)) = (QapSearch::default(), numbers.split_at(width * width));
            search.settings = settings;
            let found = search.solve(&Matrices::new(width, flows, distances)?, Driver::new())?;
            print(found.cost, &found.outcome, found.places);
        }
        _ => {
            let (costs, weights): (Vec<f64>, Vec<f64>) = numbers.chunks(2).map(|row| (row[0], row[1])).unzip();
            let members: Vec<u32> = (0..rows).collect();
            let limit = [Constraint::between(rows, f64::NEG_INFINITY, 10.0 * f64::from(rows))];
            let (mut search, mut model) = (ConstrainedSearch::default(), Model::new(rows as usize));
            search.settings = settings;
            (model.linear, model.constraints, model.members, model.coefficients) = (&costs, &limit, &members, &weights);
            let found = search.solve(&model, Driver::new())?;
            print(found.energy, &found.outcome, found.values);
        }
    }
    Ok(())
}
