//! Doug Lea's allocator, for a 32-bit heap: boundary tags, bins, splitting and coalescing.
//!
//! ```text
//! chunk + 0   size of the previous chunk, if that is free; else the end of its object
//! chunk + 4   size | IN_USE | PREVIOUS_IN_USE
//! chunk + 8   the object; in a small free chunk, the next and previous chunk of its bin
//! ```
//!
//! No two free chunks are neighbours, and none touches the top.

use std::collections::BTreeSet;

use super::Allocation;
use crate::{Address, AddressRange, Memory};

const HEAD: u32 = 4;
const PAYLOAD: u32 = 8;
const NEXT: u32 = 8;
const PREVIOUS: u32 = 12;
const PREVIOUS_IN_USE: u32 = 1;
const IN_USE: u32 = 2;
const OVERHEAD: u32 = 4;
const MIN_CHUNK: u32 = 16;
const MIN_LARGE_CHUNK: u32 = 256;

pub struct DlMalloc {
    range: AddressRange,
    /// The chunk from here to the end of the space, used when nothing else fits.
    top: Address,
    /// Bin `n` lists the free chunks of exactly `8n` bytes.
    small_bins: [Address; 32],
    /// Bit `n` says that bin `n` has a chunk.
    small_map: u32,
    /// Larger free chunks by size, in place of dlmalloc's tries.
    tree_bins: BTreeSet<(u32, Address)>,
    /// The rest of the chunk last split for a small request. In no bin; keeps neighbours together.
    designated_victim: Option<AddressRange>,
    bytes_charged: u64,
}

fn chunk_size(memory: &Memory, chunk: Address) -> u32 {
    memory.word(chunk + HEAD) & !7
}

impl DlMalloc {
    pub(crate) fn new(range: AddressRange) -> Self {
        Self {
            range,
            top: range.begin,
            small_bins: [Address::NULL; 32],
            small_map: 0,
            tree_bins: BTreeSet::new(),
            designated_victim: None,
            bytes_charged: 0,
        }
    }

    /// The last object may run into the top chunk's first word.
    pub(crate) fn end_in_use(&self) -> Address {
        if self.top == self.range.begin { self.top } else { self.top + PAYLOAD }
    }

    pub fn bytes_charged(&self) -> u64 {
        self.bytes_charged
    }

    /// What an object was charged. Its tag outlives the allocator, in the zygote space.
    pub fn charged_for(memory: &Memory, object: Address) -> u32 {
        chunk_size(memory, object - PAYLOAD)
    }

    /// `more_core` is told of fresh memory before it is written.
    pub(crate) fn allocate(
        &mut self,
        memory: &Memory,
        size: u32,
        more_core: impl FnOnce(AddressRange),
    ) -> Option<Allocation> {
        let need = size.checked_add(OVERHEAD)?.checked_next_multiple_of(8)?.max(MIN_CHUNK);
        let chunk = match self.take_free_chunk(memory, need) {
            Some((chunk, to_victim)) => self.split(memory, chunk, need, to_victim),
            None if need <= self.top_size() => {
                let chunk = self.top.span(need);
                more_core(chunk.begin.to(chunk.end + PAYLOAD));
                self.top = chunk.end;
                chunk
            }
            None => return None,
        };
        memory.set_word(chunk.begin + HEAD, chunk.size() | IN_USE | PREVIOUS_IN_USE);
        self.bytes_charged += u64::from(chunk.size());
        Some(Allocation { address: chunk.begin + PAYLOAD, charged: chunk.size() })
    }

    /// An object may run 4 bytes into the next chunk, so the top keeps a header's worth.
    fn top_size(&self) -> u32 {
        (self.range.end - self.top).saturating_sub(PAYLOAD)
    }

    /// The chunk to carve `need` from, and whether its rest becomes the designated victim.
    fn take_free_chunk(&mut self, memory: &Memory, need: u32) -> Option<(AddressRange, bool)> {
        let small = need < MIN_LARGE_CHUNK;
        let victim = self.designated_victim.filter(|victim| victim.size() >= need);
        let fitting_bins = if small { self.small_map >> (need / 8) } else { 0 };
        let best = if fitting_bins != 0 {
            let bin = need / 8 + fitting_bins.trailing_zeros();
            Some(self.small_bins[bin as usize].span(bin * 8))
        } else {
            self.tree_bins.range((need, Address::NULL)..).next().map(|&(size, at)| at.span(size))
        };
        // A small request leaves the victim only for a chunk that needs no splitting.
        let beats_victim = |chunk: &AddressRange| match victim {
            Some(_) if small => chunk.size() < need + MIN_CHUNK,
            Some(victim) => chunk.size() < victim.size(),
            None => true,
        };
        if let Some(chunk) = best.filter(beats_victim) {
            self.unlink(memory, chunk);
            return Some((chunk, small));
        }
        victim.and_then(|_| self.designated_victim.take()).map(|chunk| (chunk, true))
    }

    fn split(
        &mut self,
        memory: &Memory,
        chunk: AddressRange,
        need: u32,
        to_victim: bool,
    ) -> AddressRange {
        let rest = (chunk.begin + need).to(chunk.end);
        if rest.size() < MIN_CHUNK {
            memory.set_word(chunk.end + HEAD, memory.word(chunk.end + HEAD) | PREVIOUS_IN_USE);
            return chunk;
        }
        Self::tag_as_free(memory, rest);
        let to_bin = if to_victim { self.designated_victim.replace(rest) } else { Some(rest) };
        if let Some(chunk) = to_bin {
            self.link(memory, chunk);
        }
        chunk.begin.span(need)
    }

    /// Returns the bytes that the object was charged.
    pub(crate) fn free(&mut self, memory: &Memory, object: Address) -> u32 {
        let begin = object - PAYLOAD;
        let head = memory.word(begin + HEAD);
        assert!(head & IN_USE != 0, "{object} was freed twice");
        memory.set_word(begin + HEAD, head & !IN_USE);
        let mut chunk = begin.span(head & !7);
        let charged = chunk.size();
        self.bytes_charged -= u64::from(charged);
        let mut joins_victim = false;
        if head & PREVIOUS_IN_USE == 0 {
            chunk.begin = begin - memory.word(begin);
            joins_victim |= self.absorb(memory, chunk.begin.to(begin));
        }
        if chunk.end == self.top {
            self.top = chunk.begin;
            return charged;
        }
        if memory.word(chunk.end + HEAD) & IN_USE == 0 {
            let next = chunk.end.span(chunk_size(memory, chunk.end));
            joins_victim |= self.absorb(memory, next);
            chunk.end = next.end;
        }
        Self::tag_as_free(memory, chunk);
        if joins_victim {
            self.designated_victim = Some(chunk);
        } else {
            self.link(memory, chunk);
        }
        charged
    }

    /// Takes a free neighbour out of wherever it is kept. True if it was the designated victim.
    fn absorb(&mut self, memory: &Memory, neighbour: AddressRange) -> bool {
        let was_victim = self.designated_victim.take_if(|victim| *victim == neighbour).is_some();
        if !was_victim {
            self.unlink(memory, neighbour);
        }
        was_victim
    }

    fn tag_as_free(memory: &Memory, chunk: AddressRange) {
        memory.set_word(chunk.begin + HEAD, chunk.size() | PREVIOUS_IN_USE);
        memory.set_word(chunk.end, chunk.size());
        memory.set_word(chunk.end + HEAD, memory.word(chunk.end + HEAD) & !PREVIOUS_IN_USE);
    }

    fn link(&mut self, memory: &Memory, chunk: AddressRange) {
        if chunk.size() >= MIN_LARGE_CHUNK {
            self.tree_bins.insert((chunk.size(), chunk.begin));
            return;
        }
        let bin = chunk.size() / 8;
        let next = std::mem::replace(&mut self.small_bins[bin as usize], chunk.begin);
        memory.set_word(chunk.begin + NEXT, next.0);
        memory.set_word(chunk.begin + PREVIOUS, 0);
        if !next.is_null() {
            memory.set_word(next + PREVIOUS, chunk.begin.0);
        }
        self.small_map |= 1 << bin;
    }

    fn unlink(&mut self, memory: &Memory, chunk: AddressRange) {
        if chunk.size() >= MIN_LARGE_CHUNK {
            self.tree_bins.remove(&(chunk.size(), chunk.begin));
            return;
        }
        let bin = chunk.size() / 8;
        let [next, previous] = [NEXT, PREVIOUS].map(|at| Address(memory.word(chunk.begin + at)));
        if !next.is_null() {
            memory.set_word(next + PREVIOUS, previous.0);
        }
        if !previous.is_null() {
            memory.set_word(previous + NEXT, next.0);
        } else {
            self.small_bins[bin as usize] = next;
            self.small_map &= !(u32::from(next.is_null()) << bin);
        }
    }

    /// The free chunks below the top, found by walking the boundary tags.
    pub fn free_chunks(&self, memory: &Memory) -> impl Iterator<Item = AddressRange> {
        let chunk_at = move |at: Address| (at < self.top).then(|| at.span(chunk_size(memory, at)));
        std::iter::successors(chunk_at(self.range.begin), move |chunk| chunk_at(chunk.end))
            .filter(move |chunk| memory.word(chunk.begin + HEAD) & IN_USE == 0)
    }

    pub(crate) fn largest_free_block(&self) -> u32 {
        let small = self.small_map.checked_ilog2().map_or(0, |bin| bin * 8);
        let large = self.tree_bins.last().map_or(0, |&(size, _)| size);
        let victim = self.designated_victim.map_or(0, AddressRange::size);
        small.max(large).max(victim).max(self.top_size()).saturating_sub(OVERHEAD)
    }
}
