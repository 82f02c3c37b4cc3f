//! The weights of a machine, and which of them exist.

use super::MAX_UNITS;
use crate::fixed::divide;
use crate::solvers::spins::{MAX_FIELD, Model};
use crate::workspace::{Cells, Workspace, words};
use crate::{Error, Fixed};

/// Which pairs of units are linked.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Topology<'a> {
    /// Every visible unit to every hidden one, and no others.
    Restricted,
    /// Every pair.
    Full,
    /// The pairs that are not zero in this symmetric `units × units` table. The diagonal is ignored.
    Links(&'a [u8]),
}

/// Binary units, the visible ones first. A state has probability proportional to
/// `exp(Σ b_i x_i + Σ w_ij x_i x_j)`, each pair counting once.
pub struct Machine<'a> {
    /// Minus the weights and the biases, as the model minimises; 16 fractional bits.
    pub(super) couplings: &'a mut [i32],
    pub(super) fields: &'a mut [i32],
    pub(super) links: &'a mut [u8],
    pub(super) visible: usize,
    /// Whether no link lies within a layer.
    pub(super) restricted: bool,
}

impl<'a> Machine<'a> {
    /// The temperature, in the units of [`model`](Self::model), at which states have the machine's probabilities.
    pub const TEMPERATURE: Fixed = Fixed::from_int(1 << 16);

    /// The storage for this many units, visible and hidden together.
    pub const fn words(units: usize) -> usize {
        let cells = units.saturating_mul(units);
        words::<i32>(cells) + words::<i32>(units) + words::<u8>(cells)
    }

    /// A machine whose weights and biases are all zero.
    ///
    /// # Errors
    /// There is no visible unit or too many in all, the links are not a symmetric table of the right
    /// size, or the storage is short.
    pub fn new(visible: usize, hidden: usize, topology: Topology<'_>, storage: &'a mut [u64]) -> Result<Self, Error> {
        let units = visible.saturating_add(hidden);
        Error::TooLarge.unless(units <= MAX_UNITS)?;
        Error::Length
            .unless(visible > 0 && !matches!(topology, Topology::Links(table) if table.len() != units * units))?;
        let linked = |i: usize, j: usize| match topology {
            Topology::Restricted => (i < visible) != (j < visible),
            Topology::Full => true,
            Topology::Links(table) => table.at(i * units + j) != 0,
        };
        let mut storage = Workspace::new(storage, Self::words(units))?;
        let (couplings, fields, links) =
            (storage.take(units * units), storage.take(units), storage.take(units * units));
        let mut machine = Self { couplings, fields, links, visible, restricted: true };
        for (i, j) in pairs(units) {
            Error::Asymmetric.unless(linked(i, j) == linked(j, i))?;
            if linked(i, j) {
                machine.link(i, j);
            }
        }
        Ok(machine)
    }

    pub(super) fn link(&mut self, i: usize, j: usize) {
        let units = self.units();
        self.links.put(i * units + j, 1);
        self.links.put(j * units + i, 1);
        self.restricted &= (i < self.visible) != (j < self.visible);
    }

    /// The first unit after `i` that could be linked to it.
    pub(super) fn first_link(&self, i: usize) -> usize {
        if !self.restricted {
            i + 1
        } else if i < self.visible {
            self.visible
        } else {
            self.units()
        }
    }

    /// How many units are visible.
    pub fn visible(&self) -> usize {
        self.visible
    }

    /// How many units there are in all.
    pub fn units(&self) -> usize {
        self.fields.len()
    }

    /// The weight between two units, or the bias if they are the same; `None` if there is no such link.
    pub fn weight(&self, i: usize, j: usize) -> Option<Fixed> {
        let units = self.units();
        let exists = i.max(j) < units && (i == j || self.links.at(i * units + j) != 0);
        exists.then(|| Fixed(-i64::from(if i == j { self.fields.at(i) } else { self.couplings.at(i * units + j) })))
    }

    /// Sets the weight between two units, or the bias if they are the same.
    ///
    /// # Errors
    /// There is no such link, or `weight` is beyond `4096 / units`.
    pub fn set_weight(&mut self, i: usize, j: usize, weight: Fixed) -> Result<(), Error> {
        self.weight(i, j).ok_or(Error::Index)?;
        Error::Range.unless(weight.0.abs() <= self.limit().into())?;
        self.store(i, j, -weight.0 as i32);
        Ok(())
    }

    #[inline]
    pub(super) fn store(&mut self, i: usize, j: usize, coupling: i32) {
        let units = self.units();
        if i == j {
            return self.fields.put(i, coupling);
        }
        self.couplings.put(i * units + j, coupling);
        self.couplings.put(j * units + i, coupling);
    }

    /// The largest weight that keeps every local field in range.
    pub(super) fn limit(&self) -> i32 {
        divide(MAX_FIELD as u64, self.units() as u64) as i32
    }

    /// The machine as a QUBO, with energies times 2¹⁶.
    pub fn model(&self) -> Model<'_> {
        Model::layered(self.couplings, self.fields, if self.restricted { self.visible } else { 0 }, 16)
    }
}

/// Each `(i, j)` with `i < j < units`, row by row.
pub(super) fn pairs(units: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..units).flat_map(move |i| (i + 1..units).map(move |j| (i, j)))
}
