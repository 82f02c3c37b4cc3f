//! The temperature at each step of a round.

use crate::fixed::{halve, log2};
use crate::search::schedule::{Cooling, Kind};
use crate::{Error, Fixed, Options, Schedule};

/// A round has this many temperatures, and the replicas are measured at each once it is long enough.
pub(super) const STEPS: u32 = 256;

pub(super) struct Thermostat<'a> {
    cooling: Cooling<'a>,
    /// Whether the caller left the cold end to the search. A round then ends with a quench.
    pub quenches: bool,
    /// Whether the caller left the hot end and the schedule to it too.
    pub is_free: bool,
}

impl<'a> Thermostat<'a> {
    pub const BLANK: Self = Self { cooling: Cooling::blank(), quenches: false, is_free: false };

    #[inline(never)]
    pub fn configure(&mut self, options: &Options<'a>) -> Result<(), Error> {
        let schedule = options.schedule.unwrap_or(Schedule::linear());
        self.cooling.schedule = schedule;
        self.cooling.set(&options.schedule, &options.start_level, &options.end_level)?;
        self.quenches = !self.cooling.has_end;
        self.is_free = self.quenches && options.start_level.is_none() && options.schedule.is_none();

        let chained = options.max_rejections.or(options.chain_trials).or(options.chain_acceptances).is_some();
        let fitted = matches!(schedule.kind(), Kind::Fitted | Kind::Table);
        Error::OptionUnused.unless(fitted && !chained && options.start_acceptance.is_none())
    }

    /// Chooses the levels that the caller left out, from the typical spread of a local field.
    pub fn calibrate(&mut self, roughness: Fixed) {
        // Shares of the roughness, in 64ths. Hotter wastes sweeps on random states; colder leaves less to the quench.
        const HOT: i64 = 26;
        const COLD: i64 = 3;
        self.cooling.calibrate(Fixed(roughness.0 * HOT / 64), Fixed(roughness.0 * COLD / 64));
    }

    /// The temperature at `step`, which is zero at [`STEPS`]. A quench falls by equal factors to an eighth of
    /// the `lightest` weight, which freezes it. It takes a quarter of the round, or an eighth if it has less than an octave to fall.
    pub fn temperature(&mut self, step: u32, lightest: u32) -> Fixed {
        if step == STEPS {
            return Fixed::ZERO;
        }
        let frozen = u64::from(lightest) << (16 - 3);
        let octaves = log2(self.cooling.end.0 as u64).saturating_sub(log2(frozen));
        let quench = if octaves >> 16 == 0 { STEPS / 8 } else { STEPS / 4 };
        let cooled = if self.quenches { STEPS - quench } else { STEPS - 1 };
        self.cooling.advance(Fixed::fraction(step.into(), cooled.into()), 0);
        if step > cooled {
            let share = Fixed::fraction((step - cooled).into(), (STEPS - cooled).into());
            self.cooling.level = Fixed(halve(self.cooling.end.0, share.times(Fixed(octaves.into())).0 as u32));
        }
        self.cooling.level
    }

    /// Records the first, last and present level of a search that chooses its own.
    pub fn show(&mut self, [start, end, level]: [Fixed; 3]) {
        self.cooling.start = start;
        self.cooling.end = end;
        self.cooling.level = level;
    }

    /// The first, last and present level; zero while unknown.
    pub fn levels(&self) -> [Fixed; 3] {
        [self.cooling.start, self.cooling.end, self.cooling.level]
    }
}
