//! `demon maxcut` and `demon qubo`.

use crate::input::Reading;
use crate::messages::{Usage, note, refusal};
use crate::output::plot::figure;
use crate::output::{Delivery, json, number, serialize_ids};
use crate::search::{Ending, Solving, Start, Steering, Watch};
use anyhow::{Context, Result};
use demon_formats::quadratic::{self, Listing, VariableIndex};
use demon_formats::{Ids, short};
use demon_host::{Solution, SpinSearch, zeroed};
use demon_opt::quadratic::{Domain, FREE, Terms};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The seconds that merging, measuring and writing the result take for each variable and term.
const WRITING_A_TERM: f64 = 1e-7;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// `p qubo 0 maxNodes nNodes nCouplers`, then `i j q` from 0
    Qbsolv,
    /// dimod's `i j bias` with numbers or names, and an optional `# vartype=SPIN`
    Coo,
    /// `n m`, then `i j q` from 1; an entry off the diagonal counts twice
    Biqmac,
    /// A count of problems, then each as for biqmac; maximised
    Orlib,
    /// A square matrix Q, for x'Qx
    Dense,
    /// Matrix Market, for x'Qx
    Mtx,
    /// Zimpl's: as biqmac, with an offset
    Qs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum GraphFormat {
    /// `n m`, then `i j` and perhaps a weight for each edge
    Gset,
    /// The same without the first line, with numbers or names
    Edges,
    /// `p edge n m`, then `e i j`
    Dimacs,
    /// Matrix Market
    Mtx,
    /// An adjacency matrix
    Dense,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Vartype {
    /// 0 or 1
    Binary,
    /// -1 or 1; the diagonal holds the fields
    Spin,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Count {
    Once,
    Twice,
}

#[derive(clap::Args)]
pub struct MaxcutArgs {
    /// A list of edges, or an adjacency matrix
    file: PathBuf,
    /// The file's format [default: told from the file]
    #[arg(long, value_name = "NAME")]
    format: Option<GraphFormat>,
    /// How an edge counts that is listed in both directions [default: told from the file]
    #[arg(long, value_name = "COUNT")]
    both_ways: Option<Count>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
pub struct QuboArgs {
    /// A list or a matrix of weights
    file: PathBuf,
    /// The file's format [default: told from the file]
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// The values that the variables take [default: as the file says, or binary]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    vartype: Option<Vartype>,
    /// Seek the highest energy, as an OR-Library file always does
    #[arg(long)]
    maximize: bool,
    /// Which problem of an OR-Library file, from 1
    #[arg(long, value_name = "N")]
    problem: Option<usize>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
struct Shared {
    /// Hold variables, by the file's labels, at a value
    #[arg(long, value_name = "LABEL=VALUE,..", value_delimiter = ',')]
    clamp: Vec<String>,
    /// Give up to this many distinct good solutions
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=10_000), conflicts_with = "rule")]
    solutions: u16,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    steering: Steering,
    #[command(flatten)]
    reading: Reading,
}

impl Shared {
    fn delivery(&self, file: &Path) -> Result<Delivery<'_>> {
        self.solving.delivery(file, self.start.warm_start.as_deref())?.spare(&[Some(file)])
    }
}

pub fn maxcut(args: &MaxcutArgs, began: Instant) -> Result<()> {
    let delivery = args.shared.delivery(&args.file)?;
    let mut options = quadratic::Options::default();
    options.once = args.both_ways.map(|count| count == Count::Once);
    options.format = args.format.map(|format| match format {
        GraphFormat::Gset => quadratic::Format::Biqmac,
        GraphFormat::Edges => quadratic::Format::Coo,
        GraphFormat::Dimacs => quadratic::Format::Dimacs,
        GraphFormat::Mtx => quadratic::Format::Mtx,
        GraphFormat::Dense => quadratic::Format::Dense,
    });
    let listing = args.shared.reading.read(&args.file, |text, notes| quadratic::read_graph(text, &options, notes))?;
    solve(&listing, "cut", &args.shared, delivery, began)
}

pub fn qubo(args: &QuboArgs, began: Instant) -> Result<()> {
    let delivery = args.shared.delivery(&args.file)?;
    let mut options = quadratic::Options::default();
    options.problem = args.problem;
    options.spin = args.vartype.map(|vartype| vartype == Vartype::Spin);
    options.format = args.format.map(|format| match format {
        Format::Dense => quadratic::Format::Dense,
        Format::Mtx => quadratic::Format::Mtx,
        Format::Qs => quadratic::Format::Qs,
        Format::Qbsolv => quadratic::Format::Qbsolv,
        Format::Coo => quadratic::Format::Coo,
        Format::Biqmac => quadratic::Format::Biqmac,
        Format::Orlib => quadratic::Format::Orlib,
    });
    let reading = &args.shared.reading;
    let mut listing = reading.read(&args.file, |text, notes| quadratic::read_qubo(text, &options, notes))?;
    listing.maximize |= args.maximize;
    listing.negate_if_maximized();
    solve(&listing, "energy", &args.shared, delivery, began)
}

fn clamps(flags: &[String], listing: &Listing) -> Result<Vec<u8>> {
    let (mut clamps, index) = (vec![FREE; listing.variables], std::cell::LazyCell::new(|| VariableIndex::of(listing)));
    // The flag is split at commas, which a label such as x[0,1] has too.
    for pieces in flags.split_inclusive(|piece| piece.contains('=')) {
        let clamp = pieces.join(",");
        let (label, value) = clamp.rsplit_once('=').ok_or_else(|| Usage("--clamp takes LABEL=VALUE".into()))?;
        let (variable, value) = index.parse(label, value).context("--clamp")?;
        clamps[variable] = value;
    }
    Ok(clamps)
}

/// Minimises the terms. `key` names the result, which is minus their energy if the file maximises.
fn solve(listing: &Listing, key: &str, shared: &Shared, delivery: Delivery<'_>, began: Instant) -> Result<()> {
    note(format_args!("read {}", listing.summary));
    let (solving, variables) = (&shared.solving, listing.variables);
    let sign = if listing.maximize { -1.0 } else { 1.0 };
    let clamps = clamps(&shared.clamp, listing)?;
    let read_start = |path| shared.reading.read(path, |text, notes| quadratic::read_assignment(&text, listing, notes));
    let warm_start = shared.start.warm_start.as_deref().map(read_start).transpose()?;

    let terms = Terms::new(listing.domain, variables, &listing.terms, listing.offset)?;
    let mut storage = zeroed(Terms::words(variables, listing.terms.len()))?;
    let model = terms.compile(&mut storage)?;

    let mut search = SpinSearch::default();
    search.start.clamps = Some(&clamps);
    search.start.warm_start = warm_start.as_deref();
    search.solutions = shared.solutions.into();
    search.settings = shared.steering.steer(solving.settings(), model.scale())?;
    search.settings.target = solving.target.map(|target| sign * target);

    let mut watch = Watch::new(solving, began, sign);
    let driver = watch.driver(WRITING_A_TERM * (variables + listing.terms.len()) as f64);
    let found = search.solve_model(&model, Some(&terms), driver).map_err(refusal)?;
    let ending = watch.end(found.outcome);

    let spell = |&value: &u8| if listing.domain == Domain::Spin { 2 * value as i8 - 1 } else { value as i8 };
    let show = |Solution { values, energy, .. }: &Solution| Shown {
        result: sign * energy,
        keyed: Map::from_iter([(key.into(), number(sign * energy))]),
        assignment: values.iter().map(spell).collect(),
    };
    deliver(&found.solutions.iter().map(show).collect::<Vec<_>>(), listing, key, shared, &ending, delivery)?;
    ending.check()
}

/// A solution as the user sees it.
#[derive(Serialize)]
struct Shown {
    #[serde(skip)]
    result: f64,
    #[serde(flatten)]
    keyed: Map<String, Value>,
    assignment: Vec<i8>,
}

/// So many labels: numbers if every one is, and otherwise strings.
struct Labels<'a>(&'a Ids, usize);

impl Serialize for Labels<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_ids(self.0, 0..self.1, serializer)
    }
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    search: Map<String, Value>,
    #[serde(flatten)]
    best: &'a Shown,
    labels: Labels<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solutions: Option<&'a [Shown]>,
}

fn deliver(
    solutions: &[Shown],
    listing: &Listing,
    key: &str,
    shared: &Shared,
    ending: &Ending,
    mut delivery: Delivery<'_>,
) -> Result<()> {
    let (solving, best) = (&shared.solving, &solutions[0]);
    let saved = delivery.output(|| quadratic::write_assignment(listing, &best.assignment));
    let headline = format!("{} variables: {key} {}", listing.variables, short(best.result));
    delivery.plot(|| figure(&headline, &[ending.convergence(key)]));

    delivery.finish(&if solving.json {
        let solutions = (shared.solutions > 1).then_some(solutions);
        json(&Json {
            search: ending.summary(None),
            best,
            labels: Labels(&listing.labels, listing.variables),
            solutions,
        })?
    } else {
        let line = |solution: &Shown| {
            let values: String = solution.assignment.iter().map(|value| format!(" {value}")).collect();
            format!("{key} {}:{values}\n", short(solution.result))
        };
        let listed: String = solutions.iter().skip(usize::from(saved)).map(line).collect();
        format!("{headline}\n{}{listed}", ending.summary_line())
    })
}
