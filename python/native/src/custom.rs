//! A problem that is written in Python.

use crate::error::Failure;
use demon_opt::random::{DefaultRng, below};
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

/// The energy of its present state, and its methods.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Methods {
    energy: Energy,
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

    fn change(&mut self, method: fn(&Methods) -> Option<&Py<PyAny>>) {
        if let Some(method) = method(&self.methods).filter(|_| !self.is_torn) {
            self.is_torn = self.failure.guard(|py| method.call0(py).map(drop)).is_none();
        }
    }
}

impl Problem for Callbacks<'_> {
    fn energy(&self) -> Energy {
        self.methods.energy
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        if self.failure.has_happened() {
            return Proposal::Cancel;
        }
        let delta = self.failure.guard(|py| {
            self.rng.try_borrow_mut(py)?.0 = Some(rng.clone());
            let delta = self.methods.propose.call1(py, (&self.rng, demon));
            self.rng.try_borrow_mut(py)?.0.take().into_iter().for_each(|used| *rng = used);
            delta?.extract::<Option<Energy>>(py)
        });
        self.is_torn = delta.is_none() && self.moves_in_place();
        delta.map_or(Proposal::Cancel, |delta| delta.map_or(Proposal::Exhausted, Proposal::Delta))
    }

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
}
