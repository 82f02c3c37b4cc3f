//! A file as the page draws it.

use crate::values::typed;
use demon_formats::job::Document;
use demon_formats::problem::Problem as Content;
use demon_formats::route::{Geometry, Instance};
use demon_opt::tour::City;
use serde::Serialize;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Picture<'a> {
    summary: &'a str,
    #[serde(serialize_with = "typed")]
    points: Vec<f64>,
    #[serde(serialize_with = "typed")]
    vertices: Vec<f64>,
    #[serde(serialize_with = "typed")]
    lines: Vec<u32>,
    unit: Option<&'a str>,
    is_job: bool,
    is_page: bool,
    is_globe: bool,
}

impl<'a> Picture<'a> {
    /// There is none of a file that has nothing to put in order.
    pub fn of(content: &'a Content) -> Option<Self> {
        match content {
            Content::Route(instance) => Self::of_places(instance),
            Content::Fleet(stops) => Self::of_places(&stops.places),
            Content::Job(document) => Self::of_job(document),
            _ => None,
        }
    }

    fn of_places(instance: &'a Instance) -> Option<Self> {
        let is_globe = matches!(instance.geometry, Geometry::Globe(_));
        let points = (0..instance.cities as City).map_while(|city| instance.place(city)).flatten().collect();
        let unit = is_globe.then_some("km");
        (instance.cities > 0).then_some(Self { summary: &instance.summary, points, unit, is_globe, ..Self::default() })
    }

    fn of_job(document: &'a Document) -> Option<Self> {
        let (mut vertices, mut lines) = (Vec::new(), Vec::new());
        for (at, item) in document.items.iter().enumerate() {
            for line in document.outline(at) {
                vertices.extend(line.as_flattened());
                lines.extend([line.len() as u32, item.group()]);
            }
        }
        (!document.items.is_empty()).then_some(Self {
            summary: &document.summary,
            points: document.points.as_flattened().into(),
            vertices,
            lines,
            unit: document.unit,
            is_job: true,
            is_page: document.is_page(),
            is_globe: false,
        })
    }
}
