//! The words of an LP file.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Name,
    /// One of `+ - * ^ / : [ ]`; or `<`, `>` or `=` for any spelling of a comparison.
    Symbol(char),
    /// It starts as a number does, and is none.
    Malformed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// A slice of the file.
    pub text: &'a str,
    /// If it is the first on its line, how far that is set in.
    pub indent: Option<usize>,
}

/// The tokens that are left. A copy is a bookmark.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub current: Option<Token<'a>>,
    /// The text from the current token on.
    pub rest: &'a str,
    /// Whether the file ends its lines with semicolons. Otherwise those are letters of a name, as in CPLEX.
    has_terminators: bool,
}

fn is_symbol(sign: char) -> bool {
    matches!(sign, '+' | '-' | '*' | '^' | ':' | '[' | ']' | '<' | '>' | '=')
}

/// A name may follow a number with no space between, as in `3x1`.
fn number_length(rest: &str) -> usize {
    let digits =
        |from: usize| from + rest[from..].bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let mantissa = digits(0);
    let exponent =
        rest[mantissa..].strip_prefix(['e', 'E']).map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
    match exponent {
        Some(after) if mantissa > 0 && after.starts_with(|c: char| c.is_ascii_digit()) => {
            digits(rest.len() - after.len())
        }
        _ => mantissa,
    }
}

/// Whether some line of `content` has a semicolon where no name could, and none has one before its end.
fn has_terminators(content: &str) -> bool {
    let codes = || content.split(['\r', '\n']).map(|line| line.split('\\').next().unwrap_or_default().trim_end());
    let is_after_a_name = |code: &str| {
        let word = code.rsplit(|sign: char| sign.is_whitespace() || is_symbol(sign)).next().unwrap_or_default();
        number_length(word) < word.len()
    };
    content.contains(';')
        && codes().all(|code| !code.trim_end_matches([';', ' ', '\t']).contains(';'))
        && codes().any(|code| code.ends_with(';') && !is_after_a_name(code.trim_end_matches(';')))
}

/// The text from the end of the first line on.
pub(super) fn after_line(text: &str) -> &str {
    &text[text.find(['\r', '\n']).unwrap_or(text.len())..]
}

impl<'a> Tokens<'a> {
    pub fn new(content: &'a str) -> Self {
        let mut tokens = Self { current: None, rest: content, has_terminators: has_terminators(content) };
        tokens.read(Some(0));
        tokens
    }

    /// The tokens after the first `length` bytes of the rest.
    pub fn skipping(mut self, length: usize) -> Self {
        self.rest = &self.rest[length..];
        self.read(None);
        self
    }

    /// The tokens after the current one.
    pub fn advanced(self) -> Self {
        self.skipping(self.current.map_or(0, |token| token.text.len()))
    }

    /// The kind of the current token, if that is not the first on its line.
    pub fn on_same_line(&self) -> Option<Kind> {
        self.current.filter(|token| token.indent.is_none()).map(|token| token.kind)
    }

    /// Passes over blanks and comments to the next token. A backslash begins a comment, which ends with its line.
    fn read(&mut self, mut indent: Option<usize>) {
        self.current = None;
        while let Some(sign) = self.rest.chars().next() {
            let after = &self.rest[sign.len_utf8()..];
            self.rest = match sign {
                '\r' | '\n' => {
                    indent = Some(0);
                    after
                }
                '\\' => after_line(after),
                // HiGHS also takes the comments of C.
                '/' if let Some((_, rest)) = after.strip_prefix('*').and_then(|inside| inside.split_once("*/")) => rest,
                // A spreadsheet saves an empty row as its separators.
                ',' if indent.is_some() => after,
                _ if sign.is_whitespace() || sign == ';' && self.has_terminators => {
                    indent = indent.map(|indent| indent + 1);
                    after
                }
                _ => {
                    let (kind, length) = self.scan(sign);
                    self.current = Some(Token { kind, text: &self.rest[..length], indent });
                    return;
                }
            };
        }
    }

    /// The kind and the length of the token that the rest starts with, whose first `sign` is given.
    fn scan(&self, sign: char) -> (Kind, usize) {
        match self.rest.as_bytes() {
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Symbol('<'), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Symbol('>'), 2),
            [b'=', b'=', ..] => (Kind::Symbol('='), 2),
            _ if is_symbol(sign) || sign == '/' => (Kind::Symbol(sign), 1),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                let length = number_length(self.rest);
                (self.rest[..length].parse().map_or(Kind::Malformed, Kind::Number), length)
            }
            _ => (Kind::Name, self.name_length()),
        }
    }

    /// A name may hold brackets of its own, as in `x[1,2]`.
    fn name_length(&self) -> usize {
        let mut depth = 0;
        let ends = |sign: char| match sign {
            '[' => {
                depth += 1;
                false
            }
            ']' if depth > 0 => {
                depth -= 1;
                false
            }
            ';' => self.has_terminators,
            _ => sign.is_whitespace() || sign == '\\' || depth == 0 && is_symbol(sign),
        };
        self.rest.find(ends).unwrap_or(self.rest.len())
    }
}
