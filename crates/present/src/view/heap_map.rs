//! The whole heap on one scale, in a size that does not grow with it.

use heapglass_heap::{Address, AddressRange, Card};
use heapglass_scenario::Run;
use serde::Serialize;
use ts_rs::TS;

/// In the longest space.
const MOST_CELLS: u32 = 96;
const SMALLEST_CELL: u32 = 16;

/// The whole heap on one scale.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct HeapMap {
    pub cell_size: u32,
    pub bytes_allocated: u64,
    pub footprint: u64,
    pub growth_limit: u32,
    /// In the order of the frame's.
    pub spaces: Vec<SpaceMap>,
}

#[derive(Serialize, TS)]
pub struct SpaceMap {
    /// This equals the `begin` of its `SpaceView`.
    pub begin: u32,
    pub reserved: u32,
    pub objects: u32,
    /// At most 96: the bytes of objects, those of marked objects, and whether a card is not clean.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Default, Serialize, TS)]
#[ts(rename = "HeapMapCell")]
pub struct Cell {
    /// The bytes that objects take, and how many of those are of marked objects.
    pub filled: u32,
    pub marked: u32,
    /// Whether it touches a card that is dirty or aged.
    pub dirty: bool,
}

impl SpaceMap {
    /// Visits each cell that `range` touches, with the bytes that they share.
    fn cover(&mut self, range: AddressRange, cell_size: u32, visit: impl Fn(&mut Cell, u32)) {
        let (from, to) = (range.begin.0.saturating_sub(self.begin), range.end.0 - self.begin);
        for index in from / cell_size..to.div_ceil(cell_size).min(self.cells.len() as u32) {
            let shared = to.min((index + 1) * cell_size) - from.max(index * cell_size);
            visit(&mut self.cells[index as usize], shared);
        }
    }
}

pub fn heap_map(run: &Run) -> HeapMap {
    let (runtime, heap) = (run.machine.runtime(), run.machine.heap());
    let spaces = || heap.spaces().iter().filter(|space| !space.is_removed());
    let longest = spaces().map(|space| space.used().size()).max().unwrap_or(0);
    let cell_size = longest.div_ceil(MOST_CELLS).next_power_of_two().max(SMALLEST_CELL);
    let mut maps = Vec::new();
    for space in spaces() {
        let mut map = SpaceMap {
            begin: space.used().begin.0,
            reserved: space.reserved().size(),
            objects: 0,
            cells: vec![Cell::default(); space.used().size().div_ceil(cell_size) as usize],
        };
        for card in heap.cards.at_least(Card::Aged, space.used()) {
            map.cover(heap.cards.card_of(card), cell_size, |cell, _| cell.dirty = true);
        }
        maps.push(map);
    }

    let (marking, graph) = (runtime.gc.marking(), &run.machine.recording().graph);
    for object in graph.in_heap().map(|id| &graph[id]) {
        let is_home =
            |map: &&mut SpaceMap| Address(map.begin).span(map.reserved).contains(object.address);
        let Some(map) = maps.iter_mut().find(is_home) else { continue };
        let is_marked = marking.as_ref().is_some_and(|it| it.marked(object.address).is_some());
        map.objects += 1;
        map.cover(object.address.span(object.size), cell_size, |cell, bytes| {
            cell.filled += bytes;
            cell.marked += if is_marked { bytes } else { 0 };
        });
    }
    HeapMap {
        cell_size,
        bytes_allocated: heap.bytes_allocated(),
        footprint: runtime.target_footprint(),
        growth_limit: runtime.options.growth_limit(),
        spaces: maps,
    }
}
