//! Leaving out the variables that no term names, so that memory follows what a model holds and not what it declares.

use crate::{Error, FoundSpins};
use demon_opt::quadratic::{Start, Term, Terms};

/// A model is compacted if it surely has this many such variables.
const MANY: usize = 1 << 12;
/// The first few stay, named or not. That allows for as many distinct solutions as can be asked for.
const KEPT: u32 = 16;

pub(super) struct Compaction {
    /// The variables that stay, in order.
    kept: Vec<u32>,
    /// The values that all have at the start.
    values: Vec<u8>,
}

impl Compaction {
    /// There is none unless it is worthwhile.
    pub fn of(terms: &Terms<'_>, start: &Start<'_>) -> Result<Option<Self>, Error> {
        if terms.variables() < 2 * terms.as_slice().len() + MANY {
            return Ok(None);
        }
        start.check(terms.variables())?;
        let mut kept: Vec<u32> = terms.as_slice().iter().flat_map(|term| [term.i, term.j]).chain(0..KEPT).collect();
        kept.sort_unstable();
        kept.dedup();
        let values = match (start.warm_start, start.clamps) {
            (Some(values), _) => values.to_vec(),
            (None, Some(clamps)) => clamps.iter().map(|&clamp| u8::from(clamp == 1)).collect(),
            (None, None) => vec![0; terms.variables()],
        };
        Ok(Some(Self { kept, values }))
    }

    /// How many variables stay.
    pub fn variables(&self) -> usize {
        self.kept.len()
    }

    /// The `terms` in those.
    pub fn renumber(&self, terms: &[Term]) -> Vec<Term> {
        let place = |variable: u32| self.kept.partition_point(|&kept| kept < variable) as u32;
        terms.iter().map(|&term| Term { i: place(term.i), j: place(term.j), ..term }).collect()
    }

    /// Their values, out of `all`.
    pub fn gather(&self, all: &[u8]) -> Vec<u8> {
        self.kept.iter().map(|&variable| all[variable as usize]).collect()
    }

    /// Gives solutions in those variables all the others.
    pub fn expand(&self, mut found: FoundSpins) -> FoundSpins {
        for solution in &mut found.solutions {
            let own = std::mem::replace(&mut solution.values, self.values.clone());
            self.kept.iter().zip(own).for_each(|(&variable, value)| solution.values[variable as usize] = value);
        }
        found
    }
}
