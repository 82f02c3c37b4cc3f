//! The times of a stretch of a route, in a form that joins two stretches in constant time (Savelsbergh, 1992).

use crate::workspace::Plain;

/// A vehicle that begins the stretch at a time `t`, no later than `latest_start`, ends it at `t + busy` or at
/// `earliest_end`, whichever is later.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Span {
    /// Travel and service, without waiting.
    pub busy: i64,
    pub earliest_end: i64,
    pub latest_start: i64,
}

#[allow(unsafe_code)]
// SAFETY: three integers of one size.
unsafe impl Plain for Span {}

impl Span {
    /// One call, whose `service` begins between the two times.
    pub fn call(opens: i64, closes: i64, service: i64) -> Self {
        Self { busy: service, earliest_end: opens + service, latest_start: closes }
    }

    /// Whether `next` can follow, after this much `travel`.
    #[inline(always)]
    pub fn reaches(&self, travel: i64, next: &Self) -> bool {
        self.earliest_end <= next.latest_start.saturating_sub(travel)
    }

    /// This stretch, the `travel`, and then `next`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn then(&self, travel: i64, next: &Self) -> Self {
        let rest = next.busy.saturating_add(travel);
        Self {
            busy: self.busy.saturating_add(rest),
            earliest_end: self.earliest_end.saturating_add(rest).max(next.earliest_end),
            latest_start: self.latest_start.min(next.latest_start.saturating_sub(self.busy.saturating_add(travel))),
        }
    }

    /// The same if `next` can follow.
    #[inline(always)]
    pub fn join(&self, travel: i64, next: &Self) -> Option<Self> {
        self.reaches(travel, next).then(|| self.then(travel, next))
    }

    /// The time that it takes from the best start.
    #[inline(always)]
    pub fn duration(&self) -> i64 {
        self.busy.max(self.earliest_end.saturating_sub(self.latest_start))
    }
}
