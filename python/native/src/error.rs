//! Refusals as exceptions, and exceptions during a search.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use std::sync::OnceLock;

pyo3::create_exception!(
    demon_opt,
    DemonError,
    PyValueError,
    "The library refused a problem or an option. `status` is the DEMON_ERROR_* number."
);

/// A `DemonError` with this `status`.
pub fn with_status(status: i32, message: String) -> PyErr {
    let error = DemonError::new_err(message);
    Python::attach(|py| error.value(py).setattr("status", status).err().unwrap_or(error))
}

pub fn refusal(error: impl Into<demon_host::Error>) -> PyErr {
    match error.into() {
        error @ demon_host::Error::Memory(_) => PyMemoryError::new_err(error.to_string()),
        // The fields of a request are keywords here, and need no marks.
        error => with_status(error.cause() as i32, error.to_string().replace('`', "")),
    }
}

/// The first exception of a callback. None can pass through a search, so it cancels that and is raised afterwards.
#[derive(Default)]
pub struct Failure(OnceLock<PyErr>);

impl Failure {
    /// Calls into Python, and keeps any exception.
    pub fn guard<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        Python::attach(|py| call(py).map_err(|error| self.0.set(error)).ok())
    }

    pub fn has_happened(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn into_error(self) -> Option<PyErr> {
        self.0.into_inner()
    }
}
