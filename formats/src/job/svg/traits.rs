//! From the style of a shape to its pen, its paint and its freedom.

use super::drawing::Element;
use super::found::{Parting, Traits};
use super::shapes::Shape;
use super::style::{Paint, Style};
use super::subpath::Subpath;
use super::viewport::resolve;
use crate::job::work::Freedom;
use std::f64::consts::SQRT_2;

/// A stroke up to this width, in millimetres or pixels, is as thin as a pen.
const THIN: f64 = 1.0 + 1e-9;

/// What else limits a shape.
pub(super) struct Ties {
    /// Something depends on how it is written: a clone, text along it, or a selector.
    pub is_rigid: bool,
    /// Its tag cannot be copied.
    pub is_single: bool,
    /// It might get another style as a path.
    pub is_told_from_path: bool,
    /// How far a marker may reach, in widths of the stroke.
    pub marker_size: f64,
}

/// The traits of an `element` that has this `style`.
pub(super) fn of<'a>(element: &Element, style: &Style<'a>, ties: &Ties, freedom: Freedom) -> Traits<'a> {
    let is_filled = style.fill() != Paint::None && element.subpaths.iter().any(Subpath::has_area);
    let is_stroked = style.stroke() != Paint::None;
    let pen = if is_stroked { style.stroke() } else { style.fill() };
    let is_plain = !style.has_markers() && (!is_filled || style.fill().rgb() == pen.rgb());

    // A width that depends on a font or on the page is unknown, and may be any.
    let width = style.width.parse().ok().and_then(|width| resolve(width, None)).map_or(f64::INFINITY, f64::abs);
    let stretch = element.transform.spectral_norm().max(if style.is_non_scaling { 1.0 } else { 0.0 });
    let has_corners = element.subpaths.iter().any(|subpath| subpath.segments.len() > 1);
    let cap = if style.is_square { SQRT_2 } else { 1.0 };
    let corner = if has_corners && style.is_mitred { style.mitre_limit.max(cap) } else { cap };
    let stroke = if is_stroked { width / 2.0 * corner } else { 0.0 };
    let markers = if style.has_markers() { ties.marker_size * width.max(1.0) } else { 0.0 };
    let error = element.subpaths.iter().map(Subpath::sketch_error).fold(0.0, f64::max);
    let on_page = if style.is_non_scaling { width } else { width * element.transform.determinant().abs().sqrt() };

    let is_rigid = ties.is_rigid || style.has_markers();
    let parting = if is_rigid {
        Parting::Never
    } else if ties.is_single
        || style.is_framed
        || [pen, style.fill()].iter().any(|paint| matches!(paint, Paint::Other(_)))
    {
        Parting::InPlace
    } else if is_filled || style.is_translucent() {
        Parting::WhereApart
    } else {
        Parting::Freely
    };
    // Where a loop without a `Z` begins, a wide stroke shows a notch.
    let has_notch = is_stroked && on_page > THIN && (!style.is_round || style.is_mitred);
    let shows_seam = has_notch && element.subpaths.iter().any(|subpath| subpath.is_loop() && !subpath.is_joined);
    let keeps_seam = freedom.keeps_seams || shows_seam || element.shape.has_fixed_start() && ties.is_told_from_path;
    let may_change = !is_rigid && !style.has_dashes();
    Traits {
        pen,
        colour: pen.rgb().filter(|_| is_plain),
        width: is_stroked.then_some([width, on_page]),
        reach: ((stroke + markers + error) * stretch).min(f64::MAX),
        is_filled,
        is_only_filled: is_filled && !is_stroked && style.names_fill(),
        parting,
        may_reverse: may_change && !freedom.keeps_direction,
        may_reloop: may_change && !keeps_seam,
    }
}

/// Makes `whole` draw all these `parts` as one stroke, and returns its traits. `None` if there are none.
pub(super) fn merge<'a>(parts: &[(&Traits<'a>, &Element)], whole: &mut Element) -> Option<Traits<'a>> {
    whole.shape = Shape::Whole;
    for (_, part) in parts {
        whole.subpaths.extend(part.subpaths.iter().map(|subpath| subpath.transformed(part.transform)));
    }
    let both = |a: Traits<'a>, b: Traits<'a>| Traits {
        colour: a.colour.filter(|_| a.colour == b.colour),
        reach: a.reach.max(b.reach),
        is_filled: a.is_filled || b.is_filled,
        is_only_filled: a.is_only_filled && b.is_only_filled,
        ..a
    };
    let traits = parts.iter().map(|(traits, _)| **traits).reduce(both)?;
    Some(Traits { parting: Parting::Never, may_reverse: false, may_reloop: false, ..traits })
}
