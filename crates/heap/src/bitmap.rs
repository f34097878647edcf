//! One bit for every 8 bytes of heap, set where an object starts (ART's `SpaceBitmap`).

mod buffer;

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

pub use buffer::BitmapBuffer;

use crate::memory::Mapping;
use crate::{Address, AddressRange, OBJECT_ALIGNMENT, Plain, ReserveError};

/// Which bit of a word stands for the lowest address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    MostSignificantFirst,
    LeastSignificantFirst,
}

pub struct Bitmap {
    words: Mapping<AtomicU32>,
    /// XORed into a bit's number: 31 mirrors the word, 0 leaves it.
    mirror: u32,
}

impl Bitmap {
    /// How much heap one 32-bit word covers.
    pub const WORD_SPAN: u32 = 32 * OBJECT_ALIGNMENT;

    pub(crate) fn new(heap_end: Address, order: BitOrder) -> Result<Self, ReserveError> {
        let words = Mapping::new(heap_end.0.div_ceil(Self::WORD_SPAN) as usize)?;
        Ok(Self { words, mirror: if order == BitOrder::MostSignificantFirst { 31 } else { 0 } })
    }

    pub(crate) fn commit(&self, range: AddressRange) {
        self.words.commit(Self::indexes(range));
    }

    #[inline]
    fn index(address: Address) -> usize {
        (address.0 / Self::WORD_SPAN) as usize
    }

    pub(crate) fn committed_bytes(&self) -> u64 {
        self.words.committed_bytes()
    }

    #[inline]
    fn indexes(range: AddressRange) -> Range<usize> {
        Self::index(range.begin)..range.end.0.div_ceil(Self::WORD_SPAN) as usize
    }

    #[inline]
    fn mask(&self, address: Address) -> u32 {
        Self::mirrored_mask(address, self.mirror)
    }

    #[inline(always)]
    fn mirrored_mask(address: Address, mirror: u32) -> u32 {
        1 << ((address.0 / OBJECT_ALIGNMENT % 32) ^ mirror)
    }

    /// The word that holds `address`'s bit.
    #[inline]
    pub fn word(&self, address: Address) -> u32 {
        self.words.cells()[Self::index(address)].load(Acquire)
    }

    #[inline(always)]
    pub fn prefetch(&self, object: Address) {
        self.words.prefetch(Self::index(object) * size_of::<u32>());
    }

    #[inline]
    pub fn test(&self, object: Address) -> bool {
        self.word(object) & self.mask(object) != 0
    }

    /// True for the one caller that changed the bit, however many race.
    #[inline]
    pub fn set(&self, object: Address) -> bool {
        let (word, mask) = (self.words.writable(Self::index(object)), self.mask(object));
        word.consume() & mask == 0 && word.fetch_or(mask, AcqRel) & mask == 0
    }

    /// `set`, for a thread that is the only one to write the word just now.
    #[inline(always)]
    pub fn set_exclusively(&self, object: Address) -> bool {
        let (word, mask) = (self.words.writable(Self::index(object)), self.mask(object));
        let old = word.read();
        let was_clear = old & mask == 0;
        if was_clear {
            word.write(old | mask);
        }
        was_clear
    }

    /// `set_exclusively` for a hot loop. Gives `None` outside the words of `range`, by the bounds
    /// check that it needs anyway.
    #[inline(always)]
    pub fn setter(&self, range: AddressRange) -> impl Fn(Address) -> Option<bool> {
        let (first, words) = (Self::index(range.begin), &self.words.cells()[Self::indexes(range)]);
        let mirror = self.mirror;
        move |object| {
            let word = words.get(Self::index(object).wrapping_sub(first))?;
            let (old, mask) = (word.read(), Self::mirrored_mask(object, mirror));
            let was_clear = old & mask == 0;
            if was_clear {
                word.write(old | mask);
            }
            Some(was_clear)
        }
    }

    /// True if the bit was set.
    pub fn clear(&self, object: Address) -> bool {
        let mask = self.mask(object);
        self.words.writable(Self::index(object)).fetch_and(!mask, AcqRel) & mask != 0
    }

    /// Nobody else may be writing the words at either end.
    pub fn clear_range(&self, range: AddressRange) {
        let whole_words_begin = range.begin.align_up(Self::WORD_SPAN).min(range.end);
        let whole_words =
            whole_words_begin.to(range.end.align_down(Self::WORD_SPAN).max(whole_words_begin));
        for edge in [range.begin.to(whole_words.begin), whole_words.end.to(range.end)] {
            self.objects(edge).for_each(|object| _ = self.clear(object));
        }
        if whole_words.size() > 0 {
            self.words.zero(Self::indexes(whole_words));
        }
    }

    /// The bits of the word at `index` that stand for addresses in `range`.
    #[inline]
    fn mask_within(&self, index: usize, range: AddressRange) -> u32 {
        let base = index as u32 * Self::WORD_SPAN;
        let bit = |address: Address| {
            address.0.saturating_sub(base).min(Self::WORD_SPAN).div_ceil(OBJECT_ALIGNMENT)
        };
        let mask = ((1u64 << bit(range.end)) - (1u64 << bit(range.begin))) as u32;
        if self.mirror == 0 { mask } else { mask.reverse_bits() }
    }

    /// Sets a bit for every 8 bytes of `range`, not only for its first.
    #[inline]
    pub fn set_range(&self, range: AddressRange) {
        for index in Self::indexes(range) {
            self.words.writable(index).fetch_or(self.mask_within(index, range), Relaxed);
        }
    }

    /// Over a range that starts on a word, which no other space shares.
    pub fn copy_from(&self, source: &Bitmap, range: AddressRange) {
        for index in Self::indexes(range) {
            self.words.writable(index).write(source.words.cells()[index].read());
        }
    }

    /// The objects that start in `range`, lowest first.
    ///
    /// Each word is read once, so a bit set in the word being visited is not seen.
    #[inline]
    pub fn objects(&self, range: AddressRange) -> impl Iterator<Item = Address> {
        self.walk(range, None)
    }

    /// `self & !marks`: what a sweep frees when `self` is the live bitmap.
    #[inline]
    pub fn garbage(&self, marks: &Bitmap, range: AddressRange) -> impl Iterator<Item = Address> {
        self.walk(range, Some(marks))
    }

    /// How many bits are set for `range`.
    #[inline]
    pub fn count(&self, range: AddressRange) -> u32 {
        let (indexes, words) = (Self::indexes(range), self.words.cells());
        let at_edge =
            |index: usize| (words[index].read() & self.mask_within(index, range)).count_ones();
        match indexes.len() {
            0 => 0,
            1 => at_edge(indexes.start),
            _ => {
                let inner = words[indexes.start + 1..indexes.end - 1].iter();
                let inner: u32 = inner.map(|word| word.read().count_ones()).sum();
                at_edge(indexes.start) + inner + at_edge(indexes.end - 1)
            }
        }
    }

    #[inline(always)]
    fn walk(
        &self,
        range: AddressRange,
        left_out: Option<&Bitmap>,
    ) -> impl Iterator<Item = Address> {
        let (all, mut rest) = (Self::indexes(range), Self::indexes(range));
        // What is left of the word last read, with its lowest address in its lowest bit.
        let (mut bits, mut base) = (0u32, Address::NULL);
        std::iter::from_fn(move || {
            while bits == 0 {
                let index = match left_out {
                    None => self.words.first_non_zero(rest.clone())?,
                    Some(other) => self.words.first_not_in(&other.words, rest.clone())?,
                };
                bits = self.words.cells()[index].load(Acquire)
                    & !left_out.map_or(0, |other| other.words.cells()[index].read());
                if bits != 0 && (index == all.start || index + 1 == all.end) {
                    bits &= self.mask_within(index, range);
                }
                if bits != 0 && self.mirror != 0 {
                    bits = bits.reverse_bits();
                }
                (rest.start, base) = (index + 1, Address(index as u32 * Self::WORD_SPAN));
            }
            let object = base + bits.trailing_zeros() * OBJECT_ALIGNMENT;
            bits &= bits - 1;
            Some(object)
        })
    }
}

#[cfg(all(test, loom))]
mod loom_models;

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: AddressRange = AddressRange { begin: Address(0), end: Address(4096) };

    fn bitmap(order: BitOrder, objects: &[u32]) -> Bitmap {
        let bitmap = Bitmap::new(ALL.end, order).unwrap();
        bitmap.commit(ALL);
        objects.iter().for_each(|&object| assert!(bitmap.set(Address(object))));
        bitmap
    }

    #[test]
    fn the_lowest_address_is_the_top_bit_in_kitkat_and_the_bottom_bit_later() {
        let word = |order| bitmap(order, &[256, 272]).word(Address(256));
        assert_eq!(word(BitOrder::MostSignificantFirst), 0xA000_0000);
        assert_eq!(word(BitOrder::LeastSignificantFirst), 0b101);
    }

    #[test]
    fn walks_go_up_and_respect_both_ends_in_either_order() {
        for order in [BitOrder::MostSignificantFirst, BitOrder::LeastSignificantFirst] {
            let live = bitmap(order, &[8, 128, 248, 256, 512, 520]);
            let seen: Vec<_> = live.objects(Address(128).to(Address(520))).map(|a| a.0).collect();
            assert_eq!(seen, [128, 248, 256, 512]);
            let marks = bitmap(order, &[8, 256, 1024]);
            let garbage: Vec<_> = live.garbage(&marks, ALL).map(|a| a.0).collect();
            assert_eq!(garbage, [128, 248, 512, 520]);
        }
    }

    #[test]
    fn ranges_need_not_end_on_a_word() {
        for order in [BitOrder::MostSignificantFirst, BitOrder::LeastSignificantFirst] {
            let bits = bitmap(order, &[]);
            bits.set_range(Address(240).to(Address(1040)));
            assert_eq!(
                [ALL, Address(248).span(16), Address(1032).span(800)].map(|it| bits.count(it)),
                [100, 2, 1]
            );
            bits.clear_range(Address(248).to(Address(1032)));
            assert_eq!(bits.objects(ALL).map(|it| it.0).collect::<Vec<_>>(), [240, 1032]);
        }
    }

    #[test]
    fn a_walk_finds_what_a_list_holds_wherever_it_begins_and_ends() {
        let mut random = fastrand::Rng::with_seed(8);
        for round in 0..500 {
            let order =
                [BitOrder::MostSignificantFirst, BitOrder::LeastSignificantFirst][round % 2];
            let mut objects =
                Vec::from_iter((0..4096).step_by(8).filter(|_| random.usize(..512) < round % 12));
            let (bits, begin) = (bitmap(order, &objects), random.u32(0..4096));
            let range = Address(begin).to(Address(random.u32(begin..=4096)));
            objects.retain(|&it| range.contains(Address(it)));
            assert_eq!(Vec::from_iter(bits.objects(range).map(|it| it.0)), objects, "{range:?}");
        }
    }

    #[test]
    fn a_buffer_adds_its_bits_to_those_set_meanwhile() {
        let (bits, mut buffer) =
            (bitmap(BitOrder::MostSignificantFirst, &[256]), BitmapBuffer::default());
        buffer.fill(&bits, Address(256).span(256));
        let answers = [256, 264, 264, 248, 512].map(Address).map(buffer.setter(&bits));
        assert_eq!(answers, [Some(false), Some(true), Some(false), None, None]);
        bits.set(Address(272));
        buffer.flush(&bits);
        assert_eq!(Vec::from_iter(bits.objects(ALL).map(|it| it.0)), [256, 264, 272]);
    }

    #[test]
    fn each_bit_has_one_winner_among_racing_threads() {
        let bitmap = bitmap(BitOrder::LeastSignificantFirst, &[]);
        let race = || ALL.chunks(8).filter(|granule| bitmap.set(granule.begin)).count();
        let wins: usize = std::thread::scope(|scope| {
            [scope.spawn(race), scope.spawn(race)].map(|t| t.join().unwrap()).iter().sum()
        });
        assert_eq!((wins, bitmap.count(ALL)), (512, 512));
    }
}
