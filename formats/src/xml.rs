//! Parsing XML, unless that would take too much stack, time or memory.

use crate::diagnostic::{CUT_SHORT, Diagnostic, Place, Result, diagnostic, ensure};
use crate::text::Text;
use roxmltree::{Document, ParsingOptions};

const MOST_BYTES: usize = 256 << 20;
pub(crate) const DEEPEST: usize = 128;
const MOST_ELEMENTS: usize = 4_000_000;
const MOST_ATTRIBUTES: usize = 256;
const MOST_ENTITIES: usize = 1_000;

/// A piece of markup: its length up to its `>`, and the values in quotes within it. The `[` of a DOCTYPE ends it too.
fn markup(rest: &str) -> (usize, Vec<&str>) {
    let (mut at, mut values) = (1, Vec::new());
    while let Some(found) = rest[at..].find(['>', '[', '"', '\'']) {
        at += found;
        let sign = char::from(rest.as_bytes()[at]);
        let Some(length) =
            rest[at + 1..].find(sign).filter(|_| matches!(sign, '"' | '\'') && values.len() <= MOST_ATTRIBUTES)
        else {
            return (at, values);
        };
        values.push(&rest[at + 1..][..length]);
        at += length + 2;
    }
    (rest.len(), values)
}

/// It leaves what is malformed to the parser.
fn check(text: &Text) -> Result<()> {
    let content = &text.content;
    ensure!(content.len() <= MOST_BYTES, "the XML is larger than the limit of 256 MiB");

    let (mut rest, mut depth, mut elements) = (content.as_str(), 0usize, 0);
    let (mut entities, mut longest_entity) = (0, 0);
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let enclosures = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((inside, close)) =
            enclosures.iter().find_map(|(open, close)| Some((rest.strip_prefix(open)?, close)))
        {
            rest = inside.split_once(close).map_or("", |(_, after)| after);
            continue;
        }

        let (length, values) = if rest[1..].starts_with('/') { (1, Vec::new()) } else { markup(rest) };
        let place = || text.locate(rest);
        if rest.starts_with("<!ENTITY") {
            entities += 1;
            ensure!(entities <= MOST_ENTITIES, at place(), "the file has more than the limit of {MOST_ENTITIES} entities");
            let is_text = |value: &&str| !value.contains(['<', '&']);
            ensure!(values.iter().all(is_text), at place(), "an entity may hold only text, and no elements or other entities");
            longest_entity = longest_entity.max(length);
        } else if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest.starts_with("<!") {
            elements += 1;
            depth += usize::from(!rest[..length].ends_with('/'));
            ensure!(depth <= DEEPEST, at place(), "the elements are nested deeper than the limit of {DEEPEST}");
            ensure!(elements <= MOST_ELEMENTS, "the file has more than the limit of {MOST_ELEMENTS} elements");
            ensure!(values.len() <= MOST_ATTRIBUTES, at place(), "the element has more than the limit of {MOST_ATTRIBUTES} attributes");
        }
        rest = &rest[length..];
    }

    let expansion = if entities == 0 { 0 } else { longest_entity.saturating_mul(content.matches('&').count()) };
    ensure!(expansion <= MOST_BYTES, "the entities could expand the file past the limit of 256 MiB");
    Ok(())
}

/// A parser's complaint, which may quote the file.
pub(crate) fn malformed(complaint: impl ToString) -> Diagnostic {
    let complaint: String = complaint.to_string().chars().take(100).collect();
    diagnostic!("the file is not well-formed XML: {}", complaint.escape_debug())
}

/// The document that begins at the byte `start`. Nothing outside the file is loaded.
pub(crate) fn parse(text: &Text, start: usize) -> Result<Document<'_>> {
    check(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let content = &text.content[start..];
    Document::parse_with_options(content, options).map_err(|error| {
        if matches!(error, roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode) {
            return malformed(CUT_SHORT);
        }
        let at = error.pos();
        let message = error.to_string().replace(&format!(" at {at}"), "");
        let place = Place { line: text.locate(content).line - 1 + at.row as usize, column: Some(at.col as usize) };
        let fault = malformed(message);
        if (at.row, at.col) == (1, 1) { fault } else { diagnostic!(at place, "{fault}") }
    })
}
