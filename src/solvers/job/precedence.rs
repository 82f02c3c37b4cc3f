//! The rules that put one item before another, listed by item.

use super::model::{Job, Visit};
use crate::Error;
use crate::workspace::{Cells, Workspace, words};

/// In [`Precedence::waiting`]: an item whose turn has not come yet.
const AHEAD: u32 = 1 << 31;

/// A list of other items for each item.
pub(super) struct Lists<'a> {
    starts: &'a mut [u32],
    items: &'a mut [u32],
}

impl<'a> Lists<'a> {
    /// Lists the second of each pair under the first.
    fn new(items: usize, pairs: impl Iterator<Item = [u32; 2]> + Clone, workspace: &mut Workspace<'a>) -> Self {
        let lists = Self { starts: workspace.take(items + 1), items: workspace.take(pairs.clone().count()) };
        pairs.clone().for_each(|[item, _]| lists.starts.update(item, |count| count + 1));
        let mut end = 0;
        for start in &mut *lists.starts {
            end += *start;
            *start = end;
        }
        for [item, other] in pairs {
            lists.starts.update(item, |end| end - 1);
            lists.items.put(lists.starts.at(item), other);
        }
        lists
    }

    #[inline(always)]
    pub fn of(&self, item: u32) -> &[u32] {
        self.items.part(self.starts.at(item) as usize, self.starts.at(item + 1) as usize)
    }
}

/// Only the rules within a group are listed. The order of the groups keeps the others.
pub(super) struct Precedence<'a> {
    pub earlier: Lists<'a>,
    pub later: Lists<'a>,
    /// Scratch: for how many others each item waits.
    waiting: &'a mut [u32],
}

impl<'a> Precedence<'a> {
    pub const fn words(items: usize, rules: usize) -> usize {
        3 * words::<u32>(items.saturating_add(1)) + 2 * words::<u32>(rules)
    }

    pub fn new(job: &Job<'_>, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        let (items, group) = (job.items.len(), |item: u32| job.items.at(item).group());
        Error::TooLarge.unless(job.precedence.len() < AHEAD as usize)?;
        Error::Index.unless(job.precedence.as_flattened().iter().all(|&item| (item as usize) < items))?;
        Error::GroupOrder.unless(job.precedence.iter().all(|&[first, then]| group(first) <= group(then)))?;

        let within = job.precedence.iter().copied().filter(|&[first, then]| group(first) == group(then));
        Ok(Self {
            earlier: Lists::new(items, within.clone().map(|[first, then]| [then, first]), workspace),
            later: Lists::new(items, within, workspace),
            waiting: workspace.take(items),
        })
    }

    /// Writes the `given` order to `lawful`, with each item that comes too early put off until its rules allow it.
    /// This is Kahn's topological sort, and fails only if the rules have a cycle.
    pub fn delay(&mut self, given: &[Visit], lawful: &mut [Visit]) -> Result<(), Error> {
        (0..given.len() as u32).for_each(|item| self.waiting.put(item, AHEAD | self.earlier.of(item).len() as u32));
        let (mut done, mut written) = (0usize, 0usize);
        for visit in given {
            let mut strike = |item: u32, amount: u32, lawful: &mut [Visit]| {
                self.waiting.update(item, |waiting| waiting - amount);
                if self.waiting.at(item) == 0 {
                    lawful.put(written, Visit { item, entry: 0 });
                    written += 1;
                }
                written
            };
            let mut ready = strike(visit.item, AHEAD, lawful);
            while done < ready {
                self.later.of(lawful.at(done).item).iter().for_each(|&item| ready = strike(item, 1, lawful));
                done += 1;
            }
        }
        given.iter().for_each(|visit| self.waiting.put(visit.item, visit.entry));
        lawful.iter_mut().for_each(|visit| visit.entry = self.waiting.at(visit.item));
        Error::Cycle.unless(written == given.len())
    }
}
