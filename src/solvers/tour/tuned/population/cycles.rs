//! AB-cycles: the edges in which parents A and B differ, split into cycles that take them by turns.
//!
//! Everything here is named by its *position* in A, so that A's edges need no table: they join neighbouring positions.

use super::members::{Short, VACANT};
use crate::random::below;
use crate::workspace::{Cells, Workspace, words};
use rand_core::Rng;

/// Bits for the edges of A at a position.
const DOWN: u8 = 1;
const UP: u8 = 2;
const UNSEEN: u32 = u32::MAX;

pub(super) struct Cycles<'a> {
    /// For each position, the edges of A that B lacks, and the far ends of those of B that A lacks.
    /// Both are used up by the walk.
    own: &'a mut [u8],
    rivals: &'a mut [[Short; 2]],
    /// The positions that may have some left.
    open: &'a mut [Short],
    open_count: usize,
    /// A random walk that leaves its even places by an edge of A, and its odd ones by an edge of B.
    path: &'a mut [Short],
    walked: usize,
    /// For each position, its even place and its odd place on that walk.
    places: &'a mut [[u32; 2]],
    /// How many edges of A are not in B.
    pub distance: usize,
}

impl<'a> Cycles<'a> {
    pub const fn words(nodes: usize) -> usize {
        let walk = words::<[Short; 2]>(nodes + 1) + words::<[u32; 2]>(nodes);
        words::<Short>(nodes) + words::<u8>(nodes) + words::<[Short; 2]>(nodes) + walk
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        Self {
            own: workspace.take(nodes),
            rivals: workspace.take(nodes),
            open: workspace.take(nodes),
            open_count: 0,
            path: workspace.take(2 * nodes + 2),
            walked: 0,
            places: workspace.take(nodes),
            distance: 0,
        }
    }

    /// Finds where the order `b` differs from A, which has its nodes at these `positions`.
    pub fn compare(&mut self, positions: &[Short], b: &[Short]) {
        self.open_count = 0;
        self.walked = 0;
        self.distance = 0;
        let [.., before_last, last] = *b else { return };

        let (mut previous, mut here) = (positions.at(before_last), positions.at(last));
        let mut was_shared = previous.abs_diff(here) == 1;
        for &node in b {
            let next = positions.at(node);
            let is_shared = here.abs_diff(next) == 1;
            if !(is_shared & was_shared) {
                self.note(here, [previous, next]);
            }
            previous = here;
            here = next;
            was_shared = is_shared;
        }
        self.distance /= 2;
    }

    /// Records that B joins the position `here` to these two.
    #[inline(always)]
    fn note(&mut self, here: Short, neighbours: [Short; 2]) {
        let mut own = DOWN | UP;
        let mut rivals = [VACANT; 2];
        for other in neighbours {
            if other == self.beside(here, UP) {
                own &= !UP;
            } else if other == self.beside(here, DOWN) {
                own &= !DOWN;
            } else {
                rivals = [other, rivals[0]];
                self.distance += 1;
            }
        }
        self.own.put(here, own);
        self.rivals.put(here, rivals);
        self.places.put(here, [UNSEEN; 2]);
        self.open.put(self.open_count, here);
        self.open_count += 1;
    }

    #[inline(always)]
    fn beside(&self, position: Short, side: u8) -> Short {
        let last = (self.own.len() - 1) as Short;
        match side {
            UP if position == last => 0,
            UP => position + 1,
            _ => position.checked_sub(1).unwrap_or(last),
        }
    }

    /// Walks on until a cycle closes. The edges from its even places to the next are A's, and the others B's.
    pub fn next(&mut self, rng: &mut impl Rng) -> Option<&[Short]> {
        if self.walked == 0 || self.walked == 1 && self.own.at(self.path.at(0usize)) == 0 {
            self.restart(rng)?;
        }
        loop {
            let place = self.walked;
            let here = self.path.at(place - 1);
            let next = if place & 1 == 1 { self.follow_a(here, rng) } else { self.follow_b(here, rng) };
            self.path.put(place, next);

            let earlier = self.places.at(next).at(place & 1);
            if earlier == UNSEEN {
                self.mark(place, place as u32);
                self.walked += 1;
                continue;
            }
            let first = earlier as usize;
            (first + 1..place).for_each(|place| self.mark(place, UNSEEN));
            self.walked = first + 1;
            return Some(self.path.part(first + (first & 1), place + (first & 1)));
        }
    }

    #[inline(always)]
    fn mark(&mut self, place: usize, value: u32) {
        if let Some(places) = self.places.get_mut(usize::from(self.path.at(place))) {
            places.put(place & 1, value);
        }
    }

    /// Starts a walk at a random position that has edges left.
    fn restart(&mut self, rng: &mut impl Rng) -> Option<()> {
        while self.open_count > 0 {
            let index = below(rng, self.open_count as u32);
            let position = self.open.at(index);
            if self.own.at(position) != 0 {
                self.path.put(0usize, position);
                self.mark(0, 0);
                self.walked = 1;
                return Some(());
            }
            self.open_count -= 1;
            self.open.put(index, self.open.at(self.open_count));
        }
        None
    }

    #[inline(always)]
    fn follow_a(&mut self, here: Short, rng: &mut impl Rng) -> Short {
        let own = self.own.at(here);
        let side = if own == DOWN | UP { DOWN << (rng.next_u32() >> 31) } else { own };
        let next = self.beside(here, side);
        self.own.put(here, own & !side);
        self.own.update(next, |own| own & side);
        next
    }

    #[inline(always)]
    fn follow_b(&mut self, here: Short, rng: &mut impl Rng) -> Short {
        let [first, second] = self.rivals.at(here);
        let [next, left] =
            if second != VACANT && rng.next_u32() >> 31 == 1 { [second, first] } else { [first, second] };
        self.rivals.put(here, [left, VACANT]);
        self.rivals.update(next, |[first, second]| [if first == here { second } else { first }, VACANT]);
        next
    }
}
