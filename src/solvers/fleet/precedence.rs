//! The rules of precedence, as lists of each stop's predecessors and successors.

use super::legs::NONE;
use super::plan::Plan;
use super::shape::{Shape, only};
use super::timetable::Timetable;
use crate::Error;
use crate::workspace::{Cells, Workspace, words};

/// Where the rules let a stop go.
#[derive(Clone, Copy)]
pub(super) struct Range {
    /// The route of the stops that it is tied to, or `NONE`.
    pub route: u32,
    /// It may follow the nodes from this one, or from the head if that is `NONE`.
    pub first: u32,
    /// It must come before this stop, unless that is `NONE`.
    pub limit: u32,
}

impl Range {
    /// Of two stops that no rule ties.
    pub const FREE: [Self; 2] = [Self { route: NONE, first: NONE, limit: NONE }; 2];
}

pub(super) struct Precedence<'a> {
    /// Where each list ends in `others`. A stop's predecessors are list `2 × stop`, and its successors the next.
    ends: &'a mut [u32],
    others: &'a mut [u32],
    queue: &'a mut [u32],
    is_queued: &'a mut [u8],
}

impl<'a> Precedence<'a> {
    pub const fn words(shape: &Shape) -> usize {
        let places = only(shape.rules > 0, shape.places);
        words::<u32>(2 * places) + words::<[u32; 2]>(shape.rules) + words::<u32>(places) + words::<u8>(places)
    }

    #[inline(always)]
    pub fn new(shape: &Shape, workspace: &mut Workspace<'a>) -> Self {
        let places = only(shape.rules > 0, shape.places);
        Self {
            ends: workspace.take(2 * places),
            others: workspace.take(2 * shape.rules),
            queue: workspace.take(places),
            is_queued: workspace.take(places),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.others.is_empty()
    }

    /// Lists the rules, among which the shipments count. It borrows the `counts`, one for each place, and leaves them zero.
    #[inline(never)]
    pub fn read(&mut self, plan: &Plan<'_>, counts: &mut [u32]) -> Result<(), Error> {
        let fleet = &plan.legs.gauge.fleet;
        if self.is_empty() {
            return Ok(());
        }
        let rules = || fleet.precedence.iter().chain(fleet.shipments).copied();
        let entries = || rules().flat_map(|[first, second]| [(2 * second, first), (2 * first + 1, second)]);
        rules().try_for_each(|rule| plan.needs.check_pair(rule))?;
        entries().for_each(|(list, _)| self.ends.update(list, |count| count + 1));
        let mut start = 0;
        for end in self.ends.iter_mut() {
            start += core::mem::replace(end, start);
        }
        for (list, other) in entries() {
            self.others.put(self.ends.at(list), other);
            self.ends.update(list, |end| end + 1);
        }

        // Kahn's algorithm: without a cycle, every stop comes to have no predecessor left.
        let mut queued = 0;
        for stop in 0..plan.places {
            counts.put(stop, list(self.ends, self.others, 2 * stop).len() as u32);
            self.queue.put(queued, stop);
            queued += usize::from(counts.at(stop) == 0);
        }
        let mut done = 0;
        while done < queued {
            for &successor in list(self.ends, self.others, 2 * self.queue.at(done) + 1) {
                counts.update(successor, |count| count - 1);
                if counts.at(successor) == 0 {
                    self.queue.put(queued, successor);
                    queued += 1;
                }
            }
            done += 1;
        }
        Error::Cycle.unless(queued == plan.places as usize)
    }

    /// The stops that come directly before or after this one.
    pub fn neighbours(&self, stop: u32) -> impl Iterator<Item = u32> {
        let lists = (2 * stop..2 * stop + 2).filter(|_| !self.is_empty());
        lists.flat_map(|at| list(self.ends, self.others, at)).copied()
    }

    /// Where a stop that is on no route may go; `None` if it is tied to two routes. It looks through the stops that are on
    /// no route either.
    #[inline]
    pub fn range(&mut self, stop: u32, plan: &mut Plan<'_>, timetable: &mut Timetable<'_>) -> Option<Range> {
        if self.is_empty() {
            return Some(Range::FREE[0]);
        }
        let (mut range, mut is_torn) = (Range::FREE[0], false);
        for side in 0..2 {
            let (mut done, mut queued, mut nearest) = (0usize, 1usize, NONE);
            self.queue.put(0usize, stop);
            while done < queued {
                for &other in list(self.ends, self.others, 2 * self.queue.at(done) + side) {
                    if plan.is_served(other) {
                        let route = plan.route_of(other);
                        is_torn |= range.route != NONE && range.route != route;
                        range.route = route;
                        timetable.refresh(plan, route);
                        if nearest == NONE || (timetable.ranks.at(other) > timetable.ranks.at(nearest)) == (side == 0) {
                            nearest = other;
                        }
                    } else if self.is_queued.at(other) == 0 {
                        self.is_queued.put(other, 1);
                        self.queue.put(queued, other);
                        queued += 1;
                    }
                }
                done += 1;
            }
            self.queue.part(0, queued).iter().for_each(|&other| self.is_queued.put(other, 0));
            *if side == 0 { &mut range.first } else { &mut range.limit } = nearest;
        }
        (!is_torn).then_some(range)
    }
}

fn list<'l>(ends: &[u32], others: &'l [u32], at: u32) -> &'l [u32] {
    others.part(if at == 0 { 0 } else { ends.at(at - 1) as usize }, ends.at(at) as usize)
}
