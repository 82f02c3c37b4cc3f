//! The discrete spaces, and their moves.

use super::mix::{Draw, Mix};
use crate::Error;
use crate::random::{DefaultRng, below};
use crate::workspace::{Cells, words};
use rand_core::Rng;

/// The most items in a space.
pub const MAX_ITEMS: usize = 1 << 24;

/// A finite set of states, each a list of integers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Space<'a> {
    /// The orders of this many items.
    Permutation(usize),
    /// One integer below each size.
    Choices(&'a [u32]),
    /// Of this many items, that many, in no particular order.
    Subset(usize, usize),
}

/// `fraction` of `count`.
#[inline(always)]
fn part(fraction: u32, count: u32) -> u32 {
    ((u64::from(fraction) * u64::from(count)) >> 32) as u32
}

/// A number below `count` that is not `at`; `None` if the one that was drawn is out of range.
#[inline]
fn other(at: u32, count: u32, fraction: u32, is_near: bool) -> Option<u32> {
    let drawn = if is_near {
        // Up to a sixth of the way, and mostly much less.
        let step = 1 + part(part(fraction << 1, fraction << 1), part(u32::MAX / 6, count));
        if fraction >> 31 == 0 { at.wrapping_add(step) } else { at.wrapping_sub(step) }
    } else {
        let drawn = part(fraction, count - 1);
        drawn + u32::from(drawn >= at)
    };
    (drawn < count).then_some(drawn)
}

impl Space<'_> {
    /// The workspace of a search.
    pub const fn words(&self) -> usize {
        3 * words::<u32>(self.items()) + words::<u32>(self.entries()) + Mix::WORDS
    }

    /// How many integers a state has.
    pub const fn entries(&self) -> usize {
        if let Self::Subset(_, chosen) = *self { chosen } else { self.items() }
    }

    /// The length of a state as the search holds it. That of a subset goes on with the items that are left out.
    pub(super) const fn items(&self) -> usize {
        match *self {
            Self::Permutation(items) | Self::Subset(items, _) => items,
            Self::Choices(sizes) => sizes.len(),
        }
    }

    /// # Errors
    /// It has too many items, or no state.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        Error::TooLarge.unless(self.items() <= MAX_ITEMS)?;
        Error::Range
            .unless(self.entries() <= self.items() && !matches!(self, Self::Choices(sizes) if sizes.contains(&0)))
    }

    /// Whether it has more than one state.
    pub(super) fn has_moves(&self) -> bool {
        match *self {
            Self::Permutation(items) => items > 1,
            Self::Choices(sizes) => sizes.iter().any(|&size| size > 1),
            Self::Subset(items, chosen) => 0 < chosen && chosen < items,
        }
    }

    pub(super) fn kinds(&self) -> usize {
        match self {
            Self::Permutation(_) => 8,
            Self::Choices(_) => 6,
            Self::Subset(..) => 1,
        }
    }

    /// Writes the `start`, or a random state. The `marks` are as many as the items, and zero.
    pub(super) fn place(
        &self,
        start: Option<&[u32]>,
        state: &mut [u32],
        marks: &mut [u32],
        rng: &mut DefaultRng,
    ) -> Result<(), Error> {
        Error::WarmStart.unless(start.is_none_or(|start| start.len() == self.entries()))?;
        let given = start.unwrap_or_default();
        state.copy_from(given);
        if let Self::Choices(sizes) = self {
            for (choice, &size) in state.iter_mut().zip(*sizes) {
                *choice = if start.is_some() { *choice } else { below(rng, size) };
                Error::WarmStart.unless(*choice < size)?;
            }
            return Ok(());
        }
        for &item in given {
            Error::WarmStart
                .unless(marks.get_mut(item as usize).is_some_and(|mark| core::mem::replace(mark, 1) == 0))?;
        }
        let (first, mut at) = (given.len() as u32, given.len() as u32);
        for item in (0..marks.len() as u32).filter(|&item| marks.at(item) == 0) {
            state.put(at, item);
            state.exchange(at, first + below(rng, at - first + 1));
            at += 1;
        }
        Ok(())
    }

    /// Makes a move in `next`, which is a copy of `current`, and lists the positions that it changed. Returns how many
    /// there are: none, if the move that was drawn does not exist. For a subset the second is that of the item that left.
    #[inline]
    pub(super) fn make(
        &self,
        draw: Draw,
        current: &[u32],
        next: &mut [u32],
        changed: &mut [u32],
        rng: &mut DefaultRng,
    ) -> usize {
        let (items, is_near) = (current.len() as u32, draw.kind & 1 == 1);
        let from = part(draw.from, self.entries() as u32);
        let mut count = 0;
        let mut set = |at: u32, value: u32| {
            next.put(at, value);
            changed.put(count, at);
            count += 1;
        };
        let partner = match *self {
            Self::Subset(_, chosen) => Some(chosen as u32 + part(draw.to, items - chosen as u32)),
            _ => other(from, items, draw.to, is_near),
        };
        match (*self, draw.kind >> 1, partner) {
            (Self::Choices(sizes), 0, _) => {
                other(current.at(from), sizes.at(from), draw.to, is_near)
                    .into_iter()
                    .for_each(|value| set(from, value));
            }
            (_, _, None) => {}
            (Self::Choices(sizes), shape, Some(to)) => {
                let mut redraw = |at: u32| other(current.at(at), sizes.at(at), rng.next_u32(), true);
                let values =
                    if shape == 1 { Some((current.at(to), current.at(from))) } else { redraw(from).zip(redraw(to)) };
                if let Some((first, second)) = values
                    && first != current.at(from)
                    && first < sizes.at(from)
                    && second < sizes.at(to)
                {
                    set(from, first);
                    set(to, second);
                }
            }
            (_, 0, Some(to)) => {
                set(from, current.at(to));
                set(to, current.at(from));
            }
            (_, 1, Some(to)) => {
                let (low, high) = (from.min(to), from.max(to));
                (low..high + 1).for_each(|at| set(at, current.at(low + high - at)));
            }
            // One item, or a block of two to four, goes to the other end of the stretch.
            (_, shape, Some(to)) => {
                let (low, length) = (from.min(to), from.abs_diff(to) + 1);
                let block = if shape == 2 { 1 } else { (2 + below(rng, 3)).min(length - 1) };
                let turn = if from < to { block } else { length - block };
                for step in 0..length {
                    set(low + step, current.at(low + step + turn - if step + turn < length { 0 } else { length }));
                }
            }
        }
        count
    }
}
