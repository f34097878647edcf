use std::fmt;
use std::ops::{Add, Sub};

/// An offset into the linear memory. Zero is null.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

/// The place where a reference is kept, as opposed to the object that it points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub Address);

/// From `begin` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AddressRange {
    pub begin: Address,
    pub end: Address,
}

impl Address {
    pub const NULL: Self = Self(0);

    #[inline]
    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn slot(self, offset: u32) -> Slot {
        Slot(self + offset)
    }

    #[inline]
    pub fn align_up(self, alignment: u32) -> Self {
        Self(self.0.next_multiple_of(alignment))
    }

    #[inline]
    pub fn align_down(self, alignment: u32) -> Self {
        Self(self.0 - self.0 % alignment)
    }

    #[inline]
    pub fn to(self, end: Address) -> AddressRange {
        AddressRange { begin: self, end }
    }

    #[inline]
    pub fn span(self, bytes: u32) -> AddressRange {
        self.to(self + bytes)
    }
}

impl AddressRange {
    #[inline]
    pub fn contains(self, address: Address) -> bool {
        address.0.wrapping_sub(self.begin.0) < self.size()
    }

    #[inline]
    pub fn size(self) -> u32 {
        self.end - self.begin
    }

    /// Consecutive pieces of at most `size` bytes.
    pub fn chunks(self, size: u32) -> impl Iterator<Item = AddressRange> {
        (self.begin.0..self.end.0)
            .step_by(size as usize)
            .map(move |begin| Address(begin).span(size.min(self.end.0 - begin)))
    }
}

impl Add<u32> for Address {
    type Output = Self;
    #[inline]
    fn add(self, bytes: u32) -> Self {
        Self(self.0 + bytes)
    }
}

impl Sub<u32> for Address {
    type Output = Self;
    #[inline]
    fn sub(self, bytes: u32) -> Self {
        Self(self.0 - bytes)
    }
}

impl Sub for Address {
    type Output = u32;
    #[inline]
    fn sub(self, lower: Self) -> u32 {
        self.0 - lower.0
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
