//! `demon maxcut` and `demon qubo`.

use crate::input::Reading;
use crate::messages::{Usage, note};
use crate::output::Delivery;
use crate::output::plot::figure;
use crate::search::{self, Ending, Solving, Start, Steering};
use crate::values::{named, named_if};
use anyhow::{Context, Result};
use demon_formats::hints::{BothWays, FileKind, FormatName, Hints, Vartype};
use demon_formats::internal::short;
use demon_formats::quadratic::{self, Listing, VariableIndex};
use demon_host::internal::shown::{self, Score, Values};
use demon_host::request::{Problem, Spins, SpinsAnswer};
use demon_opt::quadratic::FREE;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The seconds that merging, measuring and writing the result take for each variable and term.
const WRITING_A_TERM: f64 = 1e-7;

#[derive(clap::Args)]
pub struct MaxcutArgs {
    /// A list of edges, or an adjacency matrix
    file: PathBuf,
    /// The file's format [default: told from the file]
    #[arg(long, value_name = "NAME", value_parser = named_if(|format: FormatName| format.kind() != Some(FileKind::Qubo)))]
    format: Option<FormatName>,
    /// How an edge counts that is listed in both directions [default: told from the file]
    #[arg(long, value_name = "COUNT", value_parser = named::<BothWays>())]
    both_ways: Option<BothWays>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
pub struct QuboArgs {
    /// A list or a matrix of weights
    file: PathBuf,
    /// The file's format [default: told from the file]
    #[arg(long, value_name = "NAME", value_parser = named_if(|format: FormatName| format.kind() != Some(FileKind::Maxcut)))]
    format: Option<FormatName>,
    /// The values that the variables take [default: as the file says, or binary]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = named::<Vartype>())]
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
    let options = Hints { format: args.format, both_ways: args.both_ways, ..Hints::default() }.weights();
    let listing = args.shared.reading.read(&args.file, |text, notes| quadratic::read_graph(text, &options, notes))?;
    solve(&listing, Score::Cut, &args.shared, delivery, began)
}

pub fn qubo(args: &QuboArgs, began: Instant) -> Result<()> {
    let delivery = args.shared.delivery(&args.file)?;
    let options =
        Hints { format: args.format, problem: args.problem, vartype: args.vartype, ..Hints::default() }.weights();
    let reading = &args.shared.reading;
    let mut listing = reading.read(&args.file, |text, notes| quadratic::read_qubo(text, &options, notes))?;
    listing.maximize |= args.maximize;
    listing.negate_if_maximized();
    solve(&listing, Score::Energy, &args.shared, delivery, began)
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

/// Minimises the terms. `score` names the result, which is minus their energy if the file maximises.
fn solve(
    listing: &Listing,
    score: fn(f64) -> Score,
    shared: &Shared,
    delivery: Delivery<'_>,
    began: Instant,
) -> Result<()> {
    note(format_args!("read {}", listing.summary));
    let (solving, variables) = (&shared.solving, listing.variables);
    let clamps = clamps(&shared.clamp, listing)?;
    let read_start = |path| shared.reading.read(path, |text, notes| quadratic::read_assignment(&text, listing, notes));
    let warm_start = shared.start.warm_start.as_deref().map(read_start).transpose()?;

    let problem = Spins {
        clamps: (!shared.clamp.is_empty()).then(|| clamps.into()),
        warm_start: warm_start.map(Into::into),
        solutions: Some(shared.solutions.into()),
        ..Spins::of(listing)
    };
    let options = shared.steering.steer(solving.options(WRITING_A_TERM * (variables + listing.terms.len()) as f64));
    let (found, ending) = search::solve::<SpinsAnswer>(Problem::Spins(problem), options, solving, began)?;

    deliver(&shown::Spins::new(listing, score, &found), listing, solving, &ending, delivery)?;
    ending.check()
}

fn deliver(
    found: &shown::Spins<'_>,
    listing: &Listing,
    solving: &Solving,
    ending: &Ending,
    mut delivery: Delivery<'_>,
) -> Result<()> {
    let saved = delivery.output(|| quadratic::write_assignment(listing, &found.best.assignment));
    let (key, best) = found.best.score.parts();
    let headline = format!("{} variables: {key} {}", listing.variables, short(best));
    delivery.plot(|| figure(&headline, &[ending.convergence(key)]));

    delivery.finish(&if solving.json {
        ending.json(found)
    } else {
        let line = |solution: &Values| {
            let values: String =
                solution.assignment.iter().map(|&value| [" -1", " 0", " 1"][(value + 1) as usize]).collect();
            format!("{key} {}:{values}\n", short(solution.score.parts().1))
        };
        let solutions = found.solutions.as_deref().unwrap_or(std::slice::from_ref(&found.best));
        let listed: String = solutions.iter().skip(usize::from(saved)).map(line).collect();
        format!("{headline}\n{}{listed}", ending.summary_line())
    })
}
