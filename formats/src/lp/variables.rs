//! The variables of an LP file: their names, types and bounds.

use crate::Text;
use crate::diagnostic::{Notes, Result, diagnostic, ensure, listed, quoted};
use demon_opt::constrained::{MAX_VALUE, Model, derive_bounds, derive_bounds_words};
use std::collections::HashMap;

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
    /// Whether the objective or a constraint has it.
    pub is_used: bool,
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
            self.all.push(Variable { name, kind: Type::Real, bounds: [0.0, f64::INFINITY], is_used: false });
            self.all.len() as u32 - 1
        })
    }

    /// Names those that are only declared, since each could be a slip.
    pub fn note_unused(&self, text: &Text, notes: &mut Notes) {
        let unused: Vec<&str> = self.all.iter().filter(|one| !one.is_used).map(|one| one.name).collect();
        if let Some(first) = unused.first() {
            notes.push(
                diagnostic!(at text.locate(first), "neither the objective nor a constraint has {}", listed(&unused)),
            );
        }
    }

    /// The whole numbers between which the file lets each variable lie. They may be infinite.
    pub fn stated_bounds(&self, text: &Text) -> Result<Vec<[f64; 2]>> {
        let of_one = |&Variable { name, kind, bounds: [lower, upper], .. }: &Variable<'_>| {
            let is_fixed = lower == upper && lower.fract() == 0.0;
            ensure!(
                kind != Type::Real || is_fixed,
                at text.locate(name), "the variable {} is real: only those under Binary or General are supported", quoted(name)
            );
            let [lower, upper] = if kind == Type::Binary { [lower.max(0.0), upper.min(1.0)] } else { [lower, upper] };
            ensure!(lower.ceil() <= upper.floor(), at text.locate(name), "no integer lies within the bounds of the variable {}", quoted(name));
            Ok([lower.ceil(), upper.floor()])
        };
        self.all.iter().map(of_one).collect()
    }

    /// The bounds within which to search: those `stated`, and where they are missing, those that the `model` implies.
    pub fn searched_bounds(&self, stated: &[[f64; 2]], model: &Model<'_>, text: &Text) -> Result<Vec<[i32; 2]>> {
        let is_open = |bounds: &[f64; 2]| bounds.iter().any(|bound| bound.abs() > f64::from(MAX_VALUE));
        let mut bounds = stated.to_vec();
        if bounds.iter().any(is_open) {
            derive_bounds(model, &mut bounds, &mut vec![0; derive_bounds_words(model)])
                .map_err(|error| diagnostic!("{error}"))?;
        }
        let closed = |(bounds, Variable { name, .. }): (&[f64; 2], &Variable<'_>)| {
            ensure!(
                !is_open(bounds),
                at text.locate(name), "the integer variable {} needs bounds within 1e9 of zero, and none follow from the constraints", quoted(name)
            );
            Ok(bounds.map(|bound| bound as i32))
        };
        bounds.iter().zip(&self.all).map(closed).collect()
    }
}
