//! The variables of a model's file: their names, types and bounds.

use super::program::{Program, SEMI};
use crate::Text;
use crate::diagnostic::{Locate, Notes, Result, diagnostic, ensure, listed, quoted};
use demon_opt::constrained::NO_BOUND;
use demon_opt::quadratic::Term;
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Type {
    Real,
    Integer,
    Binary,
}

pub(super) struct Variable<'a> {
    /// Where the file first names it.
    pub name: &'a str,
    pub kind: Type,
    pub bounds: [f64; 2],
    /// Whether the file has given the lower one.
    pub has_lower_bound: bool,
    /// Whether it may also be zero.
    pub is_semi: bool,
    /// Whether the objective or a constraint has it.
    pub is_used: bool,
}

/// A sum of variables, of products and of numbers.
#[derive(Default)]
pub(super) struct Expression {
    pub linear: Vec<(u32, f64)>,
    pub products: Vec<Term>,
    pub constant: f64,
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub all: Vec<Variable<'a>>,
    indices: HashMap<&'a str, u32>,
}

impl<'a> Variables<'a> {
    pub fn get(&self, name: &str) -> Option<&Variable<'a>> {
        self.indices.get(name).map(|&index| &self.all[index as usize])
    }

    /// The index of the variable of this name, which is added if it is new.
    pub fn index(&mut self, name: &'a str) -> u32 {
        *self.indices.entry(name).or_insert_with(|| {
            let bounds = [0.0, f64::INFINITY];
            self.all.push(Variable {
                name,
                kind: Type::Real,
                bounds,
                has_lower_bound: false,
                is_semi: false,
                is_used: false,
            });
            self.all.len() as u32 - 1
        })
    }

    /// Names those that are only declared, since each could be a slip.
    fn note_unused(&self, text: &Text, notes: &mut Notes) {
        let unused: Vec<&str> = self.all.iter().filter(|one| !one.is_used).map(|one| one.name).collect();
        if let Some(first) = unused.first() {
            notes.push(
                diagnostic!(at text.locate(first), "neither the objective nor a constraint has {}", listed(&unused)),
            );
        }
    }

    /// Completes a `program` that has its constraints and its sense.
    pub fn finish(
        &self,
        mut program: Program,
        objective: &Expression,
        text: &Text,
        notes: &mut Notes,
    ) -> Result<Program> {
        let sign = if program.maximize { -1.0 } else { 1.0 };
        program.linear = vec![0.0; self.all.len()];
        objective.linear.iter().for_each(|&(variable, weight)| program.linear[variable as usize] += sign * weight);
        program.terms = objective.products.iter().map(|&term| Term { weight: sign * term.weight, ..term }).collect();
        program.offset = sign * objective.constant;

        self.note_unused(text, notes);
        for variable in &self.all {
            program.labels.push(variable.name.into());
            program.bounds.push(variable.range().at(|| text.locate(variable.name))?);
            program.integrality.push(u8::from(variable.kind != Type::Real) + SEMI * u8::from(variable.is_semi));
        }
        Ok(program)
    }
}

impl Variable<'_> {
    /// Its bounds, which for an integer are whole.
    fn range(&self) -> Result<[f64; 2]> {
        let [lower, upper] = self.bounds;
        let [lower, upper] = match self.kind {
            Type::Real => [lower, upper],
            Type::Integer => [lower.ceil(), upper.floor()],
            Type::Binary => [lower.ceil().max(0.0), upper.floor().min(1.0)],
        };
        let value = if self.kind == Type::Real { "number" } else { "integer" };
        ensure!(lower <= upper, "no {value} lies within the bounds of the variable {}", quoted(self.name));
        ensure!(
            lower < NO_BOUND && upper > -NO_BOUND,
            "the variable {} must be able to lie within 1e15 of zero",
            quoted(self.name)
        );
        Ok([lower, upper])
    }
}
