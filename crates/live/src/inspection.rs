//! One cell of a heat map in full: its objects, bits and cards. Every thread must be frozen.

use std::collections::BTreeSet;

use heapglass_gc::Observer;
use heapglass_heap::space::RegionType;
use heapglass_heap::{Address, AddressRange, Card, OBJECT_ALIGNMENT, Space};
use heapglass_runtime::heat_map::bytes_per_cell;
use heapglass_runtime::{BOOT_CLASS_NAMES, Runtime};
use serde::Serialize;
use ts_rs::TS;

const OBJECTS_PER_PAGE: usize = 32;
const REFERENCES_SHOWN: usize = 4;

/// One cell of a heat map, with a page of the objects that start in it.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Inspection {
    #[ts(as = "heapglass_heap::SpaceName")]
    pub space: &'static str,
    pub begin: u32,
    pub end: u32,
    /// `None` where the space has no live bitmap.
    pub live_bits: Option<u32>,
    pub mark_bits: u32,
    pub card_size: u32,
    pub dirty_cards: usize,
    pub aged_cards: usize,
    /// Of the region that the first listed object is in.
    #[ts(type = r#""free" | "to-space" | "from-space" | "unevac-from-space" | null"#)]
    pub region: Option<&'static str>,
    pub object_count: usize,
    /// How many of them come before `objects`.
    pub skipped: usize,
    pub objects: Vec<InspectedObject>,
    /// What to ask for to get the pages on either side.
    pub previous: Option<u32>,
    pub next: Option<u32>,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct InspectedObject {
    pub address: u32,
    pub class: &'static str,
    pub size: u32,
    pub live_bit: Option<bool>,
    pub mark_bit: bool,
    #[ts(as = "heapglass_heap::Card")]
    pub card: &'static str,
    pub forwarded_to: Option<u32>,
    /// The first few that are not null.
    pub references: Vec<u32>,
    pub more_references: usize,
}

impl Inspection {
    /// The cell that `address` is in, with its objects from there on. `None` outside every space.
    pub(crate) fn at(runtime: &Runtime<impl Observer>, address: Address) -> Option<Self> {
        let heap = runtime.heap();
        let space = heap.spaces().iter().find(|space| space.reserved().contains(address))?;
        let cell =
            space.reserved().chunks(bytes_per_cell(space)).find(|it| it.contains(address))?;
        let all = objects_in(runtime, space, cell);
        let skipped = all.partition_point(|&it| it < address).min(all.len().saturating_sub(1));
        let page = &all[skipped..all.len().min(skipped + OBJECTS_PER_PAGE)];
        let cards = |minimum| heap.cards.at_least(minimum, cell).count();
        let first = page.first().copied().unwrap_or(address);
        Some(Self {
            space: space.name.name(),
            begin: cell.begin.0,
            end: cell.end.0,
            live_bits: space.is_swept().then(|| heap.live_bitmap(space).count(cell)),
            mark_bits: heap.mark_bitmap(space).count(cell),
            card_size: heap.cards.card_size(),
            dirty_cards: cards(Card::Dirty),
            aged_cards: cards(Card::Aged) - cards(Card::Dirty),
            region: space.regions().map(|regions| match regions.type_of(first) {
                RegionType::None => "free",
                RegionType::ToSpace => "to-space",
                RegionType::FromSpace => "from-space",
                RegionType::UnevacFromSpace => "unevac-from-space",
            }),
            object_count: all.len(),
            skipped,
            objects: page.iter().map(|&it| InspectedObject::at(runtime, space, it)).collect(),
            previous: (skipped > 0).then(|| all[skipped.saturating_sub(OBJECTS_PER_PAGE)].0),
            next: all.get(skipped + OBJECTS_PER_PAGE).map(|it| it.0),
        })
    }
}

/// Lists the objects that start in `cell`, lowest first.
fn objects_in(runtime: &Runtime<impl Observer>, space: &Space, cell: AddressRange) -> Vec<Address> {
    let (heap, used) = (runtime.heap(), space.used());
    if space.is_swept() {
        // A swept object keeps its bit until the bitmaps are swapped, but not its header.
        let with_bit =
            [heap.live_bitmap(space), heap.mark_bitmap(space)].map(|it| it.objects(cell));
        let on_stack = [heap.allocation_stack(), heap.live_stack()].map(|it| it.objects());
        let all = with_bit.into_iter().flatten().chain(on_stack.into_iter().flatten());
        let found = all.filter(|&it| cell.contains(it) && runtime.has_object_at(it));
        return found.collect::<BTreeSet<_>>().into_iter().collect();
    }
    // Only a walk from the start tells a header from the middle of an object.
    let mut at = space.regions().map_or(used.begin, |regions| {
        let extents = regions.regions().into_iter().map(|region| regions.extent(&region));
        extents.filter(|it| it.contains(cell.begin)).map(|it| it.begin).min().unwrap_or(cell.begin)
    });
    let mut found = Vec::new();
    while at < cell.end.min(used.end) {
        let is_object = heap.memory.word(at) != 0 && runtime.has_object_at(at);
        found.extend((is_object && at >= cell.begin).then_some(at));
        at = at + if is_object { heap.memory.size_of(at) } else { OBJECT_ALIGNMENT };
    }
    found
}

impl InspectedObject {
    fn at(runtime: &Runtime<impl Observer>, space: &Space, object: Address) -> Self {
        let (heap, memory) = (runtime.heap(), &runtime.heap().memory);
        let mut references = Vec::new();
        memory.visit_all_references(object, |slot| references.push(memory.load(slot).0));
        references.retain(|&target| target != 0);
        let more_references = references.len().saturating_sub(REFERENCES_SHOWN);
        references.truncate(REFERENCES_SHOWN);
        let type_index = memory.class_of(object).type_index(memory) as usize;
        Self {
            address: object.0,
            // The workloads define no other class.
            class: BOOT_CLASS_NAMES.get(type_index).unwrap_or(&"Node"),
            size: memory.size_of(object),
            live_bit: space.is_swept().then(|| heap.live_bitmap(space).test(object)),
            mark_bit: heap.mark_bitmap(space).test(object),
            card: heap.cards.get(object).name(),
            forwarded_to: memory.forwarding_address(object).map(|copy| copy.0),
            references,
            more_references,
        }
    }
}
