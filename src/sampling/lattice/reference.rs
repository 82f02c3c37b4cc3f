//! A sweep in plain code, 64 replicas at a time. Every vector kernel must give its bits. Firmware runs it
//! as it is, since a kernel's 512-bit temporaries would fill a small stack. It goes in short units of work.

use super::bits::Bits;
use super::grid::{Grid, REPLICAS};
use super::noise::DRAW_STEPS;
use crate::workspace::Cells;

const WORDS: usize = REPLICAS / 64;

/// The next random word of generator `word`, by xorshift128+.
fn next(noise: &mut [Bits], word: usize) -> u64 {
    let [old, new] = noise else { return 0 };
    let (first, second) = (old.at(word), new.at(word));
    let mixed = first ^ first << 23;
    old.put(word, second);
    new.put(word, mixed ^ mixed >> 18 ^ second ^ second >> 5);
    first.wrapping_add(second)
}

/// A sweep under way, or the time between two.
#[derive(Default)]
pub(super) struct Pass {
    /// How many sites it has visited, as rows and as places in the next row.
    y: usize,
    place: usize,
    /// It is zero between sweeps.
    until_redraw: u32,
    /// During a redraw, how many of [`DRAW_STEPS`] are done.
    drawn: Option<u8>,
    /// The low and the high bit of each replica's demon, and those of them that a redraw has yet to decide.
    bits: [Bits; 2],
    open: [Bits; 2],
    /// The replicas that may flip the next site.
    offered: Bits,
}

impl Pass {
    pub fn is_over(&self) -> bool {
        self.until_redraw == 0
    }

    /// Starts a sweep, whose first redraw comes after a random share of the usual sites.
    pub fn begin(&mut self, grid: &Grid<'_>, phase: u32) {
        (self.y, self.place, self.drawn) = (0, 0, Some(0));
        self.until_redraw = (((phase >> 16) * grid.redraw()) >> 16) + 1;
    }

    /// One unit of work: a part of a redraw, or a site.
    pub fn advance(&mut self, grid: &mut Grid<'_>) {
        let size = grid.size;
        if let Some(drawn) = self.drawn {
            self.drawn = self.draw(grid, drawn.into()).then_some(drawn + 1);
        } else {
            let before = |at: usize| if at == 0 { size - 1 } else { at - 1 };
            let after = |at: usize| if at + 1 == size { 0 } else { at + 1 };
            // The even sites of a row go first.
            let (x, y) = (if 2 * self.place < size { 2 * self.place } else { (2 * self.place - size) | 1 }, self.y);
            let neighbours = [before(y) * size + x, after(y) * size + x, y * size + before(x), y * size + after(x)];
            self.visit(grid.sites.as_flattened_mut(), y * size + x, &neighbours);
            self.place += 1;
            self.until_redraw -= 1;
            if self.until_redraw == 0 {
                (self.drawn, self.until_redraw) = (Some(0), grid.redraw());
            }
        }

        if self.place == size && self.drawn.is_none() {
            if self.until_redraw <= grid.redraw() / 2 {
                grid.count_demons(&self.bits[0]);
            }
            (self.y, self.place) = (self.y + 1, 0);
            if self.y == size {
                self.until_redraw = 0;
            }
        }
    }

    /// Takes the steps of one `part` of a redraw, and says whether another must follow.
    #[inline(never)]
    fn draw(&mut self, grid: &mut Grid<'_>, part: usize) -> bool {
        if part == 0 {
            self.bits.as_flattened_mut().fill(0);
            self.open.as_flattened_mut().fill(!0);
        }
        let first: u32 = DRAW_STEPS.iter().take(part).sum();
        for step in first..first + DRAW_STEPS.at(part) {
            for ((set, open), chance) in self.bits.iter_mut().zip(&mut self.open).zip(&grid.chances) {
                for word in 0..WORDS {
                    let decided = open.at(word) & next(grid.noise, word);
                    set.update(word, |set| if chance << step >> 31 == 1 { set | decided } else { set });
                    open.update(word, |open| open & !decided);
                }
            }
        }
        let goes_on = part + 1 < DRAW_STEPS.len() && self.open.as_flattened().iter().any(|&open| open != 0);
        if !goes_on {
            (0..WORDS).for_each(|word| self.offered.put(word, next(grid.noise, word)));
        }
        goes_on
    }

    /// With k unlike neighbours a flip costs 2 - k steps, so it passes if D + k is from 2 to 5.
    #[inline(never)]
    fn visit(&mut self, sites: &mut [u64], site: usize, neighbours: &[usize; 4]) {
        let [low, high] = &mut self.bits;
        for word in 0..WORDS {
            let spin = sites.at(site * WORDS + word);
            let (mut ones, mut twos, mut fours) = (low.at(word), high.at(word), 0);
            for neighbour in neighbours {
                let unlike = spin ^ sites.at(neighbour * WORDS + word);
                fours |= twos & ones & unlike;
                twos ^= ones & unlike;
                ones ^= unlike;
            }
            let passes = self.offered.at(word) & (twos ^ fours);
            low.update(word, |low| low & !passes | ones & passes);
            high.update(word, |high| high & !passes | fours & passes);
            sites.put(site * WORDS + word, spin ^ passes);
        }
        self.offered.fill(!0);
    }
}
