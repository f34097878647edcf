//! Zeroed memory that costs nothing until it is written, like ART's `MemMap`.
//!
//! This is the project's only `unsafe`. It hands out slices of atomics, so a wrong address
//! anywhere else is a panic, and a race is never undefined behaviour.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};

#[cfg(loom)]
mod loom_word;

/// A wasm page, and the unit in which written memory is tracked.
const GRANULE: usize = 64 * 1024;

#[derive(Debug, thiserror::Error)]
#[error("cannot reserve {} MiB of address space", .bytes.div_ceil(1 << 20))]
pub struct ReserveError {
    pub bytes: u64,
}

/// Private to this crate, and implemented only for atomics of which zero bytes are a value.
pub(crate) trait Cell: Sync {
    /// The type itself; under loom, a stand-in with the same layout.
    type Atomic: Sync;

    fn zero(cell: &Self::Atomic);
}

impl Cell for AtomicU8 {
    type Atomic = Self;

    fn zero(cell: &Self) {
        cell.store(0, Relaxed);
    }
}

impl Cell for AtomicU32 {
    #[cfg(not(loom))]
    type Atomic = Self;
    #[cfg(loom)]
    type Atomic = loom_word::Word;

    fn zero(cell: &Self::Atomic) {
        cell.store(0, Relaxed);
    }
}

pub(crate) struct Mapping<T: Cell> {
    pages: Pages,
    len: usize,
    /// Every non-zero cell lies in a committed granule, so only those need wiping for reuse.
    committed: Box<[AtomicBool]>,
    cells: PhantomData<T>,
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
        Ok(Self { pages, len, committed, cells: PhantomData })
    }

    #[inline]
    pub fn cells(&self) -> &[T::Atomic] {
        // SAFETY: the pages are aligned, hold `len` cells, began as zeros and belong to `self`.
        unsafe { std::slice::from_raw_parts(self.pages.start().cast(), self.len) }
    }

    /// The cell at `index`, for writing.
    #[inline]
    pub fn writable(&self, index: usize) -> &T::Atomic {
        debug_assert!(self.committed[index / Self::PER_GRANULE].load(Relaxed), "not committed");
        &self.cells()[index]
    }

    /// Must precede the first write to any of `cells`.
    #[inline]
    pub fn commit(&self, cells: Range<usize>) {
        let granules = cells.start / Self::PER_GRANULE..cells.end.div_ceil(Self::PER_GRANULE);
        for flag in self.committed[granules].iter().filter(|flag| !flag.load(Relaxed)) {
            flag.store(true, Relaxed);
        }
    }

    /// The cell at `index`, committed for writing.
    #[inline]
    pub fn committed(&self, index: usize) -> &T::Atomic {
        self.commit(index..index + 1);
        &self.cells()[index]
    }

    pub fn zero(&self, cells: Range<usize>) {
        self.cells()[cells].iter().for_each(T::zero);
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
impl<T: Cell> Drop for Mapping<T> {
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
