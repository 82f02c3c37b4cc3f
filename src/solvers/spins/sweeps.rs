//! A search that reads the weights where they lie, for a time limit that compiling them would use up.
//!
//! A sweep takes one row after another. A variable's field is the sum over its own row, and what the rows that name it
//! have left in its *column sum*. So it needs no transposed copy. All variables begin undecided, at zero, which makes the
//! first sweep a greedy construction. The next is a descent, and the rest anneal.

use super::{Domain, Model, Start, Term, Terms};
use crate::bookmark::Bookmark;
use crate::octaves::octave;
use crate::random::{DefaultRng, exponential, seeded};
use crate::search::{Best, Kind, Stepped, Tally, search_by_steps};
use crate::sum::Sum;
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed, Method, Options, Report, Stop};
use core::mem::MaybeUninit;
use rand_core::Rng;

/// The first temperature is this share of the mean cost of a flip, if there is time for so many sweeps. With fewer, it
/// falls with the root of their number.
const HOT: f64 = 0.25;
const AMPLE_SWEEPS: f64 = 64.0;
/// So many sweeps at the end are cold.
const COLD_SWEEPS: f64 = 3.0;
/// A report's energies have this many bits.
const ENERGY_BITS: i32 = 45;
/// A row of a matrix is added up in this many sums, which a vector unit can take at once.
const LANES: usize = 8;

/// Where the weights of a model lie.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A list, in any order.
    List(&'a [Term]),
    /// A square table, row by row, whose every entry is a term.
    Matrix(&'a [f64]),
    /// A model with integer weights. Its energies are those of the report.
    Integers(&'a Model<'a>),
}

/// A model as it was given.
#[derive(Clone, Copy)]
pub struct Uncompiled<'a> {
    /// The weights.
    pub source: Source<'a>,
    /// What they mean.
    pub domain: Domain,
    /// How many variables there are.
    pub variables: usize,
    /// Added to every energy.
    pub offset: f64,
    /// The warm start and the clamps.
    pub start: Start<'a>,
}

impl<'a> Uncompiled<'a> {
    /// The model of these `terms`.
    pub fn of(terms: &Terms<'a>, start: Start<'a>) -> Self {
        let source = Source::List(terms.as_slice());
        Self { source, domain: terms.domain(), variables: terms.variables(), offset: terms.offset(), start }
    }

    /// A `model` that was never compiled from real weights.
    pub fn of_integers(model: &'a Model<'a>, start: Start<'a>) -> Self {
        Self {
            source: Source::Integers(model),
            domain: model.domain(),
            variables: model.variables(),
            offset: 0.0,
            start,
        }
    }

    /// The terms, unless they are in the order of their rows already.
    fn unsorted(&self) -> &'a [Term] {
        match self.source {
            Source::List(terms) if !terms.is_sorted_by_key(|term| term.i) => terms,
            _ => &[],
        }
    }
}

/// The weights of one variable's terms.
#[derive(Clone, Copy)]
enum Row<'a> {
    List(&'a [Term]),
    Matrix(&'a [f64]),
    /// Each pair is in both its rows there, and counts in the later one here.
    Integers(&'a Model<'a>, usize),
}

impl Row<'_> {
    #[inline(always)]
    fn for_each(self, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::List(terms) => terms.iter().for_each(|term| visit(term.j as usize, term.weight)),
            Self::Matrix(weights) => weights.iter().enumerate().for_each(|(j, &weight)| visit(j, weight)),
            Self::Integers(model, i) => {
                let earlier = model.couplings(i).take_while(|&(j, _)| j < i);
                earlier.chain([(i, model.field(i))]).for_each(|(j, weight)| visit(j, weight.into()));
            }
        }
    }

    /// The sum of each weight times the number of its other variable.
    #[inline(always)]
    fn dot(self, numbers: &[f64]) -> f64 {
        let mut sums = [0.0; LANES];
        match self {
            Self::Integers(..) => self.for_each(|j, weight| sums[0] += weight * numbers.at(j)),
            Self::List(terms) => {
                for (at, term) in terms.iter().enumerate() {
                    sums[at % LANES] += term.weight * numbers.at(term.j);
                }
            }
            Self::Matrix(weights) => {
                let ((weights, last_weights), (numbers, last_numbers)) =
                    (weights.as_chunks::<LANES>(), numbers.as_chunks::<LANES>());
                for (weights, numbers) in weights.iter().zip(numbers) {
                    (0..LANES).for_each(|lane| sums[lane] += weights[lane] * numbers[lane]);
                }
                sums[0] += last_weights.iter().zip(last_numbers).map(|(weight, number)| weight * number).sum::<f64>();
            }
        }
        sums.iter().sum()
    }

    /// Adds each weight, times `factor`, to the sum of its other variable.
    #[inline(always)]
    fn add_to(self, sums: &mut [f64], factor: f64) {
        match self {
            Self::Matrix(weights) => sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += factor * weight),
            _ => self.for_each(|j, weight| sums.update(j, |sum| sum + factor * weight)),
        }
    }
}

/// The search of an [`Uncompiled`] model, which must be paced by a clock. A trial is one flip judged, and one unit of work.
pub struct Sweeps<'a> {
    model: Uncompiled<'a>,
    /// Where each row of a list starts.
    starts: &'a [u32],
    /// 0 or 1 in a QUBO, and else -1 or 1.
    numbers: &'a mut [f64],
    columns: &'a mut [f64],
    /// The weight of each variable alone.
    diagonal: &'a mut [f64],
    best: &'a mut [u8],
    /// The energy, as the sum of the weights times their numbers, times this, plus the constant.
    factor: f64,
    constant: f64,
    energy: f64,
    best_energy: f64,
    scale: i32,
    cursor: usize,
    /// The sum of the sizes of the changes that this sweep has judged.
    sizes: f64,
    /// The progress when this sweep began.
    began: f64,
    temperature: f64,
    /// What it falls by as the progress grows by one. It is set by the first descent.
    cooling: Option<f64>,
    tally: Tally,
    rng: DefaultRng,
}

impl<'a> Sweeps<'a> {
    fn new(model: &Uncompiled<'a>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let variables = model.variables;
        model.start.check(variables)?;
        let workspace = &mut Workspace::new(workspace, model.words())?;
        let starts = workspace.take(variables + 2);
        let source = match model.source {
            Source::List(terms) => Source::List(sort(terms, starts, workspace.take(model.unsorted().len()))),
            other => other,
        };
        let mut sweeps = Self {
            model: Uncompiled { source, ..*model },
            starts,
            numbers: workspace.take(variables),
            columns: workspace.take(variables),
            diagonal: workspace.take(variables),
            best: workspace.take(variables),
            factor: if model.domain == Domain::Cut { 0.5 } else { 1.0 },
            constant: 0.0,
            energy: 0.0,
            best_energy: f64::INFINITY,
            scale: 0,
            cursor: 0,
            sizes: 0.0,
            began: 0.0,
            temperature: 0.0,
            cooling: None,
            tally: Tally::blank(),
            rng: seeded(options.seed),
        };
        sweeps.construct()?;
        sweeps.tally.set(options, sweeps.integer(sweeps.best_energy), 0);
        Ok(sweeps)
    }

    fn row(&self, i: usize) -> Row<'a> {
        let size = self.model.variables;
        match self.model.source {
            Source::List(terms) => Row::List(terms.part(self.starts.at(i) as usize, self.starts.at(i + 1) as usize)),
            Source::Matrix(weights) => Row::Matrix(weights.part(i * size, (i + 1) * size)),
            Source::Integers(model) => Row::Integers(model, i),
        }
    }

    /// The number that stands for a value of 0.
    fn low(&self) -> f64 {
        if self.model.domain == Domain::Binary { 0.0 } else { -1.0 }
    }

    fn integer(&self, energy: f64) -> Energy {
        libm::scalbn(self.factor * energy + self.constant, self.scale) as Energy
    }

    /// The change in energy for each unit that the number of `i` rises by.
    #[inline(always)]
    fn field(&self, i: usize, row: Row<'_>) -> f64 {
        let own = self.diagonal.at(i);
        let alone = if self.model.domain == Domain::Cut { 0.0 } else { own };
        alone + row.dot(self.numbers) + self.columns.at(i) - 2.0 * own * self.numbers.at(i)
    }

    #[inline(always)]
    fn shift(&mut self, i: usize, row: Row<'_>, step: f64, field: f64) {
        self.numbers.update(i, |number| number + step);
        self.energy += step * field;
        row.add_to(self.columns, step);
    }

    /// The first sweep, which also checks the weights. The variables whose values are given come first.
    fn construct(&mut self) -> Result<(), Error> {
        let Uncompiled { start, variables, domain, .. } = self.model;
        let is_given = |i: &usize| start.warm_start.is_some() || start.of(*i).1;
        let mut size = 0.0;
        for i in (0..variables).filter(is_given).chain((0..variables).filter(|i| !is_given(i))) {
            let row = self.row(i);
            let [mut own, mut others] = [0.0; 2];
            row.for_each(|j, weight| {
                if j == i {
                    own += weight
                } else {
                    others += weight
                }
                size += weight.abs();
            });
            self.diagonal.put(i, own);
            self.constant -= if domain == Domain::Cut { others / 2.0 } else { 0.0 };

            let field = self.field(i, row);
            let is_raised = if is_given(&i) { start.of(i).0 == 1 } else { field < 0.0 };
            self.shift(i, row, if is_raised { 1.0 } else { self.low() }, field);
        }
        Error::NotFinite.unless(size.is_finite() && self.model.offset.is_finite())?;
        self.scale = if size == 0.0 { 0 } else { (ENERGY_BITS - octave(size)).min(600) };
        if let Source::Integers(model) = self.model.source {
            self.scale = 0;
            self.constant += model.offset() as f64;
        }
        self.keep_if_best();
        Ok(())
    }

    fn keep_if_best(&mut self) {
        if self.energy < self.best_energy {
            self.best_energy = self.energy;
            self.best.iter_mut().zip(&*self.numbers).for_each(|(value, &number)| *value = u8::from(number > 0.0));
            self.tally.best = self.integer(self.energy);
        }
    }

    /// Sets the temperature of the next sweep, by how many are left.
    fn end_sweep(&mut self) {
        let now = self.tally.progress().to_f64();
        let sweep = libm::fmax(now - core::mem::replace(&mut self.began, now), 1e-5);
        let warm = libm::fmax(1.0 - now - COLD_SWEEPS * sweep, 0.0);
        let mean_size = core::mem::take(&mut self.sizes) / self.numbers.len() as f64;
        let hot = HOT * mean_size * libm::sqrt(libm::fmin(warm / sweep / AMPLE_SWEEPS, 1.0));
        self.temperature = warm * *self.cooling.get_or_insert(hot / libm::fmax(warm, sweep));
        self.cursor = 0;
        self.keep_if_best();
    }
}

/// Notes where each row starts, and returns the terms in that order. They are copied unless `spare` is empty.
fn sort<'a>(terms: &'a [Term], starts: &mut [u32], spare: &'a mut [Term]) -> &'a [Term] {
    // While the terms are copied, each row's next place moves up to the start of the row after it.
    let shift = 1 + u32::from(!spare.is_empty());
    terms.iter().for_each(|term| starts.update(term.i + shift, |count| count + 1));
    (1..starts.len()).for_each(|row| starts.put(row, starts.at(row) + starts.at(row - 1)));
    if spare.is_empty() {
        return terms;
    }
    for &term in terms {
        spare.put(starts.at(term.i + 1), term);
        starts.update(term.i + 1, |place| place + 1);
    }
    spare
}

impl Stepped for Sweeps<'_> {
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    fn work(&mut self) {
        if self.numbers.is_empty() {
            return self.tally.halt(Stop::Exhausted);
        }
        if self.tally.trials == 0 {
            self.tally.start_clock();
        }
        let (i, row) = (self.cursor, self.row(self.cursor));
        let step = 1.0 + self.low() - 2.0 * self.numbers.at(i);
        let field = self.field(i, row);
        let demon = self.temperature * f64::from(exponential(self.rng.next_u32())) / 65536.0;
        if step * field < demon && !self.model.start.of(i).1 {
            self.shift(i, row, step, field);
            self.tally.accepted += 1;
        }
        self.sizes += (step * field).abs();
        self.tally.trials += 1;
        self.cursor += 1;
        if self.cursor == self.numbers.len() {
            self.end_sweep();
        }
        self.tally.check();
    }

    fn collect(&mut self) {
        self.keep_if_best();
    }

    fn describe(&self) -> Report {
        let level = |temperature: f64| Fixed::from_scaled(self.factor * temperature, self.scale);
        let (start_level, level) = (level(self.cooling.unwrap_or(0.0)), level(self.temperature));
        Report { current: self.integer(self.energy), start_level, level, ..self.tally.report(Method::Moves) }
    }
}

search_by_steps!(Sweeps<'_>);

impl Kind for Uncompiled<'_> {
    type Entry = u8;
    type Search<'w>
        = Sweeps<'w>
    where
        Self: 'w;

    fn entries(&self) -> usize {
        self.variables
    }

    fn words(&self) -> usize {
        let by_variable = words::<u32>(self.variables + 2) + 3 * words::<f64>(self.variables);
        by_variable + words::<u8>(self.variables) + words::<Term>(self.unsorted().len())
    }

    fn start<'p, 'w>(
        &'w self,
        place: &'p mut MaybeUninit<Sweeps<'w>>,
        options: &Options<'w>,
        workspace: &'w mut [u64],
        _bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Sweeps<'w>, Error> {
        Ok(place.write(Sweeps::new(self, options, workspace)?))
    }
}

impl Best for Sweeps<'_> {
    type Entry = u8;

    fn solution(&self) -> &[u8] {
        self.best
    }

    fn value(&self) -> f64 {
        if let Source::Integers(model) = self.model.source {
            return libm::scalbn(model.energy_of(self.best) as f64, -model.scale());
        }
        let domain = self.model.domain;
        let mut energy = Sum::ZERO;
        energy.add(self.model.offset);
        for (i, &own) in self.best.iter().enumerate().filter(|&(_, &own)| own == 1 || domain != Domain::Binary) {
            self.row(i).for_each(|j, weight| {
                energy.add(domain.term(weight, own == 1, self.best.at(j) == 1 || i == j && domain == Domain::Spin));
            });
        }
        energy.value()
    }

    fn scale(&self) -> i32 {
        if let Source::Integers(model) = self.model.source { model.scale() } else { self.scale }
    }

    fn offset(&self) -> f64 {
        self.model.offset
    }

    fn aim_at(&mut self, energy: f64) {
        // The sums are rounded, so the caller's check has the last word.
        self.tally.target = (libm::scalbn(energy - self.model.offset, self.scale()) as Energy).saturating_add(1 << 10);
        self.tally.check();
    }
}
