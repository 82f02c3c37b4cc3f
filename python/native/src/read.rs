//! The file readers, with their messages in terms of the keywords of `demon_opt.read`.

use crate::value::Value;
use demon_formats::hints::{Hints, MetricName};
use demon_formats::internal::Roles;
use demon_formats::problem::Problem;
use demon_formats::quadratic::Listing;
use demon_formats::route::{Formula, Geometry, Instance};
use demon_formats::{Diagnostic, Ids, Remedy};
use demon_host::request::Spins;
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};

/// The keyword that would help.
fn keyword(remedy: Remedy) -> Option<String> {
    let python = |is_so: bool| if is_so { "True" } else { "False" };
    Some(match remedy {
        Remedy::TheseColumns([x, y, 0]) => format!("columns=[{x}, {y}]"),
        Remedy::TheseColumns([x, y, z]) => format!("columns=[{x}, {y}, {z}]"),
        Remedy::Header(is_so) => format!("header={}", python(is_so)),
        Remedy::Symmetric(is_so) => format!("symmetric={}", python(is_so)),
        Remedy::Once(is_so) => format!("both_ways={:?}", if is_so { "once" } else { "twice" }),
        Remedy::Format(name) => format!("format={name:?}"),
        Remedy::Degrees(true) => r#"metric="geo""#.into(),
        Remedy::Degrees(false) | Remedy::Metric | Remedy::Unrounded => r#"metric="euclidean""#.into(),
        Remedy::Encoding => "encoding=".into(),
        Remedy::Decimal => r#"decimal="point" or "comma""#.into(),
        Remedy::Columns | Remedy::FirstColumn => "columns=".into(),
        Remedy::ColumnsOrMetric => "columns= or metric=".into(),
        Remedy::RowNumbers => "id_column=0".into(),
        Remedy::Matrix => "matrix=True".into(),
        Remedy::Legs => "legs=True".into(),
        Remedy::Costs => "costs=".into(),
        Remedy::Problem => "problem=".into(),
        Remedy::Fleet => "solve_routes".into(),
        Remedy::Capacity => "capacity=".into(),
        Remedy::Speed => "speed= or times=".into(),
        Remedy::Depot => "depot=".into(),
        Remedy::LoadOrIgnore => "loads_in= or ignore=".into(),
        Remedy::Ignore => "ignore=".into(),
        Remedy::Route => r#"kind="route""#.into(),
        Remedy::Qubo => r#"kind="qubo""#.into(),
        Remedy::Graph => r#"kind="maxcut""#.into(),
        Remedy::GraphOrQubo => r#"kind="maxcut" or format="biqmac""#.into(),
        _ => return None,
    })
}

pub fn worded(diagnostic: &Diagnostic) -> String {
    let keywords: Vec<String> =
        [diagnostic.remedy, diagnostic.other_remedy].into_iter().flatten().filter_map(keyword).collect();
    if keywords.is_empty() { diagnostic.to_string() } else { format!("{diagnostic}; see {}", keywords.join(" or ")) }
}

pub fn set_labels(fields: &Bound<'_, PyDict>, ids: &Ids, count: usize) -> PyResult<()> {
    if ids.are_numbers() {
        return fields.set_item("labels", PyList::new(fields.py(), (0..count).map(|at| ids.number(at)))?);
    }
    fields.set_item("labels", PyList::new(fields.py(), (0..count).map(|at| ids.name(at)))?)
}

/// Without a width, the numbers are a table of costs.
fn set_route(fields: &Bound<'_, PyDict>, instance: Instance, given: Option<MetricName>) -> PyResult<()> {
    let (numbers, width, metric, formula) = match instance.geometry {
        Geometry::Matrix(_) if given.is_some() => {
            return fields.set_item("error", "metric is for coordinates, and this is a table of costs");
        }
        Geometry::Matrix(costs) => (costs, None, None, None),
        Geometry::Points(coordinates, width) => (coordinates, Some(width), Some(MetricName::Euclidean), None),
        Geometry::Globe(degrees) => (degrees, Some(2), Some(MetricName::Geo), None),
        Geometry::Tsplib(coordinates, width, formula) => (coordinates, Some(width), formula.metric(), Some(formula)),
    };
    // A formula that only rounds a metric is given as that.
    let is_rounded = metric.is_some() && formula.is_some();
    fields.set_item("numbers", PyArray1::from_vec(fields.py(), numbers))?;
    fields.set_item("width", width)?;
    fields.set_item("metric", given.or(metric).map(MetricName::name))?;
    fields.set_item("rounded", is_rounded && given.is_none())?;
    fields.set_item("tsplib", formula.filter(|_| !is_rounded).map(Formula::name))?;
    fields.set_item("fixed_edges", instance.fixed_edges)?;
    fields.set_item("directed", instance.directed)?;
    fields.set_item("summary", instance.summary)?;
    set_labels(fields, &instance.ids, instance.cities)
}

fn set_model(fields: &Bound<'_, PyDict>, mut listing: Listing) -> PyResult<()> {
    listing.negate_if_maximized();
    let (py, terms) = (fields.py(), listing.terms.iter());
    fields.set_item("domain", Spins::of(&listing).domain.name())?;
    fields.set_item("pairs", PyArray1::from_iter(py, terms.clone().flat_map(|term| [term.i, term.j])))?;
    fields.set_item("weights", PyArray1::from_iter(py, terms.map(|term| term.weight)))?;
    fields.set_item("offset", listing.offset)?;
    fields.set_item("summary", &listing.summary)?;
    set_labels(fields, &listing.labels, listing.variables)
}

/// The fields of the problem in a file, or an `error`; and the reader's `notes`. The `file` is its bytes or its path.
#[pyfunction]
pub fn read<'py>(file: &Bound<'py, PyAny>, hints: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    let (py, mut notes) = (hints.py(), Vec::new());
    let hints: Hints = Value::new("the keywords", hints)?.parse()?;
    let content = match file.cast::<PyBytes>() {
        Ok(bytes) => bytes.as_bytes().to_vec(),
        Err(_) => std::fs::read(file.extract::<std::path::PathBuf>()?)?,
    };
    let problem = py.detach(|| hints.read(content, &mut notes));

    let fields = PyDict::new(py);
    fields.set_item("notes", notes.iter().map(worded).collect::<Vec<_>>())?;
    match problem {
        Ok(Problem::Route(instance)) => set_route(&fields, *instance, hints.metric)?,
        Ok(Problem::Quadratic(listing)) => set_model(&fields, listing)?,
        Ok(_) => return Err(PyValueError::new_err("this is neither a route nor a model")),
        Err(error) => fields.set_item("error", worded(&error))?,
    }
    Ok(fields)
}

/// What the `titles` of a table say: whether it has coordinates, and which columns have the ends, the weight and the id.
#[pyfunction]
pub fn roles(titles: Vec<String>) -> (bool, Option<[usize; 2]>, Option<usize>, Option<usize>) {
    let Roles { has_axes, ends, weight, id } = Roles::of(&titles);
    (has_axes, ends, weight, id)
}
