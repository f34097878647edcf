//! A space's tables, thinned to a few cells. They are read while the threads run, so neighbouring
//! cells may be of slightly different moments.

use heapglass_heap::space::{RegionSpace, RegionType};
use heapglass_heap::{AddressRange, Bitmap, Card, Heap, PAGE_SIZE, Space, SpaceName};
use serde::Serialize;
use ts_rs::TS;

const MAX_CELLS: u32 = 1024;
/// A cell is full when it has a bit for each this many bytes: what a workload node is charged.
const BYTES_PER_BIT_WHEN_FULL: u32 = 32;

/// At most 1024 cells per space; each is a density from 0 to 255.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct HeatMap {
    /// Several maps can be named `allocation`; `begin` tells them apart.
    #[ts(as = "heapglass_heap::SpaceName")]
    pub space: &'static str,
    pub begin: u32,
    pub bytes_per_cell: u32,
    /// Live bits, or without a live bitmap how full the space is.
    #[serde(with = "serde_bytes")]
    #[ts(type = "Uint8Array")]
    pub live: Vec<u8>,
    /// Mark bits, or for a region space the share that is from-space.
    #[serde(with = "serde_bytes")]
    #[ts(type = "Uint8Array")]
    pub mark: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[ts(type = "Uint8Array")]
    pub dirty_cards: Vec<u8>,
    pub regions: bool,
    pub has_live_bitmap: bool,
}

/// Rounded up, so that a single bit shows.
fn density(part: u64, whole: u32) -> u8 {
    (part * 255).div_ceil(whole.into()).min(255) as u8
}

pub fn bytes_per_cell(space: &Space) -> u32 {
    space.reserved().size().div_ceil(MAX_CELLS).next_power_of_two().max(PAGE_SIZE)
}

impl HeatMap {
    /// The cells cover all that is reserved, so that they stay put while the heap grows.
    pub fn of(heap: &Heap, space: &Space) -> Self {
        let (reserved, bytes_per_cell) = (space.reserved(), bytes_per_cell(space));
        let cells = |value: &dyn Fn(AddressRange) -> u8| -> Vec<u8> {
            reserved
                .chunks(bytes_per_cell)
                .map(|cell| if cell.begin < space.used().end { value(cell) } else { 0 })
                .collect()
        };
        let bytes_per_bit = if space.name == SpaceName::LargeObject {
            bytes_per_cell
        } else {
            BYTES_PER_BIT_WHEN_FULL
        };
        let bits = |bitmap: &Bitmap| {
            cells(&|cell| {
                density(u64::from(bitmap.count(cell)) * u64::from(bytes_per_bit), cell.size())
            })
        };
        let fullness = |parts: Vec<AddressRange>| {
            let overlap = |cell: AddressRange, part: &AddressRange| {
                cell.end.min(part.end).0.saturating_sub(cell.begin.max(part.begin).0)
            };
            cells(&|cell| {
                density(parts.iter().map(|part| u64::from(overlap(cell, part))).sum(), cell.size())
            })
        };
        let (live, mark) = match space.regions() {
            Some(regions) => (
                fullness(filled_parts(regions)),
                cells(&|cell| {
                    if regions.type_of(cell.begin) == RegionType::FromSpace { 255 } else { 0 }
                }),
            ),
            None if space.is_swept() => {
                (bits(heap.live_bitmap(space)), bits(heap.mark_bitmap(space)))
            }
            None => (fullness(vec![space.used()]), bits(heap.mark_bitmap(space))),
        };
        let dirty = |cell| {
            heap.cards.at_least(Card::Dirty, cell).count() as u64
                * u64::from(heap.cards.card_size())
        };
        Self {
            space: space.name.name(),
            begin: reserved.begin.0,
            bytes_per_cell,
            live,
            mark,
            dirty_cards: cells(&|cell| density(dirty(cell), cell.size())),
            regions: space.regions().is_some(),
            has_live_bitmap: space.is_swept(),
        }
    }
}

/// A TLAB counts as full from the start, as it does for the heap.
fn filled_parts(regions: &RegionSpace) -> Vec<AddressRange> {
    regions.regions().iter().map(|it| it.used.begin.span(it.used.size().max(it.charged))).collect()
}
