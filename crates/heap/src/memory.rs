//! Zeroed memory that costs nothing until it is written, like ART's `MemMap`.
//!
//! This is the project's only `unsafe`. It hands out slices of atomics, so a wrong address
//! anywhere else is a panic.
//!
//! Natively every access to a cell is an atomic one of the cell's own size, so no safe caller can
//! cause a data race. `cargo xtask test tsan` checks that.
//!
//! Wasm has no relaxed atomics, so there the accesses that order nothing are ordinary ones: the
//! volatile loads and stores of `plain`, the vector loads of `line`, and `memory.fill` and
//! `memory.copy`. Rust calls a race on those undefined. We rely on three things instead:
//!
//! 1. LLVM emits a volatile access as one instruction, and a bulk operation as one that touches
//!    only the given cells. It assumes nothing about cells afterwards, because every later access
//!    is volatile or atomic.
//! 2. Wasm defines races. An aligned access of up to 32 bits is not torn. A vector or bulk one may
//!    be, but each byte that it reads is one that was stored.
//! 3. The vector and bulk accesses that race are those of cards and bitmaps, whose bytes mean the
//!    same when torn apart. Any cell is an integer that its user bounds-checks, so even a torn
//!    address could give no wild access.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32};

mod line;
#[cfg(loom)]
mod loom_word;
mod pages;
mod plain;

use pages::Pages;
pub use plain::Plain;

#[cfg(not(loom))]
pub type Word = AtomicU32;
#[cfg(loom)]
pub type Word = loom_word::Word;

/// A wasm page, and the unit in which written memory is tracked.
const GRANULE: usize = 64 * 1024;
/// Below this many bytes, a loop beats wasm's `memory.fill` and `memory.copy`.
const MIN_BULK: usize = 128;

#[derive(Debug, thiserror::Error)]
#[error("cannot reserve {} MiB of address space", .bytes.div_ceil(1 << 20))]
pub struct ReserveError {
    pub bytes: u64,
}

/// Private to this crate, and implemented only for atomics of which zero bytes are a value.
pub(crate) trait Cell: Sync {
    /// The type itself; under loom, a stand-in with the same layout.
    type Atomic: Sync + Plain;
}

impl Cell for AtomicU8 {
    type Atomic = Self;
}

impl Cell for AtomicU32 {
    type Atomic = Word;
}

/// A handle: clones are the same memory.
pub(crate) struct Mapping<T: Cell> {
    /// `reservation`'s, here so that an access follows no pointer.
    start: *const T::Atomic,
    len: usize,
    bytes: usize,
    reservation: Arc<Reservation>,
}

struct Reservation {
    #[cfg_attr(not(target_arch = "wasm32"), expect(dead_code, reason = "dropping it unmaps"))]
    pages: Pages,
    /// Every non-zero cell lies in a committed granule, so only those need wiping for reuse.
    committed: Box<[AtomicBool]>,
}

// SAFETY: `start` stands for a shared slice of atomics, which `reservation` keeps alive.
unsafe impl<T: Cell> Send for Mapping<T> {}
// SAFETY: as above.
unsafe impl<T: Cell> Sync for Mapping<T> {}

impl<T: Cell> Clone for Mapping<T> {
    fn clone(&self) -> Self {
        Self { reservation: self.reservation.clone(), ..*self }
    }
}

impl<T: Cell> Mapping<T> {
    const PER_GRANULE: usize = GRANULE / size_of::<T>();

    pub fn new(len: usize) -> Result<Self, ReserveError> {
        #[cfg(loom)]
        loom_word::prepare();
        let granules = len.div_ceil(Self::PER_GRANULE).max(1);
        let bytes = granules as u64 * GRANULE as u64;
        // No slice may be longer than `isize::MAX` bytes.
        let pages = isize::try_from(bytes).ok().and_then(|_| Pages::reserve(granules));
        let pages = pages.ok_or(ReserveError { bytes })?;
        let committed = (0..granules).map(|_| AtomicBool::new(false)).collect();
        Ok(Self {
            start: pages.start().cast(),
            len,
            bytes: len * size_of::<T>(),
            reservation: Arc::new(Reservation { pages, committed }),
        })
    }

    #[inline]
    pub fn cells(&self) -> &[T::Atomic] {
        // SAFETY: the pages are aligned, hold `len` cells, began as zeros and belong to `self`.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
    }

    /// The cell that holds the byte at `offset`. The same as indexing, but shorter in machine code.
    #[inline(always)]
    pub fn at(&self, offset: usize) -> &T::Atomic {
        if offset >= self.bytes {
            out_of_bounds(offset);
        }
        // SAFETY: rounding down leaves it aligned and within the cells.
        unsafe { &*self.start.byte_add(offset & !(size_of::<T>() - 1)) }
    }

    #[inline(always)]
    pub fn writable_at(&self, offset: usize) -> &T::Atomic {
        debug_assert!(self.reservation.committed[offset / GRANULE].load(Relaxed), "not committed");
        self.at(offset)
    }

    /// A hint to start loading the byte at `offset`. Wasm has no such instruction.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        let _address = self.start.wrapping_byte_add(offset);
        // SAFETY: every x86-64 has SSE, and a prefetch of any address has no effect on the program.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast())
        };
    }

    /// The cell at `index`, for writing.
    #[inline]
    pub fn writable(&self, index: usize) -> &T::Atomic {
        debug_assert!(
            self.reservation.committed[index / Self::PER_GRANULE].load(Relaxed),
            "not committed"
        );
        &self.cells()[index]
    }

    /// For a hot loop: the `count` cells from any byte offset among `starts`, and `None` for any
    /// other offset, at the price of one comparison. Offsets too near the end are left out.
    #[inline(always)]
    pub fn runs<'a>(
        &'a self,
        starts: Range<usize>,
        count: usize,
    ) -> impl Fn(usize) -> Option<&'a [T::Atomic]> {
        let first = starts.start & !(size_of::<T>() - 1);
        let end = starts.end.min(self.len.saturating_sub(count) * size_of::<T>());
        let (base, span) = (self.start.wrapping_byte_add(first), end.saturating_sub(first));
        move |offset| {
            let from_first = Some(offset.wrapping_sub(first)).filter(|&it| it < span)?;
            // SAFETY: the run is aligned, and begins at least `count` cells before the end.
            Some(unsafe {
                std::slice::from_raw_parts(base.byte_add(from_first & !(size_of::<T>() - 1)), count)
            })
        }
    }

    /// Must precede the first write to any of `cells`.
    #[inline]
    pub fn commit(&self, cells: Range<usize>) {
        let granules = cells.start / Self::PER_GRANULE..cells.end.div_ceil(Self::PER_GRANULE);
        for flag in self.reservation.committed[granules].iter().filter(|flag| !flag.load(Relaxed)) {
            flag.store(true, Relaxed);
        }
    }

    /// The cell at `index`, committed for writing.
    #[inline]
    pub fn committed(&self, index: usize) -> &T::Atomic {
        self.commit(index..index + 1);
        &self.cells()[index]
    }

    pub fn committed_bytes(&self) -> u64 {
        (self.reservation.committed.iter().filter(|flag| flag.load(Relaxed)).count() * GRANULE)
            as u64
    }

    /// A native `memset` or `memmove` would be a data race with another thread's atomic access.
    #[inline(always)]
    fn is_bulk(cells: &[T::Atomic]) -> bool {
        cfg!(target_arch = "wasm32") && size_of_val(cells) >= MIN_BULK
    }

    #[inline]
    pub fn zero(&self, cells: Range<usize>) {
        let cells = &self.cells()[cells];
        if Self::is_bulk(cells) {
            // SAFETY: the cells are in bounds and atomics, of which zero bytes are a value.
            unsafe { cells.as_ptr().cast_mut().write_bytes(0, cells.len()) }
        } else {
            cells.iter().for_each(|cell| cell.write(Default::default()));
        }
    }

    /// The ranges may overlap if `to` is below `from`.
    #[inline]
    pub fn copy(&self, from: Range<usize>, to: usize) {
        let source = &self.cells()[from];
        let target = &self.cells()[to..][..source.len()];
        if Self::is_bulk(source) {
            // SAFETY: both are in bounds, of one length, and atomics.
            unsafe { source.as_ptr().copy_to(target.as_ptr().cast_mut(), source.len()) }
        } else {
            source.iter().zip(target).for_each(|(from, to)| to.write(from.read()));
        }
    }

    /// The first of `cells` that is not zero.
    #[inline]
    pub fn first_non_zero(&self, cells: Range<usize>) -> Option<usize> {
        let all = &self.cells()[..cells.end];
        let is_wanted = |at: usize| all[at].read() != Default::default();
        Self::find(cells, is_wanted, |at| line::is_zero(&all[at..]))
    }

    /// Cell by cell, but for the whole lines that `can_skip`, given their first cell's index.
    #[inline(always)]
    fn find(
        cells: Range<usize>,
        is_wanted: impl Fn(usize) -> bool,
        can_skip: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (mut at, per_line) = (cells.start, line::BYTES / size_of::<T>());
        while at < cells.end {
            if is_wanted(at) {
                return Some(at);
            }
            at += 1;
            while at.is_multiple_of(per_line) && can_skip(at) {
                at += per_line;
            }
        }
        None
    }
}

impl Mapping<AtomicU32> {
    /// Fills `copy` with the cells from `first` on.
    #[inline]
    pub fn read_into(&self, first: usize, copy: &mut [u32]) {
        let cells = &self.cells()[first..][..copy.len()];
        if Self::is_bulk(cells) {
            // SAFETY: both are in bounds and of one length, and a cell has the layout of its value.
            unsafe { cells.as_ptr().cast::<u32>().copy_to(copy.as_mut_ptr(), copy.len()) }
        } else {
            cells.iter().zip(copy).for_each(|(cell, word)| *word = cell.read());
        }
    }

    /// The first of `cells` with a bit that `other` lacks.
    #[inline]
    pub fn first_not_in(&self, other: &Self, cells: Range<usize>) -> Option<usize> {
        let (ours, theirs) = (&self.cells()[..cells.end], &other.cells()[..cells.end]);
        let can_skip = |at: usize| line::is_subset(&ours[at..], &theirs[at..]);
        Self::find(cells, |at| ours[at].read() & !theirs[at].read() != 0, can_skip)
    }
}

#[cold]
#[inline(never)]
fn out_of_bounds(offset: usize) -> ! {
    panic!("{offset:#x} is outside the heap")
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    #[test]
    fn the_one_cell_that_is_not_zero_is_found_at_every_alignment() {
        let cells = Mapping::<AtomicU8>::new(80).unwrap();
        for at in 0..80 {
            cells.committed(at).write(1);
            for range in (0..=80).flat_map(|begin| (begin..=80).map(move |end| begin..end)) {
                assert_eq!(cells.first_non_zero(range.clone()), range.contains(&at).then_some(at));
            }
            cells.zero(0..80);
        }
    }

    #[test]
    fn the_one_bit_that_the_other_lacks_is_found_at_every_alignment() {
        let [ours, theirs] = [(); 2].map(|()| Mapping::<AtomicU32>::new(40).unwrap());
        for at in 0..40 {
            for cell in 0..40 {
                ours.committed(cell).write(if cell == at { 0b011 } else { 0b001 });
                theirs.committed(cell).write(0b101);
            }
            for range in (0..=40).flat_map(|begin| (begin..=40).map(move |end| begin..end)) {
                let expected = range.contains(&at).then_some(at);
                assert_eq!(ours.first_not_in(&theirs, range), expected);
            }
        }
    }

    #[test]
    fn no_run_reaches_past_the_end() {
        let cells = Mapping::<AtomicU32>::new(10).unwrap();
        let run = cells.runs(8..usize::MAX, 3);
        let starts = Vec::from_iter((0..100).filter(|&offset| run(offset).is_some()));
        assert_eq!(starts, Vec::from_iter(8..28));
        assert_eq!(run(27).unwrap().as_ptr_range(), cells.cells()[6..9].as_ptr_range());
        assert!(cells.runs(0..usize::MAX, 11)(0).is_none());
    }

    #[test]
    #[should_panic = "0x28 is outside the heap"]
    fn an_offset_past_the_end_is_a_panic() {
        Mapping::<AtomicU32>::new(10).unwrap().at(40);
    }
}
