//! How many bits each replica has in a vector.

/// The size of a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Byte = 8,
    Half = 16,
    Full = 32,
}

impl Width {
    pub fn bits(self) -> u32 {
        self as u32
    }

    /// The largest field or demon in a lane.
    pub fn most(self) -> i32 {
        i32::MAX >> (32 - self.bits())
    }

    /// `value` in every lane of 32 bits.
    pub fn repeat(self, value: i32) -> i32 {
        match self {
            Self::Byte => i32::from_ne_bytes([value as u8; 4]),
            Self::Half => value << 16 | value & 0xffff,
            Self::Full => value,
        }
    }
}
