//! A Boltzmann machine whose weights can be read and set.

use crate::error::refusal;
use crate::value::Value;
use demon_host::request::Training;
use demon_opt::boltzmann::Machine as Weights;
use demon_opt::{Error, Fixed};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};

self_cell!(
    struct Stored {
        owner: MutBorrow<Vec<u64>>,
        #[covariant]
        dependent: Weights,
    }
);

fn too_many(error: Error) -> PyErr {
    const MESSAGE: &str = "this would sum over the states of more than 20 units";
    if error == Error::TooLarge { refusal(demon_host::Error::Invalid(error, MESSAGE.into())) } else { refusal(error) }
}

#[pyclass]
pub struct Machine(Stored);

#[pymethods]
impl Machine {
    /// The machine that a training with these fields would start from.
    #[new]
    fn new(fields: &Bound<'_, PyAny>) -> PyResult<Self> {
        let given = Value::new("the machine", fields)?;
        let training: Training<'_> = given.parse()?;
        Stored::try_new(MutBorrow::new(Vec::new()), |storage| training.machine(storage.borrow_mut()))
            .map(Self)
            .map_err(refusal)
    }

    /// The numbers of visible units, and of all.
    fn shape(&self) -> (usize, usize) {
        (self.0.borrow_dependent().visible(), self.0.borrow_dependent().units())
    }

    /// The table of weights, row by row.
    fn weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let (machine, (_, units)) = (self.0.borrow_dependent(), self.shape());
        PyArray1::from_iter(
            py,
            (0..units * units).map(|at| machine.weight(at / units, at % units).map_or(0.0, Fixed::to_f64)),
        )
    }

    fn set_weight(&mut self, i: usize, j: usize, weight: f64) -> PyResult<()> {
        if !weight.is_finite() {
            return Err(refusal(Error::NotFinite));
        }
        self.0.with_dependent_mut(|_, machine| machine.set_weight(i, j, Fixed::from_f64(weight))).map_err(refusal)
    }

    /// The measure of this `name` for each of some rows, which lie one after another.
    fn measure<'py>(&self, name: &str, rows: PyReadonlyArray1<'py, f64>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (machine, (visible, units), mut results) = (self.0.borrow_dependent(), self.shape(), Vec::new());
        for row in rows.as_slice()?.chunks(if name == "energy" { units } else { visible }) {
            let first = results.len();
            let done = match name {
                "energy" => machine.energy(row).map(|energy| results.push(energy)),
                "free_energy" => machine.free_energy(row).map(|energy| results.push(energy)),
                "pseudo_likelihood" => machine.pseudo_likelihood(row).map(|likelihood| results.push(likelihood)),
                _ => {
                    results.resize(first + units - visible, 0.0);
                    machine.features(row, &mut results[first..])
                }
            };
            done.map_err(too_many)?;
            rows.py().check_signals()?;
        }
        Ok(PyArray1::from_vec(rows.py(), results))
    }

    fn log_partition(&self) -> PyResult<f64> {
        self.0.borrow_dependent().log_partition().map_err(too_many)
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let mut file = vec![0; Weights::file_size(self.shape().1)];
        self.0.borrow_dependent().save(&mut file).map(|()| file).map_err(refusal)
    }
}
