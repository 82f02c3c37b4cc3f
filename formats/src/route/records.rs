//! Where the points of an XML or JSON document lie, and writing it with them in another order.

use demon_opt::tour::City;
use std::ops::Range;

/// One piece of the text for each city.
pub(crate) type Spans = Vec<Range<u32>>;

/// A piece of the text that is true only of the order that the file has.
pub(crate) struct Stale {
    pub span: Range<u32>,
    /// What stands in its place in any other order.
    pub replacement: &'static str,
}

#[derive(Default)]
pub(crate) struct Records {
    /// The record of each city.
    pub points: Spans,
    /// Lists beside those records that have an entry for each city too, such as their names or their times.
    pub companions: Vec<Spans>,
    /// Within a record, such a piece is about the leg to the next city, and stays if that leg does.
    pub stale: Vec<Stale>,
}

pub(super) fn widened(span: &Range<u32>) -> Range<usize> {
    span.start as usize..span.end as usize
}

impl Records {
    pub fn new(points: Spans) -> Self {
        Self { points, ..Self::default() }
    }

    /// `content` with the cities in this `order`, which is not the one that it has.
    pub fn reordered(&self, content: &str, order: &[City]) -> String {
        let mut stale: Vec<&Stale> = self.stale.iter().collect();
        stale.sort_unstable_by_key(|piece| piece.span.start);
        let copy_fresh = |span: Range<u32>, file: &mut String| {
            let inside = &stale[stale.partition_point(|piece| piece.span.start < span.start)..];
            let mut copied = span.start;
            for piece in inside.iter().take_while(|piece| piece.span.start < span.end && piece.span.end <= span.end) {
                // One piece may lie within another.
                if piece.span.start < copied {
                    continue;
                }
                file.extend([&content[widened(&(copied..piece.span.start))], piece.replacement]);
                copied = piece.span.end;
            }
            *file += &content[widened(&(copied..span.end))];
        };

        let mut lists: Vec<&Spans> = self.companions.iter().chain([&self.points]).collect();
        lists.sort_unstable_by_key(|spans| spans.first().map(|span| span.start));
        let mut file = String::with_capacity(content.len());
        let mut copied = 0;
        for spans in lists {
            for (step, (place, &city)) in spans.iter().zip(order).enumerate() {
                copy_fresh(copied..place.start, &mut file);
                copied = place.end;
                let record = spans[city as usize].clone();
                if order.get(step + 1) == Some(&(city + 1)) {
                    file += &content[widened(&record)];
                } else {
                    copy_fresh(record, &mut file);
                }
            }
        }
        copy_fresh(copied..content.len() as u32, &mut file);
        file
    }
}
