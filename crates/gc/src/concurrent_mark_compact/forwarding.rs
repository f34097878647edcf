//! Where an object will be after compaction, worked out from the live-words bitmap alone.

use heapglass_heap::{Address, AddressRange, Bitmap, OBJECT_ALIGNMENT};

/// 64 words.
const CHUNK_SIZE: u32 = 512;

pub(super) struct Forwarding {
    /// What is compacted. It ends at `black_begin`, and whatever is above slides down whole.
    pub marked: AddressRange,
    /// For each chunk, the live bytes in the chunks before it.
    chunk_offsets: Vec<u32>,
    /// Where the black objects will start: the live bytes, rounded up to a page.
    pub end: Address,
}

impl Forwarding {
    pub fn new(live_words: &Bitmap, marked: AddressRange, page_size: u32) -> Self {
        let mut live = 0;
        let offsets = marked.chunks(CHUNK_SIZE).map(|chunk| {
            let before = live;
            live += live_words.count(chunk) * OBJECT_ALIGNMENT;
            before
        });
        let chunk_offsets = offsets.collect();
        Self {
            marked,
            chunk_offsets,
            end: marked.end.min(marked.begin + live.next_multiple_of(page_size)),
        }
    }

    /// The bytes that compaction frees.
    pub fn slide(&self) -> u32 {
        self.marked.end - self.end
    }

    /// ART's `PostCompactAddress`, for an address in the space from `marked.begin` on.
    #[inline]
    pub fn new_address(&self, live_words: &Bitmap, old: Address) -> Address {
        if old >= self.marked.end {
            return old - self.slide();
        }
        let chunk = (old - self.marked.begin) / CHUNK_SIZE;
        let words_before = live_words.count((self.marked.begin + chunk * CHUNK_SIZE).to(old));
        self.marked.begin + self.chunk_offsets[chunk as usize] + words_before * OBJECT_ALIGNMENT
    }
}

#[cfg(test)]
mod tests {
    use heapglass_heap::{Android, Heap, HeapConfig, MIB, MainSpace};

    use super::*;

    #[test]
    fn addresses_follow_from_chunk_offsets_and_live_words() {
        let heap = Heap::new(HeapConfig::new(Android::UpsideDownCake, MainSpace::BumpPointer, MIB))
            .unwrap();
        let base = heap.allocation_space().allocate(&heap, 12288).unwrap().address;
        let objects = [(0, 24), (64, 16), (496, 40), (600, 4000), (9000, 32)];
        objects
            .iter()
            .for_each(|&(at, size)| heap.scratch_bitmap.set_range((base + at).span(size)));

        let forwarding = Forwarding::new(&heap.scratch_bitmap, base.span(12288), 4096);
        let new = |at: u32| forwarding.new_address(&heap.scratch_bitmap, base + at) - base;
        assert_eq!(
            [1, 2, 9, 17].map(|chunk| forwarding.chunk_offsets[chunk]),
            [56, 504, 4080, 4080]
        );
        assert_eq!(objects.map(|(at, _)| new(at)), [0, 24, 40, 80, 4080]);
        assert_eq!((forwarding.end - base, forwarding.slide(), new(12320)), (8192, 4096, 8224));
        // The second page starts inside the last object.
        assert_eq!(new(9016), 4096);
    }
}
