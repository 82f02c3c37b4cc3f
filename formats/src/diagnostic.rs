//! What a reader has to say about a file.

use std::fmt;

/// A place in a file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Lines end at any of the three line endings.
    pub line: usize,
    /// The cell of a table, or else the character. It is `None` if the whole line is meant.
    pub column: Option<usize>,
}

impl Place {
    pub(crate) fn in_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }
}

/// What the caller could say to settle a doubt or mend a fault. Each interface words it for its own users.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Name the encoding.
    Encoding,
    /// Name the decimal mark.
    Decimal,
    /// Choose the columns of the coordinates.
    Columns,
    /// Choose those, or say whether they are degrees.
    ColumnsOrMetric,
    /// Measure distances without TSPLIB's rounding.
    Metric,
    /// The same, for distances that the rounding erases.
    Unrounded,
    /// Say whether the first of three columns is a coordinate.
    FirstColumn,
    /// Let the rows be numbered in place of their ids.
    RowNumbers,
    /// Say that the file is a table of costs.
    Matrix,
    /// Say nothing of columns, since the file is not a table.
    NoLayout,
    /// Choose one of the file's problems.
    Problem,
    /// Choose none, since the file has one.
    NoProblem,
    /// Read the file as a QUBO.
    Qubo,
    /// Say whether the file is a graph or a QUBO.
    GraphOrQubo,
    /// Read the file as a drill file.
    Drill,
    /// Read the file as a drawing.
    Strokes,
    /// Name the unit of a drill file.
    Unit,
    /// Say where the decimal point of its numbers is.
    Digits,
    /// Say which zeros they keep.
    Zeros,
    /// Choose these columns, from 1, as the coordinates. A zero is no column.
    TheseColumns([usize; 3]),
    /// Say whether the coordinates are degrees.
    Degrees(bool),
    /// Say whether the first row is titles.
    Header(bool),
    /// Say that the rows are legs: from, to and cost.
    Legs,
    /// Say whether a cost that is given one way holds both ways.
    Symmetric(bool),
    /// Choose among several kinds of cost.
    Costs,
    /// Name this format.
    Format(&'static str),
    /// Say whether an edge that is listed in both directions counts once.
    Once(bool),
    /// Read the file as a graph.
    Graph,
    /// Read the file as a routing problem.
    Route,
    /// Let the strokes of each pen come together, though the picture changes.
    GatherPens,
    /// Read the file as stops for vehicles.
    Fleet,
    /// Say what a vehicle carries.
    Capacity,
    /// Say how fast it goes, or give a table of times.
    Speed,
    /// Name the depot.
    Depot,
    /// Say whether a column is a load, or is to be ignored.
    LoadOrIgnore,
    /// Say that a column is to be ignored.
    Ignore,
    /// Name the unit of a table of times.
    TableUnit,
}

impl Remedy {
    /// The settings that would say it, by the names that a request in JSON and the page share.
    fn settings(self) -> &'static [&'static str] {
        match self {
            Self::Encoding => &["encoding"],
            Self::Decimal => &["decimal"],
            Self::Columns | Self::FirstColumn | Self::TheseColumns(_) => &["columns"],
            Self::ColumnsOrMetric => &["columns", "metric"],
            Self::Metric | Self::Unrounded | Self::Degrees(_) => &["metric"],
            Self::RowNumbers => &["id_column"],
            Self::Matrix => &["matrix"],
            Self::Legs => &["legs"],
            Self::Header(_) => &["header"],
            Self::Symmetric(_) => &["symmetric"],
            Self::Costs => &["costs"],
            Self::Problem => &["problem"],
            Self::Format(_) => &["format"],
            Self::Once(_) => &["both_ways"],
            Self::Unit => &["unit"],
            Self::Digits => &["digits"],
            Self::Zeros => &["zeros"],
            Self::GatherPens => &["gather_pens"],
            Self::Capacity => &["capacity"],
            Self::Speed => &["speed"],
            Self::Depot => &["depots"],
            Self::LoadOrIgnore => &["loads", "ignore"],
            Self::Ignore => &["ignore"],
            Self::TableUnit => &["table_unit"],
            Self::GraphOrQubo => &["command", "format"],
            Self::Qubo | Self::Graph | Self::Route | Self::Drill | Self::Strokes | Self::Fleet => &["command"],
            Self::NoLayout | Self::NoProblem => &[],
        }
    }
}

/// An error, or a note on how a file was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// `None` if it concerns the file as a whole.
    pub place: Option<Place>,
    /// In words. Text from the file is quoted and cut short.
    pub message: String,
    /// What would help, if the caller can say it.
    pub remedy: Option<Remedy>,
    /// Where the message names two readings, what asks for the second.
    pub other_remedy: Option<Remedy>,
}

impl Diagnostic {
    pub(crate) fn new(place: Option<Place>, message: String) -> Self {
        Self { place, message, remedy: None, other_remedy: None }
    }

    /// The names of the settings that would help, such as `columns`.
    pub fn settings(&self) -> Vec<&'static str> {
        let remedies = self.remedy.into_iter().chain(self.other_remedy);
        let mut names: Vec<_> = remedies.flat_map(Remedy::settings).copied().collect();
        names.dedup();
        names
    }

    pub(crate) fn with(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(Place { line, column: Some(column) }) => write!(f, "line {line}, column {column}: ")?,
            Some(Place { line, column: None }) => write!(f, "line {line}: ")?,
            None => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;
pub(crate) type Notes = Vec<Diagnostic>;

pub(crate) trait Locate {
    /// Gives an error this place, unless it has one.
    fn at(self, place: impl FnOnce() -> Place) -> Self;
}

impl<T> Locate for Result<T> {
    #[inline(always)]
    fn at(self, place: impl FnOnce() -> Place) -> Self {
        self.map_err(|error| Diagnostic { place: Some(error.place.unwrap_or_else(place)), ..error })
    }
}

/// A [`Diagnostic`] from a format string, which `at PLACE,` may precede.
macro_rules! diagnostic {
    (at $place:expr, $($message:tt)+) => { $crate::diagnostic::Diagnostic::new(Some($place), format!($($message)+)) };
    ($($message:tt)+) => { $crate::diagnostic::Diagnostic::new(None, format!($($message)+)) };
}

/// Returns the same as an error, which `REMEDY =>` may precede.
macro_rules! bail {
    ($remedy:ident => $($rest:tt)+) => {
        return Err($crate::diagnostic::diagnostic!($($rest)+).with($crate::diagnostic::Remedy::$remedy))
    };
    ($($rest:tt)+) => { return Err($crate::diagnostic::diagnostic!($($rest)+)) };
}

/// Bails unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($rest:tt)+) => {
        match $holds {
            true => {}
            false => $crate::diagnostic::bail!($($rest)+),
        }
    };
}

pub(crate) use {bail, diagnostic, ensure};

/// For a file that ends in the middle of something.
pub(crate) const CUT_SHORT: &str = "it ends too soon, so it may have been cut short";

/// `count` and its noun.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A piece of the user's file, made safe and short for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).collect();
    format!("{:?}{}", shown, if shown.len() < text.len() { "..." } else { "" })
}

/// The first few of these pieces, each in quotes.
pub(crate) fn listed(pieces: &[impl AsRef<str>]) -> String {
    const NAMED: usize = 8;
    let named: Vec<String> = pieces.iter().take(NAMED).map(|piece| quoted(piece.as_ref())).collect();
    match pieces.len() - named.len() {
        0 => named.join(", "),
        others => format!("{} and {others} more", named.join(", ")),
    }
}
