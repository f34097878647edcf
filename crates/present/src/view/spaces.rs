use heapglass_gc::{ModUnionTable, Reclaim, ThreadId};
use heapglass_heap::android::ModUnion;
use heapglass_heap::space::{Allocator, Region, RegionSpace, RegionState, RegionType};
use heapglass_heap::{
    Address, AddressRange, BitOrder, Bitmap, LargeObjectSpace, MIB, OBJECT_ALIGNMENT, Retention,
    Space, SpaceName,
};
use heapglass_runtime::AllocatorType;
use heapglass_scenario::Run;
use heapglass_scenario::interpreter::Machine;
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use super::runs::RunView;

const ENTRIES_SHOWN: usize = 256;

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SpaceView {
    /// Several spaces can be named `allocation`. An object is in the one that has its address.
    #[ts(as = "heapglass_heap::SpaceName")]
    pub name: &'static str,
    /// Tells apart spaces of one name.
    pub role: Option<Text>,
    #[ts(
        type = r#""none" | "dlmalloc" | "rosalloc" | "bump-pointer" | "region" | "map" | "free-list""#
    )]
    pub allocator: &'static str,
    pub begin: u32,
    /// The end of the part in use; equal to `begin` while empty.
    pub end: u32,
    #[ts(type = r#""never" | "full" | "always""#)]
    pub retention: &'static str,
    pub immune: bool,
    /// The mark bitmap is an alias of the live bitmap.
    pub bound: bool,
    /// Region and bump-pointer spaces have a mark bitmap only.
    pub has_live_bitmap: bool,
    /// In a bitmap word, bit 31 stands for the lowest address, not bit 0.
    pub high_bit_first: bool,
    /// The first 256 that are not free.
    pub regions: Vec<RegionView>,
    /// RosAlloc's first 256.
    pub runs: Vec<RunView>,
    /// `None` unless threads allocate here by TLAB.
    pub tlabs: Option<Vec<TlabView>>,
    /// `None` unless the space is compacted page by page.
    pub page_size: Option<u32>,
    /// The first 256 free chunks of a malloc space.
    pub free_chunks: Vec<ChunkView>,
    /// The first 256 pages not compacted yet. They read as zeros, though objects have addresses there.
    pub missing_pages: Vec<ChunkView>,
    /// Null if the space has no table. `targets` are addresses; a card set has none.
    /// An old generation's card set is its remembered set.
    pub mod_union: Option<ModUnionView>,
}

#[derive(Serialize, TS)]
pub struct ChunkView {
    pub begin: u32,
    pub size: u32,
}

#[derive(Serialize, TS)]
pub struct TlabView {
    pub thread: String,
    pub begin: u32,
    pub top: u32,
}

#[derive(Serialize, TS)]
pub struct ModUnionView {
    #[ts(type = r#""reference-cache" | "card-set""#)]
    pub kind: &'static str,
    pub entries: Vec<ModUnionEntry>,
}

#[derive(Serialize, TS)]
pub struct ModUnionEntry {
    pub card: u32,
    pub targets: Vec<u32>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RegionView {
    pub begin: u32,
    pub top: u32,
    pub end: u32,
    #[ts(type = r#""allocated" | "large" | "large-tail""#)]
    pub state: &'static str,
    #[serde(rename = "type")]
    #[ts(type = r#""to-space" | "from-space" | "unevac-from-space""#)]
    pub region_type: &'static str,
    /// Null while unknown.
    pub live_bytes: Option<u32>,
    pub newly_allocated: bool,
    /// The thread whose TLAB this is.
    pub tlab_of: Option<String>,
}

/// Raw tables for a range of addresses.
#[derive(TS)]
pub struct MemoryWindow {
    pub begin: u32,
    pub end: u32,
    #[ts(type = "Uint32Array")]
    pub words: Vec<u32>,
    /// This and `mark` have a 0 or a 1 for each 8 bytes.
    #[ts(type = "Uint8Array")]
    pub live: Vec<u8>,
    #[ts(type = "Uint8Array")]
    pub mark: Vec<u8>,
    /// A card is 0 if clean, 0x70 if dirty, and 0x6f if aged.
    #[ts(type = "Uint8Array")]
    pub cards: Vec<u8>,
}

impl SpaceView {
    pub(super) fn of(machine: &Machine, space: &Space) -> Self {
        let (gc, used) = (&machine.runtime().gc, space.used());
        let (mut regions, mut runs, mut free_chunks) = (Vec::new(), Vec::new(), Vec::new());
        let chunk = |chunk: AddressRange| ChunkView { begin: chunk.begin.0, size: chunk.size() };
        let is_missing = |page: &AddressRange| {
            machine.runtime().collectors.alias_offset_if_missing(page.begin).is_some()
        };
        let is_main = std::ptr::eq(space, gc.heap.allocation_space());
        let is_paged = machine.runtime().collector().spec().reclaim == Reclaim::CompactByPage;
        let page_size = (is_main && is_paged).then(|| gc.heap.config.compaction_page_size());
        let pages = page_size.into_iter().flat_map(|size| used.chunks(size));
        let has_tlabs = matches!(
            machine.runtime().allocator(),
            AllocatorType::Tlab | AllocatorType::RegionTlab
        );
        let tlabs = if is_main { TlabView::all(machine) } else { Vec::new() };
        let is_old_generation =
            gc.heap.old_generation().is_some_and(|old| std::ptr::eq(old, space));
        let table = gc.mod_union_table(space).lock();
        let has_table = space.retention() != Retention::AlwaysCollect || is_old_generation;
        let allocator = match space.allocator() {
            Allocator::None => "none",
            Allocator::LargeObjects(_)
                if gc.heap.config.large_objects == LargeObjectSpace::FreeList =>
            {
                "free-list"
            }
            Allocator::LargeObjects(_) => "map",
            Allocator::BumpPointer(_) => "bump-pointer",
            Allocator::RosAlloc(rosalloc) => {
                let free: Vec<_> = rosalloc.lock().free_pages().collect();
                runs = RunView::all(&gc.heap.memory, used, &free).take(ENTRIES_SHOWN).collect();
                let gaps = free.into_iter().filter(|gap| gap.end < used.end);
                free_chunks.extend(gaps.take(ENTRIES_SHOWN).map(chunk));
                "rosalloc"
            }
            Allocator::DlMalloc(malloc) => {
                free_chunks.extend(
                    malloc.lock().free_chunks(&gc.heap.memory).take(ENTRIES_SHOWN).map(chunk),
                );
                "dlmalloc"
            }
            Allocator::Regions(space) => {
                regions = RegionView::all(space, &tlabs);
                "region"
            }
        };
        let is_immune =
            |immune: AddressRange| immune.begin <= used.begin && space.reserved().end <= immune.end;
        Self {
            name: space.name.name(),
            role: match space.name {
                _ if is_old_generation => Some(text!("old generation", "老年代")),
                SpaceName::Allocation if !is_main => Some(text!("to-space", "to-space")),
                _ => None,
            },
            allocator,
            begin: used.begin.0,
            end: used.end.0,
            retention: match space.retention() {
                Retention::NeverCollect => "never",
                Retention::FullCollect => "full",
                Retention::AlwaysCollect => "always",
            },
            immune: used.size() > 0
                && gc.marking().is_some_and(|marking| is_immune(marking.immune())),
            bound: space.is_bound(),
            has_live_bitmap: space.is_swept(),
            high_bit_first: gc.heap.config.android.version().bit_order
                == BitOrder::MostSignificantFirst,
            regions,
            runs,
            tlabs: (is_main && has_tlabs).then_some(tlabs),
            page_size,
            free_chunks,
            missing_pages: pages.filter(is_missing).take(ENTRIES_SHOWN).map(chunk).collect(),
            mod_union: (has_table && gc.heap.config.version().mod_union != ModUnion::None)
                .then(|| ModUnionView::of(&table)),
        }
    }
}

impl ModUnionView {
    fn of(table: &ModUnionTable) -> Self {
        let entry = |(card, targets): (Address, Vec<Address>)| ModUnionEntry {
            card: card.0,
            targets: targets.iter().take(ENTRIES_SHOWN).map(|target| target.0).collect(),
        };
        Self {
            kind: if matches!(table, ModUnionTable::CardSet(_)) {
                "card-set"
            } else {
                "reference-cache"
            },
            entries: table.entries().into_iter().take(ENTRIES_SHOWN).map(entry).collect(),
        }
    }
}

impl TlabView {
    fn all(machine: &Machine) -> Vec<Self> {
        let view = |id: ThreadId| {
            let used = machine.threads.get(id).mutator.tlab()?;
            Some(Self { thread: machine.thread_name(id), begin: used.begin.0, top: used.end.0 })
        };
        machine.runtime().threads().iter().filter_map(|thread| view(thread.id)).collect()
    }
}

impl RegionView {
    fn all(space: &RegionSpace, tlabs: &[TlabView]) -> Vec<Self> {
        // A large object's end, which its tails do not record.
        let mut top = Address::NULL;
        let view = |region: Region| {
            let (begin, end) = (region.used.begin, region.used.begin + space.region_size());
            let tlab = tlabs.iter().find(|tlab| tlab.begin == begin.0);
            top = top.max(tlab.map_or(region.used.end, |tlab| Address(tlab.top)));
            Self {
                begin: begin.0,
                top: top.min(end).0,
                end: end.0,
                state: match region.state {
                    RegionState::Large => "large",
                    RegionState::LargeTail => "large-tail",
                    RegionState::Allocated | RegionState::Free => "allocated",
                },
                region_type: match space.type_of(begin) {
                    RegionType::FromSpace => "from-space",
                    RegionType::UnevacFromSpace => "unevac-from-space",
                    RegionType::ToSpace | RegionType::None => "to-space",
                },
                live_bytes: region.live_bytes,
                newly_allocated: region.newly_allocated,
                tlab_of: tlab.map(|tlab| tlab.thread.clone()),
            }
        };
        space.regions().into_iter().take(ENTRIES_SHOWN).map(view).collect()
    }
}

/// Widened to whole cards, and cut to 1 MiB and to the space that `begin` is in.
pub fn memory(run: &Run, begin: u32, end: u32) -> MemoryWindow {
    let (heap, card_size) = (run.machine.heap(), run.machine.heap().cards.card_size());
    let begin = Address(begin).align_down(card_size);
    let space = heap.spaces().iter().find(|space| space.reserved().contains(begin));
    let end = space
        .map_or(begin, |space| space.reserved().end.min(begin + MIB).min(Address(end)).max(begin));
    let range = begin.to(end.align_up(card_size));
    let bits = |bitmap: Option<&Bitmap>| {
        range
            .chunks(OBJECT_ALIGNMENT)
            .map(|at| bitmap.is_some_and(|it| it.test(at.begin)).into())
            .collect()
    };
    MemoryWindow {
        begin: range.begin.0,
        end: range.end.0,
        words: range.chunks(4).map(|word| heap.memory.word(word.begin)).collect(),
        live: bits(space.filter(|space| space.is_swept()).map(|space| heap.live_bitmap(space))),
        mark: bits(space.map(|space| heap.mark_bitmap(space))),
        cards: range.chunks(card_size).map(|card| heap.cards.get(card.begin) as u8).collect(),
    }
}
