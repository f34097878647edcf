//! Zeroed memory that costs nothing until it is written, like ART's `MemMap`.
//!
//! This is the project's only `unsafe`. It hands out slices of atomics, so a wrong address
//! anywhere else is a panic. Cells hold integers that every user bounds-checks, so a bulk operation
//! that races, as a heat map's sampling may, gives a stale number and no wild access.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};

#[cfg(loom)]
mod loom_word;
mod plain;

pub use plain::Plain;

/// A wasm page, and the unit in which written memory is tracked.
const GRANULE: usize = 64 * 1024;
/// Below this many bytes, a loop beats the call that `memset` or `memmove` is.
const MIN_BULK: usize = 128;

#[derive(Debug, thiserror::Error)]
#[error("cannot reserve {} MiB of address space", .bytes.div_ceil(1 << 20))]
pub struct ReserveError {
    pub bytes: u64,
}

/// Private to this crate, and implemented only for atomics of which zero bytes are a value.
pub(crate) trait Cell: Sync {
    /// The type itself; under loom, a stand-in with the same layout.
    type Atomic: Sync + Plain<Value: Default + PartialEq>;
}

impl Cell for AtomicU8 {
    type Atomic = Self;
}

impl Cell for AtomicU32 {
    #[cfg(not(loom))]
    type Atomic = Self;
    #[cfg(loom)]
    type Atomic = loom_word::Word;
}

/// A handle: clones are the same memory.
pub(crate) struct Mapping<T: Cell> {
    /// `reservation`'s, here so that an access follows no pointer.
    start: *const T::Atomic,
    len: usize,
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
            reservation: Arc::new(Reservation { pages, committed }),
        })
    }

    #[inline]
    pub fn cells(&self) -> &[T::Atomic] {
        // SAFETY: the pages are aligned, hold `len` cells, began as zeros and belong to `self`.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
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

    /// Loom has to see each access.
    #[inline(always)]
    fn is_bulk(cells: &[T::Atomic]) -> bool {
        size_of_val(cells) >= MIN_BULK && !cfg!(loom)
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

    /// The first of `cells` that is not zero. Passes over zeros 16 bytes at a time.
    #[inline]
    pub fn first_non_zero(&self, cells: Range<usize>) -> Option<usize> {
        let (end, mut rest) = (cells.end, &self.cells()[cells]);
        while let Some((cell, after)) = rest.split_first() {
            if cell.read() != Default::default() {
                return Some(end - rest.len());
            }
            rest = after;
            while Self::starts_with_zero_block(rest) {
                rest = &rest[size_of::<u128>() / size_of::<T>()..];
            }
        }
        None
    }

    #[inline(always)]
    fn starts_with_zero_block(cells: &[T::Atomic]) -> bool {
        let block = cells.as_ptr().cast::<u128>();
        let is_whole = size_of_val(cells) >= size_of::<u128>() && block.is_aligned() && !cfg!(loom);
        // SAFETY: the block is aligned and within `cells`, and any bytes are an integer.
        is_whole && unsafe { block.read_volatile() } == 0
    }
}

#[cfg(not(target_arch = "wasm32"))]
struct Pages(memmap2::MmapRaw);

#[cfg(not(target_arch = "wasm32"))]
impl Pages {
    fn reserve(granules: usize) -> Option<Self> {
        memmap2::MmapMut::map_anon(granules * GRANULE).ok().map(|map| Self(map.into()))
    }

    #[inline]
    fn start(&self) -> *mut u8 {
        self.0.as_mut_ptr()
    }
}

/// Page numbers of the wasm memory. They come straight from `memory.grow`, because the
/// allocator would write zeros over all of them.
#[cfg(target_arch = "wasm32")]
struct Pages(Range<usize>);

/// Wasm cannot give pages back, so they wait here: wiped, sorted, and with neighbours merged.
#[cfg(target_arch = "wasm32")]
static SPARE_PAGES: crate::Lock<Vec<Range<usize>>> = crate::Lock::new(Vec::new());

#[cfg(target_arch = "wasm32")]
impl Pages {
    fn reserve(count: usize) -> Option<Self> {
        let mut spare = SPARE_PAGES.lock();
        let best_fit = spare.iter_mut().filter(|run| run.len() >= count).min_by_key(|r| r.len());
        let first = match best_fit {
            Some(run) => {
                run.start += count;
                run.start - count
            }
            None => {
                Some(core::arch::wasm32::memory_grow::<0>(count)).filter(|&p| p != usize::MAX)?
            }
        };
        spare.retain(|run| !run.is_empty());
        Some(Self(first..first + count))
    }

    #[inline]
    fn start(&self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.0.start * GRANULE)
    }
}

#[cfg(target_arch = "wasm32")]
impl Drop for Reservation {
    fn drop(&mut self) {
        for (granule, committed) in self.committed.iter().enumerate() {
            if committed.load(Relaxed) {
                // SAFETY: the granule is one of our pages, and `&mut self` excludes all others.
                unsafe { self.pages.start().add(granule * GRANULE).write_bytes(0, GRANULE) };
            }
        }
        let mut spare = SPARE_PAGES.lock();
        spare.push(self.pages.0.clone());
        spare.sort_by_key(|run| run.start);
        spare.dedup_by(|next, run| {
            let adjacent = run.end == next.start;
            if adjacent {
                run.end = next.end;
            }
            adjacent
        });
    }
}
