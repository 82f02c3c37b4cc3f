//! `demon tsp`.

mod crossover;
mod formula;
mod instance;
mod report;
mod search;

pub use formula::{Formula, Tsplib};
pub use instance::{Geometry, Ids, Instance, MAX_MATRIX, Origin};

use crate::input::places::{self, Layout};
use crate::input::{Reading, Table, Text, tsplib};
use crate::search::{Driver, Solving, positive};
use crate::{Usage, require};
use anyhow::{Context, Result};
use demon_opt::tour::{City, Costs, GreatCircle, Metric, RealMatrix, RealPoints, Route};
use std::path::PathBuf;
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MetricName {
    Euclidean,
    /// One axis at a time
    Manhattan,
    /// All axes at once
    Chebyshev,
    /// Great-circle kilometres, from latitude and longitude
    Geo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Moves {
    /// 2-opt between any two cities
    Uniform,
    /// 2-opt within --radius
    Distance,
    /// 3-opt within --radius
    ThreeOpt,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Points or a square table of costs
    file: PathBuf,
    /// Do not return to the start
    #[arg(long)]
    open: bool,
    /// Start at this city
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    start: Option<String>,
    /// End at this city; the route is then open, unless this is also the start
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    end: Option<String>,
    /// Visit these two cities one after the other; may be repeated
    #[arg(long, num_args = 2, value_names = ["ID", "ID"])]
    fixed_edge: Vec<String>,
    /// How to measure distance, without rounding [default: the file's own, or euclidean]
    #[arg(long, value_name = "NAME")]
    metric: Option<MetricName>,
    /// The speed along each axis, which makes costs times
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', value_parser = positive)]
    speed: Vec<f64>,
    /// Use one of the paper's plain moves [default: the tuned search]
    #[arg(long, value_name = "NAME")]
    moves: Option<Moves>,
    /// How far a distance or three-opt move may reach [default: the 16 nearest cities]
    #[arg(long, value_name = "R", value_parser = positive)]
    radius: Option<f64>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    reading: Reading,
}

/// Reads a file of either family. `geo` is whether `--metric` was given, and was `geo`.
pub fn read(text: Text, layout: &Layout, geo: Option<bool>) -> Result<Instance> {
    if !tsplib::recognises(&text) {
        return places::read(Table::new(text), layout, geo);
    }
    let laid_out = layout.matrix || !layout.columns.is_empty() || layout.id_column.is_some();
    require(!laid_out, "--columns, --id-column and --matrix are not for TSPLIB files")?;
    tsplib::read(&text)
}

pub(crate) fn run(args: &Args, began: Instant) -> Result<()> {
    require(
        args.radius.is_none() || matches!(args.moves, Some(Moves::Distance | Moves::ThreeOpt)),
        "--radius is for --moves distance and three-opt",
    )?;
    let geo = args.metric.map(|metric| metric == MetricName::Geo);
    let instance = Text::read(&args.file, &args.reading, |text| read(text, &args.layout, geo))?;
    let own_metric = args.metric.is_none() && args.speed.is_empty();
    match &instance.geometry {
        Geometry::Matrix(table) => {
            require(own_metric, "--metric and --speed are for coordinates, and this is a table of costs")?;
            solve(&RealMatrix::new(table, instance.cities)?, &instance, args, began)
        }
        Geometry::Tsplib(coordinates, 2, formula) if own_metric => {
            solve(&Tsplib::<2>::new(coordinates, *formula)?, &instance, args, began)
        }
        Geometry::Tsplib(coordinates, _, formula) if own_metric => {
            solve(&Tsplib::<3>::new(coordinates, *formula)?, &instance, args, began)
        }
        Geometry::Tsplib(written, _, Formula::Geographic) if geo == Some(true) => {
            solve_on_globe(&written.iter().copied().map(formula::degrees).collect::<Vec<_>>(), &instance, args, began)
        }
        Geometry::Globe(degrees) => solve_on_globe(degrees, &instance, args, began),
        Geometry::Tsplib(coordinates, dimensions, _) | Geometry::Points(coordinates, dimensions) => {
            require(
                args.speed.is_empty() || args.speed.len() == *dimensions,
                "--speed takes one value for each coordinate",
            )?;
            let own = if let Geometry::Tsplib(.., formula) = instance.geometry { formula } else { Formula::Euclidean };
            let metric = match (args.metric, own) {
                (Some(MetricName::Geo), _) => {
                    return Err(Usage("--metric geo needs latitudes and longitudes".into()).into());
                }
                (Some(MetricName::Manhattan), _) | (None, Formula::Manhattan) => Metric::Manhattan,
                (Some(MetricName::Chebyshev), _) | (None, Formula::Maximum) => Metric::Chebyshev,
                _ => Metric::Euclidean,
            };
            let speeds = std::array::from_fn(|axis| args.speed.get(axis).copied().unwrap_or(1.0));
            solve(&RealPoints::from_flat(coordinates, *dimensions, metric, speeds)?, &instance, args, began)
        }
    }
}

fn solve_on_globe(degrees: &[f64], instance: &Instance, args: &Args, began: Instant) -> Result<()> {
    require(args.speed.is_empty(), "--speed is not for latitudes and longitudes")?;
    let mut workspace = crate::zeroed(GreatCircle::words(instance.cities))?;
    solve(&GreatCircle::new(degrees.as_chunks().0, &mut workspace)?, instance, args, began)
}

fn solve(costs: &(impl Costs + Sync), instance: &Instance, args: &Args, began: Instant) -> Result<()> {
    let index = std::cell::LazyCell::new(|| instance.ids.index(instance.cities));
    let city = |id: &Option<String>, flag: &'static str| id.as_deref().map(|id| index(id).context(flag)).transpose();
    let (start, mut end) = (city(&args.start, "--start")?, city(&args.end, "--end")?);
    end.take_if(|end| Some(*end) == start && !args.open);
    let flagged = args.fixed_edge.iter().map(|id| index(id).context("--fixed-edge")).collect::<Result<Vec<City>>>()?;
    let fixed_edges = [&instance.fixed_edges, flagged.as_chunks().0].concat();
    let read_tour = |path| Text::read(path, &args.reading, |text| report::read_order(text, instance));
    let warm_start = args.solving.warm_start.as_deref().map(read_tour).transpose()?;

    let mut route = Route::default();
    (route.open, route.end, route.fixed_edges, route.warm_start) =
        (args.open || end.is_some(), end, &fixed_edges, warm_start.as_deref());
    route.start = start.filter(|_| route.open);
    require(
        args.moves.is_none() || !route.open && fixed_edges.is_empty(),
        "--moves is for closed tours without fixed edges",
    )?;

    let (cities, unit) = (instance.cities as u64, 0.5f64.powi(costs.scale()));
    let unbudgeted = args.solving.time.is_none() && args.solving.trials.is_none();
    let outputs = 1 + usize::from(args.solving.output.is_some()) + 2 * usize::from(args.solving.plot.is_some());
    let driver = Driver {
        solving: &args.solving,
        began,
        reserve: 0.002 + 2e-7 * (outputs * instance.cities) as f64,
        scale: costs.scale(),
        value: &|energy| energy as f64 * unit,
        epoch: if args.moves.is_some() { 1 << 20 } else { (cities / 4).max(500) },
        slice: 256,
        patience: (unbudgeted && args.moves.is_none() && args.solving.steering.rule.is_none())
            .then_some((3 * cities).clamp(10_000, 50_000)),
    };
    let (mut tour, outcome) = search::solve(costs, &route, args, &driver)?;
    let first = tour.iter().position(|&city| Some(city) == start.or((!route.open).then_some(0)));
    tour.rotate_left(first.unwrap_or(0));
    let input_length = costs.length(&(0..cities as City).collect::<Vec<_>>(), route.open);
    let found =
        report::Found { length: costs.length(&tour, route.open), input_length, open: route.open, tour, outcome };
    report::deliver(instance, &found, &driver)
}
