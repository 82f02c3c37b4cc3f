//! SVG drawings.
//!
//! The file is edited in place, and not written afresh. It falls into *sections*: runs of strokes in one layer with nothing
//! between them whose place in the stack matters. Strokes move only within their section, and all else stays as it is.
//! Only an outline that must wait for a later section leaves its own, for the end of the file.

mod arranger;
mod drawing;
mod finder;
mod found;
mod layers;
mod palette;
mod reader;
mod runs;
mod shapes;
mod sheet;
mod style;
mod subpath;
mod tag;
mod traits;
mod viewport;
mod writer;

pub(super) use drawing::Drawing;

use crate::text::Text;

/// Whether the file is XML.
pub(super) fn recognises(text: &Text) -> bool {
    text.content.trim_start().starts_with('<')
}
