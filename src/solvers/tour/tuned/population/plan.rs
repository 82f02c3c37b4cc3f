//! How the budget is shared out. Work is reckoned in kicks, whose cost in the caller's budget the first few show.
//!
//! Rounds grow, so that an easy tour is found early. The last is sized to fill what is left, which is most.

use crate::Fixed;
use crate::fixed::divide;
use core::ops::RangeInclusive;

/// One kick takes about as long as this many calls of the costs in a scan of a table.
pub(super) const CALLS_A_KICK: u64 = 8192;
/// The probe has a kick for so many nodes, within these limits. More are timed better, and delay the first round.
const NODES_A_PROBE: u64 = 8;
const PROBE: RangeInclusive<u64> = 32..=512;
/// The auction and the neighbours of a table take about this many scans of it.
const SCANS_OF_A_TABLE: u64 = 40;
/// Until a round has been timed, each member is taken to cost a kick for so many nodes. Larger tours need more
/// generations, and the cost of a node doubles at about this size. A round that is too large to converge is worth little.
const NODES_A_KICK: u64 = 5;
const DOUBLING_NODES: u64 = 2_000;

/// A smaller population gains less than kicks do. A large tour needs more: a member for this much of the square of
/// its nodes, which is 8 for 10,000. An even map needs twice as many, since kicks do well there.
const FEWEST_MEMBERS: u64 = 3;
const SQUARED_NODES_A_MEMBER: u64 = 12_000_000;
/// The size of the first round, and the factor to each next. Slower growth is earlier on some tours, and later on most.
const FIRST_MEMBERS: u64 = 12;
const GROWTH: u64 = 3;
/// The last round is planned for this much of what is left, since a member costs more in a larger one.
const PLANNED_PERCENT: u64 = 90;
/// Migrants keep a population varied for longer, so a round that would only just converge alone has this much of its size.
/// It keeps at least so many members: below that, it loses more in variety than it gains in time.
const HOSTING_PERCENT: u64 = 80;
const FEWEST_HOSTS: u64 = 24;
/// Seeding ends early once it has taken this much of what was left.
const SEEDING_PERCENT: u64 = 65;
/// A round dwindles in the last of so many parts of what was left, down to this size.
const DWINDLING_SHARE: u64 = 8;
const LAST_MEMBERS: u64 = 4;

pub(super) struct Plan {
    /// How many have been planned.
    pub rounds: u32,
    nodes: u64,
    /// The most members that there is room for.
    capacity: u64,
    /// Whether the tour has no edge much longer than the rest.
    pub is_even: bool,
    /// How many kicks the whole budget is worth.
    kicks: u64,
    /// How many probes have been timed.
    pub probes: u64,
    /// The size of the latest round, and the progress at its start, or at that of the probe.
    size: u64,
    began: Fixed,
    /// Whether that round has no time to spare. One that fills the budget untimed has none on an even map, whose
    /// members cost the most.
    is_tight: bool,
}

/// What lies between two shares of the budget, in 65,536ths.
fn between(earlier: Fixed, later: Fixed) -> u64 {
    (later.0 - earlier.0).max(1) as u64
}

impl Plan {
    pub fn new(nodes: usize, capacity: usize) -> Self {
        Self {
            rounds: 0,
            nodes: nodes as u64,
            capacity: capacity as u64,
            is_even: false,
            kicks: 0,
            probes: 0,
            size: 0,
            began: Fixed::ZERO,
            is_tight: false,
        }
    }

    /// How many kicks to time.
    fn probe(&self) -> u64 {
        (self.nodes / NODES_A_PROBE).clamp(*PROBE.start(), *PROBE.end())
    }

    /// Whether so many `kicks` complete a probe.
    pub fn is_probed(&self, kicks: u64) -> bool {
        kicks >= (self.probes + 1) * self.probe()
    }

    /// Hears the share of the budget that is spent at the end of a probe.
    pub fn calibrate(&mut self, progress: Fixed) {
        self.kicks = divide(self.probe() << 16, between(self.began, progress));
        self.began = progress;
        self.probes += 1;
    }

    fn kicks_left(&self, progress: Fixed) -> u64 {
        (self.kicks * between(progress, Fixed::ONE)) >> 16
    }

    /// Whether the potentials and neighbours of a table would leave most of the budget to the search.
    pub fn affords_potentials(&self, cities: usize, progress: Fixed) -> bool {
        SCANS_OF_A_TABLE * cities as u64 * cities as u64 / CALLS_A_KICK <= self.kicks_left(progress)
    }

    /// The most members whose round would end within the budget.
    fn affordable(&self, progress: Fixed) -> u64 {
        if self.rounds == 0 {
            let kicks_a_member = self.nodes * (self.nodes + DOUBLING_NODES) / (NODES_A_KICK * DOUBLING_NODES);
            return divide(self.kicks_left(progress), kicks_a_member);
        }
        divide(self.size * between(progress, Fixed::ONE) * PLANNED_PERCENT, 100 * between(self.began, progress))
    }

    pub fn affords_round(&self, progress: Fixed) -> bool {
        let needed = if self.is_even { 2 } else { 1 } * self.nodes * self.nodes / SQUARED_NODES_A_MEMBER;
        self.affordable(progress) >= needed.max(FEWEST_MEMBERS)
    }

    /// Sizes the next round, and says whether there is time for it.
    pub fn next_round(&mut self, progress: Fixed) -> bool {
        let (affordable, is_worthwhile) = (self.affordable(progress), self.affords_round(progress));
        let wanted = (GROWTH * self.size).max(FIRST_MEMBERS);
        let is_last = affordable < (1 + GROWTH) * wanted;
        self.size = (if is_last { affordable } else { wanted }).clamp(2, self.capacity);
        self.is_tight = is_last && self.rounds == 0 && self.is_even;
        self.began = progress;
        self.rounds += 1;
        is_worthwhile
    }

    /// Hears that the round that is being seeded will breed with those of other threads.
    pub fn expect_migrants(&mut self) {
        if core::mem::take(&mut self.is_tight) {
            self.size = divide(self.size * HOSTING_PERCENT, 100).max(FEWEST_HOSTS).min(self.size);
        }
    }

    /// Whether a round that has `seeded` so many members should go on to breed them.
    pub fn is_seeded(&mut self, seeded: usize, progress: Fixed) -> bool {
        let is_late = 100 * between(self.began, progress) > SEEDING_PERCENT * between(self.began, Fixed::ONE);
        let is_seeded = is_late || seeded as u64 >= self.size;
        if is_seeded {
            self.size = seeded as u64;
        }
        is_seeded
    }

    /// The most members that may go on to the next generation. They dwindle as the budget runs out, since a
    /// population that has not converged is worth little.
    pub fn most_members(&self, progress: Fixed) -> usize {
        divide(self.size * DWINDLING_SHARE * between(progress, Fixed::ONE), between(self.began, Fixed::ONE))
            .max(LAST_MEMBERS) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many members are seeded in a first round for which the budget affords so many `members`, if other
    /// threads are heard from in so many `meetings`.
    fn seeded(members: u64, is_even: bool, meetings: usize) -> usize {
        // On 2,000 nodes a member is taken to cost 800 kicks.
        let mut plan = Plan { is_even, kicks: 800 * members, ..Plan::new(2_000, 300) };
        assert!(plan.next_round(Fixed::ZERO));
        (0..meetings).for_each(|_| plan.expect_migrants());
        (1..).find(|&seeded| plan.is_seeded(seeded, Fixed::ZERO)).unwrap()
    }

    #[test]
    fn only_a_tight_round_makes_time_for_migrants_and_only_once() {
        assert_eq!([0, 1, 5].map(|meetings| seeded(40, true, meetings)), [40, 32, 32]);
        assert_eq!(seeded(40, false, 1), 40);
        assert_eq!([10, 26, 100].map(|members| seeded(members, true, 1)), [10, 24, 12]);
    }
}
