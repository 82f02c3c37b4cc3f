//! A compound move of a whole block of variables, found by branch and bound while the rest stay as they are.
//!
//! Real variables need it, since their best values make several rows tight at once. The demon is the cutoff.

mod choice;
mod relaxation;
mod room;
mod simplex;

use super::block_moves::Blocks;
use super::current::Current;
use super::number::{greater, lesser};
use super::proposal::Proposal;
use super::reduced::Reduced;
use crate::random::{DefaultRng, below, happens};
use crate::workspace::{Cells, Plain, Workspace, words};
use choice::Choice;
use rand_core::Rng;
use relaxation::{weigh_costs, write_bounds, write_cells, write_costs, write_rows};
pub(super) use room::Room;
use simplex::{Column, FEASIBLE, Progress, Simplex, Unknown};

/// An integer may lie this far from a whole number.
const WHOLE: f64 = 1e-7;
/// The integers that are branched on: at first, at the least, and the factor by which their number adapts.
const FIRST_SIZE: f64 = 64.0;
const LEAST_SIZE: f64 = 4.0;
const GROWTH: f64 = 1.1;
/// The relaxation chooses them from up to two to this power times as many.
const MOST_DOUBLINGS: u32 = 3;
/// The pivots and branches that the tree may take. More would solve larger blocks, and fewer of them.
const TREE_STEPS: u32 = 1000;
/// Of 256 blocks, so many look only for a gain, which prunes more. The others may spend what the demon holds.
const STRICT: u32 = 192;

/// A split of an integer's range.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Branch {
    /// Its bounds before the split.
    whole: [f64; 2],
    unknown: u32,
    /// Not zero once the second part has been entered.
    is_second: u32,
}

#[allow(unsafe_code)]
// SAFETY: two doubles and two 32-bit integers.
unsafe impl Plain for Branch {}

#[derive(Default)]
pub(super) struct Block<'a> {
    choice: Choice<'a>,
    simplex: Simplex<'a>,
    /// The first `depth` lead to the present node.
    branches: &'a mut [Branch],
    depth: usize,
    is_at_root: bool,
    /// The changes of the best solution so far, if one `is_found`.
    changes: &'a mut [f64],
    is_found: bool,
    cutoff: f64,
    /// The lightest cost, and what a solution must gain on the last.
    lightest: f64,
    least_gain: f64,
    /// How many integers a tree has. It grows while trees get finished, and shrinks while they do not.
    size: f64,
    steps_left: u32,
}

impl<'a> Block<'a> {
    pub const fn words(variables: usize, rows: usize) -> usize {
        let room = Room::of(variables, rows);
        let tree = words::<Branch>(room.columns) + words::<f64>(room.columns);
        Choice::words(variables, rows, room) + Simplex::words(room) + tree
    }

    /// Fixes the integers that cannot change within the cutoff. If too many are left, it also fixes the dearest of those
    /// that the relaxation leaves as they are.
    #[inline(never)]
    fn narrow(&mut self, state: &Current<'_>, rng: &mut DefaultRng) {
        self.is_at_root = false;
        self.steps_left = TREE_STEPS;
        let is_integer = |unknown: usize| self.choice.is_integer(unknown, state);
        // A random factor from 1 to 4 on each reduced cost gives each tree other variables.
        let salt = rng.next_u32();
        let blurred = |Column { unknown, cost, .. }| {
            cost * f64::from((1 << 29) + 3 * ((unknown as u32 ^ salt).wrapping_mul(0x9e37_79b9) >> 3))
        };
        let integers = (0..self.choice.variables().len()).filter(|&unknown| is_integer(unknown)).count();
        let surplus = integers.saturating_sub(self.size as usize);

        // There is no solution yet, so its place can hold those costs of the integers that are left as they are.
        let costs = self.changes.part_mut(0, self.choice.variables().len());
        costs.fill(0.0);
        for column in
            self.simplex.columns().filter(|column| surplus > 0 && is_integer(column.unknown) && column.value == 0.0)
        {
            costs.put(column.unknown, blurred(column));
        }

        // Bisection finds the octave and the first bits of the cost beyond which that many lie.
        let mut limit = 0u64;
        for bit in (48..63).rev() {
            let trial = limit | 1 << bit;
            let beyond = costs.iter().filter(|cost| cost.to_bits() >= trial).count();
            limit |= u64::from(f64::from_bits(trial).is_finite() && beyond >= surplus) << bit;
        }
        let limit = f64::from_bits(limit);
        let room = self.cutoff - self.simplex.objective;
        self.simplex.work += 8 * self.simplex.width as u64;
        self.simplex.drop_columns(|column| {
            is_integer(column.unknown)
                && (column.cost > room || column.value == 0.0 && costs.at(column.unknown) >= limit)
        });
    }

    /// Splits the range of an integer that is not whole, and says so. If all are whole, it keeps the solution.
    #[inline(never)]
    fn branch(&mut self, state: &Current<'_>) -> bool {
        let mut most = (false, 0.0);
        let mut chosen = None;
        for row in 0..self.simplex.height {
            let unknown = self.simplex.basic.at(row) as usize;
            let Unknown { lower, upper, value } = self.simplex.unknowns.at(unknown);
            let below = value - libm::floor(value);
            if lesser(below, 1.0 - below) <= WHOLE || !self.choice.is_integer(unknown, state) {
                continue;
            }
            // A binary variable goes first, and then the one whose two branches both cost the most.
            let [down, up] = self.simplex.rates(row).map(|rate| lesser(rate, 1e30) + 1e-3 * self.least_gain);
            let [down, up] = [down * below, up * (1.0 - below)];
            let score = (upper - lower == 1.0, down * up);
            if score > most {
                most = score;
                chosen =
                    Some((unknown, if up < down { [libm::ceil(value), upper] } else { [lower, libm::floor(value)] }));
            }
        }

        let Some((unknown, part)) = chosen else {
            let unknowns = self.simplex.unknowns.part(0, self.choice.variables().len());
            self.changes.iter_mut().zip(unknowns).for_each(|(change, unknown)| *change = unknown.value);
            self.is_found = true;
            self.cutoff = self.simplex.objective - self.least_gain;
            return false;
        };
        let Unknown { lower, upper, .. } = self.simplex.unknowns.at(unknown);
        let Some(branch) = self.branches.get_mut(self.depth) else { return false };
        *branch = Branch { whole: [lower, upper], unknown: unknown as u32, is_second: 0 };
        self.depth += 1;
        self.simplex.set_bounds(unknown, part);
        true
    }

    /// Goes to the next node that is left, and says whether there was one.
    fn backtrack(&mut self) -> bool {
        while let Some(last) = self.depth.checked_sub(1) {
            let branch = self.branches.at(last);
            let [lower, upper] = branch.whole;
            if branch.is_second == 0 {
                let first = self.simplex.unknowns.at(branch.unknown);
                let second = if first.lower > lower { [lower, first.lower - 1.0] } else { [first.upper + 1.0, upper] };
                self.simplex.set_bounds(branch.unknown as usize, second);
                self.branches.put(last, Branch { is_second: 1, ..branch });
                return true;
            }
            self.simplex.set_bounds(branch.unknown as usize, branch.whole);
            self.depth = last;
        }
        false
    }
}

impl<'a> Blocks<'a, Reduced<'a>> for Block<'a> {
    const EXIST: bool = true;

    #[inline(never)]
    fn allot(&mut self, state: &Current<'a>, workspace: &mut Workspace<'a>) -> usize {
        let room = Room::of(state.values.len(), state.accounts.len());
        self.choice.allot(state, room, workspace);
        self.simplex.allot(room, workspace);
        self.branches = workspace.take(room.columns);
        self.changes = workspace.take(room.columns);
        self.size = FIRST_SIZE;
        room.columns
    }

    #[inline(never)]
    fn begin(&mut self, part: u8, state: &mut Current<'a>, free: &[u32], demon: f64, rng: &mut DefaultRng) -> bool {
        let (simplex, choice) = (&mut self.simplex, &mut self.choice);
        match part {
            0 => _ = choice.choose(state, free, (self.size as usize) << below(rng, MOST_DOUBLINGS + 1), rng),
            1 => write_bounds(simplex, choice, state),
            2 => write_rows(simplex, choice, state),
            3 => (self.lightest, self.least_gain) = weigh_costs(simplex, choice, state),
            4 => write_costs(simplex, choice, state, self.lightest, rng),
            _ => {
                write_cells(simplex, choice, state);
                self.cutoff = if happens(rng, STRICT) { -self.least_gain } else { demon + self.least_gain / 2.0 };
                self.depth = 0;
                self.is_at_root = true;
                self.is_found = false;
                self.steps_left = 100 + 5 * simplex.height as u32;
                return true;
            }
        }
        false
    }

    /// A step is one pivot or one branch.
    #[inline(never)]
    fn work(&mut self, state: &mut Current<'a>, rng: &mut DefaultRng) -> Option<bool> {
        let goes_on = match self.simplex.step(self.cutoff) {
            Progress::Busy => return None,
            Progress::Pivoted => true,
            Progress::Optimal if self.is_at_root => {
                self.narrow(state, rng);
                true
            }
            Progress::Optimal => self.branch(state) || self.backtrack(),
            Progress::Infeasible => self.backtrack(),
        };
        state.work += core::mem::take(&mut self.simplex.work);
        self.steps_left -= 1;
        let chosen = self.choice.variables().len() as f64;
        if !goes_on {
            self.size = greater(self.size, GROWTH * lesser(self.size, chosen));
        } else if self.steps_left == 0 {
            self.size = greater(lesser(self.size, chosen) / GROWTH, LEAST_SIZE);
        }
        Some(!goes_on || self.steps_left == 0)
    }

    #[inline(never)]
    fn propose(&mut self, state: &mut Current<'a>, proposal: &mut Proposal<'a>) {
        for (&index, &change) in self.choice.variables().iter().zip(&*self.changes).filter(|_| self.is_found) {
            let variable = state.model.variables.at(index);
            let old = state.values.at(index);
            let value =
                variable.clamp(if variable.is_integer() { old + libm::round(change) } else { tidied(old + change) });
            if value != old {
                proposal.push(state, index as usize, value);
            }
        }
    }
}

/// A value of four decimals, if it is so near to one that the rest must be rounding.
fn tidied(value: f64) -> f64 {
    let short = libm::round(value * 1e4) / 1e4;
    if (short - value).abs() < 4.0 * FEASIBLE { short } else { value }
}
