//! A sweep in plain code, 64 replicas at a time. Every vector kernel must give its bits. Firmware runs it
//! as it is, since a kernel's 512-bit temporaries would fill a small stack.

use super::bits::Bits;
use super::grid::{Grid, REDRAW, REPLICAS};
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

struct Demons {
    /// The low and the high bit of each replica's demon.
    bits: [Bits; 2],
    /// The replicas that may flip the next site.
    offered: Bits,
}

impl Demons {
    #[inline(never)]
    fn redraw(&mut self, noise: &mut [Bits], mut chances: [u32; 2]) {
        let mut open = [[!0u64; WORDS]; 2];
        self.bits.as_flattened_mut().fill(0);
        for steps in DRAW_STEPS {
            for _ in 0..steps {
                for ((set, open), chance) in self.bits.iter_mut().zip(&mut open).zip(&mut chances) {
                    for word in 0..WORDS {
                        let decided = open.at(word) & next(noise, word);
                        set.update(word, |set| if *chance >> 31 == 1 { set | decided } else { set });
                        open.update(word, |open| open & !decided);
                    }
                    *chance <<= 1;
                }
            }
            if open.as_flattened().iter().all(|&open| open == 0) {
                break;
            }
        }
        (0..WORDS).for_each(|word| self.offered.put(word, next(noise, word)));
    }

    /// With k unlike neighbours a flip costs 2 - k steps, so it passes if D + k is from 2 to 5.
    #[inline(never)]
    fn visit(&mut self, sites: &mut [u64], site: usize, neighbours: [usize; 4]) {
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

pub(super) fn sweep(grid: &mut Grid<'_>, phase: u32) {
    let size = grid.size;
    let before = |at: usize| if at == 0 { size - 1 } else { at - 1 };
    let after = |at: usize| if at + 1 == size { 0 } else { at + 1 };
    let redraw = REDRAW.min(size as u32);
    let mut until_redraw = (((phase >> 16) * redraw) >> 16) + 1;
    let mut demons = Demons { bits: [[0; WORDS]; 2], offered: [0; WORDS] };
    demons.redraw(grid.noise, grid.chances);

    for y in 0..size {
        for x in (0..size.div_ceil(2)).map(|half| 2 * half).chain((0..size / 2).map(|half| 2 * half + 1)) {
            let neighbours = [before(y) * size + x, after(y) * size + x, y * size + before(x), y * size + after(x)];
            demons.visit(grid.sites.as_flattened_mut(), y * size + x, neighbours);
            until_redraw -= 1;
            if until_redraw == 0 {
                demons.redraw(grid.noise, grid.chances);
                until_redraw = redraw;
            }
        }
        if until_redraw <= redraw / 2 {
            grid.count_demons(&demons.bits[0]);
        }
    }
}
