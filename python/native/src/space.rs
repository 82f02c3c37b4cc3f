//! A cost function that is written in Python, and ask and tell.

use crate::error::{Failure, refusal};
use crate::value::Value;
use demon_host::request::{self, Objective, Problem, Request};
use demon_opt::spaces::{Candidate, Cost};
use numpy::{Element, PyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::sync::{Mutex, PoisonError};

/// The function, and what makes its second argument if it has one.
#[derive(FromPyObject)]
pub struct Function(Py<PyAny>, Option<Py<PyAny>>);

pub struct Guarded<'a>(pub Function, pub &'a Failure);

/// A number, or a pair of a number and a violation.
fn cost_of(given: &Bound<'_, PyAny>) -> PyResult<Cost> {
    let cost = if given.is_instance_of::<PyTuple>() {
        given.extract::<(f64, f64)>().map(Cost::from)
    } else {
        given.extract::<f64>().map(Cost::from)
    };
    cost.map_err(|_| {
        PyTypeError::new_err(format!("a cost must be a number, or a pair of it and a violation, not {given:?}"))
    })
}

impl Guarded<'_> {
    fn call<E: Copy, A: Element + From<E>>(&self, candidate: &Candidate<'_, E>) -> Option<Cost> {
        if self.1.has_happened() {
            return None;
        }
        self.1.guard(|py| {
            let array = |state: &[E]| PyArray1::from_iter(py, state.iter().map(|&entry| A::from(entry)));
            let Function(cost, Some(trial)) = &self.0 else {
                return cost_of(&self.0.0.bind(py).call1((array(candidate.state),))?);
            };
            let trial = match candidate.change {
                None => trial.call1(py, (candidate.limit,)),
                Some(change) => {
                    let (changed, Cost { value, violation }) = (change.positions, change.cost);
                    trial.call1(py, (candidate.limit, changed, array(change.previous), value, violation))
                }
            };
            cost_of(&cost.bind(py).call1((array(candidate.state), trial?))?)
        })
    }
}

impl Objective for Guarded<'_> {
    fn discrete(&self, candidate: &Candidate<'_, u32>) -> Option<Cost> {
        self.call::<u32, i64>(candidate)
    }

    fn continuous(&self, candidate: &Candidate<'_, f64>) -> Option<Cost> {
        self.call::<f64, f64>(candidate)
    }
}

#[pyclass(frozen)]
pub struct Asker(Mutex<request::Asker>);

impl Asker {
    fn with<T>(&self, work: impl FnOnce(&mut request::Asker) -> T) -> T {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[pymethods]
impl Asker {
    #[new]
    fn new(request: &Bound<'_, PyAny>) -> PyResult<Self> {
        let given = Value::new("the request", request)?;
        let Request { options, problem: Problem::Minimize(problem) } = given.parse()? else {
            return Err(PyTypeError::new_err("only a space can be asked"));
        };
        Ok(Self(request::Asker::new(problem, options).map_err(refusal)?.into()))
    }

    fn ask(&self) -> Option<Vec<f64>> {
        self.with(request::Asker::ask)
    }

    fn tell(&self, cost: &Bound<'_, PyAny>) -> PyResult<()> {
        let cost = cost_of(cost)?;
        self.with(|asker| asker.tell(cost)).map_err(refusal)
    }

    fn best<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(pythonize::pythonize(py, &self.with(|asker| asker.best()))?)
    }
}
