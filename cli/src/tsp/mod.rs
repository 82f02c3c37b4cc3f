//! `demon tsp`.

mod report;

use crate::input::Reading;
use crate::messages::{Usage, note, refusal, require, worded};
use crate::output::Delivery;
use crate::search::{Solving, Start, Steering, Watch, positive};
use anyhow::{Context, Result, bail};
use demon_formats::route::{self, Formula, Geometry, Instance, Tsplib};
use demon_host::{TourSearch, zeroed};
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
    #[arg(long, value_name = "NAME")]
    metric: Option<MetricName>,
    /// The speed along each axis, which makes costs times
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', value_parser = positive)]
    speed: Vec<f64>,
    /// Use one of the paper's plain moves [default: kicks or a population, to suit the budget]
    #[arg(long, value_name = "NAME")]
    moves: Option<Moves>,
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

fn read(args: &Args) -> Result<Instance> {
    require(matches!(args.layout.columns.len(), 0 | 2 | 3), "--columns takes two or three columns")?;
    let mut layout = route::Layout::default();
    layout.columns = args.layout.columns.clone();
    layout.id_column = args.layout.id_column.clone();
    layout.matrix = args.layout.matrix;
    layout.geographic = args.metric.map(|metric| metric == MetricName::Geo);
    layout.legs = args.layout.legs;
    layout.costs = args.layout.costs.clone();
    layout.header = args.layout.header.map(|answer| answer == Answer::Yes);
    layout.symmetric = args.layout.symmetric.map(|answer| answer == Answer::Yes);
    let instance = args.reading.read(&args.file, |text, notes| route::read(text, &layout, notes))?;
    note(format_args!("read {}", instance.summary));
    Ok(instance)
}

pub(crate) fn run(args: &Args, began: Instant) -> Result<()> {
    require(
        args.radius.is_none() || matches!(args.moves, Some(Moves::Distance | Moves::ThreeOpt)),
        "--radius is for --moves distance and three-opt",
    )?;
    let mut delivery = args.solving.delivery(&args.file, args.from.warm_start.as_deref())?;
    let instance = read(args)?;
    if !instance.is_reordered_in_place() || report::wants_tour_file(&args.solving) {
        delivery = delivery.spare(&[Some(&args.file)])?;
    }
    let own_metric = args.metric.is_none() && args.speed.is_empty();
    let request = Request::new(&instance, args)?;
    let (instance, route) = (&instance, &request.route());
    let job = Job { instance, route, first: request.start, args, delivery, began };
    match &instance.geometry {
        Geometry::Matrix(table) => {
            require(own_metric, "--metric and --speed are for coordinates, and this is a table of costs")?;
            let mut costs = RealMatrix::new(table, instance.cities)?;
            if args.moves.is_none() {
                costs.fit(route, &mut zeroed(costs.fit_words(route))?)?;
            }
            solve(&costs, job)
        }
        Geometry::Tsplib(coordinates, 2, formula) if own_metric => {
            solve(&Tsplib::<2>::new(coordinates, *formula).map_err(|error| worded(&error))?, job)
        }
        Geometry::Tsplib(coordinates, _, formula) if own_metric => {
            solve(&Tsplib::<3>::new(coordinates, *formula).map_err(|error| worded(&error))?, job)
        }
        Geometry::Tsplib(written, _, Formula::Geographic) if args.metric == Some(MetricName::Geo) => {
            solve_on_globe(&written.iter().copied().map(route::degrees).collect::<Vec<_>>(), job)
        }
        Geometry::Tsplib(degrees, _, Formula::Metres) if args.metric == Some(MetricName::Geo) => {
            solve_on_globe(degrees, job)
        }
        Geometry::Globe(degrees) => solve_on_globe(degrees, job),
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
            solve(&RealPoints::from_flat(coordinates, *dimensions, metric, speeds)?, job)
        }
        _ => bail!("this kind of cost cannot be searched"),
    }
}

/// The route that the flags and the file ask for.
struct Request {
    start: Option<City>,
    end: Option<City>,
    open: bool,
    directed: bool,
    fixed_edges: Vec<[City; 2]>,
    warm_start: Option<Vec<City>>,
}

impl Request {
    fn new(instance: &Instance, args: &Args) -> Result<Self> {
        let index = std::cell::LazyCell::new(|| instance.ids.index(instance.cities));
        let city =
            |id: &Option<String>, flag: &'static str| id.as_deref().map(|id| index(id).context(flag)).transpose();
        let (start, mut end) = (city(&args.start, "--start")?, city(&args.end, "--end")?);
        end.take_if(|end| Some(*end) == start && !args.open);
        let open = args.open || end.is_some();

        let flagged =
            args.fixed_edge.iter().map(|id| index(id).context("--fixed-edge")).collect::<Result<Vec<City>>>()?;
        let fixed_edges = [&instance.fixed_edges, flagged.as_chunks().0].concat();
        require(
            args.moves.is_none() || !open && fixed_edges.is_empty(),
            "--moves is for closed tours without fixed edges",
        )?;
        require(!args.directed || !fixed_edges.is_empty(), "--directed is for fixed edges")?;
        let directed = (args.directed || instance.directed) && !fixed_edges.is_empty();

        let read_tour = |path| args.reading.read(path, |text, notes| route::read_order(text, instance, notes));
        let warm_start = args.from.warm_start.as_deref().map(read_tour).transpose()?;
        Ok(Self { start, end, open, directed, fixed_edges, warm_start })
    }

    fn route(&self) -> Route<'_> {
        let mut route = Route::open(self.start.filter(|_| self.open), self.end);
        route.open = self.open;
        route.directed = self.directed;
        route.fixed_edges = &self.fixed_edges;
        route.warm_start = self.warm_start.as_deref();
        route
    }
}

/// Everything but the costs.
struct Job<'a> {
    instance: &'a Instance,
    route: &'a Route<'a>,
    /// The city to list first.
    first: Option<City>,
    args: &'a Args,
    delivery: Delivery<'a>,
    began: Instant,
}

fn solve_on_globe(degrees: &[f64], job: Job<'_>) -> Result<()> {
    require(job.args.speed.is_empty(), "--speed is not for latitudes and longitudes")?;
    let mut workspace = zeroed(GreatCircle::words(job.instance.cities))?;
    solve(&GreatCircle::new(degrees.as_chunks().0, &mut workspace)?, job)
}

/// The seconds that one output takes for each city. A plot counts as two.
const WRITING_A_CITY: f64 = 2e-7;

fn solve(costs: &(impl Costs + Sync), Job { instance, route, first, args, delivery, began }: Job<'_>) -> Result<()> {
    let solving = &args.solving;
    let radius = args.radius.map(|radius| (radius * 2f64.powi(costs.scale())) as i32);
    let mut search = TourSearch::default();
    search.route = *route;
    search.settings = args.steering.steer(solving.settings(), costs.scale())?;
    search.moves = match args.moves {
        None => demon_host::Moves::Auto,
        Some(Moves::Uniform) => demon_host::Moves::Uniform,
        Some(Moves::Distance) => demon_host::Moves::Distance(radius),
        Some(Moves::ThreeOpt) => demon_host::Moves::ThreeOpt(radius),
    };
    let is_unbudgeted = solving.time.is_none() && solving.trials.is_none();
    search.impatient = is_unbudgeted && args.moves.is_none() && search.settings.rule.is_none();

    let outputs = 1 + usize::from(solving.output.is_some()) + 2 * usize::from(solving.plot.is_some());
    let mut watch = Watch::new(solving, began, 1.0);
    let driver = watch.driver(WRITING_A_CITY * (outputs * instance.cities) as f64);
    let found = search.solve(costs, driver).map_err(refusal)?;
    let ending = watch.end(found.outcome);

    let mut tour = found.order;
    let first = tour.iter().position(|&city| Some(city) == first.or((!route.open).then_some(0)));
    tour.rotate_left(first.unwrap_or(0));
    let input_length = costs.length(&(0..instance.cities as City).collect::<Vec<_>>(), route.open);
    let (length, forbidden_legs) = (found.length, found.forbidden_legs);
    let found = report::Found { length, input_length, open: route.open, tour, forbidden_legs };
    report::deliver(instance, &found, solving, &ending, delivery)?;
    ending.check()?;
    report::check_feasible(instance, &found)
}
