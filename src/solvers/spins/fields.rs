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

    /// Checks `start`, and moves to it. Returns how many variables are free.
    pub fn start(&mut self, model: &Model<'_>, start: &Start<'_>) -> Result<usize, Error> {
        start.check(self.flags.len())?;
        let mut free = 0;
        self.set(model, |i| {
            let (value, is_clamped) = start.of(i);
            free += usize::from(!is_clamped);
            (value, is_clamped)
        });
        Ok(free)
    }

    /// Gives each variable the value, and the clamp, that `state` returns for it.
    #[inline]
    pub fn set(&mut self, model: &Model<'_>, mut state: impl FnMut(usize) -> (u8, bool)) {
        self.fields.iter_mut().enumerate().for_each(|(i, field)| *field = model.bias(i));
        for (i, flags) in self.flags.iter_mut().enumerate() {
            let (value, clamped) = state(i);
            *flags = value | if clamped { CLAMPED } else { 0 };
            if value == 1 {
                model.propagate(i, true, self.fields);
            }
        }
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
