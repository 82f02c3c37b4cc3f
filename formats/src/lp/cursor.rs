//! A place in an LP file, and whether the word there is a keyword, a label or a variable.
//!
//! Writers let users call a variable `bin`, `gen` or `end`, and people indent their keywords. So a keyword at the start
//! of a line opens a section unless something shows it to be a variable, and a word that could be either is refused.

use super::keywords::{Section, opening, resembles_keyword};
use super::tokens::{Kind, Token, Tokens};
use super::variables::{Type, Variables};
use crate::diagnostic::{Result, diagnostic, ensure, quoted};
use crate::{Diagnostic, Text};

/// The keyword that opens a section.
#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    pub section: Section,
    pub keyword: &'a str,
    indent: usize,
    /// The tokens of its section.
    after: Tokens<'a>,
}

impl<'a> Heading<'a> {
    /// The keyword at the start of a line, unless what follows shows it to be a name.
    pub fn at(tokens: Tokens<'a>) -> Option<Self> {
        let indent = tokens.current?.indent?;
        let (section, length) = opening(tokens.rest)?;
        let mut heading = Self { section, keyword: &tokens.rest[..length], indent, after: tokens.skipping(length) };
        if heading.after.on_same_line() == Some(Kind::Symbol(':')) {
            // `Bounds:` on a line of its own is a heading, and `bounds: x <= 1` is a constraint.
            heading.after = heading.after.advanced();
            return heading.after.on_same_line().is_none().then_some(heading);
        }
        let is_operand = matches!(heading.after.on_same_line(), Some(Kind::Symbol('<' | '>' | '=' | '*' | '^')));
        (!is_operand).then_some(heading)
    }

    /// Whether a sign follows on its line, as it would after a variable.
    fn is_signed(&self) -> bool {
        matches!(self.after.on_same_line(), Some(Kind::Symbol('+' | '-')))
    }

    pub fn is_objective(&self) -> bool {
        matches!(self.section, Section::Minimize | Section::Maximize)
    }
}

pub(super) struct Cursor<'a> {
    pub text: &'a Text,
    pub tokens: Tokens<'a>,
    pub variables: Variables<'a>,
    /// That of the section which is being read.
    pub heading: Heading<'a>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a Text, heading: Heading<'a>) -> Self {
        Self { text, tokens: heading.after, variables: Variables::default(), heading }
    }

    pub fn enter(&mut self, heading: Heading<'a>) {
        self.heading = heading;
        self.tokens = heading.after;
    }

    pub fn peek(&self) -> Option<Kind> {
        self.tokens.current.map(|token| token.kind)
    }

    /// Takes the next token if `read` makes something of it.
    pub fn take<T>(&mut self, read: impl FnOnce(Token<'a>) -> Option<T>) -> Option<T> {
        read(self.tokens.current?).inspect(|_| self.tokens = self.tokens.advanced())
    }

    pub fn symbol(&mut self, among: &str) -> Option<char> {
        self.take(|token| match token.kind {
            Kind::Symbol(symbol) if among.contains(symbol) => Some(symbol),
            _ => None,
        })
    }

    pub fn number(&mut self) -> Option<f64> {
        self.take(|token| match token.kind {
            Kind::Number(number) if number.is_finite() => Some(number),
            _ => None,
        })
    }

    /// The product of the signs that come next, if there are any.
    pub fn sign(&mut self) -> Option<f64> {
        std::iter::from_fn(|| self.symbol("+-")).map(|sign| if sign == '-' { -1.0 } else { 1.0 }).reduce(|a, b| a * b)
    }

    pub fn is_at_label(&self) -> bool {
        matches!(self.peek(), Some(Kind::Name | Kind::Number(_) | Kind::Malformed))
            && self.tokens.advanced().on_same_line() == Some(Kind::Symbol(':'))
    }

    pub fn label(&mut self) -> Option<&'a str> {
        let label = self.tokens.current.filter(|_| self.is_at_label())?.text;
        self.tokens = self.tokens.advanced().advanced();
        Some(label)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        match self.tokens.current {
            Some(token) => {
                diagnostic!(at self.text.locate_word(token.text), "expected {what}, not {}", quoted(token.text))
            }
            None => diagnostic!("expected {what}, but the file ends"),
        }
    }

    pub fn variable(&mut self) -> Result<u32> {
        let name = self.take(|token| (token.kind == Kind::Name).then_some(token.text));
        Ok(self.variables.index(name.ok_or_else(|| self.expected("a variable"))?))
    }

    /// Whether a variable comes next within a sum, where the line may have been broken.
    pub fn is_at_operand(&self) -> bool {
        let is_keyword = |heading: Heading<'_>| {
            let ends_objective =
                heading.section == Section::Constraints && self.variables.get(heading.keyword).is_none();
            !heading.is_signed() && (ends_objective || heading.indent <= self.heading.indent)
        };
        self.peek() == Some(Kind::Name) && !Heading::at(self.tokens).is_some_and(is_keyword)
    }

    /// The heading that comes next, where an entry of the present section could too.
    pub fn next_heading(&self) -> Result<Option<Heading<'a>>> {
        let Some(heading) = Heading::at(self.tokens) else { return Ok(None) };
        let variable = self.variables.get(heading.keyword);
        let is_variable = match (self.heading.section, variable) {
            (Section::Constraints, _) => {
                heading.is_signed() && (heading.section != Section::Bounds || variable.is_some())
            }
            (Section::Bounds, _) => {
                heading.after.on_same_line().is_some()
                    && heading.after.current.is_some_and(|token| token.text.eq_ignore_ascii_case("free"))
            }
            (Section::Binary | Section::General | Section::Semi, Some(variable)) => {
                self.is_listed(&heading, variable.kind)?
            }
            _ => false,
        };
        Ok((!is_variable).then_some(heading))
    }

    /// Whether a keyword that is also the name of a variable of this `kind` is an entry in the present list of variables.
    fn is_listed(&self, word: &Heading<'_>, kind: Type) -> Result<bool> {
        if word.indent > self.heading.indent {
            return Ok(true);
        }
        let are_entries_indented = self.heading.after.current.is_some_and(|first| first.indent != Some(word.indent));
        if are_entries_indented || word.after.current.is_none() {
            return Ok(false);
        }
        ensure!(
            kind == Type::Real,
            at self.text.locate(word.keyword), "{} could be a keyword or the variable of that name: indent the variables, and not the keywords", quoted(word.keyword)
        );
        Ok(true)
    }

    /// Refuses a new word in a list of variables if it may be meant as a heading, since what follows would then get the
    /// wrong type.
    pub fn check_listed(&self) -> Result<()> {
        let Some(Token { text: word, indent: Some(indent), .. }) = self.tokens.current else { return Ok(()) };
        let is_word = word.len() > 2 && word.chars().all(char::is_alphabetic);
        let is_outdented = self.heading.after.current.and_then(|first| first.indent).is_some_and(|own| indent < own);
        ensure!(
            self.variables.get(word).is_some() || !(is_outdented || is_word && (indent <= self.heading.indent || resembles_keyword(word))),
            at self.text.locate(word), "{} is not a known section, nor a variable that the model has used", quoted(word)
        );
        Ok(())
    }
}
