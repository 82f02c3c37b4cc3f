//! The times, the loads on board and the ranks along each route. They are worked out when they are next needed, and then say
//! in constant time whether a stop fits into a leg.

use super::needs::{Load, combine, fits};
use super::plan::{Plan, Route};
use super::shape::{Shape, only};
use super::span::Span;
use super::units::FORBIDDEN;
use crate::workspace::{Cells, Plain, Workspace, words};

/// The two parts of a route on either side of the leg that leaves a node.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Times {
    pub before: Span,
    pub after: Span,
}

/// The free capacity on the leg that leaves a node.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Rooms {
    pub here: Load,
    /// The least on any leg up to this one, and from this one on.
    pub before: Load,
    pub after: Load,
}

#[allow(unsafe_code)]
// SAFETY: integers of one size.
unsafe impl Plain for Times {}
#[allow(unsafe_code)]
// SAFETY: the same.
unsafe impl Plain for Rooms {}

pub(super) struct Timetable<'a> {
    pub times: &'a mut [Times],
    pub rooms: &'a mut [Rooms],
    /// A head has rank 0.
    pub ranks: &'a mut [u32],
}

impl<'a> Timetable<'a> {
    pub const fn words(shape: &Shape) -> usize {
        words::<Times>(only(shape.is_timed, shape.nodes()))
            + words::<Rooms>(only(shape.has_pickups, shape.nodes()))
            + words::<u32>(only(shape.rules > 0, shape.nodes()))
    }

    #[inline(always)]
    pub fn new(shape: &Shape, workspace: &mut Workspace<'a>) -> Self {
        Self {
            times: workspace.take(only(shape.is_timed, shape.nodes())),
            rooms: workspace.take(only(shape.has_pickups, shape.nodes())),
            ranks: workspace.take(only(shape.rules > 0, shape.nodes())),
        }
    }

    /// Without limits in time, every stretch is an empty one.
    #[inline(always)]
    pub fn times_at(&self, node: u32) -> Times {
        self.times.get(node as usize).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn refresh(&mut self, plan: &mut Plan<'_>, route: u32) {
        if !plan.freshen(route) {
            self.work_out(plan, route);
        }
    }

    #[inline(never)]
    fn work_out(&mut self, plan: &Plan<'_>, route: u32) {
        if !self.times.is_empty() {
            self.work_out_times(plan, route);
        }
        if !self.rooms.is_empty() {
            self.work_out_rooms(plan, route);
        }
        if !self.ranks.is_empty() {
            plan.stops_of(route).zip(1..).for_each(|(stop, rank)| self.ranks.put(stop, rank));
        }
    }

    /// It goes from both ends at once, since neither pass waits for the other.
    #[inline(always)]
    fn work_out_times(&mut self, plan: &Plan<'_>, route: u32) {
        let (own, calls) = (plan.type_of(route), &*plan.needs.calls);
        let (mut before, mut after) = (own.leaving, own.ending);
        let (mut front, mut back) = (plan.head(route), plan.previous(plan.head(route)));
        loop {
            self.times.get_mut(front as usize).into_iter().for_each(|times| times.before = before);
            self.times.get_mut(back as usize).into_iter().for_each(|times| times.after = after);
            if !plan.is_stop(back) {
                return;
            }
            let (ahead, behind) = (plan.nodes.at(front), plan.nodes.at(back));
            before = before.then(ahead.travel, &calls.at(ahead.next));
            after = calls.at(back).then(behind.travel, &after);
            (front, back) = (ahead.next, behind.previous);
        }
    }

    fn work_out_rooms(&mut self, plan: &Plan<'_>, route: u32) {
        let (head, mut here) = (plan.head(route), plan.routes.at(route).room);
        let mut before = here;
        self.rooms.put(head, Rooms { here, before, after: here });
        for stop in plan.stops_of(route) {
            here = combine(&here, &plan.needs.changes.at(stop), |room, change| room - change);
            before = combine(&before, &here, i64::min);
            self.rooms.put(stop, Rooms { here, before, after: here });
        }
        let (mut node, mut after) = (plan.previous(head), here);
        while plan.is_stop(node) {
            node = plan.previous(node);
            after = combine(&after, &self.rooms.at(node).here, i64::min);
            self.rooms.update(node, |rooms| Rooms { after, ..rooms });
        }
    }

    /// A stop at which a route breaks a limit, if it does. Where no one stop is to blame, it is the last.
    pub fn fault(&mut self, plan: &mut Plan<'_>, route: u32) -> Option<u32> {
        let (head, Route { size, room, .. }) = (plan.head(route), plan.routes.at(route));
        let (last, nothing) = (plan.previous(head), Load::default());
        if size == 0 {
            return None;
        } else if !fits(&nothing, &room) {
            return Some(last);
        } else if self.times.is_empty() && self.rooms.is_empty() && plan.totals.forbidden_legs == 0 {
            return None;
        }
        self.refresh(plan, route);
        let mut node = head;
        loop {
            let leg = plan.nodes.at(node);
            let is_late =
                self.times.get(node as usize).is_some_and(|times| match plan.needs.calls.get(leg.next as usize) {
                    Some(call) => !times.before.reaches(leg.travel, call),
                    None => times
                        .before
                        .join(leg.travel, &times.after)
                        .is_none_or(|all| all.duration() > plan.type_of(route).max_duration),
                });
            let is_overfull = self.rooms.get(leg.next as usize).is_some_and(|rooms| !fits(&nothing, &rooms.here));
            if is_late || is_overfull || leg.distance == FORBIDDEN {
                return Some(if node == last { last } else { leg.next });
            } else if node == last {
                return None;
            }
            node = leg.next;
        }
    }
}
