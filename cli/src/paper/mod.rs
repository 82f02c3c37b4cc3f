//! `demon paper`.

mod report;
mod study;

use crate::input::Reading;
use crate::interrupt::{interrupted, watch_for_interrupt};
use crate::messages::Usage;
use crate::output::{Delivery, progress_bar};
use anyhow::{Context, Result, bail};
use demon_formats::route::{self, Geometry, Tsplib};
use demon_host::request::MovesName;
use demon_host::{Driver, drive};
use demon_opt::random::{below, seeded};
use demon_opt::tour::{City, Costs, Distance, Matrix, Metric, Points, Route, ThreeOpt, TwoOpt};
use demon_opt::{Problem, Report};
use report::Measured;
use std::path::{Path, PathBuf};
use std::time::Instant;
use study::{RADIUS, Row, Table};

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds TSPLIB's pcb442.tsp and att532.tsp; Table I needs neither
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Only these tables; may be repeated [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true)]
    table: Vec<Table>,
    /// Runs for each row [default: 25, and 5 in Tables I and IX]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    runs: Option<u32>,
    /// The seed of the first run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Spread the runs over this many threads; Table IX always uses one [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Draw our means beside the published ones
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// Table I's cities lie on a 10 x 10 square, which has this many whole units to each of its own.
const GRID: u32 = 10_000;

fn tabulate(costs: &impl Costs) -> Vec<i32> {
    let cities = costs.cities() as City;
    (0..cities * cities).map(|at| costs.cost(at / cities, at % cities)).collect()
}

/// The distances of a table's instance.
fn distances(table: Table, data: Option<&Path>) -> Result<Vec<i32>> {
    if table == Table::I {
        let mut rng = seeded(200);
        let points: [[i32; 2]; 200] = std::array::from_fn(|_| [(); 2].map(|()| below(&mut rng, 10 * GRID) as i32));
        return Ok(tabulate(&Points::new(&points, Metric::Euclidean)?));
    }
    let data = data.ok_or_else(|| Usage("--data is needed for every table but I".into()))?;
    let (name, cities) = if table == Table::Att532 { ("att532.tsp", 532) } else { ("pcb442.tsp", 442) };
    let path = Some(data.join("tsplib").join(name)).filter(|path| path.exists()).unwrap_or(data.join(name));
    match Reading::default().read(&path, |text, notes| route::read(text, &route::Layout::default(), notes))?.geometry {
        Geometry::Tsplib(coordinates, 2, formula) if coordinates.len() == 2 * cities => {
            Ok(tabulate(&Tsplib::<2>::new(&coordinates, formula)?))
        }
        _ => bail!("{}: this is not TSPLIB's file of that name", path.display()),
    }
}

fn solve(problem: impl Problem + Send, row: &Row, seed: u64) -> Result<Report> {
    let mut solver = row.rule.solver(problem, row.noise, &row.options.seed(seed))?;
    Ok(drive(&mut solver, Driver::new())?.report)
}

/// One run from a random tour, and the seconds that it took.
fn run_once(row: &Row, costs: Matrix<'_>, seed: u64) -> Result<(Report, f64)> {
    let (mut rng, mut order) = (seeded(!seed), (0..costs.cities() as City).collect::<Vec<_>>());
    (1..order.len()).for_each(|at| order.swap(at, below(&mut rng, at as u32 + 1) as usize));
    let mut route = Route::default();
    route.warm_start = Some(&order);
    let workspace = &mut vec![0; ThreeOpt::words(order.len()).max(Distance::words(order.len()))];
    let radius = (row.table != Table::Att532 && row.moves == MovesName::Distance).then_some(RADIUS);
    let began = Instant::now();
    let report = match row.moves {
        MovesName::Uniform => solve(TwoOpt::new(costs, &route, workspace)?, row, seed)?,
        MovesName::Distance => solve(Distance::new(costs, &route, radius, workspace)?, row, seed)?,
        _ => solve(ThreeOpt::new(costs, &route, radius, workspace)?, row, seed)?,
    };
    Ok((report, began.elapsed().as_secs_f64()))
}

/// The results of so many `runs`, in their order. Each thread takes a range of them.
fn spread<T: Send>(runs: u32, threads: usize, once: &(dyn Fn(u32) -> Result<T> + Sync)) -> Result<Vec<T>> {
    let each = (runs as usize).div_ceil(threads);
    std::thread::scope(|scope| {
        let start = |first: u32| {
            std::thread::Builder::new()
                .spawn_scoped(scope, move || (first..runs).take(each).map(once).collect::<Vec<_>>())
        };
        let started =
            (0..runs).step_by(each).map(start).collect::<Result<Vec<_>, _>>().context("cannot start the threads")?;
        started.into_iter().flat_map(|thread| thread.join().expect("a run does not panic")).collect()
    })
}

pub fn run(args: &Args) -> Result<()> {
    let delivery = Delivery::new(None, args.plot.as_deref(), &[])?;
    let mut rows = study::rows();
    rows.retain(|row| args.table.is_empty() || args.table.contains(&row.table));
    let tables = rows
        .chunk_by(|a, b| a.table == b.table)
        .map(|rows| Ok((rows, distances(rows[0].table, args.data.as_deref())?)));
    let tables = tables.collect::<Result<Vec<_>>>()?;
    let threads = args.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    watch_for_interrupt();
    let (bar, mut measured) = (progress_bar(), Vec::new());
    for (table, distances) in &tables {
        let costs = Matrix::new(distances, distances.len().isqrt())?;
        for row in table.iter().take_while(|_| !interrupted()) {
            let runs = args.runs.unwrap_or(if matches!(row.table, Table::I | Table::IX) { 5 } else { 25 });
            let once = |run: u32| run_once(row, costs, args.seed.wrapping_add(run.into()));
            let results = spread(runs, if row.table == Table::IX { 1 } else { threads }, &once);
            measured.push(Measured::new(row, &results?, if row.table == Table::I { GRID.into() } else { 1.0 }));
            bar.set_position((1000 * measured.len() / rows.len()) as u64);
        }
    }
    drop(bar);
    report::deliver(measured, delivery, args.json)
}
