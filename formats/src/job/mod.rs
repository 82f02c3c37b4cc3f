//! Whole jobs: Excellon drill files, SVG drawings and rows of strokes. Each is written back with only its order changed.

mod document;
mod excellon;
mod foreign;
mod plan;
mod rows;
mod source;
mod svg;
mod work;

pub use document::{Document, read_drill, read_strokes};
pub use excellon::{NumberFormat, Unit, Zeros};
pub(crate) use foreign::is_excellon;
pub use work::{Freedom, Layers, MAX_ITEMS, Nesting};
