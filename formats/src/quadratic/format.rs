//! The formats, and the marks by which a file declares its own.

use crate::number::Decimal;
use crate::text::{Text, words};

/// The format of a file of weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `p qubo 0 maxNodes nNodes nCouplers`, then `i j q` from 0
    Qbsolv,
    /// dimod's `i j bias` with numbers or names, and an optional `# vartype=SPIN`; for a graph, a list of edges
    Coo,
    /// `n m`, then `i j q` from 1; an entry off the diagonal counts twice. For a graph, Gset's format
    Biqmac,
    /// A count of problems, then each as for biqmac; maximised
    Orlib,
    /// A square matrix, in rows or as JSON
    Dense,
    /// Matrix Market
    Mtx,
    /// Zimpl's: as biqmac, with an offset in a comment
    Qs,
    /// A graph: `p edge n m`, then `e i j`
    Dimacs,
    /// A model as dimod saves it in JSON
    Dimod,
}

pub(super) const BANNER: &str = "%matrixmarket";
pub(super) const OFFSET: &str = "ObjectiveOffset";
/// The words after the `p` of a DIMACS graph.
const PROBLEMS: [&str; 7] = ["edge", "edges", "col", "sp", "max", "mc", "clq"];

/// The lines before the first that begins with a number.
pub(super) fn preamble(text: &Text) -> impl Iterator<Item = &str> {
    const LONGEST: usize = 10_000;
    text.lines().take(LONGEST).take_while(|line| !words(line).next().is_some_and(Decimal::is_number))
}

pub(crate) fn is_saved_by_dimod(text: &Text) -> bool {
    crate::json::start(text).is_some() && text.content.contains("\"BinaryQuadraticModel\"")
}

/// The format that a file's first lines or its name declare.
pub(crate) fn declared(text: &Text) -> Option<Format> {
    if is_saved_by_dimod(text) {
        return Some(Format::Dimod);
    }
    let marked = |line: &str| {
        let words: Vec<String> = words(line).take(4).map(str::to_ascii_lowercase).collect();
        match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [banner, ..] if banner.contains(BANNER) => Some(Format::Mtx),
            ["p", "qubo", _, _] => Some(Format::Qbsolv),
            ["p", problem, _, _] if PROBLEMS.contains(problem) => Some(Format::Dimacs),
            _ => (line.starts_with('#') && (line.contains(OFFSET) || line.contains("Vars Non-zeros")))
                .then_some(Format::Qs),
        }
    };
    preamble(text).find_map(marked).or(text.has_extension(&["qs"]).then_some(Format::Qs))
}
