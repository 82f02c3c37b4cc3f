//! Which format a graph is in, and whether it lists its edges twice.

use super::format::{Format, declared};
use super::lines::{Lines, is_comment};
use super::listing::{Listing, Options};
use super::{dense, headed, market, pairs};
use crate::diagnostic::{Notes, Remedy, Result, bail, counted, diagnostic, ensure};
use crate::evidence::{Case, HINT, PROOF, SIGN, decide};
use crate::number::whole;
use crate::text::{Text, words};
use demon_opt::quadratic::{Domain, Term};

/// Whether a first line of two numbers counts the vertices and the edges, where each edge is two numbers too.
fn has_header(mut lines: Lines<'_>, [vertices, edges]: [u64; 2], notes: &mut Notes) -> Result<bool> {
    let (mut count, mut highest, mut is_a_vertex) = (0, 0, false);
    for line in &mut lines.rest {
        count += 1;
        for end in words(line).filter_map(whole) {
            highest = highest.max(end);
            is_a_vertex |= end == edges;
        }
    }
    let (holds_all, is_counted) =
        (highest <= vertices, count == edges || count == edges.saturating_mul(2) && !is_a_vertex);
    let header = Case::new(true, "a count of vertices and edges above a list", Remedy::Format("gset"))
        .clue(holds_all && is_counted, PROOF, "both counts are right")
        .clue(
            holds_all && !is_counted && edges > vertices && !is_a_vertex && count > 0,
            SIGN,
            "no vertex is above the first number",
        );
    let is_named = lines.text.has_extension(&["edges", "edgelist"]) || lines.text.content.contains("FromNodeId");
    let list = Case::new(false, "a list of edges from its first line", Remedy::Format("edges"))
        .clue(!is_counted, SIGN, "the second number is not the count of lines")
        .clue(!holds_all, SIGN, "some vertices are above the first number")
        .clue(is_a_vertex && edges != vertices && vertices == highest, HINT, "both numbers are vertices")
        .clue(is_named, 2 * PROOF, "the file says so");
    decide(header, list, notes)
}

/// Tells the format of a file that does not say.
fn by_shape(text: &Text, notes: &mut Notes) -> Result<Format> {
    ensure!(text.lines().next().is_some(), "the file is empty");
    ensure!(
        !text.has_extension(&["metis"]),
        "this is a METIS file, which lists neighbours: save the graph as a list of edges"
    );
    if crate::json::start(text).is_none() && pairs::Plan::of(text, false).is_some() {
        return Ok(Format::Coo);
    }
    if dense::is_evident(text) {
        return Ok(Format::Dense);
    }
    if let Some(Ok(matrix)) = dense::could_be_small(text).then(|| dense::read(text.clone(), &mut Vec::new()))
        && matrix.variables > 2
        && matrix.loops() == 0
    {
        let dense = Case::new(Format::Dense, "an adjacency matrix", Remedy::Format("dense"));
        let dense = dense.clue(true, HINT, "its diagonal is zero").clue(
            mirrored(&matrix.terms).len() * 2 == matrix.terms.len(),
            PROOF,
            "it is symmetric",
        );
        return decide(Case::new(Format::Coo, "three edges", Remedy::Format("edges")).usual(), dense, notes);
    }

    let mut lines = Lines::new(text, is_comment, &mut Vec::new())?;
    if lines.width() != Some(2) {
        return Ok(Format::Coo);
    }
    let counts = lines.take::<2>("vertices edges")?.map(whole);
    let is_counted = match (counts, lines.width()) {
        ([Some(vertices), Some(edges)], Some(2)) => has_header(lines, [vertices, edges], notes)?,
        ([Some(0 | 1), Some(1..)], None) => false,
        _ => true,
    };
    Ok(if is_counted { Format::Biqmac } else { Format::Coo })
}

/// The terms that repeat an edge in the other direction, with the same weight.
fn mirrored(terms: &[Term]) -> Vec<u32> {
    if terms.iter().all(|term| term.i <= term.j) || terms.iter().all(|term| term.i >= term.j) {
        return Vec::new();
    }
    let key =
        |(term, at): (&Term, u32)| (term.i.min(term.j), term.i.max(term.j), term.weight.to_bits(), term.i < term.j, at);
    let mut keys: Vec<_> = terms.iter().zip(0..).filter(|(term, _)| term.i != term.j).map(key).collect();
    keys.sort_unstable();

    let mut repeats = Vec::new();
    for same in keys.chunk_by(|a, b| (a.0, a.1, a.2) == (b.0, b.1, b.2)) {
        let down = same.partition_point(|key| !key.3);
        repeats.extend(same.iter().take(down.min(same.len() - down)).map(|key| key.4));
    }
    repeats
}

/// Drops the second listing of edges, where that is meant. It returns how they were counted, in words.
fn settle_mirrored(listing: &mut Listing, once: Option<bool>, notes: &mut Notes) -> Result<&'static str> {
    let repeats =
        if listing.is_triangle && listing.format == Format::Mtx { Vec::new() } else { mirrored(&listing.terms) };
    let (is_matrix, edges) =
        (matches!(listing.format, Format::Dense | Format::Mtx), listing.terms.len() - listing.loops());
    let are_all = 2 * repeats.len() == edges;
    ensure!(
        are_all || !listing.is_doubled,
        "there are twice as many edges as the header says, and they are not each in both directions"
    );
    if repeats.is_empty() {
        let is_lopsided = listing.format == Format::Dense
            && [true, false]
                .iter()
                .all(|&up| listing.terms.iter().any(|term| (term.i < term.j) == up && term.i != term.j));
        return Ok(if is_lopsided { "; the two directions of a pair add up" } else { "" });
    }

    let is_once = match once {
        Some(said) => said,
        None if are_all && (is_matrix || listing.is_doubled) => true,
        None => {
            let one = Case::new(true, "edges that are listed in both directions and count once", Remedy::Once(true));
            let one = one.clue(are_all, SIGN, "every edge is").clue(
                are_all && listing.format != Format::Biqmac,
                SIGN,
                "such files often are",
            );
            decide(Case::new(false, "edges whose two directions add up", Remedy::Once(false)).usual(), one, notes)?
        }
    };
    if !is_once {
        return Ok("; the two directions of a pair add up");
    }
    let mut is_kept = vec![true; listing.terms.len()];
    repeats.into_iter().for_each(|at| is_kept[at as usize] = false);
    let mut is_kept = is_kept.into_iter();
    listing.terms.retain(|_| is_kept.next() == Some(true));
    Ok("; an edge in both directions counts once")
}

/// Reads a graph, for its largest cut.
///
/// # Errors
/// The file is not of a known format, or could be of two.
pub fn read_graph(text: Text, options: &Options, notes: &mut Notes) -> Result<Listing> {
    let format = options.format.or_else(|| declared(&text)).map_or_else(|| by_shape(&text, notes), Ok)?;
    let (mut listing, source) = match format {
        Format::Biqmac => (headed::biqmac(&text, format, true, notes)?, "a list under its counts"),
        Format::Coo => (pairs::read(&text, false, notes)?, "a list"),
        Format::Dimacs => (headed::dimacs(&text, notes)?, "a DIMACS file"),
        Format::Mtx => (market::read(&text, notes)?, "a Matrix Market file"),
        Format::Dense => (dense::read(text, notes)?, "an adjacency matrix"),
        Format::Qbsolv | Format::Orlib | Format::Qs | Format::Dimod => bail!(Qubo => "this is a QUBO, and not a graph"),
    };
    let loops = listing.loops();
    if loops > 0 {
        notes.push(diagnostic!("{loops} edges are loops, which no cut crosses").with(Remedy::Qubo));
    }
    let counting = settle_mirrored(&mut listing, options.once, notes)?;
    let summary =
        format!("{} vertices and {} from {source}{counting}", listing.variables, counted(listing.terms.len(), "edge"));
    Ok(Listing { domain: Domain::Cut, maximize: true, summary, ..listing })
}
