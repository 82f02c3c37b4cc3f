//! Random bits for every replica at once.

use super::bits::Wide;

/// A draw looks whether it is done after each of these numbers of steps. Looking after every step would
/// cost more in mispredicted branches than it saves.
pub(super) const DRAW_STEPS: [u32; 3] = [12, 4, 16];

/// Eight of Vigna's xorshift128+ generators.
pub(super) struct Noise<W>(pub [W; 2]);

impl<W: Wide> Noise<W> {
    #[inline(always)]
    pub fn next(&mut self) -> W {
        let [old, new] = self.0;
        let mixed = old.xor(old.left(23));
        self.0 = [new, mixed.xor(mixed.right(18)).xor(new.xor(new.right(5)))];
        old.plus(new)
    }

    /// Two sets of bits, each set with its `chance`, which has 32 fractional bits. A random number
    /// is compared with the chance from the top bit down, until every replica has its answer.
    #[inline(always)]
    pub fn draw(&mut self, mut chances: [u32; 2]) -> [W; 2] {
        let (mut set, mut open) = ([W::load([0; 8]); 2], [W::load([!0; 8]); 2]);
        for steps in DRAW_STEPS {
            for _ in 0..steps {
                for ((set, open), chance) in set.iter_mut().zip(&mut open).zip(&mut chances) {
                    let decided = open.and(self.next());
                    *set = set.xor(decided.and(W::load([(*chance as i32 >> 31) as u64; 8])));
                    (*open, *chance) = (open.xor(decided), *chance << 1);
                }
            }
            if open[0].select(open[0], open[1]).store() == [0; 8] {
                break;
            }
        }
        set
    }
}
