//! One search, with the interpreter released.

use crate::custom::{Callbacks, Methods};
use crate::error::{Failure, refusal, with_status};
use crate::space::{Function, Guarded};
use crate::value::Value;
use demon_formats::fleet::Itinerary;
use demon_host::request::{CostFunction, Custom, Problem, RealCustom, Request, Solution};
use demon_host::{Driver, Progress};
use demon_opt::tour::City;
use numpy::PyArray1;
use pyo3::exceptions::PyStopIteration;
use pyo3::prelude::*;
use std::mem::take;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// `DEMON_ERROR_THREAD`.
const THREAD_STATUS: i32 = 70;

/// Calls `tell`, which cancels the search by raising anything. `StopIteration` is no failure.
fn tell_progress(tell: &Py<PyAny>, progress: &Progress, failure: &Failure) -> ControlFlow<()> {
    let &Progress { value, share, seconds, trials, .. } = progress;
    let flow = failure.guard(|py| match tell.call1(py, (value, share, seconds, trials)) {
        Err(error) if error.is_instance_of::<PyStopIteration>(py) => Ok(ControlFlow::Break(())),
        told => told.map(|_| ControlFlow::Continue(())),
    });
    flow.unwrap_or(ControlFlow::Break(()))
}

/// Asks for a `cost`. After a failure the answers differ by direction, which ends the library's check of all pairs.
fn ask_cost(cost: &Py<PyAny>, from: City, to: City, failure: &Failure) -> i32 {
    let answer = (!failure.has_happened()).then(|| failure.guard(|py| cost.call1(py, (from, to))?.extract(py)));
    answer.flatten().unwrap_or(i32::MAX - i32::from(from < to))
}

/// A row for each route, and a row for each stop, with the numbers of `Itinerary` in its order.
fn tabulate(routes: &[Itinerary]) -> [Vec<f64>; 2] {
    let (mut trips, mut timings) = (Vec::new(), Vec::new());
    for route in routes {
        trips.extend(
            [route.vehicle.into(), route.distance, route.cost, route.start, route.end].iter().chain(&route.load),
        );
        for (at, load) in route.loads.iter().enumerate() {
            timings.extend([route.arrivals[at], route.starts[at], route.departures[at]].iter().chain(load));
        }
    }
    [trips, timings]
}

/// Solves a `request`, of whose time so many seconds are `spent`. It returns the answer, and the exception that ended
/// the search if one did. A tour may have its number of cities and a `cost` function, a space has an `objective`, and a `custom`
/// problem has only the options as its request.
#[pyfunction]
#[pyo3(signature = (request, spent, tell, cost = None, custom = None, objective = None))]
pub fn solve<'py>(
    request: &Bound<'py, PyAny>,
    spent: f64,
    tell: Option<Py<PyAny>>,
    cost: Option<(usize, Py<PyAny>)>,
    custom: Option<Methods>,
    objective: Option<Function>,
) -> PyResult<(Bound<'py, PyAny>, Option<PyErr>)> {
    let (py, now, failure) = (request.py(), Instant::now(), Failure::default());
    let began = now.checked_sub(Duration::from_secs_f64(spent)).unwrap_or(now);
    let given = Value::new("the request", request)?;
    let mut callbacks = custom.map(|methods| Callbacks::new(py, methods, &failure)).transpose()?;
    let function = cost.as_ref().map(|(cities, cost)| (*cities, |from, to| ask_cost(cost, from, to, &failure)));
    let objective = objective.map(|function| Guarded(function, &failure));
    let mut request = match &mut callbacks {
        Some(callbacks) if callbacks.is_real() => {
            Request { options: given.parse()?, problem: Problem::RealCustom(RealCustom(callbacks)) }
        }
        Some(callbacks) => Request { options: given.parse()?, problem: Problem::Custom(Custom(callbacks)) },
        None => given.parse()?,
    };
    if let (Problem::Tour(tour), Some((cities, cost))) = (&mut request.problem, &function) {
        tour.function = Some(CostFunction { cities: *cities, cost });
    }
    if let (Problem::Minimize(problem), Some(objective)) = (&mut request.problem, &objective) {
        problem.objective = Some(objective);
    }

    let answer = py.detach(|| {
        let mut driver = Driver::new().since(began).cancel_when(|| failure.has_happened());
        if let Some(tell) = &tell {
            driver = driver.progress(|progress| tell_progress(tell, progress, &failure));
        }
        demon_host::solve(request, driver)
    });
    drop(callbacks);

    let error = failure.into_error();
    // After an exception the library saw made-up answers, so any complaint of its own is beside the point.
    let mut answer = match answer {
        Ok(answer) => answer,
        Err(refused) => return Err(error.unwrap_or_else(|| refusal(refused))),
    };
    // These long lists become arrays, without a Python object for each entry.
    let indices = |list: &mut Vec<u32>| PyArray1::from_vec(py, take(list)).into_any();
    let arrays = match &mut answer.solution {
        Solution::Tour(tour) => vec![("tour", indices(&mut tour.tour))],
        Solution::Job(job) => vec![("order", indices(&mut job.order)), ("entries", indices(&mut job.entries))],
        Solution::Constrained(found) => {
            vec![("assignment", PyArray1::from_vec(py, take(&mut found.assignment)).into_any())]
        }
        Solution::Routes(plan) => {
            let tables = tabulate(&take(&mut plan.itineraries)).map(|table| PyArray1::from_vec(py, table).into_any());
            ["trips", "timings"].into_iter().zip(tables).collect()
        }
        _ => Vec::new(),
    };
    let fields = pythonize::pythonize(py, &answer)?;
    arrays.into_iter().try_for_each(|(name, array)| fields.set_item(name, array))?;
    if !answer.summary.report.is_real {
        fields.set_item("integer_energy", answer.summary.report.energy)?;
    }
    Ok((fields, error.or_else(|| answer.fault.map(|fault| with_status(THREAD_STATUS, fault.to_string())))))
}
