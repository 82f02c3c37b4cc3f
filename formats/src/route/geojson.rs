//! The points of a GeoJSON file.

use super::instance::{Instance, Places};
use super::layout::Layout;
use super::members::{attach, note_unused_members};
use super::records::Records;
use crate::diagnostic::{Notes, Remedy, Result, bail, counted, diagnostic, ensure, quoted};
use crate::epsg::is_in_degrees;
use crate::json::{Object, Value};
use crate::titles::{ID, NAME, titled};

pub(super) fn recognises(members: &Object<'_>) -> bool {
    members.contains_key("type") && ["features", "geometry", "coordinates"].iter().any(|key| members.contains_key(*key))
}

fn kind(object: &Object<'_>) -> String {
    object.get("type").and_then(|kind| kind.text()).unwrap_or_default()
}

/// x and y. A height is left out.
fn position(value: Value<'_>) -> Result<[f64; 2]> {
    match value.expect_list()?[..] {
        [x, y, ..] => Ok([x.number()?, y.number()?]),
        _ => bail!(at value.place(), "expected a longitude and a latitude, and found {}", quoted(value.raw)),
    }
}

fn point(feature: Value<'_>, geometry: Option<Value<'_>>) -> Result<[f64; 2]> {
    let [kind, coordinates] = geometry.map_or([None; 2], |geometry| geometry.pick(["type", "coordinates"]));
    match (kind.map(|kind| kind.raw), coordinates) {
        (Some(r#""Point""#), Some(coordinates)) => return position(coordinates),
        (Some(r#""MultiPoint""#), Some(coordinates)) => {
            if let [only] = coordinates.expect_list()?[..] {
                return position(only);
            }
        }
        _ => {}
    }
    let found = kind.and_then(Value::text).map_or("no geometry".into(), |kind| quoted(&kind));
    bail!(at feature.place(), "expected a feature that is one point, and found {found}: export points or centroids")
}

/// The property that names the features, unless their own ids do.
fn naming(first: &Object<'_>) -> Option<String> {
    let keys: Vec<String> = first.get("properties")?.object()?.into_keys().collect();
    let named = |names| titled(&keys, names).first().map(|&at| keys[at].clone());
    named(ID).or_else(|| named(NAME)).or_else(|| named(&["title"]))
}

/// Whether the coordinates are degrees, if the file says. Files from before RFC 7946 may name a projection.
fn declares_degrees(system: Value<'_>) -> Option<bool> {
    let properties = system.get("properties")?;
    let name = properties.get("name").or_else(|| properties.get("code"))?.text()?;
    let code = name.rsplit([':', '/']).next()?;
    if code.starts_with("CRS") { Some(true) } else { is_in_degrees(code.parse().ok()?) }
}

pub(super) fn read(
    root: Value<'_>,
    members: &Object<'_>,
    layout: &Layout,
    notes: &mut Notes,
) -> Result<(Instance, Records)> {
    ensure!(layout.columns.is_empty() && !layout.matrix, "this is a GeoJSON file, which has no columns");
    let features = members.get("features").map_or(Ok(vec![root]), |features| features.expect_list())?;
    let first = features.first().and_then(|feature| feature.object()).unwrap_or_default();
    let geometry = first.get("geometry").and_then(|geometry| geometry.object()).unwrap_or_else(|| first.clone());

    let mut places = Places::default();
    let count = features.len();
    if let (1, "MultiPoint" | "LineString", Some(list)) = (count, kind(&geometry).as_str(), geometry.get("coordinates"))
    {
        for value in list.expect_list()? {
            places.push(&position(value)?, None, value.span())?;
        }
    } else {
        let property = layout.id_column.clone().or_else(|| naming(&first));
        let properties = first.get("properties").and_then(|properties| properties.object()).unwrap_or_default();
        note_unused_members(properties, &Vec::from_iter(&property), notes);
        for feature in features {
            let [geometry, properties, id] = feature.pick(["geometry", "properties", "id"]);
            let id = property.as_ref().map_or(id, |key| properties?.get(key));
            places.push(&point(feature, geometry)?, id.and_then(Value::borrowed_text).as_deref(), feature.span())?;
        }
    }

    let is_projected = places.coordinates.iter().any(|value| value.abs() > 360.0);
    let system = members.get("crs").copied().filter(|system| system.raw != "null");
    let declared = layout.geographic.or_else(|| declares_degrees(system?));
    if is_projected && declared.is_none() {
        notes.push(
            diagnostic!("the coordinates are too large for degrees, so they are taken as a plane's")
                .with(Remedy::Degrees(false)),
        );
    } else if system.is_some() && declared.is_none() {
        let doubt =
            diagnostic!("the coordinate system is not known, so it is taken for degrees, but it could be a plane");
        notes.push(doubt.with(Remedy::Degrees(false)));
    }
    let is_one_line = places.spans.len() > count;
    let summary = format!("{} of a GeoJSON file", counted(places.spans.len(), "point"));
    let (instance, mut records) =
        places.into_instance(root.source(), declared.unwrap_or(!is_projected), summary, layout, notes)?;
    attach(if is_one_line { first } else { members.clone() }, &mut records, notes);
    Ok((instance, records))
}
