//! The tokenizer that cuts a row into cells, for every kind of table and list.

use std::borrow::Cow;

/// What parts the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    /// Each of these signs ends a cell, which may be empty.
    Sign(char),
    /// A run of blanks.
    Blanks,
    /// A run of blanks and semicolons, and of commas too if they cannot be decimal marks.
    Loose { has_commas: bool },
}

/// What keeps a cell whole across a gap.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shield {
    Nothing,
    /// As in CSV: a quote counts only at the start of a cell, or to double another. It may hold line breaks.
    OpeningQuote,
    Quotes,
    QuotesAndBrackets,
}

/// How a file writes its rows.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    gap: Gap,
    shield: Shield,
}

impl Dialect {
    /// A table with this separator, where a blank stands for any run of white space.
    pub fn table(separator: u8) -> Self {
        match separator {
            b' ' => Self { gap: Gap::Blanks, shield: Shield::Quotes },
            _ => Self { gap: Gap::Sign(separator.into()), shield: Shield::OpeningQuote },
        }
    }

    /// Numbers and keywords. A spreadsheet may have put quotes around several, so those shield nothing.
    pub fn words(has_commas: bool) -> Self {
        Self { gap: Gap::Loose { has_commas }, shield: Shield::Nothing }
    }

    /// Names that may hold brackets, as NetworkX and modelling tools write them.
    pub fn names(separator: Option<char>) -> Self {
        Self { gap: separator.map_or(Gap::Loose { has_commas: false }, Gap::Sign), shield: Shield::QuotesAndBrackets }
    }

    #[inline(always)]
    fn is_gap(self, sign: char) -> bool {
        match self.gap {
            Gap::Sign(own) => sign == own,
            Gap::Blanks => sign.is_whitespace(),
            Gap::Loose { has_commas } => sign.is_whitespace() || sign == ';' || has_commas && sign == ',',
        }
    }

    /// The first sign in `text` that ends a cell, and its place.
    #[inline(always)]
    fn cell_end(self, text: &str) -> Option<(usize, char)> {
        if let (Gap::Sign(own), Shield::OpeningQuote, false) = (self.gap, self.shield, text.starts_with('"')) {
            // Most cells of most files. A table's separator is one byte.
            let at = memchr::memchr3(own as u8, b'\r', b'\n', text.as_bytes())?;
            return Some((at, text.as_bytes()[at].into()));
        }
        if self.shield != Shield::OpeningQuote {
            // Most cells of the other files are numbers that end at a blank.
            let at = text.bytes().position(|byte| !matches!(byte, b'-'..=b'9'))?;
            if text.as_bytes()[at] == b' ' && self.is_gap(' ') {
                return Some((at, ' '));
            }
        }
        let mut depth = 0usize;
        let mut quote = None;
        let mut may_open = true;
        for (at, sign) in text.char_indices() {
            let is_break = matches!(sign, '\r' | '\n');
            let was_quoted = quote.is_some();
            match (self.shield, sign) {
                (Shield::Nothing, _) if is_break || self.is_gap(sign) => return Some((at, sign)),
                (Shield::Nothing, _) => {}
                _ if is_break && !(was_quoted && self.shield == Shield::OpeningQuote) => return Some((at, sign)),
                _ if was_quoted => quote = quote.filter(|&open| open != sign),
                (_, '"') if may_open || self.shield != Shield::OpeningQuote => quote = Some(sign),
                // Outside brackets it is an apostrophe.
                (Shield::QuotesAndBrackets, '\'') if depth > 0 => quote = Some(sign),
                (Shield::QuotesAndBrackets, '(' | '[' | '{') => depth += 1,
                (Shield::QuotesAndBrackets, ')' | ']' | '}') => depth = depth.saturating_sub(1),
                _ if depth == 0 && self.is_gap(sign) => return Some((at, sign)),
                _ => {}
            }
            may_open = was_quoted;
        }
        None
    }
}

/// The cells of the first row of a text, letter for letter.
#[derive(Clone)]
pub(crate) struct Cells<'a> {
    /// What has not been cut yet. At the end it begins with the line break after the row.
    pub rest: &'a str,
    dialect: Dialect,
    has_ended: bool,
}

pub(crate) fn cells(text: &str, dialect: Dialect) -> Cells<'_> {
    Cells { rest: text, dialect, has_ended: false }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a str> {
        while !self.has_ended {
            let (end, sign) = self.dialect.cell_end(self.rest).unwrap_or((self.rest.len(), '\n'));
            let (cell, rest) = self.rest.split_at(end);
            self.has_ended = matches!(sign, '\r' | '\n');
            self.rest = if self.has_ended { rest } else { &rest[sign.len_utf8()..] };
            if !cell.is_empty() || matches!(self.dialect.gap, Gap::Sign(_)) {
                return Some(cell);
            }
        }
        None
    }
}

/// What a cell of a table says: without the quotes that open it, and with one quote for each pair inside them.
#[inline]
pub(crate) fn unquoted(cell: &str) -> Cow<'_, str> {
    let Some(mut rest) = cell.strip_prefix('"') else { return cell.into() };
    let mut text = String::new();
    while let Some((part, after)) = rest.split_once('"') {
        text += part;
        let Some(after_pair) = after.strip_prefix('"') else { return (text + after).into() };
        text.push('"');
        rest = after_pair;
    }
    (text + rest).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use demon_opt::random::{below, seeded};

    #[test]
    fn a_row_of_csv_is_cut_as_the_csv_crate_cuts_it() {
        let mut rng = seeded(0);
        for _ in 0..20_000 {
            let mut text = String::from([',', '"', 'a'][below(&mut rng, 3) as usize]);
            for _ in 0..below(&mut rng, 12) {
                text.push(['a', 'é', ',', ',', '"', '"', ' ', '\n'][below(&mut rng, 8) as usize]);
            }
            let mut peer = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
            let theirs = peer.records().next().unwrap().unwrap();
            let ours: Vec<_> = cells(&text, Dialect::table(b',')).map(unquoted).collect();
            assert_eq!(ours, theirs.iter().collect::<Vec<_>>(), "{text:?}");
        }
    }

    #[test]
    fn quotes_and_brackets_keep_a_name_whole() {
        let cut = |text, dialect| cells(text, dialect).collect::<Vec<_>>();
        assert_eq!(cut(" \"Hall 1\"\t 2 3\nnext", Dialect::table(b' ')), ["\"Hall 1\"", "2", "3"]);
        assert_eq!(cut("(0, 1) O'Hare {'a': ')'};4", Dialect::names(None)), ["(0, 1)", "O'Hare", "{'a': ')'}", "4"]);
        assert_eq!(cut("x[0,1],,2", Dialect::names(Some(','))), ["x[0,1]", "", "2"]);
        assert_eq!(cut("1,5; 2", Dialect::words(false)), ["1,5", "2"]);
    }
}
