//! Sorting without recursion or panics, which the standard library's sorts have.

/// Shell's sort with Knuth's gaps. `order` is given two places of `length`: it exchanges their items if the first should come
/// after the second, and says whether it did.
#[inline(always)]
pub(crate) fn sort(length: usize, mut order: impl FnMut(usize, usize) -> bool) {
    let mut gap = 1;
    while 3 * gap < length {
        gap = 3 * gap + 1;
    }
    while gap > 0 {
        for mut at in gap..length {
            while at >= gap && order(at - gap, at) {
                at -= gap;
            }
        }
        gap /= 3;
    }
}
