//! One byte for every card of heap, saying whether a reference was stored there lately.

use std::ops::Range;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};

use ts_rs::TS;

use crate::memory::Mapping;
use crate::{Address, AddressRange, Plain, ReserveError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, TS)]
#[repr(u8)]
#[ts(rename = "CardState", rename_all = "lowercase")]
pub enum Card {
    Clean = 0,
    /// Was dirty when the cards were last aged.
    Aged = 0x6F,
    Dirty = 0x70,
}

impl Card {
    #[inline]
    fn from_byte(byte: u8) -> Self {
        match byte {
            0x70 => Self::Dirty,
            0x6F => Self::Aged,
            _ => Self::Clean,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Clean => "clean",
            Self::Aged => "aged",
            Self::Dirty => "dirty",
        }
    }
}

/// A handle: clones are the same table.
#[derive(Clone)]
pub struct CardTable {
    cards: Mapping<AtomicU8>,
    shift: u32,
}

impl CardTable {
    pub(crate) fn new(heap_end: Address, card_size: u32) -> Result<Self, ReserveError> {
        let cards = Mapping::new(heap_end.0.div_ceil(card_size) as usize)?;
        Ok(Self { cards, shift: card_size.ilog2() })
    }

    pub(crate) fn commit(&self, range: AddressRange) {
        self.cards.commit(self.indexes(range));
    }

    #[inline]
    pub fn card_size(&self) -> u32 {
        1 << self.shift
    }

    #[inline]
    fn index(&self, address: Address) -> usize {
        (address.0 >> self.shift) as usize
    }

    fn indexes(&self, range: AddressRange) -> Range<usize> {
        self.index(range.begin)..range.end.0.div_ceil(self.card_size()) as usize
    }

    /// The heap that `address`'s card covers.
    pub fn card_of(&self, address: Address) -> AddressRange {
        address.align_down(self.card_size()).span(self.card_size())
    }

    #[inline]
    pub fn get(&self, address: Address) -> Card {
        Card::from_byte(self.cards.cells()[self.index(address)].load(Acquire))
    }

    /// The write barrier. It follows the store, so whoever sees the card sees the reference.
    #[inline]
    pub fn mark_dirty(&self, holder: Address) {
        let card = self.cards.writable(self.index(holder));
        // In wasm the reference's store was a fence, and this would be another. A card that is
        // dirty after a fence has yet to be aged, by a thread that will then see the reference.
        if !cfg!(target_feature = "atomics") || card.load(Acquire) != Card::Dirty as u8 {
            card.store(Card::Dirty as u8, Release);
        }
    }

    /// The write barrier for a holder that no other thread can reach yet. Whatever publishes the
    /// holder publishes the card.
    #[inline]
    pub fn mark_dirty_unshared(&self, holder: Address) {
        self.cards.writable(self.index(holder)).write(Card::Dirty as u8);
    }

    /// The first address of each card in `range` that is `minimum` or dirtier.
    pub fn at_least(&self, minimum: Card, range: AddressRange) -> impl Iterator<Item = Address> {
        let mut rest = self.indexes(range);
        let not_clean = std::iter::from_fn(move || {
            self.cards.first_non_zero(rest.clone()).inspect(|index| rest.start = index + 1)
        });
        not_clean
            .filter(move |&index| self.cards.cells()[index].consume() >= minimum as u8)
            .map(|index| Address((index as u32) << self.shift))
    }

    /// Dirty becomes aged, aged becomes clean. Reports each such card with what it was.
    ///
    /// A compare-and-swap, so that a store that races with this leaves its card at least aged.
    pub fn age(&self, range: AddressRange, mut changed: impl FnMut(Address, Card)) {
        for card in self.at_least(Card::Aged, range) {
            let older =
                |byte| Some(if byte == Card::Dirty as u8 { Card::Aged } else { Card::Clean } as u8);
            let cell = self.cards.writable(self.index(card));
            let (Ok(was) | Err(was)) = cell.fetch_update(AcqRel, Acquire, older);
            changed(card, Card::from_byte(was));
        }
    }

    pub(crate) fn committed_bytes(&self) -> u64 {
        self.cards.committed_bytes()
    }

    /// Every card that `range` touches.
    pub fn clear(&self, range: AddressRange) {
        self.cards.zero(self.indexes(range));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_card_goes_from_dirty_to_aged_to_clean() {
        let all = Address(0).span(1024);
        let cards = CardTable::new(all.end, 128).unwrap();
        cards.commit(all);
        cards.mark_dirty(Address(255));
        assert_eq!([127, 128, 256].map(|a| cards.get(Address(a)) as u8), [0, 0x70, 0]);

        let mut changes = Vec::new();
        cards.age(all, |card, was| changes.push((card.0, was)));
        assert_eq!(cards.get(Address(128)) as u8, 0x6F);
        assert_eq!(cards.at_least(Card::Dirty, all).count(), 0);
        assert_eq!(cards.at_least(Card::Aged, all).collect::<Vec<_>>(), [Address(128)]);

        cards.age(all, |card, was| changes.push((card.0, was)));
        assert_eq!(cards.get(Address(128)), Card::Clean);
        assert_eq!(changes, [(128, Card::Dirty), (128, Card::Aged)]);
    }
}
