//! The linear memory, read as objects.
//!
//! ```text
//! any object   0 class   4 lock word   (with Brooks barriers: 8 forwarding pointer, padding)
//! instance     reference fields, then other fields
//! array        length, elements (in Dalvik, after 4 bytes of padding)
//! string       count, hash, UTF-16 (from Android 6; before, an instance)
//! ```

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};

use crate::memory::{Mapping, Word};
use crate::{
    Address, AddressRange, Class, ClassKind, IMAGE_SPACE, LockWord, OBJECT_ALIGNMENT, Plain,
    REFERENCE_SIZE, ReferenceKind, ReserveError, Slot,
};

const LOCK_WORD_OFFSET: u32 = 4;
const BROOKS_POINTER_OFFSET: u32 = 8;

/// The offsets that differ between runtimes.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub header_size: u32,
    pub array_data: u32,
    /// How far a lock word's forwarding address is shifted.
    pub forwarding_shift: u32,
}

impl Layout {
    #[inline]
    pub fn field(&self, index: u32) -> u32 {
        self.header_size + index * REFERENCE_SIZE
    }

    #[inline]
    pub fn element(&self, index: u32) -> u32 {
        self.array_data + index * REFERENCE_SIZE
    }

    #[inline]
    pub fn referent(&self) -> u32 {
        self.field(0)
    }

    /// Where a finalizer reference keeps its object until `finalize()` has run.
    pub fn zombie(&self) -> u32 {
        self.field(1)
    }

    /// Where a finalizer reference notes which of the runtime's roots holds it.
    pub fn finalizer_root_index(&self) -> u32 {
        self.field(2)
    }

    #[inline]
    fn has_brooks_pointer(&self) -> bool {
        self.header_size > BROOKS_POINTER_OFFSET
    }
}

/// A handle: clones are the same memory.
#[derive(Clone)]
pub struct Memory {
    words: Mapping<AtomicU32>,
    pub layout: Layout,
}

#[inline]
fn index(address: Address) -> usize {
    address.0 as usize / 4
}

#[inline(always)]
fn offset(address: Address) -> usize {
    address.0 as usize
}

impl Memory {
    pub(crate) fn new(end: Address, layout: Layout) -> Result<Self, ReserveError> {
        Ok(Self { words: Mapping::new(index(end))?, layout })
    }

    pub(crate) fn commit(&self, range: AddressRange) {
        self.words.commit(index(range.begin)..index(range.end));
    }

    #[inline]
    pub fn word(&self, at: Address) -> u32 {
        self.words.at(offset(at)).read()
    }

    #[inline]
    pub fn set_word(&self, at: Address, value: u32) {
        self.words.writable_at(offset(at)).write(value);
    }

    #[inline]
    pub fn zero(&self, range: AddressRange) {
        self.words.zero(index(range.begin)..index(range.end));
    }

    /// The ranges may overlap if `to` is below `from`.
    #[inline]
    pub fn copy(&self, from: AddressRange, to: Address) {
        self.words.copy(index(from.begin)..index(from.end), index(to));
    }

    /// A reference, with no barrier. Its object is seen whole, since `store` publishes it.
    #[inline]
    pub fn load(&self, slot: Slot) -> Address {
        Address(self.words.at(offset(slot.0)).consume())
    }

    #[inline]
    pub fn store(&self, slot: Slot, value: Address) {
        self.words.writable_at(offset(slot.0)).store(value.0, Release);
    }

    /// Where nothing needs publishing: in a pause, or in memory that only this thread can reach.
    #[inline]
    pub fn store_unshared(&self, slot: Slot, value: Address) {
        self.set_word(slot.0, value.0);
    }

    /// Does nothing if a mutator has stored something else meanwhile.
    #[inline]
    pub fn replace(&self, slot: Slot, old: Address, new: Address) -> bool {
        self.words
            .writable_at(offset(slot.0))
            .compare_exchange(old.0, new.0, AcqRel, Acquire)
            .is_ok()
    }

    #[inline(always)]
    pub fn prefetch(&self, object: Address) {
        self.words.prefetch(offset(object));
    }

    #[inline]
    pub fn class_of(&self, object: Address) -> Class {
        Class(Address(self.word(object)))
    }

    #[inline]
    pub fn lock_word(&self, object: Address) -> LockWord {
        LockWord(self.words.at(offset(object + LOCK_WORD_OFFSET)).load(Acquire))
    }

    /// In a pause, or of an object that only this thread can reach.
    #[inline]
    pub fn set_lock_word(&self, object: Address, word: LockWord) {
        self.set_word(object + LOCK_WORD_OFFSET, word.0);
    }

    #[inline]
    pub fn replace_lock_word(&self, object: Address, old: LockWord, new: LockWord) -> bool {
        self.replace(object.slot(LOCK_WORD_OFFSET), Address(old.0), Address(new.0))
    }

    #[inline]
    pub fn forwarding_address(&self, object: Address) -> Option<Address> {
        self.lock_word(object).forwarding_address(self.layout.forwarding_shift)
    }

    /// The lock word that says "moved to `copy`".
    #[inline]
    pub fn forwarding_word(&self, copy: Address) -> LockWord {
        LockWord::forwarding_to(copy, self.layout.forwarding_shift)
    }

    /// The object itself, or its copy.
    #[inline]
    pub fn brooks_pointer(&self, object: Address) -> Address {
        self.load(object.slot(BROOKS_POINTER_OFFSET))
    }

    /// Does nothing where headers have none.
    #[inline]
    pub fn set_brooks_pointer(&self, object: Address, to: Address) {
        if self.layout.has_brooks_pointer() {
            self.store(object.slot(BROOKS_POINTER_OFFSET), to);
        }
    }

    /// Copies an object, lock word and all.
    #[inline]
    pub fn copy_object(&self, from: AddressRange, to: Address) {
        self.copy(from, to);
        self.set_brooks_pointer(to, to);
    }

    /// Reads the length of an array or a string.
    #[inline]
    pub fn length(&self, object: Address) -> u32 {
        self.word(object + self.layout.header_size)
    }

    /// The bytes that an instance of `class` needs, before alignment. May exceed any heap.
    #[inline]
    pub fn size_for(&self, class: Class, length: u32) -> u64 {
        let size = u64::from(class.object_size(self));
        match class.kind(self) {
            ClassKind::String => u64::from(self.layout.header_size + 8) + size * u64::from(length),
            kind if kind.has_length() => {
                u64::from(self.layout.array_data) + size * u64::from(length)
            }
            _ => size,
        }
    }

    /// Aligned, and without what an allocator adds.
    #[inline]
    pub fn size_of(&self, object: Address) -> u32 {
        let class = self.class_of(object);
        let size = class.size_for_fast_path(self);
        if size != Class::NO_FAST_PATH {
            return size;
        }
        let size = match class.kind(self) {
            ClassKind::Class => Class(object).class_size(self),
            kind if kind.has_length() => self.size_for(class, self.length(object)) as u32,
            _ => class.object_size(self),
        };
        size.next_multiple_of(OBJECT_ALIGNMENT)
    }

    /// The objects that start in a range that was filled by bumping a pointer. Zeros between
    /// them, such as a TLAB's unused end, are skipped.
    pub fn walk(&self, range: AddressRange) -> impl Iterator<Item = Address> {
        let first_from = move |at: Address| {
            (at.0..range.end.0)
                .step_by(OBJECT_ALIGNMENT as usize)
                .map(Address)
                .find(|&at| self.word(at) != 0)
        };
        std::iter::successors(first_from(range.begin), move |&at| first_from(at + self.size_of(at)))
    }

    #[inline]
    pub(crate) fn write_header(&self, object: Address, class: Class) {
        self.set_brooks_pointer(object, object);
        self.set_word(object, class.0.0);
    }

    /// Turns zeroed memory into an object.
    #[inline]
    pub fn initialize(&self, object: Address, class: Class, length: u32) {
        if class.kind(self).has_length() {
            self.set_word(object + self.layout.header_size, length);
        }
        self.write_header(object, class);
    }

    /// Every strong reference in `object`, null or not; its class word too, if the class is one
    /// that can die. For a reference object, returns its kind: the referent is the caller's.
    #[inline(always)]
    pub fn visit_references(
        &self,
        object: Address,
        visit: impl FnMut(Slot),
    ) -> Option<ReferenceKind> {
        self.visit(object, 0..u32::MAX, visit)
    }

    /// What an instance's first `count` fields hold, behind one bounds check.
    #[inline(always)]
    pub fn fields(&self, of: Address, count: u32) -> impl Iterator<Item = Address> {
        let first = index(of) + self.layout.header_size as usize / 4;
        self.words.cells()[first..first + count as usize].iter().map(|it| Address(it.consume()))
    }

    /// For a hot loop: `fields` of any instance of `class` that starts in `range`, and `None` for
    /// every other object. The class must have `count` reference fields.
    #[inline(always)]
    pub fn fields_of_instances<'a>(
        &'a self,
        class: Class,
        count: u32,
        range: AddressRange,
    ) -> impl Fn(Address) -> Option<&'a [Word]> {
        let header = if self.layout.has_brooks_pointer() { 4 } else { 2 };
        let words_of = self
            .words
            .runs(offset(range.begin)..offset(range.end), header + (count as usize).min(1 << 28));
        move |object| {
            let words = words_of(offset(object))?;
            (words[0].read() == class.0.0).then(|| &words[header..])
        }
    }

    /// With the referent: for updating references rather than tracing them.
    pub fn visit_all_references(&self, object: Address, mut visit: impl FnMut(Slot)) {
        if self.visit_references(object, &mut visit).is_some() {
            visit(object.slot(self.layout.referent()));
        }
    }

    /// Those that lie in `range`, at no cost for the rest of a long array.
    pub fn visit_all_references_in(
        &self,
        object: Address,
        range: AddressRange,
        mut visit: impl FnMut(Slot),
    ) {
        let element_at =
            |at: Address| at.0.saturating_sub(object.0 + self.layout.array_data) / REFERENCE_SIZE;
        let mut visit = |slot: Slot| _ = range.contains(slot.0).then(|| visit(slot));
        if self.visit(object, element_at(range.begin)..element_at(range.end), &mut visit).is_some()
        {
            visit(object.slot(self.layout.referent()));
        }
    }

    #[inline(always)]
    fn visit(
        &self,
        object: Address,
        elements: Range<u32>,
        mut visit: impl FnMut(Slot),
    ) -> Option<ReferenceKind> {
        let class = self.class_of(object);
        if class.0 >= IMAGE_SPACE.end {
            visit(object.slot(0));
        }
        match class.kind(self) {
            ClassKind::Instance => class.visit_fields(self, object, &mut visit),
            ClassKind::PrimitiveArray | ClassKind::String => {}
            ClassKind::ObjectArray | ClassKind::ClassLoader | ClassKind::DexCache => {
                let elements = elements.start..elements.end.min(self.length(object));
                elements.for_each(|index| visit(object.slot(self.layout.element(index))));
            }
            ClassKind::Class => Class(object).visit_own_references(self, &mut visit),
            ClassKind::Reference(kind) => {
                // A class with too many fields has no map to leave the referent out of.
                let referent = object.slot(self.layout.referent());
                class.visit_fields(self, object, &mut |it| _ = (it != referent).then(|| visit(it)));
                return Some(kind);
            }
        }
        None
    }
}
