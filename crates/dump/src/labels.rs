//! The observer that keeps each object's number on it through a cycle. No collector asks it.

use heapglass_gc::{Event, Observer, Phase, Report};
use heapglass_heap::{Address, AddressRange, Heap, Lock};
use heapglass_runtime::heat_map::HeatMap;

use crate::index::Node;

/// The bytes of heap that share an entry in the directory.
const PAGE: u32 = 1024;

#[derive(Default)]
pub(crate) struct Labels(pub Lock<Watch>);

/// Empty between cycles. No object moves twice in a cycle, so every event names it by the address
/// that it had at the start.
#[derive(Default)]
pub(crate) struct Watch {
    /// These start as in `Loaded`, and are kept up to date.
    pub addresses: Vec<Address>,
    /// Sorted.
    at_start: Vec<(Address, Node)>,
    /// For each page, the first of `at_start` that is not below it.
    directory: Vec<u32>,
    pub moved: u32,
    /// The tables as marking left them: a finished cycle has cleared its marks.
    pub after_marking: Vec<HeatMap>,
    pub report: Option<Report>,
}

impl Watch {
    pub fn new(addresses: Vec<Address>) -> Self {
        let mut at_start: Vec<_> = addresses.iter().copied().zip(0..).collect();
        at_start.retain(|(address, _)| !address.is_null());
        at_start.sort_unstable();
        let mut directory = Vec::new();
        for (&(address, _), at) in at_start.iter().zip(0..) {
            directory.resize((address.0 / PAGE) as usize + 1, at);
        }
        Self { addresses, at_start, directory, ..Self::default() }
    }

    /// Asks where each object is now that began the cycle in `range` and has not left.
    #[inline]
    fn update(&mut self, range: AddressRange, now: impl Fn(Address) -> Address) {
        let Some(&first) = self.directory.get((range.begin.0 / PAGE) as usize) else { return };
        let from_page = self.at_start[first as usize..].iter();
        let in_range = from_page.skip_while(|it| it.0 < range.begin);
        for &(was, node) in in_range.take_while(|it| it.0 < range.end) {
            let address = &mut self.addresses[node as usize];
            if *address == was {
                *address = now(was);
                self.moved += u32::from(*address != was && !address.is_null());
            }
        }
    }
}

pub(crate) fn heat_maps(heap: &Heap) -> Vec<HeatMap> {
    let in_use = heap.spaces().iter().filter(|it| !it.is_removed() && it.used().size() > 0);
    in_use.map(|space| HeatMap::of(heap, space)).collect()
}

impl Observer for Labels {
    const STEPPED: bool = false;

    #[inline(always)]
    fn event(&self, heap: &Heap, event: Event) {
        let update = |range, now: &dyn Fn(Address) -> Address| self.update(range, now);
        match event {
            Event::Copied { from, to } | Event::Slid { from, to } => update(from.span(1), &|_| to),
            Event::Remapped { range, forward } => update(range, forward),
            Event::Freed(object) => update(object.span(1), &|_| Address::NULL),
            Event::FromSpaceCleared(range) => update(range, &|_| Address::NULL),
            Event::UnmarkedAreDead(range) | Event::RegionKept { range, .. } => {
                let marks = heap.mark_bitmap(heap.allocation_space());
                update(range, &|it| if marks.test(it) { it } else { Address::NULL });
            }
            Event::Phase(
                Phase::Sweep
                | Phase::SweepLiveStack
                | Phase::SwapBitmaps
                | Phase::SwapSemiSpaces
                | Phase::CountLiveBytes
                | Phase::ClearFromSpace,
            ) => self.end_of_marking(heap),
            Event::CycleFinished(report) => self.0.lock().report = Some(report.clone()),
            _ => {}
        }
    }
}

impl Labels {
    #[inline(never)]
    fn update(&self, range: AddressRange, now: &dyn Fn(Address) -> Address) {
        self.0.lock().update(range, now);
    }

    #[cold]
    fn end_of_marking(&self, heap: &Heap) {
        let maps = &mut self.0.lock().after_marking;
        if maps.is_empty() {
            *maps = heat_maps(heap);
        }
    }
}
