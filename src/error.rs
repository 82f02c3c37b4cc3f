//! Why a request was refused.

use core::ffi::CStr;
use core::fmt;

/// Why a request was refused. The numbers are the C statuses, and never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
// A whole word: beside a byte, a small CPU moves the value in a `Result` byte by byte.
#[repr(u32)]
pub enum Error {
    /// The workspace is shorter than the problem's `words` function asks for.
    Workspace = 1,
    /// A slice does not have the length that the problem implies.
    Length = 2,
    /// There are more cities, variables or terms than the library supports.
    TooLarge = 3,
    /// A coordinate, cost, weight or energy is outside the supported range.
    Range = 4,
    /// A value is NaN or infinite.
    NotFinite = 5,
    /// An index names a city or variable that does not exist.
    Index = 6,
    /// The warm start is not a valid solution.
    WarmStart = 7,
    /// No route satisfies the fixed edges and ends.
    Constraints = 8,
    /// An option's value is outside its range.
    OptionValue = 9,
    /// An option would have no effect on this rule or search.
    OptionUnused = 10,
    /// Costs or couplings that must be symmetric are not.
    Asymmetric = 11,
    /// The weights span too many orders of magnitude to be represented together.
    Precision = 12,
    /// The bytes are not an intact model file.
    Corrupt = 13,
    /// The model file is of a later format version.
    Version = 14,
    /// The rules of precedence form a cycle.
    Cycle = 15,
    /// A rule of precedence puts an item before one of an earlier group.
    GroupOrder = 16,
    /// The changes that the problem reported do not add up to its energy.
    WrongDelta = 17,
    /// A stop is in two shipments, or the loads of a shipment's stops do not match.
    Shipment = 18,
    /// The objective has no least value.
    Unbounded = 19,
    /// The call has done a part of its work, and must be made again. Only the C ABI asks for that.
    #[doc(hidden)]
    Unfinished = 20,
}

impl Error {
    /// The cause, in words.
    pub const fn message(self) -> &'static CStr {
        match self {
            Self::Workspace => c"the workspace is too small",
            Self::Length => c"an array does not have the length that the problem implies",
            Self::TooLarge => c"the problem has more cities, variables or terms than are supported",
            Self::Range => c"a coordinate, cost, weight or energy is outside the supported range",
            Self::NotFinite => c"a value is NaN or infinite",
            Self::Index => c"an index names a city or variable that does not exist",
            Self::WarmStart => c"the warm start is not a valid solution of this problem",
            Self::Constraints => c"no route satisfies the fixed edges and ends",
            Self::OptionValue => c"an option's value is outside its range",
            Self::OptionUnused => c"an option would have no effect on this rule or search",
            Self::Asymmetric => c"the costs or couplings must be symmetric here",
            Self::Precision => c"the weights span too wide a range: the smallest would round to zero",
            Self::Corrupt => c"this is not an intact model file",
            Self::Version => c"the model file was written by a later version",
            Self::Cycle => c"the rules of precedence form a cycle: an item would have to come before itself",
            Self::GroupOrder => c"a rule of precedence puts an item before one of an earlier group",
            Self::Shipment => c"a stop is in two shipments, or a shipment's two loads do not match",
            Self::Unbounded => c"the objective is unbounded: a variable can go on improving it for ever",
            Self::Unfinished => c"the call has done a part of its work: make it again",
            Self::WrongDelta => c"a delta is wrong: the changes in cost do not add up to the cost worked out in full",
        }
    }

    /// Fails with `self` unless `holds`.
    pub(crate) const fn unless(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().to_str().unwrap_or_default())
    }
}

impl core::error::Error for Error {}
