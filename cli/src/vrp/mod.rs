//! `demon vrp`.

mod report;

use crate::input::Reading;
use crate::messages::{note, require};
use crate::search::{Solving, Start, Steering, solve};
use crate::values::{named, not_negative, positive};
use anyhow::Result;
use demon_formats::fleet::{self, Rounding, Settings, Stops, Time, TimeUnit};
use demon_formats::hints::MetricName;
use demon_host::request::{Problem, Routes};
use std::path::PathBuf;
use std::time::Instant;

/// The seconds that one output takes for each stop.
const WRITING_A_STOP: f64 = 1.5e-6;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// VRPLIB, TSPLIB's SOP, or a table with a row for each stop and depot
    file: PathBuf,
    /// How many vehicles each depot has [default: the file's own, or as many as are needed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    vehicles: Option<u32>,
    /// What a vehicle carries, for each column of loads; inf for no limit
    #[arg(long, value_name = "C[,C]", value_delimiter = ',', value_parser = limit)]
    capacity: Vec<f64>,
    /// The depot; may be repeated [default: the rows that are called so, or the first]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    depot: Vec<String>,
    /// End each route at its last stop
    #[arg(long)]
    open: bool,
    /// When a vehicle may start, and must have ended, as in 8:00-17:00
    #[arg(long, value_name = "FROM-TO", value_parser = shift)]
    shift: Option<[Time; 2]>,
    /// How long a vehicle may be out, as in 8h or 480
    #[arg(long, value_name = "TIME")]
    max_duration: Option<Time>,
    /// What it costs to use a vehicle, in units of distance
    #[arg(long, value_name = "COST", value_parser = not_negative)]
    fixed_cost: Option<f64>,
    /// The distance in an hour, on the globe or with times such as 9:30; else in a unit of time
    #[arg(long, value_name = "V", value_parser = positive)]
    speed: Option<f64>,
    /// What is done to each distance, and so to each time [default: the file's own, or none]
    #[arg(long, value_name = "HOW", value_parser = named::<Rounding>())]
    round: Option<Rounding>,
    /// How to measure between a table's points [default: euclidean, or geo for latitudes and longitudes]
    #[arg(long, value_name = "NAME", value_parser = named::<MetricName>())]
    metric: Option<MetricName>,
    /// Distances and times between the stops, as a routing service gives them, or a square table
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// The unit of that table's times [default: seconds, for a service's JSON]
    #[arg(long, value_name = "UNIT", requires = "table", value_parser = named::<TimeUnit>())]
    table_unit: Option<TimeUnit>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    from: Start,
    #[command(flatten)]
    steering: Steering,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    reading: Reading,
}

/// What the user says about a table of stops.
#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
struct Layout {
    /// The columns of x,y[,z] (lat,lon with --metric geo), by name or by number from 1
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',')]
    columns: Vec<String>,
    /// The column of ids, by name or by number from 1; 0 for none
    #[arg(long, value_name = "COLUMN")]
    id_column: Option<String>,
    /// Columns that are loads, whatever their titles
    #[arg(long, value_name = "A[,B]", value_delimiter = ',')]
    loads: Vec<String>,
    /// Columns that do not limit the plan
    #[arg(long, value_name = "A[,B]", value_delimiter = ',')]
    ignore: Vec<String>,
}

fn limit(text: &str) -> Result<f64, &'static str> {
    if text == "inf" { Ok(f64::INFINITY) } else { not_negative(text) }
}

fn shift(text: &str) -> Result<[Time; 2], String> {
    let (from, to) = text.split_once('-').ok_or("expected two times, as in 8:00-17:00")?;
    let time = |text: &str| text.parse().map_err(|fault: demon_formats::Diagnostic| fault.message);
    Ok([time(from)?, time(to)?])
}

fn read(args: &Args) -> Result<Stops> {
    require(matches!(args.layout.columns.len(), 0 | 2 | 3), "--columns takes two or three columns")?;
    let settings = Settings {
        vehicles: args.vehicles,
        capacity: args.capacity.clone(),
        depots: args.depot.clone(),
        open: args.open,
        shift: args.shift,
        max_duration: args.max_duration,
        fixed_cost: args.fixed_cost,
        speed: args.speed,
        round: args.round,
        metric: args.metric,
        table_unit: args.table_unit,
        columns: args.layout.columns.clone(),
        id_column: args.layout.id_column.clone(),
        loads: args.layout.loads.clone(),
        ignore: args.layout.ignore.clone(),
        ..Settings::default()
    };
    let table = args.table.as_deref().map(|path| args.reading.read(path, |text, _| Ok(text))).transpose()?;
    let stops = args.reading.read(&args.file, |text, notes| fleet::read(text, table.as_ref(), &settings, notes))?;
    note(format_args!("read {}", stops.places.summary));
    Ok(stops)
}

pub(crate) fn run(args: &Args, began: Instant) -> Result<()> {
    let (solving, warm_start) = (&args.solving, args.from.warm_start.as_deref());
    let delivery = solving.delivery(&args.file, warm_start)?.spare(&[Some(&args.file), args.table.as_deref()])?;
    let stops = read(args)?;
    let mut problem = Routes::of(&stops);
    problem.metric = args.metric.or(problem.metric);
    if let Some(path) = warm_start {
        problem.warm_start = args.reading.read(path, |text, notes| fleet::read_plan(text, &stops, notes))?;
    }

    let outputs = 1 + usize::from(solving.output.is_some()) + usize::from(solving.plot.is_some());
    let options = args.steering.steer(solving.options(WRITING_A_STOP * (outputs * stops.places.cities) as f64));
    let (found, ending) = solve(Problem::Routes(problem), options, solving, began)?;
    report::deliver(&stops, &found, solving, &ending, delivery)?;
    ending.check()?;
    report::check_feasible(&stops, &found)
}
