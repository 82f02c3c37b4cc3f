//! Ising, QUBO and Max-Cut models.

use crate::arena::{Arena, Lent, room};
use crate::boltzmann::machine::{self, demon_machine};
use crate::bookmark::Marker;
use crate::boundary::{Handle, array, assert_size, handle, optional_bytes};
use crate::numbers::is_set;
use crate::options::demon_options;
use crate::search::AnySearch;
use crate::status::*;
use demon_opt::Error;
use demon_opt::internal::Bookmark;
use demon_opt::quadratic::{Domain, MAX_TERMS, MAX_VARIABLES, Model, Start};

/// QUBO: the energy is `sum h_i x_i + sum w_ij x_i x_j`, with `x` 0 or 1. Each pair counts once.
pub const DEMON_DOMAIN_BINARY: u32 = 0;
/// Ising: the energy is `sum h_i s_i + sum w_ij s_i s_j`, with `s = 2x - 1`.
pub const DEMON_DOMAIN_SPIN: u32 = 1;
/// Max-Cut: the energy is minus the weight of the edges whose ends differ. It has no fields.
pub const DEMON_DOMAIN_CUT: u32 = 2;
/// Among clamps, a variable that may take either value.
pub const DEMON_FREE: u8 = 2;

/// The weight of the pair `i j`; or, if they are equal, the field on `i`.
#[repr(C)]
pub struct demon_term {
    /// Finite.
    pub weight: f64,
    /// One variable.
    pub i: u32,
    /// The other.
    pub j: u32,
}
assert_size!(demon_term, 16, 16);

/// A quadratic model to minimise or sample. Its arrays are borrowed. An *assignment* has one byte
/// for each variable: 0 or 1, where 1 is spin up.
#[repr(C)]
pub struct demon_model {
    /// `sizeof(demon_model)`.
    pub size: u32,
    /// A `DEMON_DOMAIN_*`.
    pub domain: u32,
    /// With `terms`: added to every energy that is recomputed from them. A target includes it.
    pub offset: f64,
    /// From a `demon_form_*()` function, which says which of the arrays are read.
    pub form: *const demon_form,
    /// `term_count` terms.
    pub terms: *const demon_term,
    /// `variables + 1` places in `neighbours` and `weights`.
    pub starts: *const u32,
    /// The other variable of each weight.
    pub neighbours: *const u32,
    /// Integer weights. No flip may change the energy by more than 2^28.
    pub weights: *const i32,
    /// An integer field for each variable; may be null.
    pub fields: *const i32,
    /// A machine, which must not change while it is in use here.
    pub machine: *const demon_machine,
    /// An assignment to start from; may be null. A search's result is never worse.
    pub warm_start: *const u8,
    /// For each variable, the value that it must keep, or `DEMON_FREE`; may be null.
    pub clamps: *const u8,
    /// How many `terms` there are; at most 100,000,000.
    pub term_count: usize,
    /// At most 10,000,000.
    pub variables: u32,
    /// `weights` and `fields` are the caller's own units times `2^scale`; from -64 to 64.
    pub scale: i32,
    /// How many distinct good solutions the default search keeps, up to 10,000. The default is 1.
    pub solutions: u32,
    /// For `demon_form_restricted()`: how many variables the first layer has.
    pub visible: u32,
}
assert_size!(demon_model, 72, 112; first 72, 112);

/// How to read a `demon_model`.
pub struct demon_form {}

/// A model ready for use.
#[derive(Clone, Copy)]
pub(crate) struct Built {
    pub model: Model<'static>,
    pub scale: i32,
    /// Set if the weights were given as real terms.
    pub real: Option<&'static dyn RealWeights>,
}

/// What a model of real terms does in its own way. Being behind a pointer, it keeps floating point out
/// of the programs that have none.
pub(crate) trait RealWeights {
    /// The energy of an assignment, with the offset.
    fn energy(&self, values: &[u8]) -> Outcome<f64>;

    /// Moves the target, if there is one, to allow for the offset and for the rounding in `model`.
    fn loosen_target(&self, model: &Model<'_>, options: &mut demon_options);

    /// Makes a search check its `target`, if it has one, and its report against the terms.
    fn verify(
        &'static self,
        search: AnySearch,
        solutions: Lent<dyn Solutions>,
        target: f64,
        arena: &mut Arena,
    ) -> Outcome<AnySearch>;

    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    fn terms(&self) -> &demon_opt::quadratic::Terms<'static>;
}

/// A search that holds one solution or more.
pub(crate) trait Solutions {
    fn write(&self, rank: usize, values: &mut [u8]) -> Result<(), Error>;
}

/// What the solutions of a search are read from.
#[derive(Clone, Copy)]
pub(crate) struct BestSpins {
    pub solutions: Lent<dyn Solutions>,
    pub built: &'static Built,
}

/// How large a model of some form is. Only a program that asks links the code for it.
#[derive(Clone, Copy)]
pub(crate) enum Layout {
    Rows,
    Square,
    /// Building takes this many words.
    Terms(fn(&demon_model) -> usize),
}

/// What a `demon_form` points to.
#[repr(C)]
pub(crate) struct Form {
    pub tag: u32,
    /// Which of `terms`, `starts`, `neighbours`, `weights`, `fields`, `machine` and `visible` it reads, from the lowest bit.
    pub reads: u8,
    pub layout: Layout,
    pub build: fn(&demon_model, Bookmark<'_>, &mut Arena) -> Outcome<&'static Built>,
}

impl Handle for Form {
    type Opaque = demon_form;
    const TAG: u32 = u32::from_be_bytes(*b"FORM");
}

impl demon_model {
    pub(crate) fn form(&self) -> Outcome<&'static Form> {
        ensure(self.variables as usize <= MAX_VARIABLES && self.term_count <= MAX_TERMS, DEMON_ERROR_TOO_LARGE)?;
        ensure(self.scale.unsigned_abs() <= 64, DEMON_ERROR_OPTION_VALUE)?;
        let form: &Form = handle(self.form)?;
        let given = [
            self.visible as usize,
            self.machine.addr(),
            self.fields.addr(),
            self.weights.addr() | self.scale as usize,
            self.neighbours.addr(),
            self.starts.addr(),
            self.terms.addr() | self.term_count,
        ];
        let given = given.iter().fold(0, |bits, &address| bits << 1 | u8::from(address != 0));
        ensure(given & !form.reads == 0, DEMON_ERROR_OPTION_UNUSED).map(|()| form)
    }

    pub(crate) fn domain(&self) -> Outcome<Domain> {
        domain(self.domain)
    }

    #[inline(always)]
    fn fields(&self) -> Outcome<&'static [i32]> {
        array(self.fields, if self.fields.is_null() { 0 } else { self.variables as usize })
    }

    /// The words that building takes, and the most pairs.
    pub(crate) fn size(&self) -> Outcome<(usize, usize)> {
        let (words, pairs) = match self.form()?.layout {
            Layout::Rows => (0, rows(self)?.1.div_ceil(2)),
            Layout::Square => (0, square(self)?.div_ceil(2)),
            Layout::Terms(words) => (words(self), self.term_count),
        };
        Ok((words + room::<Built>(), pairs))
    }

    #[inline(always)]
    pub(crate) fn build(&self, marker: Marker, arena: &mut Arena) -> Outcome<&'static Built> {
        let form = self.form()?;
        let built = marker.build(arena, |arena, bookmark| (form.build)(self, bookmark, arena))?;
        ensure(built.real.is_some() || !is_set(self.offset), DEMON_ERROR_OPTION_UNUSED).map(|()| built)
    }

    pub(crate) fn solutions(&self) -> usize {
        self.solutions.max(1) as usize
    }

    pub(crate) fn start(&self) -> Start<'static> {
        let mut start = Start::default();
        start.warm_start = optional_bytes(self.warm_start, self.variables);
        start.clamps = optional_bytes(self.clamps, self.variables);
        start
    }
}

pub(crate) fn domain(constant: u32) -> Outcome<Domain> {
    match constant {
        DEMON_DOMAIN_BINARY => Ok(Domain::Binary),
        DEMON_DOMAIN_SPIN => Ok(Domain::Spin),
        DEMON_DOMAIN_CUT => Ok(Domain::Cut),
        _ => Err(refusal(DEMON_ERROR_CONSTANT)),
    }
}

macro_rules! form {
    ($reads:literal, $layout:expr, |$model:ident, $bookmark:pat_param, $arena:ident| $build:expr) => {{
        fn build(
            $model: &demon_model,
            $bookmark: demon_opt::internal::Bookmark<'_>,
            $arena: &mut Arena,
        ) -> Outcome<&'static Built> {
            let place = $arena.reserve()?;
            Ok(place.write($build))
        }
        crate::boundary::expose(&Form { tag: Form::TAG, reads: $reads, layout: $layout, build })
    }};
}
pub(crate) use form;

/// Compressed sparse rows: variable `i` is coupled to `neighbours[k]` by `weights[k]` for `k` from
/// `starts[i]` to before `starts[i + 1]`. Rows ascend, and each pair is in both its rows. Needs no
/// floating point, and can stay in flash.
#[unsafe(no_mangle)]
pub extern "C" fn demon_form_sparse() -> *const demon_form {
    form!(0b11110, Layout::Rows, |given, bookmark, arena| {
        let (starts, entries) = rows(given)?;
        let (neighbours, weights) = (array(given.neighbours, entries)?, array(given.weights, entries)?);
        Built {
            model: Model::sparse_in_parts(given.domain()?, [starts, neighbours], weights, given.fields()?, bookmark)?,
            scale: given.scale,
            real: None,
        }
    })
}

/// Where each row starts, and where the last ends.
#[inline(always)]
fn rows(given: &demon_model) -> Outcome<(&'static [u32], usize)> {
    let starts = array(given.starts, given.variables as usize + 1)?;
    Ok((starts, starts.last().map_or(0, |&last| last as usize)))
}

fn square(given: &demon_model) -> Outcome<usize> {
    ensure(given.variables >> 16 == 0, DEMON_ERROR_TOO_LARGE).map(|()| (given.variables * given.variables) as usize)
}

/// `weights` is a symmetric square table with a zero diagonal. Needs no floating point, and can stay in flash.
#[unsafe(no_mangle)]
pub extern "C" fn demon_form_dense() -> *const demon_form {
    form!(0b11000, Layout::Square, |given, bookmark, arena| {
        let (variables, weights) = (given.variables as usize, array(given.weights, square(given)?)?);
        let model = Model::dense_in_parts(given.domain()?, variables, weights, given.fields()?, bookmark)?;
        Built { model, scale: given.scale, real: None }
    })
}

/// Two layers with no weights within either, as in a restricted Boltzmann machine. `weights` has a row for each of the first
/// `visible` variables, and a column for each of the others. Needs no floating point, and can stay in flash.
#[unsafe(no_mangle)]
pub extern "C" fn demon_form_restricted() -> *const demon_form {
    form!(0b1011000, Layout::Square, |given, bookmark, arena| {
        let (variables, visible) = (given.variables as usize, given.visible as usize);
        square(given)?;
        ensure(visible <= variables, DEMON_ERROR_LENGTH)?;
        let weights = array(given.weights, visible * (variables - visible))?;
        Built {
            model: Model::restricted_in_parts(
                given.domain()?,
                [variables, visible],
                weights,
                given.fields()?,
                bookmark,
            )?,
            scale: given.scale,
            real: None,
        }
    })
}

/// The Boltzmann `machine`, with one variable for each unit. Its own temperature is a level of 1.
#[unsafe(no_mangle)]
pub extern "C" fn demon_form_machine() -> *const demon_form {
    form!(0b100000, Layout::Square, |given, _, arena| {
        let model = machine::borrow(given.machine)?.model();
        ensure(given.domain == DEMON_DOMAIN_BINARY, DEMON_ERROR_OPTION_UNUSED)?;
        ensure(model.variables() == given.variables as usize, DEMON_ERROR_LENGTH)?;
        Built { model, scale: model.scale(), real: None }
    })
}
