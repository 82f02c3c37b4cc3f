//! The rows of the study: every parameter, and every published figure.
//!
//! The parameters were chosen on seeds from 1000 up. Levels are in TSPLIB units.

use demon_host::RuleName::{self, *};
use demon_host::request::MovesName::{self, Distance, ThreeOpt, Uniform};
use demon_opt::rules::Noise;
use demon_opt::{Fixed, Options, Schedule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[value(rename_all = "verbatim")]
#[allow(clippy::upper_case_acronyms)]
pub enum Table {
    #[value(alias = "1")]
    I,
    #[value(alias = "3")]
    III,
    #[value(alias = "4")]
    IV,
    #[value(alias = "5")]
    V,
    #[value(alias = "6")]
    VI,
    #[value(alias = "7")]
    VII,
    #[value(alias = "8")]
    VIII,
    #[value(alias = "9")]
    IX,
    #[value(name = "att532")]
    #[serde(rename = "att532")]
    Att532,
    /// The paper's further work
    #[value(name = "further")]
    #[serde(rename = "further")]
    Further,
    /// The four demons with no parameter given
    #[value(name = "defaults")]
    #[serde(rename = "defaults")]
    Defaults,
}

/// Rossier's radius for pcb442.
pub const RADIUS: i32 = 450;
const M: u64 = 1_000_000;

#[derive(Clone, Copy)]
pub struct Row {
    pub table: Table,
    pub rule: RuleName,
    /// What sets this row apart from others of its rule.
    pub variant: &'static str,
    pub moves: MovesName,
    pub trials: u64,
    pub options: Options<'static>,
    pub noise: Noise,
    /// The mean and the best.
    pub published: Option<[f64; 2]>,
}

impl Row {
    fn new(table: Table, rule: RuleName, moves: MovesName, trials: u64) -> Self {
        Self {
            table,
            rule,
            variant: "",
            moves,
            trials,
            options: Options::default().trials(trials),
            noise: Noise::gaussian(),
            published: None,
        }
    }

    fn published(self, figures: [f64; 2]) -> Self {
        Self { published: Some(figures), ..self }
    }

    fn variant(self, variant: &'static str) -> Self {
        Self { variant, ..self }
    }

    fn level(mut self, level: i64) -> Self {
        self.options.start_level = Some(Fixed::from_int(level));
        self
    }

    fn falling(mut self, schedule: Schedule<'static>, start: i64, end: i64) -> Self {
        (self.options.schedule, self.options.end_level) = (Some(schedule), Some(Fixed::from_int(end)));
        self.level(start)
    }

    fn table(mut self, levels: &'static [Fixed]) -> Self {
        self.options.schedule = Some(Schedule::table(levels));
        self
    }

    fn noise(self, noise: Noise, deviation: f64) -> Self {
        Self { noise: noise.deviation(Fixed::from_f64(deviation)), ..self }
    }

    /// The paper's own annealing of the demon, `D = α D`, in chains of 100 trials or 5 acceptances.
    fn alpha(mut self, alpha: f64) -> Self {
        self.options.schedule = Some(Schedule::geometric_by(alpha));
        (self.options.chain_trials, self.options.chain_acceptances) = (Some(100), Some(5));
        self
    }

    /// The parameters for pcb442.
    fn tuned(self) -> Self {
        let (geometric, linear, millions) = (Schedule::geometric(), Schedule::linear(), self.trials / M);
        let bound = if millions < 4 {
            150
        } else if millions < 10 {
            170
        } else {
            190
        };
        match (self.rule, self.moves) {
            (Annealing, Uniform) => self.falling(geometric, 60, 10),
            (Annealing, _) => self.falling(geometric, 70, 10),
            (Bounded, Uniform) => self.level(78),
            (Bounded, _) => self.level(bound),
            (RandomizedBounded, Uniform) => self.level(80).noise(Noise::gaussian(), 0.1),
            (RandomizedBounded, _) => self.level(bound).noise(Noise::gaussian(), 0.1),
            (Annealed, Uniform) => self.falling(geometric, 180, 15),
            (Annealed, _) => self.falling(geometric, 300, 25),
            (RandomizedAnnealed, Uniform) => self.falling(geometric, 180, 15).noise(Noise::gaussian(), 0.03),
            (RandomizedAnnealed, _) => self.falling(geometric, 280, 25).noise(Noise::gaussian(), 0.05),
            (Threshold, _) => self.falling(linear, 130, 10),
            (AnnealedBound, Uniform) => self.falling(linear, 250, 40),
            (AnnealedBound, _) => self.table(&BOUNDS),
            _ => self,
        }
    }
}

/// The rules of Tables IV to VIII, in their order there.
const RULES: [RuleName; 5] = [Annealing, Bounded, RandomizedBounded, Annealed, RandomizedAnnealed];

/// A table's moves, its trials, and the mean and the best of each of [`RULES`].
type Published = (Table, MovesName, u64, [[u32; 2]; 5]);

#[rustfmt::skip]
const TABLES: [Published; 5] = [
    (Table::IV, Uniform, 2 * M, [[54350, 53340], [53690, 52280], [53970, 53480], [54730, 53620], [54440, 53160]]),
    (Table::V, Distance, 3 * M / 2, [[51730, 51230], [52310, 51600], [52470, 51860], [51890, 51320], [51810, 51270]]),
    (Table::VI, Distance, 2 * M, [[51720, 51230], [52240, 51600], [52360, 51770], [51740, 51190], [51750, 51260]]),
    (Table::VII, Distance, 4 * M, [[51540, 51140], [52080, 51270], [52180, 51550], [51740, 51190], [51620, 50950]]),
    (Table::VIII, Distance, 10 * M, [[51320, 50850], [51910, 51230], [51960, 51400], [51410, 51090], [51390, 50930]]),
];

/// Thirty levels: an even fall from `start` to `knee`, and then a quench to zero in the last four.
const fn thirty(start: i64, knee: i64) -> [Fixed; 30] {
    let (mut table, mut step) = ([Fixed::ZERO; 30], 0);
    while step < 30 {
        let level = if step < 26 { start - (start - knee) * step / 25 } else { knee * (29 - step) / 4 };
        table[step as usize] = Fixed::from_int(level);
        step += 1;
    }
    table
}

/// Dueck and Scheuer held each of 30 thresholds for an equal share of the trials. The paper does not give theirs.
const THRESHOLDS: [Fixed; 30] = thirty(110, 44);
const BOUNDS: [Fixed; 30] = thirty(380, 80);

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    let first =
        [[106.28, 104.10], [106.15, 105.02], [105.66, 105.30], [104.71, 103.52], [103.75, 102.95], [115.20, 112.85]];
    for (rule, figures) in RULES.into_iter().chain([Greedy]).zip(first) {
        let mut row = Row::new(Table::I, rule, Uniform, 10 * M).published(figures);
        row.options.max_rejections = Some(50_000);
        rows.push(row);
    }
    for ((_, moves, trials, _), figures) in [
        (TABLES[0], [52960., 51940.]),
        (TABLES[1], [51530., 51070.]),
        (TABLES[2], [51510., 50970.]),
        (TABLES[3], [51360., 50950.]),
    ] {
        rows.push(Row::new(Table::III, Threshold, moves, trials).published(figures).table(&THRESHOLDS));
    }
    let each_published = |(table, moves, trials, figures): Published| {
        RULES
            .into_iter()
            .zip(figures)
            .map(move |(rule, figures)| Row::new(table, rule, moves, trials).published(figures.map(f64::from)))
    };
    rows.extend(TABLES.into_iter().flat_map(each_published).map(Row::tuned));
    rows.push(Row::new(Table::IV, Greedy, Uniform, 8 * M / 10).published([57200., 55740.]));
    rows.push(Row::new(Table::V, Greedy, Distance, M / 10).published([58060., 56830.]));
    let timed = [Metropolis, Creutz, TableAnnealing, Greedy, Threshold];
    rows.extend(RULES.into_iter().chain(timed).map(|rule| Row::new(Table::IX, rule, Uniform, 10 * M).tuned()));
    rows.extend(
        RULES.into_iter().chain([AnnealedBound, Threshold]).map(|rule| Row::new(Table::Att532, rule, Distance, 4 * M)),
    );

    for (_, moves, trials, _) in TABLES {
        rows.push(Row::new(Table::Further, AnnealedBound, moves, trials).tuned());
        rows.push(Row::new(Table::Further, Threshold, moves, trials).tuned().variant("linear"));
    }
    let further = |rule| Row::new(Table::Further, rule, Distance, 2 * M);
    rows.extend([
        further(Annealed).falling(Schedule::linear(), 200, 20).variant("linear"),
        further(Annealed).level(300).alpha(0.97).variant("alpha 0.97"),
        further(AnnealedBound).falling(Schedule::geometric(), 600, 50).variant("geometric"),
        further(AnnealedBound).falling(Schedule::linear(), 400, 40).variant("linear"),
        further(RandomizedBounded)
            .falling(Schedule::linear(), 150, 0)
            .noise(Noise::gaussian().annealed(), 1.0)
            .variant("annealed noise"),
        further(RandomizedAnnealed).tuned().noise(Noise::gaussian().annealed(), 0.1).variant("annealed noise"),
        further(RandomizedBounded).tuned().noise(Noise::uniform(), 0.1).variant("uniform noise"),
        further(RandomizedBounded).tuned().noise(Noise::laplace(), 0.1).variant("Laplace noise"),
        further(Deluge),
        further(Record).level(150),
    ]);
    rows.extend([Annealing, Bounded, AnnealedBound].map(|rule| Row::new(Table::Further, rule, ThreeOpt, 2 * M)));
    let untuned = TABLES.into_iter().flat_map(each_published).filter(|row| row.rule != Annealing);
    rows.extend(untuned.map(|row| Row { table: Table::Defaults, ..row }));
    rows.sort_by_key(|row| row.table as u8);
    rows
}
