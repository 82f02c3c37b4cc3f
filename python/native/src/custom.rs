//! A problem that is written in Python.

use crate::error::Failure;
use demon_opt::random::{DefaultRng, below};
use demon_opt::spaces::RealProblem;
use demon_opt::{Energy, Problem, Proposal};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// The solver's random generator. It is valid only during `propose`.
#[pyclass(module = "demon_opt")]
pub struct Rng(Option<DefaultRng>);

#[pymethods]
impl Rng {
    /// A random number from 0 to `bound` - 1.
    fn below(&mut self, bound: i128) -> PyResult<u32> {
        let rng =
            self.0.as_mut().ok_or_else(|| PyRuntimeError::new_err("the generator is valid only during propose"))?;
        match u32::try_from(bound) {
            Ok(bound @ 1..) => Ok(below(rng, bound)),
            _ => Err(PyValueError::new_err(format!("bound must be from 1 to {}, not {bound}", u32::MAX))),
        }
    }
}

/// Its methods; and the energy of its present state, if that is an integer.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Methods {
    whole: Option<Energy>,
    energy: Py<PyAny>,
    propose: Py<PyAny>,
    commit: Py<PyAny>,
    keep_best: Py<PyAny>,
    rollback: Option<Py<PyAny>>,
}

pub struct Callbacks<'a> {
    methods: Methods,
    rng: Py<Rng>,
    failure: &'a Failure,
    /// Whether a method failed while it was changing the state, which then must not be kept as the best.
    is_torn: bool,
}

impl<'a> Callbacks<'a> {
    pub fn new(py: Python<'_>, methods: Methods, failure: &'a Failure) -> PyResult<Self> {
        Ok(Self { methods, rng: Py::new(py, Rng(None))?, failure, is_torn: false })
    }

    pub fn is_real(&self) -> bool {
        self.methods.whole.is_none()
    }

    fn change(&mut self, method: fn(&Methods) -> Option<&Py<PyAny>>) {
        if let Some(method) = method(&self.methods).filter(|_| !self.is_torn) {
            self.is_torn = self.failure.guard(|py| method.call0(py).map(drop)).is_none();
        }
    }

    /// The energy of the present state; `None` after a failure.
    fn recompute<E: for<'py> FromPyObjectOwned<'py, Error = PyErr>>(&self) -> Option<E> {
        (!self.failure.has_happened()).then(|| self.failure.guard(|py| self.methods.energy.call0(py)?.extract(py)))?
    }

    fn price<E>(&mut self, rng: &mut DefaultRng, demon: E) -> Proposal<E>
    where
        E: for<'py> IntoPyObject<'py> + for<'py> FromPyObjectOwned<'py, Error = PyErr>,
    {
        if self.failure.has_happened() {
            return Proposal::Cancel;
        }
        let delta = self.failure.guard(|py| {
            self.rng.try_borrow_mut(py)?.0 = Some(rng.clone());
            let delta = self.methods.propose.call1(py, (&self.rng, demon));
            self.rng.try_borrow_mut(py)?.0.take().into_iter().for_each(|used| *rng = used);
            delta?.extract::<Option<E>>(py)
        });
        self.is_torn = delta.is_none() && self.methods.rollback.is_some();
        delta.map_or(Proposal::Cancel, |delta| delta.map_or(Proposal::Exhausted, Proposal::Delta))
    }
}

/// The methods that both kinds of problem have.
macro_rules! changes {
    () => {
        fn commit(&mut self) {
            self.change(|methods| Some(&methods.commit));
        }

        fn keep_best(&mut self) {
            self.change(|methods| Some(&methods.keep_best));
        }

        fn moves_in_place(&self) -> bool {
            self.methods.rollback.is_some()
        }

        fn rollback(&mut self) {
            self.change(|methods| methods.rollback.as_ref());
        }
    };
}

impl Problem for Callbacks<'_> {
    fn energy(&self) -> Energy {
        self.methods.whole.unwrap_or(0)
    }

    fn agrees(&mut self, energy: Energy) -> bool {
        self.recompute::<Energy>().is_none_or(|own| own == energy)
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        self.price(rng, demon)
    }

    changes!();
}

impl RealProblem for Callbacks<'_> {
    fn energy(&mut self) -> f64 {
        self.recompute().unwrap_or(f64::NAN)
    }

    fn recomputes(&self) -> bool {
        !self.failure.has_happened()
    }

    fn propose(&mut self, rng: &mut DefaultRng, limit: f64) -> Proposal<f64> {
        self.price(rng, limit)
    }

    changes!();
}
