//! Every space can be walked from end to end, and the byte counts add up.

use std::collections::BTreeSet;

use heapglass_gc::Phase;
use heapglass_heap::space::{Allocator, Region, RegionState};
use heapglass_heap::{Address, AddressRange, ClassKind, Space, SpaceName};
use heapglass_runtime::Mutator;

use super::{Inspection, Rule};
use crate::recording::Recorder;

/// dlmalloc's boundary tag: the chunk's size, with this flag, in the word before the object.
const CHUNK_IN_USE: u32 = 2;
const CHUNK_HEADER: u32 = 8;
/// How much of a region's or a space's unused end is looked at.
const ZEROS_PAST_TOP: u32 = 512;

impl Inspection<'_> {
    pub(super) fn check_spaces(&mut self, zygote_share: u64) {
        self.check_no_overlap();
        let cycle = self.recording.history.running();
        // These leave a space in pieces by design, until the cycle ends.
        let is_moving = cycle.is_some_and(|cycle| {
            cycle.phases.iter().any(|it| {
                use Phase::*;
                matches!(
                    it.0,
                    PrepareToSpace | Flip | AssignAddresses | PrepareCompaction | CreateZygoteSpace
                )
            })
        });
        for space in self.machine.heap().spaces() {
            match space.allocator() {
                _ if is_moving => {}
                Allocator::DlMalloc(malloc) => {
                    self.walk_chunks(space, malloc.lock().bytes_charged())
                }
                Allocator::BumpPointer(_) => self.walk(space.used()),
                Allocator::Regions(regions) => {
                    let firsts = regions.regions().into_iter();
                    let firsts = firsts.filter(|it| it.state != RegionState::LargeTail);
                    for region in firsts {
                        let top = self.tlab_in(&region, Mutator::tlab).unwrap_or(region.used).end;
                        self.walk(
                            region
                                .used
                                .begin
                                .to(regions.extent(&region).end.min(top + ZEROS_PAST_TOP)),
                        );
                    }
                }
                Allocator::None | Allocator::RosAlloc(_) | Allocator::LargeObjects(_) => {}
            }
        }
        if cycle.is_none() {
            self.check_live_bits();
            self.check_zeros_past_ends();
        }
        if !is_moving {
            self.check_total(zygote_share);
        }
    }

    fn unwalkable(&mut self, at: Address) {
        let message = text!("The heap cannot be walked at {at}.", "堆在 {at} 处无法继续遍历。");
        self.findings.push((Rule::Walkable, (at.0, 0), message));
    }

    fn check_no_overlap(&mut self) {
        let (graph, heap, mut end) = (self.graph, self.machine.heap(), Address::NULL);
        for object in self.in_heap().map(|id| &graph[id]) {
            let limit = heap.space_of(object.address).used().end;
            if object.address < end || object.address + object.size > limit {
                self.unwalkable(object.address);
            }
            end = object.address + object.size;
        }
    }

    /// Bump-pointer allocation writes only the class word, and a moving space may change allocator.
    fn check_zeros_past_ends(&mut self) {
        let heap = self.machine.heap();
        for space in heap.spaces() {
            let end = space.used().end;
            let unused = end.0..space.reserved().end.min(end + ZEROS_PAST_TOP).0;
            if let Some(at) = unused.step_by(4).map(Address).find(|&it| heap.memory.word(it) != 0) {
                self.unwalkable(at);
            }
        }
    }

    /// Dead objects and fillers are in no graph, but have a class that is.
    fn has_a_class(&self, object: Address) -> bool {
        let class = self.graph.at(Address(self.machine.heap().memory.word(object)));
        class.is_some_and(|id| {
            self.machine.classes.get(self.graph[id].type_index).kind == ClassKind::Class
        })
    }

    /// Objects end to end, with only zeros between them.
    fn walk(&mut self, range: AddressRange) {
        let (graph, memory, mut at) = (self.graph, &self.machine.heap().memory, range.begin);
        let known = graph.addresses_in(range).map(|(address, id)| (address, graph[id].size));
        for (next, size) in known.chain([(range.end, 0)]) {
            while at < next {
                at = at
                    + match memory.word(at) {
                        0 => 8,
                        _ if self.has_a_class(at) => memory.size_of(at),
                        // A dead object in a kept region may outlast its class. ART walks those by bitmap.
                        _ if !self.machine.program.loaded_classes.is_empty() => next - at,
                        _ => return self.unwalkable(at),
                    };
            }
            if at > next {
                return self.unwalkable(next);
            }
            at = at + size;
        }
    }

    fn walk_chunks(&mut self, space: &Space, charged: u64) {
        let (memory, used) = (&self.machine.heap().memory, space.used());
        let mut known = self.graph.addresses_in(used).peekable();
        let (mut chunk, mut in_use) = (used.begin, 0);
        // Past the last chunk in use there is only the top, whose tag means nothing.
        while in_use < charged {
            let tag = if chunk + CHUNK_HEADER <= used.end { memory.word(chunk + 4) } else { 0 };
            if tag & !7 == 0 || tag & !7 > used.end - chunk {
                return self.unwalkable(chunk);
            }
            if tag & CHUNK_IN_USE != 0 {
                known.next_if(|next| next.0 == chunk + CHUNK_HEADER);
                in_use += u64::from(tag & !7);
            }
            chunk = chunk + (tag & !7);
        }
        if let Some(at) = known.next().map(|it| it.0).or((in_use != charged).then_some(chunk)) {
            self.unwalkable(at);
        }
    }

    /// A sweep finds objects by their live bits, and the newest by the allocation stack.
    fn check_live_bits(&mut self) {
        let heap = self.machine.heap();
        let mut listed: BTreeSet<_> = heap.allocation_stack().objects().collect();
        for space in heap.spaces().iter().filter(|it| it.is_swept()) {
            listed.extend(heap.live_bitmap(space).objects(space.used()));
        }
        let known = self.in_heap().map(|id| self.graph[id].address);
        let unlisted = known.filter(|&at| heap.space_of(at).is_swept() && !listed.remove(&at));
        if let Some(at) = Vec::from_iter(unlisted).first().copied() {
            self.unwalkable(at);
        }
        // What is left was allocated for an object that then did not fit, or is not finished yet.
        let is_stray = |&at: &Address| {
            !self.has_a_class(at)
                || self.recording.lately_freed.iter().any(|&id| {
                    self.graph[id].address == at && heap.space_of(at).name == SpaceName::Zygote
                })
        };
        if let Some(at) = listed.into_iter().find(is_stray) {
            self.unwalkable(at);
        }
    }

    /// A region hears how far its TLAB has come only when the thread gives it up.
    fn tlab_in(
        &self,
        region: &Region,
        part: fn(&Mutator<Recorder>) -> Option<AddressRange>,
    ) -> Option<AddressRange> {
        let threads = self.machine.threads.all();
        threads
            .iter()
            .filter_map(|it| part(&it.mutator))
            .find(|tlab| tlab.begin == region.used.begin)
    }

    fn charged(&self, space: &Space) -> u64 {
        match space.allocator() {
            Allocator::DlMalloc(malloc) => malloc.lock().bytes_charged(),
            Allocator::LargeObjects(_) => space.footprint(),
            Allocator::Regions(regions) => {
                let charged = |region: Region| {
                    self.tlab_in(&region, Mutator::charged_tlab)
                        .map_or(region.charged, AddressRange::size)
                };
                regions.regions().into_iter().map(charged).map(u64::from).sum()
            }
            _ => space.contents(self.machine.heap()).1,
        }
    }

    /// The heap's total, less what its allocators account for.
    pub(super) fn uncharged_bytes(&self) -> i64 {
        let heap = self.machine.heap();
        let charged: u64 = heap.spaces().iter().map(|space| self.charged(space)).sum();
        heap.bytes_allocated() as i64 - charged as i64
    }

    fn check_total(&mut self, zygote_share: u64) {
        let (heap, uncharged) = (self.machine.heap(), self.uncharged_bytes());

        let least =
            if heap.config.version().credits_dead_zygote_objects { 0 } else { zygote_share };
        let mortal = self.in_heap().map(|id| &self.graph[id]);
        let mortal = mortal.filter(|it| !heap.immune_range(true).contains(it.address));
        let (held, total) =
            (mortal.map(|it| u64::from(it.size)).sum::<u64>(), heap.bytes_allocated());
        if !(least as i64..=zygote_share as i64).contains(&uncharged) || held > total {
            let accounted = total as i64 - uncharged + zygote_share as i64;
            let message = text!(
                "The heap counts {total} bytes as allocated, but its spaces {accounted}, and its objects take {held}.",
                "堆记录的已分配字节数是 {total}，各空间合计却是 {accounted}，对象共占 {held}。"
            );
            self.findings.push((Rule::ByteCounts, (0, 0), message));
        }
    }
}
