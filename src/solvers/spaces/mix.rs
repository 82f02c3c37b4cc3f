//! Learning which kinds of move pay. As Hustin proposed, a kind earns the sizes of its accepted changes, up or down.

use crate::fixed::{halve, log2};
use crate::random::{DefaultRng, below};
use crate::workspace::{Cells, Plain, Workspace, words};
use rand_core::Rng;

const MOST_KINDS: usize = 8;
/// The shares are set anew after this many trials, and an eighth of what was learned is forgotten.
const PERIOD: u8 = 160;
/// The weight of the kind that earns the most for a trial. The others' go by the fourth power of their earnings.
const FULL_WEIGHT: i64 = 1 << 12;
/// Every kind has this much more, so that it can come back.
const LEAST_WEIGHT: u32 = 24;
/// The steps of Roberts's low-discrepancy sequence in two dimensions. Unlike random draws, it tries nearly every move
/// of a kind before it repeats one.
const STEPS: [u32; 2] = [3_242_174_889, 2_447_445_413];

/// Which move to make. Each kind has a form that reaches anywhere, and one that stays near.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    pub kind: usize,
    /// Where it starts, and where it goes, as fractions.
    pub from: u32,
    pub to: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Kind {
    earned: u64,
    cursor: [u32; 2],
    tried: u32,
    /// The sum of its weight and those before it.
    bound: u32,
}

#[allow(unsafe_code)]
// SAFETY: integers, with no padding between or after them.
unsafe impl Plain for Kind {}

pub(super) struct Mix<'a> {
    kinds: &'a mut [Kind],
    total: u32,
    last: usize,
    until_review: u8,
}

impl<'a> Mix<'a> {
    pub const WORDS: usize = words::<Kind>(MOST_KINDS);

    #[inline(always)]
    pub fn new(count: usize, rng: &mut DefaultRng, workspace: &mut Workspace<'a>) -> Self {
        let kinds = workspace.take::<Kind>(MOST_KINDS);
        kinds.iter_mut().for_each(|kind| kind.cursor = [rng.next_u32(), rng.next_u32()]);
        let mut mix = Self { kinds: kinds.part_mut(0, count), total: 0, last: 0, until_review: 0 };
        mix.review();
        mix
    }

    #[inline]
    pub fn draw(&mut self, rng: &mut DefaultRng) -> Draw {
        let drawn = below(rng, self.total);
        self.last = self.kinds.iter().filter(|kind| kind.bound <= drawn).count();
        let [from, to] = self.kinds.at(self.last).cursor;
        let (from, to) = (from.wrapping_add(STEPS[0]), to.wrapping_add(STEPS[1]));
        self.kinds.update(self.last, |kind| Kind { cursor: [from, to], ..kind });
        Draw { kind: self.last, from, to }
    }

    /// Books a trial of the kind that was drawn last.
    #[inline]
    pub fn credit(&mut self, earned: u64) {
        self.kinds.update(self.last, |kind| Kind { earned: kind.earned + earned, tried: kind.tried + 1, ..kind });
        self.until_review -= 1;
        if self.until_review == 0 {
            self.review();
        }
    }

    #[inline(never)]
    fn review(&mut self) {
        // For now each bound holds the logarithm of the earnings for a trial.
        let mut most = 0;
        for kind in self.kinds.iter_mut() {
            kind.bound = log2(kind.earned) + (32 << 16) - log2(kind.tried.into());
            most = most.max(kind.bound);
            kind.earned -= kind.earned >> 3;
            kind.tried -= kind.tried >> 3;
        }
        self.total = 0;
        for kind in self.kinds.iter_mut() {
            self.total += LEAST_WEIGHT + halve(FULL_WEIGHT, 4 * (most - kind.bound)) as u32;
            kind.bound = self.total;
        }
        self.until_review = PERIOD;
    }
}
