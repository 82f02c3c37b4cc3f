//! `demon tsp`.

mod report;

use crate::input::Reading;
use crate::messages::{note, require};
use crate::search::{Solving, Start, Steering, solve};
use crate::values::{named, named_if, positive};
use anyhow::{Result, anyhow};
use demon_formats::hints::MetricName;
use demon_formats::route::{self, Instance};
use demon_host::internal::{Tsp, shown::Id};
use demon_host::request::{MovesName, Problem, Tour};
use std::path::PathBuf;
use std::time::Instant;

/// The seconds that one output takes for each city. A plot counts as two.
const WRITING_A_CITY: f64 = 1e-7;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Points, places or costs: a table, TSPLIB, GPX, GeoJSON or JSON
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
    /// Take each fixed edge in the order given, even if the costs are symmetric
    #[arg(long)]
    directed: bool,
    /// How to measure distance, without rounding [default: the file's own, or euclidean]
    #[arg(long, value_name = "NAME", value_parser = named::<MetricName>())]
    metric: Option<MetricName>,
    /// The speed along each axis, which makes costs times
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', value_parser = positive)]
    speed: Vec<f64>,
    /// Use one of the paper's plain moves [default: kicks or a population, to suit the budget]
    #[arg(long, value_name = "NAME", value_parser = named_if(|moves: MovesName| moves != MovesName::Tuned))]
    moves: Option<MovesName>,
    /// How far a distance or three-opt move may reach [default: the 16 nearest cities]
    #[arg(long, value_name = "R", value_parser = positive)]
    radius: Option<f64>,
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

/// What the user says about a table.
#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
struct Layout {
    /// The columns of x,y[,z] (lat,lon with --metric geo; from,to,cost with --legs), by name or by number from 1
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',')]
    columns: Vec<String>,
    /// The column of ids, by name or by number from 1; 0 for none
    #[arg(long, value_name = "COLUMN")]
    id_column: Option<String>,
    /// The file is a square table of costs, from row to column
    #[arg(long, conflicts_with_all = ["columns", "id_column"])]
    matrix: bool,
    /// Each row is a leg: from, to and cost
    #[arg(long, conflicts_with_all = ["matrix", "id_column"])]
    legs: bool,
    /// Which costs to take, where a list of legs or a JSON file has several
    #[arg(long, value_name = "NAME")]
    costs: Option<String>,
    /// Whether a first row of numbers is titles
    #[arg(long, value_name = "ANSWER")]
    header: Option<Answer>,
    /// Whether a cost that is given in one direction holds in both
    #[arg(long, value_name = "ANSWER")]
    symmetric: Option<Answer>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Answer {
    Yes,
    No,
}

impl Args {
    fn settings(&self) -> Result<Tsp> {
        let layout = &self.layout;
        require(matches!(layout.columns.len(), 0 | 2 | 3), "--columns takes two or three columns")?;
        let id = |name: &String| Id::Name(name.clone().into());
        Ok(Tsp {
            open: self.open,
            start: self.start.as_ref().map(id),
            end: self.end.as_ref().map(id),
            fixed_edges: self.fixed_edge.as_chunks::<2>().0.iter().map(|edge| edge.each_ref().map(id)).collect(),
            directed: self.directed,
            metric: self.metric,
            speed: (!self.speed.is_empty()).then(|| self.speed.clone()),
            moves: self.moves,
            radius: self.radius,
            columns: layout.columns.iter().map(id).collect(),
            id_column: layout.id_column.as_ref().map(id),
            matrix: layout.matrix,
            legs: layout.legs,
            costs: layout.costs.clone(),
            header: layout.header.map(|answer| answer == Answer::Yes),
            symmetric: layout.symmetric.map(|answer| answer == Answer::Yes),
        })
    }
}

/// The route that the flags and the file ask for.
fn problem<'a>(instance: &'a Instance, settings: &Tsp, args: &Args) -> Result<Tour<'a>> {
    let flag = |field: &str| format!("--{}", field.replace("fixed_edges", "fixed-edge"));
    let mut tour = settings.problem(instance).map_err(|(field, fault)| anyhow!(fault).context(flag(field)))?;
    require(!args.directed || !tour.fixed_edges.is_empty(), "--directed is for fixed edges")?;
    let read_tour = |path| args.reading.read(path, |text, notes| route::read_order(text, instance, notes));
    tour.warm_start = args.from.warm_start.as_deref().map(read_tour).transpose()?.map(Into::into);
    Ok(tour)
}

pub(crate) fn run(args: &Args, began: Instant) -> Result<()> {
    let solving = &args.solving;
    let mut delivery = solving.delivery(&args.file, args.from.warm_start.as_deref())?;
    let settings = args.settings()?;
    let instance = args.reading.read(&args.file, |text, notes| route::read(text, &settings.layout(), notes))?;
    note(format_args!("read {}", instance.summary));
    if !instance.is_reordered_in_place() || report::wants_tour_file(solving) {
        delivery = delivery.spare(&[Some(&args.file)])?;
    }

    let outputs = 1 + usize::from(solving.output.is_some()) + 2 * usize::from(solving.plot.is_some());
    let options = args.steering.steer(solving.options(WRITING_A_CITY * (outputs * instance.cities) as f64));
    let (found, ending) = solve(Problem::Tour(problem(&instance, &settings, args)?), options, solving, began)?;
    report::deliver(&instance, &found, solving, &ending, delivery)?;
    ending.check()?;
    report::check_feasible(&instance, &found)
}
