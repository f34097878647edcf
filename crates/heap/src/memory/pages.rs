//! Address space, from the operating system or from the wasm memory.

#[cfg(target_arch = "wasm32")]
use std::ops::Range;

use super::GRANULE;

#[cfg(not(target_arch = "wasm32"))]
pub struct Pages(memmap2::MmapRaw);

#[cfg(not(target_arch = "wasm32"))]
impl Pages {
    pub fn reserve(granules: usize) -> Option<Self> {
        memmap2::MmapMut::map_anon(granules * GRANULE).ok().map(|map| Self(map.into()))
    }

    #[inline]
    pub fn start(&self) -> *mut u8 {
        self.0.as_mut_ptr()
    }
}

/// Page numbers of the wasm memory. They come straight from `memory.grow`, because the
/// allocator would write zeros over all of them.
#[cfg(target_arch = "wasm32")]
pub struct Pages(Range<usize>);

/// Wasm cannot give pages back, so they wait here: wiped, sorted, and with neighbours merged.
#[cfg(target_arch = "wasm32")]
static SPARE_PAGES: crate::Lock<Vec<Range<usize>>> = crate::Lock::new(Vec::new());

#[cfg(target_arch = "wasm32")]
impl Pages {
    pub fn reserve(count: usize) -> Option<Self> {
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
    pub fn start(&self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.0.start * GRANULE)
    }
}

#[cfg(target_arch = "wasm32")]
impl Drop for super::Reservation {
    fn drop(&mut self) {
        for (granule, committed) in self.committed.iter().enumerate() {
            if committed.load(std::sync::atomic::Ordering::Relaxed) {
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
