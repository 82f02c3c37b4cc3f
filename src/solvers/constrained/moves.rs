//! Building a move, one variable at a time.
//!
//! A *group* is a constraint that fixes how many of its binary variables are raised. Its members move in pairs, one up
//! and one down, which keeps it true. A move that overdraws another constraint is *repaired* by a partner from that
//! constraint. So dropping an item makes room for one in a knapsack; and in a permutation, where the partner's own
//! group takes the place that the move has left, a shift becomes a swap:
//!
//! ```text
//! group A    1 . .      . 1 .      . 1 .
//! group B    . 1 .      . 1 .      1 . .
//!            start      shift      repair
//! ```

use super::current::Current;
use super::rows::{Entry, Row};
use crate::Energy;
use crate::random::{DefaultRng, below};
use crate::workspace::{Cells, Plain, Workspace, words};
use rand_core::Rng;

/// The most variables that one move changes. More would mend longer chains, and seldom pay.
const MOST_STEPS: usize = 8;
/// The most members of a group that are looked through for the one that completes a swap.
const LONGEST_SCAN: usize = 256;
/// One in this many moves in a soft group changes its count.
const LONE_FLIPS: u32 = 8;
/// One in this many starts at a violated row. More would reach feasibility sooner, and explore less.
const FOCUSED: u32 = 8;

/// What a variable belongs to. Each is a row's index plus one, or zero for none.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Role {
    group: u32,
    /// Its first other row. Members of two groups that share one stand for the same place.
    place: u32,
}

#[allow(unsafe_code)]
// SAFETY: two 32-bit integers.
unsafe impl Plain for Role {}

/// What a move would do to the constraints.
pub(super) struct Effect {
    /// The change in what the search charges.
    pub charge: f64,
    /// How many would be violated.
    pub violated: u32,
    /// A row whose violation it would add to.
    pub overdrawn: Option<u32>,
}

#[derive(Default)]
pub(super) struct Moves<'a> {
    /// The variables that can change.
    pub free: &'a [u32],
    roles: &'a [Role],
    /// The move so far: each variable, and what is added to it.
    steps: heapless::Vec<(u32, i32), MOST_STEPS>,
    /// The first `listed` are the rows that it touches.
    touched: &'a mut [u32],
    listed: usize,
    /// The change in the objective, but for the products of two steps.
    pub linear: Energy,
    /// The most that those products take off it.
    pub doubt: Energy,
    /// The place that a group has last left.
    vacated: u32,
}

/// Makes groups of disjoint rows, those of one raised variable first.
#[inline(never)]
fn assign_roles(state: &Current<'_>, roles: &mut [Role]) {
    let rows = &state.rows;
    for is_one_hot in [true, false] {
        for (row, number) in rows.rows.iter().zip(1..) {
            let is_group = |[fewest, most]: [i64; 2]| fewest == most && (most == 1) == is_one_hot;
            let is_free = || rows.of(row).iter().all(|entry| roles.at(entry.index).group == 0);
            if rows.counts(row, state.bounds).is_some_and(is_group) && is_free() {
                rows.of(row).iter().for_each(|entry| roles.put(entry.index, Role { group: number, place: 0 }));
            }
        }
    }
    for (variable, role) in roles.iter_mut().enumerate() {
        role.place =
            rows.column(variable).iter().map(|entry| entry.index + 1).find(|&row| row != role.group).unwrap_or(0);
    }
}

/// The binary entries of a row that can move its sum in one direction.
#[inline(always)]
fn side<'s>(state: &'s Current<'_>, row: &Row, raises: bool) -> &'s [Entry] {
    let (first, end) = if raises { (row.raising, row.integers) } else { (row.first, row.raising) };
    state.rows.entries.part(first as usize, end as usize)
}

#[inline(always)]
fn pick<T: Copy>(choices: &[T], rng: &mut DefaultRng) -> Option<T> {
    choices.get(below(rng, choices.len() as u32) as usize).copied()
}

/// A step that keeps `value` within its bounds. Each power of two in size is as likely as any other, but for 1.
#[inline(always)]
fn random_step(value: i32, [lower, upper]: [i32; 2], rng: &mut DefaultRng) -> i32 {
    if upper - lower == 1 {
        return if value == lower { 1 } else { -1 };
    }
    let bits = rng.next_u32();
    let rises = value == lower || value < upper && bits & 1 == 1;
    let room = if rises { upper - value } else { value - lower };
    let octave = if bits & 6 == 0 { 0 } else { below(rng, 32 - room.leading_zeros()) };
    let size = ((1 << octave) + below(rng, 1 << octave)).min(room as u32) as i32;
    if rises { size } else { -size }
}

impl<'a> Moves<'a> {
    pub const fn words(variables: usize, constraints: usize) -> usize {
        words::<u32>(variables) + words::<Role>(variables) + words::<u32>(constraints)
    }

    #[inline(always)]
    pub fn new(state: &Current<'_>, workspace: &mut Workspace<'a>) -> Self {
        let variables = state.values.len();
        let (free, roles) = (workspace.take::<u32>(variables), workspace.take(variables));
        let movable = state.bounds.iter().zip(0..).filter(|([lower, upper], _)| lower < upper);
        let count = free.iter_mut().zip(movable).map(|(place, (_, variable))| *place = variable).count();
        assign_roles(state, roles);

        let touched = workspace.take(state.rows.rows.len());
        Self {
            free: free.part(0, count),
            roles,
            steps: heapless::Vec::new(),
            touched,
            listed: 0,
            linear: 0,
            doubt: 0,
            vacated: 0,
        }
    }

    /// Gives the free variables random values that keep the groups true.
    #[inline(never)]
    pub fn scatter(&self, state: &mut Current<'_>, rng: &mut DefaultRng) {
        for &variable in self.free {
            let Some(group) = self.roles.at(variable).group.checked_sub(1) else {
                let [lower, upper] = state.bounds.at(variable);
                let step = below(rng, upper.abs_diff(lower) + 1) as i32;
                if step != 0 {
                    state.shift(variable as usize, step);
                }
                continue;
            };
            let row = state.rows.rows.at(group);
            if row.violation(row.sum) > 0
                && let Some(entry) = pick(side(state, &row, row.sum < row.lower), rng)
            {
                state.shift(entry.index as usize, 1 - 2 * state.values.at(entry.index));
            }
        }
    }

    pub fn steps(&self) -> &[(u32, i32)] {
        &self.steps
    }

    /// Starts a move at a random variable, or at times with the repair of a violated row.
    #[inline(always)]
    pub fn begin(&mut self, state: &mut Current<'_>, rng: &mut DefaultRng) {
        for &row in self.touched.part(0, self.listed) {
            if let Some(row) = state.rows.rows.get_mut(row as usize) {
                row.pending = 0;
                row.is_listed = 0;
            }
        }
        self.steps.clear();
        self.listed = 0;
        self.linear = 0;
        self.doubt = 0;
        self.vacated = 0;

        if below(rng, FOCUSED) == 0
            && let Some(row) = pick(state.violated(), rng)
            && self.repair(state, row, rng)
        {
            return;
        }
        let variable = pick(self.free, rng).unwrap_or(0);
        let step = random_step(state.values.at(variable), state.bounds.at(variable), rng);
        self.push_with_partner(state, variable, step, rng);
    }

    /// Adds a step that lessens the violation of this row, and says whether it could.
    #[inline(always)]
    pub fn repair(&mut self, state: &mut Current<'_>, row: u32, rng: &mut DefaultRng) -> bool {
        let Some(row) = state.rows.rows.get(row as usize) else { return false };
        let sum = row.sum + row.pending;
        let (raises, integers) = (sum < row.lower, row.end - row.integers);
        let binaries = side(state, row, raises);
        let choice = below(rng, binaries.len() as u32 + integers) as usize;

        let (entry, size) = match binaries.get(choice) {
            Some(&entry) => (entry, 1),
            None if integers == 0 => return false,
            None => {
                let entry = state.rows.entries.at(row.integers as usize + choice - binaries.len());
                (entry, libm::ceil(row.violation(sum) as f64 / entry.coefficient.abs() as f64) as i32)
            }
        };
        let (value, [lower, upper]) = (state.values.at(entry.index), state.bounds.at(entry.index));
        let step = if raises == (entry.coefficient > 0) { size.min(upper - value) } else { -size.min(value - lower) };
        let is_possible = step != 0 && self.steps.len() + 2 <= MOST_STEPS && !self.moves(entry.index);
        is_possible && self.push_with_partner(state, entry.index, step, rng)
    }

    #[inline(always)]
    fn moves(&self, variable: u32) -> bool {
        self.steps.iter().any(|step| step.0 == variable)
    }

    /// Adds a step, and in a group the opposite one. It adds nothing, and says so, if that is in the move already.
    #[inline(always)]
    fn push_with_partner(&mut self, state: &mut Current<'_>, variable: u32, step: i32, rng: &mut DefaultRng) -> bool {
        let Some(partner) = self.partner(state, variable, step, rng) else {
            self.push(state, variable, step);
            return true;
        };
        if self.moves(partner) {
            return false;
        }
        // The raised one goes last, so that a row which it overfills is the one to be repaired.
        let (lowered, raised) = if step < 0 { (variable, partner) } else { (partner, variable) };
        self.push(state, lowered, -1);
        self.push(state, raised, 1);
        self.vacated = self.roles.at(lowered).place;
        true
    }

    /// The member of a variable's group that makes up for its `step`.
    #[inline(always)]
    fn partner(&self, state: &Current<'_>, variable: u32, step: i32, rng: &mut DefaultRng) -> Option<u32> {
        let group = state.rows.rows.get(self.roles.at(variable).group.checked_sub(1)? as usize)?;
        let is_alone = if group.is_hard() { group.sum != group.lower } else { below(rng, LONE_FLIPS) == 0 };
        if is_alone {
            return None;
        }
        let raises = (state.rows.entries.at(group.first).coefficient > 0) == (step < 0);
        let members = side(state, group, raises);
        let fills_place = |entry: &&Entry| self.roles.at(entry.index).place == self.vacated;
        let swap = members.iter().take(if step < 0 && self.vacated != 0 { LONGEST_SCAN } else { 0 }).find(fills_place);
        swap.copied().or_else(|| pick(members, rng)).map(|entry| entry.index)
    }

    #[inline(always)]
    fn push(&mut self, state: &mut Current<'_>, variable: u32, step: i32) {
        self.linear = self.linear.wrapping_add(state.delta(variable as usize, step));
        let heaviest = state.objective.heaviest;
        for &(other, other_step) in &self.steps {
            let size = (Energy::from(step) * Energy::from(other_step)).abs();
            self.doubt = self.doubt.saturating_add(size.saturating_mul(heaviest.at(variable).min(heaviest.at(other))));
        }
        _ = self.steps.push((variable, step));

        let (first, end) = state.rows.span(variable as usize);
        for entry in state.rows.columns.part(first, end) {
            let Some(row) = state.rows.rows.get_mut(entry.index as usize) else { continue };
            row.pending += entry.coefficient * i64::from(step);
            if row.is_listed == 0 {
                row.is_listed = 1;
                self.touched.put(self.listed, entry.index);
                self.listed += 1;
            }
        }
    }

    #[inline(always)]
    pub fn effect(&self, state: &Current<'_>) -> Effect {
        let mut effect = Effect { charge: 0.0, violated: state.standing.violated, overdrawn: None };
        for &index in self.touched.part(0, self.listed) {
            let Some(row) = state.rows.rows.get(index as usize) else { continue };
            let (before, after) = (row.violation(row.sum), row.violation(row.sum + row.pending));
            if before != after {
                effect.charge += row.charge(row.sum + row.pending) - row.charge(row.sum);
                effect.violated = effect.violated + u32::from(after > 0) - u32::from(before > 0);
                effect.overdrawn = if after > before { Some(index) } else { effect.overdrawn };
            }
        }
        effect
    }

    /// The change in the objective.
    #[inline]
    pub fn delta(&self, state: &Current<'_>) -> Energy {
        let mut delta = self.linear;
        for (at, &(i, step)) in self.steps.iter().enumerate().filter(|_| self.doubt != 0) {
            for &(j, other_step) in self.steps.part(0, at) {
                let product = Energy::from(step) * Energy::from(other_step);
                delta = delta.wrapping_add(product.wrapping_mul(state.objective.coupling(i as usize, j as usize)));
            }
        }
        delta
    }
}
