//! One assignment with its local fields, so that pricing a flip is one read.

use super::{Model, Start};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error};

/// A bit beside each value, which is the lowest.
const CLAMPED: u8 = 2;

pub(crate) struct Spins<'a> {
    /// Each variable's value in bit 0. Bits above [`CLAMPED`] are the owner's.
    pub flags: &'a mut [u8],
    fields: &'a mut [i32],
}

impl<'a> Spins<'a> {
    pub const fn words(variables: usize) -> usize {
        words::<u8>(variables) + words::<i32>(variables)
    }

    #[inline(always)]
    pub fn new(variables: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { flags: workspace.take(variables), fields: workspace.take(variables) }
    }

    /// Checks `start`, and takes its values and clamps. Returns how many variables are free. Each has yet to [enter](Self::enter).
    pub fn start(&mut self, start: &Start<'_>) -> Result<usize, Error> {
        let mut free = self.flags.len();
        if start.warm_start.or(start.clamps).is_some() {
            start.check(free)?;
            for (i, flags) in self.flags.iter_mut().enumerate() {
                let (value, is_clamped) = start.of(i);
                *flags = value | if is_clamped { CLAMPED } else { 0 };
                free -= usize::from(is_clamped);
            }
        }
        Ok(free)
    }

    /// Adds what variable `i` gives to the local fields. Returns its part of the energy.
    #[inline(always)]
    pub fn enter(&mut self, model: &Model<'_>, i: usize) -> Energy {
        self.add_to_fields(model, i);
        model.terms_of(i, self.flags).into()
    }

    #[inline]
    fn add_to_fields(&mut self, model: &Model<'_>, i: usize) {
        self.fields.update(i, |field| field + model.bias(i));
        if self.flags.at(i) & 1 == 1 {
            model.propagate(i, true, self.fields);
        }
    }

    /// Moves to `values`, all free.
    #[inline]
    pub fn set(&mut self, model: &Model<'_>, values: &[u8]) {
        self.flags.copy_from(values);
        self.fields.fill(0);
        (0..self.flags.len()).for_each(|i| self.add_to_fields(model, i));
    }

    #[inline(always)]
    pub fn is_free(&self, i: usize) -> bool {
        self.flags.at(i) & CLAMPED == 0
    }

    #[inline(always)]
    pub fn delta(&self, i: usize) -> Energy {
        let sign = -i32::from(self.flags.at(i) & 1);
        ((self.fields.at(i) ^ sign) - sign).into()
    }

    #[inline]
    pub fn flip(&mut self, model: &Model<'_>, i: usize) {
        self.flags.update(i, |flags| flags ^ 1);
        model.propagate(i, self.flags.at(i) & 1 == 1, self.fields);
    }

    /// Writes bit `bit` of each variable's flags.
    pub fn write(&self, bit: u32, values: &mut [u8]) -> Result<(), Error> {
        Error::Length.unless(values.len() == self.flags.len())?;
        values.iter_mut().zip(&*self.flags).for_each(|(value, flags)| *value = flags >> bit & 1);
        Ok(())
    }
}
