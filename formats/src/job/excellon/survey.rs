//! A first pass over a drill file.

use super::commands::Command;
use super::comments::format_in;
use super::format::{Evidence, NumberFormat, Spelling};
use crate::diagnostic::{Notes, Result, bail, ensure, quoted};
use crate::text::Text;
use std::ops::Range;

/// Each line without its ending, and where it lies with that.
pub(super) fn lines(content: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = content.get(start..).filter(|rest| !rest.is_empty())?;
        let length = rest.find(['\r', '\n']).unwrap_or(rest.len());
        let ending = if rest[length..].starts_with("\r\n") { 2 } else { usize::from(length < rest.len()) };
        let span = start..start + length + ending;
        start = span.end;
        Some((&rest[..length], span))
    })
}

/// Checks that every line is understood, and settles the number format. It also says whether a comment makes
/// coordinates incremental.
pub(super) fn survey(text: &Text, given: &NumberFormat, notes: &mut Notes) -> Result<(Spelling, bool)> {
    let (mut stated, mut commented) = (NumberFormat::default(), NumberFormat::default());
    let (mut evidence, mut is_incremental, mut has_moved, mut has_commands) =
        (Evidence::default(), false, false, false);
    for (line, _) in lines(&text.content) {
        let Some(command) = Command::of(line) else {
            bail!(at text.locate(line), "the command {} is not understood, so the file is left as it is", quoted(line.trim()));
        };
        has_commands |= !matches!(command, Command::Blank | Command::Comment(_));
        for number in command.numbers() {
            evidence.add(number);
            has_moved = true;
        }
        match command {
            Command::Units(unit, zeros, digits) => {
                let is_same = stated.unit == Some(unit)
                    && zeros.or(stated.zeros) == stated.zeros
                    && digits.or(stated.digits) == stated.digits;
                ensure!(is_same || !has_moved, at text.locate(line), "the unit or the number format changes after the first hole");
                stated = NumberFormat { unit: Some(unit), zeros, digits }.or(stated);
            }
            Command::Comment(comment) if !has_moved => {
                if let Some((format, says_incremental)) = format_in(comment) {
                    commented = format.or(commented);
                    is_incremental |= says_incremental;
                }
            }
            Command::Incremental(true) | Command::Repeat(..) => evidence.has_steps = true,
            _ => {}
        }
    }
    evidence.has_steps |= is_incremental;
    ensure!(has_commands, "the file has no drill commands");
    Ok((Spelling::settle(given.or(stated).or(commented), &evidence, notes)?, is_incremental))
}
