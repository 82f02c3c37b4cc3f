//! The sections of an LP file.

use super::cursor::{Cursor, Heading};
use super::keywords::Section;
use super::program::{Program, bound};
use super::tokens::{Kind, Tokens, after_line};
use super::variables::{Expression, Type, Variable};
use crate::Text;
use crate::diagnostic::{Locate, Notes, Result, bail, diagnostic, ensure, quoted};
use crate::text::MOST_TITLES;
use demon_opt::quadratic::Term;

/// What one or two comparisons say about the sum or the variable between them.
#[derive(Clone, Copy, Default, PartialEq)]
struct Limits {
    lower: Option<f64>,
    upper: Option<f64>,
}

impl Limits {
    /// `sum SENSE value`.
    fn of(sense: char, value: f64) -> Self {
        Self { lower: (sense != '<').then_some(value), upper: (sense != '>').then_some(value) }
    }
}

pub(super) fn read(text: &Text, notes: &mut Notes) -> Result<Program> {
    let mut parser = Parser { cursor: Cursor::new(text, first_heading(text, notes)?), program: Program::default() };
    let objective = parser.sections()?;
    if parser.cursor.heading.section != Section::End {
        notes.push(diagnostic!("the file has no End line, so it may have been cut short"));
    }
    parser.cursor.variables.finish(parser.program, &objective, text, notes)
}

/// Lines above it are titles, but only if they cannot be a part of the model.
fn first_heading<'a>(text: &'a Text, notes: &mut Notes) -> Result<Heading<'a>> {
    let mut tokens = Tokens::new(&text.content);
    let mut titles = Vec::new();
    let heading = loop {
        if let Some(heading) = Heading::at(tokens) {
            break heading;
        }
        ensure!(
            tokens.current.is_some() && titles.len() < MOST_TITLES,
            "this is not an LP or MPS file: no line at its top says Minimize, Maximize, Subject To or ROWS"
        );
        let length = tokens.rest.len() - after_line(tokens.rest).len();
        titles.push(&tokens.rest[..length]);
        tokens = tokens.skipping(length);
    };
    for title in titles {
        ensure!(
            heading.is_objective() && !title.contains(['+', '<', '>', '=']),
            at text.locate(title), "expected Minimize, Maximize or Subject To, and found {}", quoted(title)
        );
        text.skip(title, notes);
    }
    Ok(heading)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    program: Program,
}

impl<'a> Parser<'a> {
    /// Reads every section, and returns the objective.
    fn sections(&mut self) -> Result<Expression> {
        let mut objective = None;
        loop {
            let Heading { section, keyword, .. } = self.cursor.heading;
            if self.cursor.heading.is_objective() {
                ensure!(objective.is_none(), at self.cursor.text.locate(keyword), "the file has a second objective");
                self.program.maximize = section == Section::Maximize;
                self.cursor.label();
                objective = Some(self.expression()?);
            }
            let next = loop {
                if self.cursor.peek().is_none() {
                    return Ok(objective.unwrap_or_default());
                }
                match self.cursor.next_heading()? {
                    Some(heading) if section != Section::End => break heading,
                    _ => self.entry()?,
                }
            };
            self.cursor.enter(next);
        }
    }

    /// Reads one entry of the present section.
    fn entry(&mut self) -> Result<()> {
        let Heading { section, keyword, .. } = self.cursor.heading;
        match section {
            Section::Minimize | Section::Maximize => Err(self.cursor.expected("+, - or the next section")),
            Section::Constraints => self.constraint(),
            Section::Bounds => self.bound(),
            Section::Binary => self.declare(Type::Binary),
            Section::General => self.declare(Type::Integer),
            Section::Semi => self.listed().map(|variable| variable.is_semi = true),
            Section::Unsupported => {
                bail!(at self.cursor.text.locate(keyword), "the section {} is not supported", quoted(keyword))
            }
            Section::End => Err(self.cursor.expected("nothing after End")),
        }
    }

    /// The next variable of a list.
    fn listed(&mut self) -> Result<&mut Variable<'a>> {
        self.cursor.check_listed()?;
        let index = self.cursor.variable()?;
        Ok(&mut self.cursor.variables.all[index as usize])
    }

    fn declare(&mut self, kind: Type) -> Result<()> {
        self.listed().map(|variable| variable.kind = variable.kind.max(kind))
    }

    /// A variable of the objective or of a constraint.
    fn operand(&mut self) -> Result<u32> {
        let index = self.cursor.variable()?;
        self.cursor.variables.all[index as usize].is_used = true;
        Ok(index)
    }

    fn expression(&mut self) -> Result<Expression> {
        let mut sum = Expression::default();
        let mut is_first = match self.cursor.peek() {
            Some(Kind::Name) => self.cursor.heading.section == Section::Constraints || self.cursor.is_at_operand(),
            kind => matches!(kind, Some(Kind::Number(_) | Kind::Symbol('['))),
        };
        while let Some(sign) = self.cursor.sign().or(is_first.then_some(1.0)) {
            is_first = false;
            if self.cursor.symbol("[").is_some() {
                self.products(sign, &mut sum.products)?;
                continue;
            }
            match self.cursor.number() {
                Some(number) if self.cursor.symbol("*").is_none() && !self.cursor.is_at_operand() => {
                    sum.constant += sign * number
                }
                number => sum.linear.push((self.operand()?, sign * number.unwrap_or(1.0))),
            }
        }
        Ok(sum)
    }

    /// What follows `[`: products and squares, `]`, and perhaps a divisor.
    fn products(&mut self, outer_sign: f64, products: &mut Vec<Term>) -> Result<()> {
        let first = products.len();
        while self.cursor.symbol("]").is_none() {
            let sign = self.cursor.sign().or((products.len() == first).then_some(1.0));
            let sign = sign.ok_or_else(|| self.cursor.expected("+, - or ]"))?;
            let weight = outer_sign * sign * self.cursor.number().unwrap_or(1.0);
            let i = self.operand()?;
            let j = match self.cursor.symbol("*^").ok_or_else(|| self.cursor.expected("* or ^"))? {
                '*' => self.operand()?,
                _ => self.two().map(|()| i)?,
            };
            products.push(Term { weight, i, j });
        }
        if self.cursor.symbol("/").is_some() {
            self.two()?;
            products[first..].iter_mut().for_each(|term| term.weight /= 2.0);
        }
        Ok(())
    }

    fn two(&mut self) -> Result<()> {
        let two = self.cursor.take(|token| (token.kind == Kind::Number(2.0)).then_some(()));
        two.ok_or_else(|| self.cursor.expected("2"))
    }

    /// A signed number, or infinity.
    fn limit(&mut self) -> Option<f64> {
        let sign = self.cursor.sign().unwrap_or(1.0);
        self.cursor.take(|token| match token.kind {
            Kind::Number(size) => Some(bound(sign * size)),
            _ => ["inf", "infinity"]
                .iter()
                .any(|word| token.text.eq_ignore_ascii_case(word))
                .then_some(sign * f64::INFINITY),
        })
    }

    /// A limit and then a comparison, if those come next: the left end of a range.
    fn leading_limits(&mut self) -> Limits {
        let bookmark = self.cursor.tokens;
        match self.limit().and_then(|value| Some((value, self.cursor.symbol("<>=")?))) {
            Some((value, '<')) => Limits::of('>', value),
            Some((value, '>')) => Limits::of('<', value),
            Some((value, sense)) => Limits::of(sense, value),
            None => {
                self.cursor.tokens = bookmark;
                Limits::default()
            }
        }
    }

    /// Adds the comparison that comes next to the `leading` one. There must be one of them, or else `alternatives`.
    fn limits(&mut self, leading: Limits, alternatives: &str) -> Result<Limits> {
        let at_comparison = self.cursor.tokens.rest;
        let Some(sense) = self.cursor.symbol("<>=") else {
            return if leading == Limits::default() { Err(self.cursor.expected(alternatives)) } else { Ok(leading) };
        };
        let trailing = Limits::of(sense, self.limit().ok_or_else(|| self.cursor.expected("a number"))?);
        ensure!(
            leading.lower.and(trailing.lower).or(leading.upper.and(trailing.upper)).is_none(),
            at self.cursor.text.locate_word(at_comparison), "the two comparisons of a range must both be <= or both be >="
        );
        Ok(Limits { lower: leading.lower.or(trailing.lower), upper: leading.upper.or(trailing.upper) })
    }

    fn constraint(&mut self) -> Result<()> {
        let text = self.cursor.text;
        let start = self.cursor.tokens.rest;
        let name = self.cursor.label().map_or_else(|| format!("R{}", self.program.constraints.len() + 1), String::from);
        let leading = self.leading_limits();
        let sum = self.expression()?;
        ensure!(sum.products.is_empty(), at text.locate(start), "the constraint {} is quadratic; only linear ones are supported", quoted(&name));
        let limits = self.limits(leading, "+, -, <=, >= or =")?;

        // What follows on the same line must be a named constraint, or `x <= 2 y` would be misread.
        if self.cursor.tokens.on_same_line().is_some() && !self.cursor.is_at_label() {
            let is_indicator = ["->", "<->", "<-"].iter().any(|arrow| self.cursor.tokens.rest.starts_with(arrow));
            ensure!(!is_indicator, at text.locate(start), "the constraint {} is an indicator, which is not supported", quoted(&name));
            return Err(self.cursor.expected("the end of the line after the constraint's number"));
        }

        let lower = limits.lower.unwrap_or(f64::NEG_INFINITY) - sum.constant;
        let upper = limits.upper.unwrap_or(f64::INFINITY) - sum.constant;
        self.program.add_constraint(name, &sum.linear, [lower, upper]).at(|| text.locate(start))
    }

    fn bound(&mut self) -> Result<()> {
        let leading = self.leading_limits();
        let index = self.cursor.variable()?;
        let free = self.cursor.take(|token| token.text.eq_ignore_ascii_case("free").then_some(token.text));
        if let Some(word) = free.filter(|_| leading != Limits::default()) {
            bail!(at self.cursor.text.locate_word(word), "a variable cannot have a bound and be free");
        }
        let limits = match free {
            Some(_) => Limits { lower: Some(f64::NEG_INFINITY), upper: Some(f64::INFINITY) },
            None => self.limits(leading, "<=, >=, = or free")?,
        };
        let [lower, upper] = &mut self.cursor.variables.all[index as usize].bounds;
        *lower = limits.lower.unwrap_or(*lower);
        *upper = limits.upper.unwrap_or(*upper);
        Ok(())
    }
}
