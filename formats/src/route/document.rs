//! Telling XML and JSON from tables.

use super::instance::{Instance, Origin};
use super::layout::Layout;
use super::{geojson, gpx, nested};
use crate::diagnostic::{Notes, Result, ensure};
use crate::text::{MOST_TITLES, Text};
use crate::{json, quadratic};

/// With the byte at which the document begins.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Xml(usize),
    Json(usize),
}

impl Kind {
    pub fn of(text: &Text) -> Option<Self> {
        let is_xml = |line: &&str| ["<?xml", "<!", "<gpx", "<svg", "<kml"].iter().any(|mark| line.starts_with(mark));
        let xml = text.lines().take(MOST_TITLES).find(is_xml).map(|line| Self::Xml(text.offset(line)));
        json::start(text).map(Self::Json).or(xml)
    }

    pub fn read(self, text: Text, layout: &Layout, notes: &mut Notes) -> Result<Instance> {
        ensure!(!layout.legs && layout.header.is_none(), "this is XML or JSON, which has no rows of legs or of titles");
        let (instance, records) = match self {
            Self::Xml(start) => gpx::read(&text, start, layout, notes)?,
            Self::Json(start) => {
                let document = json::Document::new(&text, start, notes)?;
                let root = document.root()?;
                let members = root.object().unwrap_or_default();
                ensure!(!quadratic::is_saved_by_dimod(&text), Qubo => "this is a model that dimod has saved");
                if geojson::recognises(&members) {
                    geojson::read(root, &members, layout, notes)?
                } else {
                    nested::read(root, &members, layout, notes)?
                }
            }
        };
        let origin =
            if records.points.is_empty() { Origin::Legs } else { Origin::Document(text, records, layout.clone()) };
        Ok(Instance { origin, ..instance })
    }
}
