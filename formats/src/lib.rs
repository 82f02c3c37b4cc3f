//! Bytes to problems, and results to bytes, for [`demon_opt`]. Files are read as people save them.
//!
//! Every reader starts from a [`Text`]. An error is a [`Diagnostic`], which knows its line and column. So
//! is each note on how a file was read, which readers add to a list that the caller lends.
//!
//! ```
//! use demon_formats::{Reading, Text, route};
//!
//! let mut notes = Vec::new();
//! let text = Text::decode(b"id;x;y\nA;0;0\nB;1,5;two\n".to_vec(), &Reading::default())?;
//! let error = route::read(text, &route::Layout::default(), &mut notes).err().unwrap();
//! assert_eq!(error.to_string(), "line 3, column 3: \"two\" is not a number");
//! # Ok::<(), demon_formats::Diagnostic>(())
//! ```
#![forbid(unsafe_code)]

mod cells;
mod diagnostic;
mod epsg;
mod evidence;
mod fields;
pub mod fleet;
mod gzip;
pub mod hints;
mod ids;
pub mod job;
mod json;
pub mod lp;
pub mod machine;
mod meanings;
mod measure;
mod metric;
mod names;
mod number;
pub mod patterns;
pub mod problem;
pub mod qap;
pub mod quadratic;
pub mod route;
mod table;
mod text;
mod titles;
mod xml;

pub use diagnostic::{Diagnostic, Place, Remedy};
pub use encoding_rs::Encoding;
pub use ids::Ids;
pub use number::Decimal;
pub use text::{MAX_BYTES, Reading, Text};

/// What the project's other crates need, and users do not. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::gzip::gzip;
    pub use crate::names::Named;
    pub use crate::number::short;
    pub use crate::titles::Roles;
    #[cfg(feature = "schema")]
    pub use schemars;
}
