//! Choosing a block: variables that share rows, found by walking outwards from one.

use super::super::chain::{pick, round_from};
use super::super::current::Current;
use super::super::reduced::Slot;
use super::room::Room;
use crate::random::{DefaultRng, below, happens};
use crate::workspace::{Cells, Workspace, words};

/// A walk ends after this many fresh starts in a row that add nothing.
const IDLE_STARTS: u32 = 4;
/// The rows that it looks at for a tight one, which matters more than one with slack.
const TRIES: u32 = 3;
/// Of 256 walks, so many prefer cheap variables.
const THRIFTY: u32 = 160;

/// How a walk goes. Each is drawn at random, so that blocks have many shapes.
struct Shape {
    /// The most variables that it takes from a row: integers at their lower bounds, raised binary ones, and the rest.
    quotas: [u32; 3],
    /// It goes on from one of this many rows, of those that have waited longest.
    window: usize,
    /// Whether it looks near the start of each row, where the cheapest variables are.
    is_thrifty: bool,
}

impl Shape {
    fn random(rng: &mut DefaultRng) -> Self {
        let is_thrifty = happens(rng, THRIFTY);
        let mut power_below = |limit: u32| 1u32 << below(rng, limit);
        Self {
            quotas: [power_below(3), power_below(6), 2 * power_below(6)],
            window: power_below(6) as usize,
            is_thrifty,
        }
    }
}

/// The sides of a row that a block may violate at a price, as the sign that takes a violation off the sum.
pub(super) fn elastic_sides(state: &Current<'_>, index: usize) -> impl Iterator<Item = f64> + use<> {
    let account = state.accounts.at(index);
    let is_elastic = |rises: bool| account.room(rises) < 0.0 || account.is_soft() && account.room(rises).is_finite();
    is_elastic(false).then_some(1.0).into_iter().chain(is_elastic(true).then_some(-1.0))
}

#[derive(Default)]
pub(super) struct Choice<'a> {
    room: Room,
    /// The first `count` are chosen, and are marked.
    variables: &'a mut [u32],
    count: usize,
    marks: &'a mut [u8],
    /// How many of them are integers.
    integers: usize,
    /// The first `reached` are the rows that have a chosen variable, and are marked.
    frontier: &'a mut [u32],
    reached: usize,
    row_marks: &'a mut [u8],
    /// The first `height` are the rows that need a place in the tableau. Any other only bounds its one variable.
    pub shared: &'a mut [u32],
    pub places: &'a mut [Slot],
    pub height: usize,
    /// How many columns let rows be violated.
    pub elastic: usize,
}

impl<'a> Choice<'a> {
    pub const fn words(variables: usize, rows: usize, room: Room) -> usize {
        let by_row = 2 * words::<u32>(rows) + words::<u8>(rows) + words::<u32>(room.rows);
        words::<u32>(room.columns) + words::<u8>(variables) + by_row
    }

    pub fn allot(&mut self, state: &Current<'_>, room: Room, workspace: &mut Workspace<'a>) {
        self.room = room;
        self.variables = workspace.take(room.columns);
        self.marks = workspace.take(state.values.len());
        self.frontier = workspace.take(state.accounts.len());
        self.row_marks = workspace.take(state.accounts.len());
        self.shared = workspace.take(room.rows);
        self.places = workspace.take(state.accounts.len());
    }

    pub fn variables(&self) -> &[u32] {
        self.variables.part(0, self.count)
    }

    /// Whether an unknown of the tableau stands for an integer.
    pub fn is_integer(&self, unknown: usize, state: &Current<'_>) -> bool {
        self.variables().get(unknown).is_some_and(|&index| state.model.variables.at(index).is_integer())
    }

    /// Chooses about this many `integers` and the real variables among them, or fewer if there is no room.
    #[inline(never)]
    pub fn choose(
        &mut self,
        state: &mut Current<'_>,
        free: &[u32],
        integers: usize,
        rng: &mut DefaultRng,
    ) -> Option<()> {
        self.variables.part(0, self.count).iter().for_each(|&variable| self.marks.put(variable, 0));
        for &row in self.frontier.part(0, self.reached) {
            self.row_marks.put(row, 0);
            self.places.put(row, Slot::NONE);
        }
        [self.count, self.integers, self.reached, self.height, self.elastic] = [0; 5];

        let shape = Shape::random(rng);
        let mut done = 0;
        let mut idle = 0;
        while self.integers < integers && idle < IDLE_STARTS {
            let before = self.count;
            if done < self.reached {
                self.frontier.exchange(done, self.next_row(state, done, &shape, rng));
                self.take_from(state, self.frontier.at(done), &shape, rng)?;
                done += 1;
            } else if let Some(row) = pick(state.violated(), rng).filter(|&row| self.row_marks.at(row) == 0) {
                self.take_from(state, row, &shape, rng)?;
                idle += 1;
            } else {
                // Start another patch, and go round the same rows again.
                let variable =
                    round_from(free, below(rng, free.len() as u32)).find(|&&variable| self.is_left(state, variable))?;
                self.add(state, *variable)?;
                done = 0;
            }
            idle = if self.count > before { 0 } else { idle };
        }
        Some(())
    }

    /// Its place in the frontier, of which the first `done` have had their turns.
    fn next_row(&self, state: &Current<'_>, done: usize, shape: &Shape, rng: &mut DefaultRng) -> usize {
        let mut at = done;
        for _ in 0..TRIES {
            at = done + below(rng, (self.reached - done).min(shape.window) as u32) as usize;
            let row = state.model.rows.at(self.frontier.at(at));
            if row.excess(state.accounts.at(self.frontier.at(at)).sum) >= -row.tolerance {
                break;
            }
        }
        at
    }

    /// `None` if there is no more room.
    fn take_from(&mut self, state: &mut Current<'_>, row: u32, shape: &Shape, rng: &mut DefaultRng) -> Option<()> {
        let model = state.model;
        let entries = model.of(&model.rows.at(row));
        state.work += 8 + entries.len() as u64;
        let mut quotas = shape.quotas;
        let start = below(rng, entries.len() as u32) >> if shape.is_thrifty { 3 + below(rng, 6) } else { 0 };
        for entry in round_from(entries, start) {
            let variable = model.variables.at(entry.index);
            let is_idle = variable.is_integer() && state.values.at(entry.index) == variable.lower;
            let class = if is_idle { 0usize } else { 1 + usize::from(!variable.is_binary()) };
            if quotas.at(class) > 0 && self.is_left(state, entry.index) {
                quotas.update(class, |quota| quota - 1);
                self.add(state, entry.index)?;
            }
        }
        Some(())
    }

    /// A variable of a product is left to the chains.
    fn is_left(&self, state: &Current<'_>, variable: u32) -> bool {
        self.marks.at(variable) == 0 && !state.model.variables.at(variable).is_quadratic()
    }

    /// If one more variable in this row would give it a place in the tableau, how many elastic columns it needs.
    fn needs(&self, state: &Current<'_>, row: u32) -> Option<usize> {
        let columns = elastic_sides(state, row as usize).count();
        (self.places.at(row) == Slot::NONE && (self.row_marks.at(row) > 0 || columns > 0)).then_some(columns)
    }

    /// `None` if there is no room for it.
    fn add(&mut self, state: &mut Current<'_>, variable: u32) -> Option<()> {
        let column = state.model.column(variable as usize);
        state.work += 16 + 6 * column.len() as u64;
        let mut height = self.height;
        let mut width = self.count + 1 + self.elastic;
        for columns in column.iter().filter_map(|entry| self.needs(state, entry.index)) {
            height += 1;
            width += columns;
        }
        (width <= self.room.columns && height <= self.room.rows && width * height <= self.room.cells).then_some(())?;

        for entry in column {
            if let Some(columns) = self.needs(state, entry.index) {
                self.places.put(entry.index, Slot::of(self.height));
                self.shared.put(self.height, entry.index);
                self.height += 1;
                self.elastic += columns;
            }
            if self.row_marks.at(entry.index) == 0 {
                self.row_marks.put(entry.index, 1);
                self.frontier.put(self.reached, entry.index);
                self.reached += 1;
            }
        }
        self.marks.put(variable, 1);
        self.variables.put(self.count, variable);
        self.count += 1;
        self.integers += usize::from(state.model.variables.at(variable).is_integer());
        Some(())
    }
}
