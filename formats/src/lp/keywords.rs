//! The words that open the sections of an LP file, as CPLEX, Gurobi, HiGHS, GLPK and Xpress spell them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Minimize,
    Maximize,
    /// Lazy constraints and user cuts hold like any other. They differ only in when an exact solver looks at them.
    Constraints,
    Bounds,
    Binary,
    General,
    /// The variables that may also be zero.
    Semi,
    /// One that is refused unless it is empty.
    Unsupported,
    End,
}

/// A spelling comes before any that it starts with. A blank stands for any run of blanks.
const KEYWORDS: [(Section, &[&str]); 10] = [
    (
        Section::Unsupported,
        &[
            "minimize multi-objectives",
            "maximize multi-objectives",
            "general constraints",
            "general constraint",
            "semi-integers",
            "semi integers",
        ],
    ),
    (Section::Minimize, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximize, &["maximize", "maximise", "maximum", "max"]),
    (
        Section::Constraints,
        &[
            "subject to",
            "subjectto",
            "such that",
            "s.t.",
            "s.t",
            "st.",
            "st",
            "lazy constraints 1",
            "lazy constraints 2",
            "lazy constraints 3",
            "lazy constraints",
            "user cuts",
        ],
    ),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Binary, &["binaries", "binary", "bins", "bin"]),
    (Section::General, &["generals", "general", "gens", "gen", "integers", "integer", "ints", "int"]),
    (Section::Semi, &["semi-continuous", "semi continuous", "semicontinuous", "semis", "semi"]),
    (Section::Unsupported, &["sos1", "sos2", "sos", "pwlobj", "pwl", "gencons", "g.c.", "scenario"]),
    (Section::End, &["end"]),
];

/// What follows `keyword` at the start of `line`, in any case.
fn strip<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    keyword.split(' ').try_fold(line, |rest, word| {
        let (head, rest) = rest.trim_start_matches([' ', '\t']).split_at_checked(word.len())?;
        let is_whole = || rest.chars().next().is_none_or(|next| next.is_whitespace() || ":;\\+-".contains(next));
        (head.eq_ignore_ascii_case(word) && is_whole()).then_some(rest)
    })
}

/// The section whose keyword `line` starts with, and the length of that keyword.
pub(super) fn opening(line: &str) -> Option<(Section, usize)> {
    let initial = line.bytes().next()?.to_ascii_lowercase();
    KEYWORDS.iter().find_map(|(section, keywords)| {
        let mut alike = keywords.iter().filter(|keyword| keyword.as_bytes()[0] == initial);
        alike.find_map(|keyword| strip(line, keyword)).map(|rest| (*section, line.len() - rest.len()))
    })
}

/// Whether `word` is a keyword but for one slip of the fingers, or two in a long word.
pub(super) fn resembles_keyword(word: &str) -> bool {
    let word = word.to_lowercase();
    let mut keywords = KEYWORDS.iter().flat_map(|(_, keywords)| keywords.iter());
    keywords.any(|keyword| strsim::osa_distance(&word, keyword) <= (keyword.len() / 3).min(2))
}
