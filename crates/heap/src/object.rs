//! The linear memory, read as objects.
//!
//! ```text
//! any object   0 class   4 lock word
//! instance     8 reference fields, then other fields
//! array        8 length  12 elements
//! string       8 count   12 hash   16 UTF-16 (from Android 6; before, an instance)
//! ```

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use crate::memory::Mapping;
use crate::{
    Address, AddressRange, Class, ClassKind, LockWord, OBJECT_ALIGNMENT, REFERENCE_SIZE,
    ReserveError, Slot,
};

pub const HEADER_SIZE: u32 = 8;
pub const ARRAY_DATA_OFFSET: u32 = 12;
const LOCK_WORD_OFFSET: u32 = 4;
const LENGTH_OFFSET: u32 = 8;
const STRING_DATA_OFFSET: u32 = 16;

pub struct Memory {
    words: Mapping<AtomicU32>,
}

#[inline]
fn index(address: Address) -> usize {
    address.0 as usize / 4
}

impl Memory {
    pub(crate) fn new(end: Address) -> Result<Self, ReserveError> {
        Ok(Self { words: Mapping::new(index(end))? })
    }

    pub(crate) fn commit(&self, range: AddressRange) {
        self.words.commit(index(range.begin)..index(range.end));
    }

    #[inline]
    pub fn word(&self, at: Address) -> u32 {
        self.words.cells()[index(at)].load(Relaxed)
    }

    #[inline]
    pub fn set_word(&self, at: Address, value: u32) {
        self.words.writable(index(at)).store(value, Relaxed);
    }

    #[inline]
    pub fn zero(&self, range: AddressRange) {
        self.words.zero(index(range.begin)..index(range.end));
    }

    /// Lowest word first, so the ranges may overlap if `to` is below `from`.
    #[inline]
    pub fn copy(&self, from: AddressRange, to: Address) {
        let source = &self.words.cells()[index(from.begin)..index(from.end)];
        let target = &self.words.cells()[index(to)..][..source.len()];
        source.iter().zip(target).for_each(|(from, to)| to.store(from.load(Relaxed), Relaxed));
    }

    /// A reference, with no barrier. Its object is seen whole, since `store` publishes it.
    #[inline]
    pub fn load(&self, slot: Slot) -> Address {
        Address(self.words.cells()[index(slot.0)].load(Acquire))
    }

    #[inline]
    pub fn store(&self, slot: Slot, value: Address) {
        self.words.writable(index(slot.0)).store(value.0, Release);
    }

    /// Does nothing if a mutator has stored something else meanwhile.
    #[inline]
    pub fn replace(&self, slot: Slot, old: Address, new: Address) -> bool {
        self.words.writable(index(slot.0)).compare_exchange(old.0, new.0, AcqRel, Acquire).is_ok()
    }

    #[inline]
    pub fn class_of(&self, object: Address) -> Class {
        Class(Address(self.word(object)))
    }

    #[inline]
    pub fn lock_word(&self, object: Address) -> LockWord {
        LockWord(self.words.cells()[index(object + LOCK_WORD_OFFSET)].load(Acquire))
    }

    #[inline]
    pub fn set_lock_word(&self, object: Address, word: LockWord) {
        self.words.writable(index(object + LOCK_WORD_OFFSET)).store(word.0, Release);
    }

    #[inline]
    pub fn replace_lock_word(&self, object: Address, old: LockWord, new: LockWord) -> bool {
        self.replace(object.slot(LOCK_WORD_OFFSET), Address(old.0), Address(new.0))
    }

    /// Of an array or string.
    #[inline]
    pub fn length(&self, object: Address) -> u32 {
        self.word(object + LENGTH_OFFSET)
    }

    /// The bytes that an instance of `class` needs, before alignment. May exceed any heap.
    #[inline]
    pub fn size_for(&self, class: Class, length: u32) -> u64 {
        let size = u64::from(class.object_size(self));
        match class.kind(self) {
            ClassKind::Instance | ClassKind::Class => size,
            ClassKind::String => u64::from(STRING_DATA_OFFSET) + size * u64::from(length),
            _ => u64::from(ARRAY_DATA_OFFSET) + size * u64::from(length),
        }
    }

    /// Aligned, and without what an allocator adds.
    #[inline]
    pub fn size_of(&self, object: Address) -> u32 {
        let class = self.class_of(object);
        let size = match class.kind(self) {
            ClassKind::Instance => class.object_size(self),
            ClassKind::Class => Class(object).class_size(self),
            _ => self.size_for(class, self.length(object)) as u32,
        };
        size.next_multiple_of(OBJECT_ALIGNMENT)
    }

    /// The objects of a range that was filled by bumping a pointer.
    pub fn walk(&self, range: AddressRange) -> impl Iterator<Item = Address> {
        let within = move |object: Address| (object < range.end).then_some(object);
        std::iter::successors(within(range.begin), move |&at| within(at + self.size_of(at)))
    }

    /// Turns zeroed memory into an object.
    #[inline]
    pub fn initialize(&self, object: Address, class: Class, length: u32) {
        if class.kind(self) != ClassKind::Instance {
            self.set_word(object + LENGTH_OFFSET, length);
        }
        self.set_word(object, class.0.0);
    }

    /// Every reference field, element or static of `object`, null or not.
    ///
    /// Not the class word: classes are in the image space, and so neither move nor die.
    #[inline]
    pub fn visit_references(&self, object: Address, mut visit: impl FnMut(Slot)) {
        let class = self.class_of(object);
        match class.kind(self) {
            ClassKind::Instance => class.visit_fields(self, object, &mut visit),
            ClassKind::ObjectArray => (0..self.length(object))
                .for_each(|at| visit(object.slot(ARRAY_DATA_OFFSET + at * REFERENCE_SIZE))),
            ClassKind::PrimitiveArray | ClassKind::String => {}
            ClassKind::Class => {
                class.visit_fields(self, object, &mut visit);
                (0..Class(object).static_count(self))
                    .for_each(|at| visit(object.slot(Class::static_offset(at))));
            }
        }
    }
}
