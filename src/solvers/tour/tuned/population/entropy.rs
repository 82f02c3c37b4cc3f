//! How many members have each edge, and so how much diversity a change to one of them costs.
//!
//! If `F` members have an edge, the population's entropy is `-Σ F log F` over the edges, up to a constant and a factor.

use super::members::Short;
use crate::fixed::log2;
use crate::workspace::{Cells, Workspace, words};

/// The most edges that are counted at one node. Any further one is taken for an edge that no member has.
const SLOTS: usize = 16;
/// The most members that the table covers.
pub(super) const MOST_MEMBERS: usize = 512;

/// `F log F - (F - 1) log (F - 1)` in bits, with 16 fractional ones. From 2 up that is close to `log (e (F - 1/2))`.
const STEPS: [u32; MOST_MEMBERS + 2] = {
    const LOG_OF_HALF_E: u32 = 29_012;
    let mut steps = [0; MOST_MEMBERS + 2];
    let mut count = 2;
    while count < steps.len() {
        steps[count] = log2(2 * count as u64 - 1) + LOG_OF_HALF_E;
        count += 1;
    }
    steps
};

pub(super) struct Frequencies<'a> {
    /// For each node, the far ends of the edges that it counts, and their counts. A count of zero frees the slot.
    rows: &'a mut [[[Short; SLOTS]; 2]],
}

/// The end that counts an edge, and the other. Parity shares the edges out evenly.
#[inline(always)]
fn owner([a, b]: [Short; 2]) -> [Short; 2] {
    if ((a ^ b) & 2 == 0) == (a < b) { [a, b] } else { [b, a] }
}

impl<'a> Frequencies<'a> {
    pub const fn words(nodes: usize) -> usize {
        words::<[[Short; SLOTS]; 2]>(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { rows: workspace.take(nodes) }
    }

    pub fn clear(&mut self) {
        self.rows.fill([[0; SLOTS]; 2]);
    }

    #[inline(always)]
    fn count(&self, edge: [Short; 2]) -> usize {
        let [node, other] = owner(edge);
        let Some([ends, counts]) = self.rows.get(usize::from(node)) else { return 0 };
        ends.iter().zip(counts).fold(0, |found, (&end, &count)| found | if end == other { count } else { 0 }).into()
    }

    pub fn add(&mut self, edge: [Short; 2]) {
        let [node, other] = owner(edge);
        let Some([ends, counts]) = self.rows.get_mut(usize::from(node)) else { return };
        let slot = ends.iter().position(|&end| end == other).or_else(|| counts.iter().position(|&count| count == 0));
        if let Some(slot) = slot {
            ends.put(slot, other);
            counts.update(slot, |count| count + 1);
        }
    }

    pub fn remove(&mut self, edge: [Short; 2]) {
        let [node, other] = owner(edge);
        let Some([ends, counts]) = self.rows.get_mut(usize::from(node)) else { return };
        if let Some(slot) = ends.iter().position(|&end| end == other) {
            counts.update(slot, |count| count.saturating_sub(1));
        }
    }

    /// The entropy that is lost if one more member gets this edge.
    #[inline(always)]
    pub fn loss_by_adding(&self, edge: [Short; 2]) -> i64 {
        STEPS.at(self.count(edge).min(MOST_MEMBERS) + 1).into()
    }

    /// The entropy that is won if a member gives up this edge.
    #[inline(always)]
    pub fn gain_by_removing(&self, edge: [Short; 2]) -> i64 {
        STEPS.at(self.count(edge).min(MOST_MEMBERS)).into()
    }
}
