//! Real-valued costs, which a search sees as integers: each is multiplied by one power of two and rounded.
//!
//! As a rule the longest trip comes to about 2²⁹. Where that would blur the short trips, as beside an
//! outlier or a forbidden leg, the scale follows the short ones, and the long ones take up to 60 bits.

mod bits;
mod floats;
mod globe;
mod matrix;
mod points;
mod quantizer;
mod spacing;

pub use floats::FloatPoints;
pub use globe::GreatCircle;
pub use matrix::RealMatrix;
pub use points::{RealCoordinate, RealPoints};
