//! Removing clamped variables, and those with at most two neighbours, without losing an optimum.
//!
//! At its best a variable adds `min(0, field)` to the energy. With two neighbours that is a function
//! of two bits, which is always quadratic: it moves into their biases and one coupling between them.

use crate::solvers::spins::Model;
use crate::workspace::{Cells, Plain, Workspace, words};
use core::ops::Range;

/// In place of a degree: the variable has been removed, or is clamped and soon will be.
const GONE: u32 = u32::MAX;
pub(super) const CLAMPED: u32 = u32::MAX - 1;
/// Rows longer than this are not searched for a parallel coupling, which then stays a separate one.
const SHORT: u32 = 64;

/// One end of a coupling. A weight of zero marks a free place.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Link {
    pub to: u32,
    pub weight: i32,
    /// Where the other end is.
    twin: u32,
}

#[allow(unsafe_code)]
// SAFETY: three 32-bit integers.
unsafe impl Plain for Link {}

/// The model as biases and couplings of 0/1 variables. A removed variable keeps those that it had then.
#[derive(Default)]
pub(super) struct Reduction<'a> {
    starts: &'a mut [u32],
    links: &'a mut [Link],
    pub biases: &'a mut [i32],
    pub degrees: &'a mut [u32],
    /// The variables that were solved for, in order.
    solved: &'a mut [u32],
    count: usize,
}

impl<'a> Reduction<'a> {
    pub const fn words(variables: usize, entries: usize) -> usize {
        4 * words::<u32>(variables.saturating_add(1)) + words::<Link>(entries)
    }

    pub fn new(variables: usize, entries: usize, workspace: &mut Workspace<'a>) -> Self {
        let (starts, links) = (workspace.take(variables + 1), workspace.take(entries));
        Self {
            starts,
            links,
            biases: workspace.take(variables),
            degrees: workspace.take(variables),
            solved: workspace.take(variables),
            count: 0,
        }
    }

    pub fn remains(&self, variable: usize) -> bool {
        self.degrees.at(variable) != GONE
    }

    pub fn links(&self, variable: usize) -> impl Iterator<Item = Link> {
        self.links
            .part(self.starts.at(variable) as usize, self.starts.at(variable + 1) as usize)
            .iter()
            .copied()
            .filter(|link| link.weight != 0)
    }

    /// Copies the next `span` of `model`, without the variables marked [`CLAMPED`] at their `values`.
    pub fn load(&mut self, model: &Model<'_>, values: &[u8], span: Range<usize>) {
        // Rows ascend, so the twin of a link to an earlier variable is that one's next unmatched link.
        let (unmatched, mut end) = (&mut *self.solved, self.starts.at(span.start));
        for i in span {
            let (first, mut bias) = (end, model.bias(i));
            unmatched.put(i, first);
            if self.degrees.at(i) != CLAMPED {
                model.couplings(i).for_each(|(j, weight)| {
                    let weight = weight << model.shift();
                    if self.degrees.at(j) == CLAMPED {
                        bias += weight * i32::from(values.at(j));
                    } else if weight != 0 {
                        let twin = if j < i { unmatched.at(j) } else { 0 };
                        self.links.put(end, Link { to: j as u32, weight, twin });
                        if j < i {
                            self.links.update(twin, |link| Link { twin: end, ..link });
                            unmatched.put(j, twin + 1);
                            unmatched.put(i, end + 1);
                        }
                        end += 1;
                    }
                });
                self.degrees.put(i, end - first);
            }
            self.biases.put(i, bias);
            self.starts.put(i + 1, end);
        }
    }

    /// Removes the clamped variables, once all are loaded. If it `reduces`, it also solves for every one that has, or comes to
    /// have, at most two neighbours.
    pub fn settle(&mut self, reduces: bool) {
        self.degrees.iter_mut().filter(|degree| **degree == CLAMPED).for_each(|degree| *degree = GONE);
        if !reduces {
            return;
        }
        let mut queued = 0usize;
        for variable in 0..self.degrees.len() as u32 {
            if self.degrees.at(variable) <= 2 {
                self.solved.put(queued, variable);
                queued += 1;
            }
        }
        while self.count < queued {
            let variable = self.solved.at(self.count) as usize;
            self.count += 1;
            let mut ends = [Link::default(); 2];
            ends.iter_mut().zip(self.links(variable)).for_each(|(end, link)| *end = link);
            if ends[1].weight != 0 && ends[0].to == ends[1].to {
                // Two couplings to one neighbour: free the second, and let the first stand for both.
                self.set(ends[1].twin, 0);
                self.lose(ends[1].to, &mut queued);
            }
            let [first, second] = ends;
            let least = |field: i32| (self.biases.at(variable) + field).min(0);
            let [none, only_first, only_second, both] =
                [0, first.weight, second.weight, first.weight + second.weight].map(least);
            let coupling = both - only_first - only_second + none;
            self.degrees.put(variable, GONE);
            for (link, least) in
                [(first, only_first), (second, only_second)].into_iter().filter(|end| end.0.weight != 0)
            {
                self.biases.update(link.to, |bias| bias + least - none);
                self.set(link.twin, 0);
            }
            if second.weight != 0 && first.to == second.to {
                self.biases.update(first.to, |bias| bias + coupling);
                self.lose(first.to, &mut queued);
                continue;
            }
            let losses = if coupling == 0 { 1 } else { self.couple(first, second, coupling) };
            for link in ends.into_iter().filter(|link| link.weight != 0) {
                (0..losses).for_each(|_| self.lose(link.to, &mut queued));
            }
        }
    }

    fn set(&mut self, place: u32, weight: i32) {
        self.links.update(place, |link| Link { weight, ..link });
    }

    /// Takes one from a degree, and queues the variable when that makes it solvable.
    fn lose(&mut self, variable: u32, queued: &mut usize) {
        self.degrees.update(variable, |degree| degree - 1);
        if self.degrees.at(variable) == 2 {
            self.solved.put(*queued, variable);
            *queued += 1;
        }
    }

    /// Couples the far ends of two links whose twins are free. Returns the links that each end is left short of.
    fn couple(&mut self, a: Link, b: Link, weight: i32) -> u32 {
        let length = |link: Link| self.starts.at(link.to + 1) - self.starts.at(link.to);
        let (near, far) = if length(a) <= length(b) { (a, b) } else { (b, a) };
        let existing =
            if length(near) <= SHORT { self.links(near.to as usize).find(|link| link.to == far.to) } else { None };
        let Some(link) = existing else {
            self.links.put(a.twin, Link { to: b.to, weight, twin: b.twin });
            self.links.put(b.twin, Link { to: a.to, weight, twin: a.twin });
            return 0;
        };
        self.set(link.twin, link.weight + weight);
        self.set(self.links.at(link.twin).twin, link.weight + weight);
        1 + u32::from(link.weight + weight == 0)
    }

    /// Gives each solved variable its best value, once the others have theirs. In a tie it keeps the one that it has.
    pub fn complete(&self, values: &mut [u8]) {
        for &variable in self.solved.part(0, self.count).iter().rev() {
            let field =
                self.links(variable as usize).map(|link| link.weight * i32::from(values.at(link.to))).sum::<i32>();
            values.update(variable, |value| u8::from(self.biases.at(variable) + field < i32::from(value)));
        }
    }
}
