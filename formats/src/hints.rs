//! What a user can say about a file, by the names that the command's flags and Python's keywords share.

use crate::diagnostic::{Notes, Result, diagnostic, ensure};
use crate::problem::{self, Problem};
use crate::quadratic::{self, Format};
use crate::{Decimal, Encoding, Reading, Text, named, route};

pub use crate::metric::MetricName;

named! {
    /// The kind of problem that a file holds.
    pub enum FileKind as "kind" {
        /// Points, places or costs.
        Route = "route",
        /// A QUBO or an Ising model.
        Qubo = "qubo",
        /// A graph.
        Maxcut = "maxcut",
    }
}

named! {
    /// The format of a file of weights.
    pub enum FormatName as "format" {
        /// `p qubo 0 maxNodes nNodes nCouplers`, then `i j q` from 0.
        Qbsolv = "qbsolv",
        /// dimod's `i j bias` with numbers or names, and an optional `# vartype=SPIN`.
        Coo = "coo",
        /// `n m`, then `i j q` from 1; an entry off the diagonal counts twice.
        Biqmac = "biqmac",
        /// A count of problems, then each as for biqmac; maximised.
        Orlib = "orlib",
        /// Zimpl's: as biqmac, with an offset.
        Qs = "qs",
        /// `n m`, then `i j` and perhaps a weight for each edge.
        Gset = "gset",
        /// The same without the first line, with numbers or names.
        Edges = "edges",
        /// `p edge n m`, then `e i j`.
        Dimacs = "dimacs",
        /// A square matrix.
        Dense = "dense",
        /// Matrix Market.
        Mtx = "mtx",
    }
}

named! {
    /// The values that a model's variables take.
    pub enum Vartype as "vartype" {
        /// 0 or 1.
        Binary = "binary",
        /// -1 or 1; the diagonal holds the fields.
        Spin = "spin",
    }
}

named! {
    /// How an edge counts that is listed in both directions.
    pub enum BothWays as "both_ways" {
        /// The two entries are one edge.
        Once = "once",
        /// They add up.
        Twice = "twice",
    }
}

impl FormatName {
    /// The only kind of problem that has this format, if there is one.
    pub fn kind(self) -> Option<FileKind> {
        match self {
            Self::Dense | Self::Mtx => None,
            Self::Gset | Self::Edges | Self::Dimacs => Some(FileKind::Maxcut),
            _ => Some(FileKind::Qubo),
        }
    }

    fn format(self) -> Format {
        match self {
            Self::Qbsolv => Format::Qbsolv,
            Self::Coo | Self::Edges => Format::Coo,
            Self::Biqmac | Self::Gset => Format::Biqmac,
            Self::Orlib => Format::Orlib,
            Self::Qs => Format::Qs,
            Self::Dimacs => Format::Dimacs,
            Self::Dense => Format::Dense,
            Self::Mtx => Format::Mtx,
        }
    }
}

/// What a user says about a file. Whatever is left out is told from the file itself. The fields are those of
/// [`Reading`], [`route::Layout`] and [`quadratic::Options`].
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Hints {
    /// The file's name, whose ending counts as evidence.
    pub name: String,
    pub kind: Option<FileKind>,
    pub encoding: Option<String>,
    pub decimal: Option<Decimal>,
    pub columns: Vec<String>,
    pub id_column: Option<String>,
    pub metric: Option<MetricName>,
    pub matrix: bool,
    pub legs: bool,
    pub costs: Option<String>,
    pub header: Option<bool>,
    pub symmetric: Option<bool>,
    pub format: Option<FormatName>,
    pub problem: Option<usize>,
    pub vartype: Option<Vartype>,
    pub both_ways: Option<BothWays>,
}

impl Hints {
    /// What they say about a routing problem.
    pub fn layout(&self) -> route::Layout {
        route::Layout {
            columns: self.columns.clone(),
            id_column: self.id_column.clone(),
            matrix: self.matrix,
            legs: self.legs,
            geographic: self.metric.map(|metric| metric == MetricName::Geo),
            header: self.header,
            symmetric: self.symmetric,
            costs: self.costs.clone(),
        }
    }

    /// What they say about a graph or a quadratic model.
    pub fn weights(&self) -> quadratic::Options {
        quadratic::Options {
            format: self.format.map(FormatName::format),
            problem: self.problem,
            spin: self.vartype.map(|vartype| vartype == Vartype::Spin),
            once: self.both_ways.map(|count| count == BothWays::Once),
        }
    }

    /// The kind that they name, or imply by a field that only one kind has.
    ///
    /// # Errors
    /// They contradict each other.
    pub fn implied_kind(&self) -> Result<Option<FileKind>> {
        let implied = [
            self.kind,
            self.format.and_then(FormatName::kind),
            (self.layout() != route::Layout::default()).then_some(FileKind::Route),
            self.both_ways.and(Some(FileKind::Maxcut)),
            (self.vartype.is_some() || self.problem.is_some()).then_some(FileKind::Qubo),
        ];
        let mut kinds = implied.into_iter().flatten();
        let kind = kinds.next();
        let agree = kinds.all(|other| Some(other) == kind) && (kind != Some(FileKind::Route) || self.format.is_none());
        ensure!(agree, "these keywords are for different kinds of problem");
        Ok(kind)
    }

    /// The text of a file.
    ///
    /// # Errors
    /// The encoding is unknown, or is not that of the bytes.
    pub fn decode(&self, bytes: Vec<u8>) -> Result<Text> {
        let encoding = |name: &str| {
            Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| diagnostic!("unknown encoding: {name:?}"))
        };
        let reading = Reading { encoding: self.encoding.as_deref().map(encoding).transpose()?, decimal: self.decimal };
        Ok(Text::decode(bytes, &reading)?.named(&self.name))
    }

    /// Reads a routing problem, a graph or a quadratic model from the bytes of its file.
    ///
    /// # Errors
    /// The hints contradict each other or the file, or the file is of no known kind, or could be of two.
    pub fn read(&self, bytes: Vec<u8>, notes: &mut Notes) -> Result<Problem> {
        let kind = self.implied_kind()?;
        let text = self.decode(bytes)?;
        Ok(match kind {
            Some(FileKind::Route) => Problem::Route(route::read(text, &self.layout(), notes)?.into()),
            Some(FileKind::Qubo) => Problem::Quadratic(quadratic::read_qubo(text, &self.weights(), notes)?),
            Some(FileKind::Maxcut) => Problem::Quadratic(quadratic::read_graph(text, &self.weights(), notes)?),
            None => problem::read(text, &self.weights(), notes)?,
        })
    }
}
