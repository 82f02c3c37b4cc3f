//! Notes and errors, in the command's words.

use anyhow::{Result, anyhow};
use demon_formats::{Diagnostic, Remedy};
use std::io::Write;

/// A fault in the flags rather than in a file.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// A search has ended without a feasible result.
#[derive(Debug)]
pub struct Infeasible(String);

impl Infeasible {
    /// The `complaint`, and the first few of the things that the result `violates`.
    pub fn new(complaint: &str, violates: impl ExactSizeIterator<Item = String>) -> Self {
        const MOST_NAMED: usize = 20;
        let others = violates.len().saturating_sub(MOST_NAMED);
        let named = violates.take(MOST_NAMED).collect::<Vec<_>>().join(", ");
        Self(if others == 0 {
            format!("{complaint} {named}")
        } else {
            format!("{complaint} {named} and {others} more")
        })
    }
}

impl std::fmt::Display for Infeasible {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Infeasible {}

/// Fails with a [`Usage`] error unless `holds`.
pub fn require(holds: bool, complaint: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Usage(complaint.into()).into()) }
}

/// Tells the user something that is not the result.
pub fn note(message: impl std::fmt::Display) {
    // With standard error closed there is nobody to tell.
    _ = writeln!(std::io::stderr(), "demon: {message}");
}

/// A refusal to search, as bad usage if it is about the options. The fields of a request are named as their flags.
pub fn refusal(error: demon_host::Error) -> anyhow::Error {
    use demon_opt::Error::{OptionUnused, OptionValue};
    let as_flag =
        |(at, part): (usize, &str)| if at % 2 == 1 { format!("--{}", part.replace('_', "-")) } else { part.into() };
    let message: String = error.to_string().split('`').enumerate().map(as_flag).collect();
    match error {
        demon_host::Error::Refused(OptionValue | OptionUnused) => Usage(format!("{message}: see --help")).into(),
        demon_host::Error::Invalid(OptionValue | OptionUnused, _) => Usage(message).into(),
        _ => anyhow!(message),
    }
}

/// What a reader says, with the flag that would help.
pub fn worded(diagnostic: &Diagnostic) -> anyhow::Error {
    match (diagnostic.remedy, diagnostic.other_remedy.and_then(flag)) {
        (Some(Remedy::NoLayout), _) => {
            Usage("--columns, --id-column, --matrix, --legs and --header are not for TSPLIB files".into()).into()
        }
        (Some(Remedy::NoProblem), _) => Usage("--problem is for OR-Library files".into()).into(),
        (Some(remedy), Some(other)) => anyhow!("{diagnostic}: give {} or {other}", flag(remedy).unwrap_or_default()),
        (Some(remedy), None) => match flag(remedy) {
            Some(flag) => anyhow!("{diagnostic}: for that, give {flag}"),
            None => anyhow!("{diagnostic}{}", advice(remedy)),
        },
        (None, _) => anyhow!("{diagnostic}"),
    }
}

/// The flag that asks for one reading of a file.
fn flag(remedy: Remedy) -> Option<String> {
    let answer = |is_so: bool| if is_so { "yes" } else { "no" };
    Some(match remedy {
        Remedy::TheseColumns([x, y, 0]) => format!("--columns {x},{y}"),
        Remedy::TheseColumns([x, y, z]) => format!("--columns {x},{y},{z}"),
        Remedy::Degrees(true) => "--metric geo".into(),
        Remedy::Degrees(false) => "--metric euclidean".into(),
        Remedy::Header(is_so) => format!("--header {}", answer(is_so)),
        Remedy::Symmetric(is_so) => format!("--symmetric {}", answer(is_so)),
        Remedy::Once(is_so) => format!("--both-ways {}", if is_so { "once" } else { "twice" }),
        Remedy::Legs => "--legs".into(),
        Remedy::Format(name) => format!("--format {name}"),
        _ => return None,
    })
}

fn advice(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::Encoding => ": see --encoding",
        Remedy::Decimal => ": give --decimal point or --decimal comma",
        Remedy::Columns => ": choose with --columns",
        Remedy::ColumnsOrMetric => ": choose with --metric or --columns",
        Remedy::Metric => ": give --metric",
        Remedy::FirstColumn => ": give --columns 2,3 or --columns 1,2,3",
        Remedy::RowNumbers => "; --id-column 0 numbers the rows instead",
        Remedy::Matrix => "; if this is a table of costs, give --matrix",
        Remedy::Problem => "; --problem chooses another",
        Remedy::Qubo => "; for a QUBO use `demon qubo`",
        Remedy::GraphOrQubo => ": use `demon maxcut`, or give --format biqmac",
        Remedy::Drill => ": use `demon drill`",
        Remedy::Strokes => ": use `demon strokes`",
        Remedy::Unit => ": give --unit mm or --unit inch",
        Remedy::Digits => "; --digits says, as in --digits 3.3",
        Remedy::Zeros => ": give --zeros leading or --zeros trailing",
        Remedy::Unrounded => "; --metric euclidean keeps them",
        Remedy::GatherPens => "; --gather-pens lets the picture change instead",
        Remedy::Costs => "; --costs chooses by name",
        Remedy::Fleet => "; for loads, windows and vehicles, use `demon vrp`",
        Remedy::Capacity => ": give --capacity",
        Remedy::Speed => ": give --speed or --table",
        Remedy::Depot => ": give --depot",
        Remedy::LoadOrIgnore => ": name it in --loads, or else in --ignore",
        Remedy::Ignore => "; to plan without it, name it in --ignore",
        Remedy::TableUnit => ": give --table-unit",
        Remedy::Graph => ": use `demon maxcut`",
        _ => "",
    }
}
