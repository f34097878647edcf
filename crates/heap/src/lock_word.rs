//! An object's second word, as ART 7.1 lays it out.
//!
//! ```text
//! 31-30  29-28   27-0
//!  00    colour  lock count (27-16), owner's thread id (15-0)
//!  01    colour  monitor id
//!  10    colour  identity hash
//!  11    forwarding address >> 2
//! ```

use crate::Address;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LockWord(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LockState {
    Unlocked,
    ThinLocked { owner: u16, count: u16 },
    Monitor(u32),
    Hash(u32),
    Forwarded(Address),
}

/// The Baker read barrier's colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadBarrierState {
    White = 0,
    /// The object's fields may still point into from-space.
    Grey = 1,
    Black = 2,
}

const STATE_SHIFT: u32 = 30;
const FORWARDED: u32 = 3;
const COLOUR_SHIFT: u32 = 28;
const COLOUR_MASK: u32 = 3 << COLOUR_SHIFT;
const PAYLOAD_MASK: u32 = (1 << COLOUR_SHIFT) - 1;

impl LockWord {
    #[inline]
    pub fn forwarding_to(copy: Address) -> Self {
        Self(FORWARDED << STATE_SHIFT | copy.0 >> 2)
    }

    #[inline]
    pub fn forwarding_address(self) -> Option<Address> {
        (self.0 >> STATE_SHIFT == FORWARDED).then_some(Address(self.0 << 2))
    }

    pub fn state(self) -> LockState {
        let payload = self.0 & PAYLOAD_MASK;
        match self.0 >> STATE_SHIFT {
            0 if payload == 0 => LockState::Unlocked,
            0 => LockState::ThinLocked { owner: payload as u16, count: (payload >> 16) as u16 },
            1 => LockState::Monitor(payload),
            2 => LockState::Hash(payload),
            _ => LockState::Forwarded(Address(self.0 << 2)),
        }
    }

    /// A forwarding address takes the colour's bits, and counts as white.
    #[inline]
    pub fn colour(self) -> ReadBarrierState {
        match (self.0 & COLOUR_MASK) >> COLOUR_SHIFT {
            _ if self.forwarding_address().is_some() => ReadBarrierState::White,
            1 => ReadBarrierState::Grey,
            2 => ReadBarrierState::Black,
            _ => ReadBarrierState::White,
        }
    }

    #[inline]
    pub fn with_colour(self, colour: ReadBarrierState) -> Self {
        Self(self.0 & !COLOUR_MASK | (colour as u32) << COLOUR_SHIFT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forwarding_address_is_shifted_by_two() {
        let word = LockWord::forwarding_to(Address(0x12C4_0010));
        assert_eq!(word.0, 0xC4B1_0004);
        assert_eq!(word.state(), LockState::Forwarded(Address(0x12C4_0010)));
    }

    #[test]
    fn a_high_forwarding_address_is_not_taken_for_grey() {
        assert_eq!(LockWord::forwarding_to(Address(0x4000_0000)).colour(), ReadBarrierState::White);
    }

    #[test]
    fn the_colour_leaves_hash_and_lock_alone() {
        let hashed = LockWord(0x8000_1234).with_colour(ReadBarrierState::Grey);
        assert_eq!((hashed.0, hashed.state()), (0x9000_1234, LockState::Hash(0x1234)));
        let locked = LockWord(0x0002_0007).with_colour(ReadBarrierState::Black);
        assert_eq!(locked.state(), LockState::ThinLocked { owner: 7, count: 2 });
    }
}
