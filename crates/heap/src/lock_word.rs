//! An object's second word, as ART lays it out.
//!
//! ```text
//! 31-30  29-28   27-0
//!  00    colour  lock count (27-16), owner's thread id (15-0)
//!  01    colour  monitor id
//!  10    colour  identity hash
//!  11    forwarding address >> 2; from Android 8, >> 3
//! ```
//!
//! From Android 8 the colour is bit 28 alone, and white and black look alike.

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
    /// `shift` is the layout's `forwarding_shift`, here and below.
    #[inline]
    pub fn forwarding_to(copy: Address, shift: u32) -> Self {
        Self(FORWARDED << STATE_SHIFT | copy.0 >> shift)
    }

    #[inline]
    pub fn forwarding_address(self, shift: u32) -> Option<Address> {
        (self.0 >> STATE_SHIFT == FORWARDED).then_some(Address(self.0 << shift))
    }

    pub fn state(self, shift: u32) -> LockState {
        let payload = self.0 & PAYLOAD_MASK;
        match self.0 >> STATE_SHIFT {
            0 if payload == 0 => LockState::Unlocked,
            0 => LockState::ThinLocked { owner: payload as u16, count: (payload >> 16) as u16 },
            1 => LockState::Monitor(payload),
            2 => LockState::Hash(payload),
            _ => LockState::Forwarded(Address(self.0 << shift)),
        }
    }

    /// Keeps the colour. Only a collector forwards.
    pub fn with_state(self, state: LockState) -> Self {
        let (tag, payload) = match state {
            LockState::Unlocked => (0, 0),
            LockState::ThinLocked { owner, count } => {
                (0, u32::from(count) << 16 | u32::from(owner))
            }
            LockState::Monitor(id) => (1, id),
            LockState::Hash(hash) => (2, hash),
            LockState::Forwarded(_) => unreachable!("use `forwarding_to`"),
        };
        Self(tag << STATE_SHIFT | self.0 & COLOUR_MASK | payload & PAYLOAD_MASK)
    }

    /// A forwarding address takes the colour's bits, and counts as white.
    #[inline]
    pub fn colour(self) -> ReadBarrierState {
        match (self.0 & COLOUR_MASK) >> COLOUR_SHIFT {
            _ if self.0 >> STATE_SHIFT == FORWARDED => ReadBarrierState::White,
            1 => ReadBarrierState::Grey,
            2 => ReadBarrierState::Black,
            _ => ReadBarrierState::White,
        }
    }

    /// One test of a bit, as in compiled code. May also be true of a forwarding address.
    #[inline(always)]
    pub fn may_be_grey(self) -> bool {
        self.0 & 1 << COLOUR_SHIFT != 0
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
    fn a_forwarding_address_is_shifted_by_two_and_later_by_three() {
        for (shift, expected) in [(2, 0xC4B1_0004), (3, 0xC258_8002)] {
            let word = LockWord::forwarding_to(Address(0x12C4_0010), shift);
            assert_eq!(
                (word.0, word.state(shift)),
                (expected, LockState::Forwarded(Address(0x12C4_0010)))
            );
        }
    }

    #[test]
    fn a_high_forwarding_address_is_not_taken_for_grey() {
        assert_eq!(
            LockWord::forwarding_to(Address(0x4000_0000), 2).colour(),
            ReadBarrierState::White
        );
    }

    #[test]
    fn the_colour_leaves_hash_and_lock_alone() {
        let hashed = LockWord(0x8000_1234).with_colour(ReadBarrierState::Grey);
        assert_eq!((hashed.0, hashed.state(2)), (0x9000_1234, LockState::Hash(0x1234)));
        let locked = LockWord(0x0002_0007).with_colour(ReadBarrierState::Black);
        assert_eq!(locked.state(2), LockState::ThinLocked { owner: 7, count: 2 });
    }
}
