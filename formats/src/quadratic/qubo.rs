//! Which format a QUBO or an Ising model is in, and how its entries count.

use super::format::{Format, declared};
use super::lines::{Lines, is_comment, starts_with_word};
use super::listing::{Listing, Options};
use super::{dense, dimod, headed, market, pairs};
use crate::diagnostic::{Notes, Remedy, Result, bail, counted, diagnostic, ensure};
use crate::evidence::{Case, PROOF, decide};
use crate::number::short;
use crate::text::Text;
use demon_opt::quadratic::Domain;

/// Whether the file's variables are spins, if a comment says.
pub(crate) fn declares_spins(text: &Text) -> Result<Option<bool>> {
    let mut spin = None;
    let lines = text.has_byte(b'#').then(|| text.lines()).into_iter().flatten();
    for line in lines.filter(|line| line.starts_with('#')) {
        if let Some((_, value)) = line.to_ascii_uppercase().split_once("VARTYPE") {
            spin = match value.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty()) {
                Some("SPIN") => Some(true),
                Some("BINARY") => Some(false),
                _ => bail!(at text.locate(line), "the vartype is neither SPIN nor BINARY"),
            };
        }
    }
    Ok(spin)
}

/// The format of a list, by its first line.
fn list_format(text: &Text) -> Result<Format> {
    let mut lines = Lines::new(text, is_comment, &mut Vec::new())?;
    Ok(match lines.width() {
        None if text.lines().next().is_none() => bail!("the file is empty"),
        _ if lines.rest.peek().is_some_and(|line| starts_with_word(line, "p")) => Format::Qbsolv,
        Some(1) => Format::Orlib,
        Some(2) => Format::Biqmac,
        _ => Format::Coo,
    })
}

fn read_as(format: Format, text: Text, options: &Options, notes: &mut Notes) -> Result<Listing> {
    ensure!(options.problem.is_none() || format == Format::Orlib, NoProblem => "this is not an OR-Library file");
    match format {
        Format::Qbsolv => headed::qbsolv(&text, notes),
        Format::Coo => pairs::read(&text, true, notes),
        Format::Biqmac | Format::Qs => headed::biqmac(&text, format, false, notes),
        Format::Orlib => headed::orlib(&text, options.problem, notes),
        Format::Dense => dense::read(text, notes),
        Format::Mtx => market::read(&text, notes),
        Format::Dimod => dimod::read(&text, notes),
        Format::Dimacs => bail!(Graph => "this is a DIMACS graph"),
    }
}

/// Reads a file that does not say what it is.
fn read_by_shape(text: Text, has_vartype: bool, options: &Options, notes: &mut Notes) -> Result<Listing> {
    if crate::json::start(&text).is_none() && pairs::Plan::of(&text, true).is_some() && !dense::could_be_small(&text) {
        return read_as(Format::Coo, text, options, notes);
    }
    if dense::is_evident(&text) && pairs::Plan::of(&text, true).is_none() {
        return read_as(Format::Dense, text, options, notes);
    }
    let has_corner = text.lines().next().is_some_and(|line| line.starts_with([',', ';']) || line.starts_with("\"\""));
    let mut matrix_notes = Vec::new();
    let matrix = (dense::could_be_small(&text) && !has_vartype)
        .then(|| read_as(Format::Dense, text.clone(), options, &mut matrix_notes));
    let format = if pairs::Plan::of(&text, true).is_some() { Ok(Format::Coo) } else { list_format(&text) };
    let mut list_notes = Vec::new();
    let list = format.and_then(|format| read_as(format, text, options, &mut list_notes));

    let (listing, mut own_notes) = match (list, matrix) {
        (Ok(list), Some(Ok(matrix))) => {
            let list = Case::new((Ok(list), list_notes), "a list of `i j weight`", Remedy::Format("coo")).usual();
            let matrix = Case::new((Ok(matrix), matrix_notes), "a dense matrix", Remedy::Format("dense"));
            decide(list, matrix.clue(has_corner, PROOF, "its titles have a blank corner"), notes)?
        }
        (Err(_), Some(Ok(matrix))) => (Ok(matrix), matrix_notes),
        (list, _) => (list, list_notes),
    };
    notes.append(&mut own_notes);
    listing
}

fn summary(listing: &Listing) -> String {
    let source = match listing.format {
        Format::Qbsolv => "a qbsolv file",
        Format::Biqmac => "a Biq Mac file",
        Format::Orlib => "an OR-Library file",
        Format::Dense => "a dense matrix",
        Format::Mtx if listing.is_triangle => "a symmetric Matrix Market file",
        Format::Mtx => "a Matrix Market file",
        Format::Qs => "a Zimpl file",
        Format::Dimod => "a model that dimod has saved",
        Format::Coo | Format::Dimacs => "a list",
    };
    let variables = counted(listing.variables, if listing.domain == Domain::Spin { "spin" } else { "binary variable" });
    let counting = if listing.is_triangle { "twice, for itself and its mirror image" } else { "once" };
    let offset =
        if listing.offset == 0.0 { String::new() } else { format!("; the offset is {}", short(listing.offset)) };
    let goal = if listing.maximize { "; the goal is the maximum" } else { "" };
    format!("{variables} from {source}; each entry off the diagonal counts {counting}{offset}{goal}")
}

/// Reads a QUBO or an Ising model.
///
/// # Errors
/// The file is not of a known format, or could be a graph.
pub fn read_qubo(text: Text, options: &Options, notes: &mut Notes) -> Result<Listing> {
    let own_spin = declares_spins(&text);
    let mut listing = match options.format.or_else(|| declared(&text)) {
        Some(format) => read_as(format, text, options, notes)?,
        None => read_by_shape(text, own_spin != Ok(None), options, notes)?,
    };
    ensure!(
        listing.format != Format::Biqmac || options.format.is_some() || listing.loops() > 0,
        GraphOrQubo => "this could be a Max-Cut graph or a Biq Mac QUBO"
    );

    // The formats with a counted header are binary by their makers' rules, whatever a comment says.
    let own_spin = match listing.format {
        Format::Coo | Format::Dense => own_spin?,
        Format::Dimod => Some(listing.domain == Domain::Spin),
        _ => None,
    };
    if own_spin.zip(options.spin).is_some_and(|(own, said)| own != said) {
        return Err(diagnostic!("the file itself gives the other vartype"));
    }
    if options.spin.or(own_spin) == Some(true) {
        listing.domain = Domain::Spin;
    }
    if listing.is_triangle {
        listing.terms.iter_mut().filter(|term| term.i != term.j).for_each(|term| term.weight *= 2.0);
    }
    Ok(Listing { summary: summary(&listing), ..listing })
}
