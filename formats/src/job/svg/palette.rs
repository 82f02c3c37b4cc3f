//! The pens of a drawing.

use super::found::{Child, Traits};
use super::style::Paint;
use crate::job::work::{Ink, Nesting};
use std::collections::{HashMap, HashSet};

/// A drawing with more widths or more colours than this varies them for effect, so they do not stand for pens.
const MOST_WIDTHS: usize = 8;
const MOST_COLOURS: usize = 64;
/// Widths that differ by less than this share differ by rounding.
const ROUNDING: f64 = 0.02;
const WHITE: [u8; 3] = [255; 3];

pub(super) struct Palette<'a> {
    /// Whether widths are told as they are written or as they come out on the page, and the least of each class.
    widths: Option<(usize, Vec<f64>)>,
    tells_colours: bool,
    has_strokes: bool,
    pub pens: HashMap<(Paint<'a>, usize), u32>,
}

/// The least width of each class, if there are few.
fn classes(widths: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    let mut widths: Vec<f64> = widths.collect();
    widths.sort_by(f64::total_cmp);
    widths.dedup_by(|width, least| *width <= *least * (1.0 + ROUNDING));
    (widths.len() <= MOST_WIDTHS).then_some(widths)
}

impl<'a> Palette<'a> {
    pub fn of(children: &[Child<'a>]) -> Self {
        let (mut widths, mut colours, mut has_strokes) = (Vec::new(), HashSet::new(), false);
        for child in children {
            child.found.shapes(&mut |traits, _| {
                widths.extend(traits.width);
                colours.insert(traits.pen);
                has_strokes |= !traits.is_only_filled;
            });
        }
        let ways = (0..2).filter_map(|way| Some((way, classes(widths.iter().map(|width| width[way]))?)));
        Self {
            widths: ways.min_by_key(|(_, classes)| classes.len()),
            tells_colours: colours.len() <= MOST_COLOURS,
            has_strokes,
            pens: HashMap::new(),
        }
    }

    pub fn ink(&mut self, traits: &Traits<'a>, section: u32, nesting: Nesting) -> Ink {
        let class = self.widths.as_ref().zip(traits.width).map_or(0, |((way, classes), width)| {
            classes.partition_point(|&least| least <= width[*way]).saturating_sub(1)
        });
        let (pen, next) = (if self.tells_colours { traits.pen } else { Paint::None }, self.pens.len() as u32);
        // Keeping a fill after what it covers does no harm. Moving it there hides that, so it must be a part.
        let is_decoration = traits.is_only_filled && (self.has_strokes || traits.colour == Some(WHITE));
        Ink {
            section,
            pen: *self.pens.entry((pen, class)).or_insert(next),
            colour: traits.colour.map(|[red, green, blue]| u32::from_be_bytes([0, red, green, blue])),
            reach: traits.reach,
            is_filled: traits.is_filled,
            cuts: nesting != Nesting::InnerFirst || !is_decoration,
        }
    }
}
