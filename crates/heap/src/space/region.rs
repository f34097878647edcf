//! The concurrent copying collector's space: equal regions, filled by bumping a pointer and
//! freed whole.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64};

use crossbeam_utils::CachePadded;

use super::{Allocation, Tlab};
use crate::memory::Mapping;
use crate::{Address, AddressRange, Android, Heap, Lock, Plain, ReserveError};

const EVACUATE_BELOW_LIVE_PERCENT: u64 = 75;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RegionState {
    #[default]
    Free,
    Allocated,
    /// The first region of an object bigger than one.
    Large,
    LargeTail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionType {
    /// Free, or not in this space at all.
    None,
    ToSpace,
    /// Its survivors are being copied out.
    FromSpace,
    /// Its survivors are being marked where they are.
    UnevacFromSpace,
}

/// Which regions a cycle evacuates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evacuate {
    NewlyAllocated,
    /// Those too that are measured at under 75% live.
    Sparse,
    All,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Region {
    pub state: RegionState,
    /// The part that holds objects. A large region's runs over its tails.
    pub used: AddressRange,
    /// What it counts against the heap: all of it, if it was a TLAB.
    pub charged: u32,
    pub objects: u32,
    /// Known only once a cycle has marked the region in place. Filled in for a snapshot.
    pub live_bytes: Option<u32>,
    /// Taken by a mutator since the last flip.
    pub newly_allocated: bool,
}

impl Region {
    /// In use, and not a tail.
    fn is_first(&self) -> bool {
        matches!(self.state, RegionState::Allocated | RegionState::Large)
    }

    pub fn should_be_evacuated(&self, android: Android, region_size: u32, mode: Evacuate) -> bool {
        let is_large = self.state == RegionState::Large;
        match self.live_bytes {
            _ if is_large && android.version().keeps_large_regions => false,
            _ if mode == Evacuate::All || self.newly_allocated => true,
            _ if mode == Evacuate::NewlyAllocated => false,
            None => false,
            Some(live) if is_large => live == 0,
            Some(live) => {
                u64::from(live) * 100 < EVACUATE_BELOW_LIVE_PERCENT * u64::from(region_size)
            }
        }
    }
}

/// A region that many threads bump at once: its free bytes (high half) and its top (low half).
#[derive(Default)]
struct SharedRegion(AtomicU64);

impl SharedRegion {
    #[inline]
    fn allocate(&self, size: u32) -> Option<Address> {
        let size = u64::from(size);
        let bump = |packed: u64| (packed >> 32 >= size).then(|| packed - (size << 32) + size);
        self.0.fetch_update(AcqRel, Acquire, bump).ok().map(|packed| Address(packed as u32))
    }

    /// Starts on `free`, and returns the top of the region before.
    fn replace(&self, free: AddressRange) -> Address {
        Address(self.0.swap(u64::from(free.size()) << 32 | u64::from(free.begin.0), AcqRel) as u32)
    }

    fn top(&self) -> Address {
        Address(self.0.load(Acquire) as u32)
    }
}

#[derive(Default)]
struct Table {
    /// Regions past the last one here are free.
    regions: Vec<Region>,
    /// No region below this is free.
    first_free: usize,
    non_free: usize,
    /// For mutators that could not get a TLAB.
    current: Option<usize>,
    evacuation: Option<usize>,
    filled_by_evacuation: Vec<usize>,
}

pub struct RegionSpace {
    range: AddressRange,
    shift: u32,
    /// Apart from the table, because every `Mark` reads it, without a lock.
    types: Mapping<AtomicU8>,
    /// One more than each region's live bytes; 0 while unknown. Only the collector writes them.
    live_bytes: Mapping<AtomicU32>,
    /// What threads write is kept off the cache line that they all read.
    table: CachePadded<Lock<Table>>,
    evacuation: CachePadded<SharedRegion>,
}

impl RegionSpace {
    pub(crate) fn new(range: AddressRange, region_size: u32) -> Result<Self, ReserveError> {
        Ok(Self {
            range,
            shift: region_size.ilog2(),
            types: Mapping::new((range.size() / region_size) as usize)?,
            live_bytes: Mapping::new((range.size() / region_size) as usize)?,
            table: Default::default(),
            evacuation: Default::default(),
        })
    }

    #[inline]
    pub fn region_size(&self) -> u32 {
        1 << self.shift
    }

    fn total_regions(&self) -> usize {
        self.types.cells().len()
    }

    #[inline]
    fn index(&self, address: Address) -> usize {
        (address.0.wrapping_sub(self.range.begin.0) >> self.shift) as usize
    }

    fn begin(&self, index: usize) -> Address {
        self.range.begin + ((index as u32) << self.shift)
    }

    /// The region's addresses, with its tails if it has any.
    pub fn extent(&self, region: &Region) -> AddressRange {
        region.used.begin.span(region.used.size().max(1).next_multiple_of(self.region_size()))
    }

    fn indexes(&self, region: &Region) -> std::ops::Range<usize> {
        let extent = self.extent(region);
        self.index(extent.begin)..self.index(extent.end)
    }

    /// Orders nothing: a type changes in a pause, or before any address in the region is published.
    #[inline]
    pub fn type_of(&self, address: Address) -> RegionType {
        match self.types.cells().get(self.index(address)).map(Plain::consume) {
            Some(1) => RegionType::ToSpace,
            Some(2) => RegionType::FromSpace,
            Some(3) => RegionType::UnevacFromSpace,
            _ => RegionType::None,
        }
    }

    fn set_type(&self, indexes: std::ops::Range<usize>, to: RegionType) {
        self.types.commit(indexes.clone());
        indexes.for_each(|index| self.types.writable(index).store(to as u8, Release));
    }

    /// A young cycle must do this for every old region, so it is one pass over their bytes.
    fn retype(
        &self,
        table: &Table,
        from: RegionType,
        to: RegionType,
        only: impl Fn(usize) -> bool,
    ) {
        for (index, cell) in self.types.cells()[..table.regions.len()].iter().enumerate() {
            if cell.read() == from as u8 && only(index) {
                cell.store(to as u8, Release);
            }
        }
    }

    /// Takes the lowest free run that holds `bytes`, and returns its first region's index.
    ///
    /// Mutators get only half the space, so that there is always room to evacuate it.
    fn take_regions(
        &self,
        heap: &Heap,
        table: &mut Table,
        bytes: u32,
        evacuating: bool,
    ) -> Option<usize> {
        let count = bytes.div_ceil(self.region_size()) as usize;
        if !evacuating && (table.non_free + count) * 2 > self.total_regions() {
            return None;
        }
        let in_use =
            |at: usize| table.regions.get(at).is_some_and(|r| r.state != RegionState::Free);
        let lowest_free = (table.first_free..).find(|&index| !in_use(index))?;
        let mut first = lowest_free;
        while let Some(taken) = (first..first + count).rfind(|&index| in_use(index)) {
            first = taken + 1;
        }
        let run = first..first + count;
        if run.end > self.total_regions() {
            return None;
        }
        table.first_free = lowest_free;
        table.non_free += count;
        table.regions.resize(table.regions.len().max(run.end), Region::default());
        for index in run.clone() {
            let state = match count {
                1 => RegionState::Allocated,
                _ if index == first => RegionState::Large,
                _ => RegionState::LargeTail,
            };
            let newly_allocated =
                !evacuating && (count == 1 || heap.config.version().keeps_large_regions);
            let used = self.begin(index).span(0);
            table.regions[index] = Region { state, used, newly_allocated, ..Region::default() };
        }
        heap.grow(heap.allocation_space(), self.begin(first).to(self.begin(run.end)));
        self.set_type(run, RegionType::ToSpace);
        Some(first)
    }

    /// From Android 8.1, a large object is charged for its whole run.
    fn bump(&self, heap: &Heap, region: &mut Region, size: u32) -> Allocation {
        let (address, whole_run) = (
            region.used.end,
            region.state == RegionState::Large && heap.config.version().keeps_large_regions,
        );
        let charged = if whole_run { size.next_multiple_of(self.region_size()) } else { size };
        region.used.end = address + size;
        region.charged += charged;
        region.objects += 1;
        Allocation { address, charged }
    }

    /// Gives the thread a whole region, of which `charged` bytes are usable so far.
    pub fn new_tlab(&self, heap: &Heap, tlab: &Tlab, charged: u32) -> bool {
        self.revoke_tlab(tlab);
        let mut table = self.table.lock();
        let Some(index) = self.take_regions(heap, &mut table, self.region_size(), false) else {
            return false;
        };
        table.regions[index].charged = charged;
        tlab.set(self.begin(index).span(charged), self.begin(index + 1));
        true
    }

    pub(crate) fn revoke_tlab(&self, tlab: &Tlab) {
        if let Some(used) = tlab.used() {
            let region = &mut self.table.lock().regions[self.index(used.begin)];
            (region.used, region.objects, region.charged) = (used, tlab.objects(), tlab.charged());
            tlab.clear();
        }
    }

    /// For a mutator's object that gets no TLAB.
    pub(crate) fn allocate_shared(&self, heap: &Heap, size: u32) -> Option<Allocation> {
        let mut table = self.table.lock();
        let fits = |&index: &usize| self.region_size() - table.regions[index].used.size() >= size;
        let index = match table.current.filter(fits) {
            Some(current) => current,
            None => self.take_regions(heap, &mut table, size, false)?,
        };
        if size <= self.region_size() {
            table.current = Some(index);
        }
        Some(self.bump(heap, &mut table.regions[index], size))
    }

    /// Room for a copy, in the evacuation region that all threads share.
    #[inline]
    pub fn allocate_for_evacuation(&self, heap: &Heap, size: u32) -> Option<Address> {
        self.evacuation.allocate(size).or_else(|| self.next_evacuation_region(heap, size))
    }

    #[cold]
    fn next_evacuation_region(&self, heap: &Heap, size: u32) -> Option<Address> {
        let mut table = self.table.lock();
        if let Some(object) = self.evacuation.allocate(size) {
            return Some(object);
        }
        let index = self.take_regions(heap, &mut table, size, true)?;
        table.filled_by_evacuation.push(index);
        if size > self.region_size() {
            return Some(self.bump(heap, &mut table.regions[index], size).address);
        }
        let begin = self.begin(index);
        self.retire_evacuation_region(&mut table, (begin + size).to(self.begin(index + 1)));
        table.evacuation = Some(index);
        Some(begin)
    }

    fn retire_evacuation_region(&self, table: &mut Table, next: AddressRange) {
        let top = self.evacuation.replace(next);
        if let Some(index) = table.evacuation.take() {
            let region = &mut table.regions[index];
            region.used.end = top;
            region.charged = region.used.size();
        }
    }

    /// Ends evacuation, and returns the regions that it filled. Every copy is complete by now,
    /// so their objects can be counted.
    pub fn finish_evacuation(&self, heap: &Heap) -> Vec<Region> {
        let mut table = self.table.lock();
        self.retire_evacuation_region(&mut table, AddressRange::default());
        let filled = std::mem::take(&mut table.filled_by_evacuation);
        let count_objects = |index: usize| {
            let region = &mut table.regions[index];
            region.objects = heap.memory.walk(region.used).count() as u32;
            *region
        };
        filled.into_iter().map(count_objects).collect()
    }

    pub fn set_live_bytes(&self, region: Address, live_bytes: Option<u32>) {
        self.live_bytes
            .committed(self.index(region))
            .store(live_bytes.map_or(0, |it| it + 1), Relaxed);
    }

    pub fn live_bytes(&self, region: Address) -> Option<u32> {
        self.live_bytes.cells()[self.index(region)].read().checked_sub(1)
    }

    /// Does nothing while the region's live bytes are unknown.
    #[inline]
    pub fn add_live_bytes(&self, object: Address, bytes: u32) {
        let cell = &self.live_bytes.cells()[self.index(object)];
        if let known @ 1.. = cell.read() {
            cell.write(known + bytes);
        }
    }

    /// Whether the two are in one region; false if either is outside the space.
    #[inline]
    pub fn share_a_region(&self, one: Address, other: Address) -> bool {
        self.index(one) == self.index(other) && self.range.contains(one)
    }

    /// The flip: every region in use becomes from-space, evacuated or not. Those that stay are
    /// measured anew if they are new, or if `remeasure`, for which the marks must be clear already.
    pub fn set_from_space(&self, heap: &Heap, mode: Evacuate, remeasure: bool) {
        let mut table = self.table.lock();
        table.current = None;
        self.retype(&table, RegionType::ToSpace, RegionType::UnevacFromSpace, |_| true);
        // For an old region, that is all that a young cycle has to do.
        let has_more = |region: &Region| {
            region.newly_allocated || mode != Evacuate::NewlyAllocated || remeasure
        };
        for region in table.regions.iter_mut().filter(|it| has_more(it) && it.is_first()) {
            let begin = region.used.begin;
            let measured = Region { live_bytes: self.live_bytes(begin), ..*region };
            if measured.should_be_evacuated(heap.config.android, self.region_size(), mode) {
                self.set_type(self.indexes(region), RegionType::FromSpace);
                continue;
            }
            let is_new = std::mem::take(&mut region.newly_allocated);
            if is_new || remeasure {
                self.set_live_bytes(begin, Some(0));
            }
            if is_new {
                heap.mark_bitmap(heap.allocation_space()).clear_range(self.extent(region));
            }
        }
    }

    /// The region as it is now, with what the table does not hold.
    fn snapshot(&self, table: &Table, index: usize) -> Region {
        let mut region = table.regions[index];
        if table.evacuation == Some(index) {
            region.used.end = self.evacuation.top();
        }
        Region { live_bytes: self.live_bytes(self.begin(index)), ..region }
    }

    /// The regions in use, tails included.
    pub fn regions(&self) -> Vec<Region> {
        let table = self.table.lock();
        let is_in_use = |&index: &usize| table.regions[index].state != RegionState::Free;
        (0..table.regions.len()).filter(is_in_use).map(|it| self.snapshot(&table, it)).collect()
    }

    /// The regions of one type, without tails.
    pub fn regions_of_type(&self, wanted: RegionType) -> Vec<Region> {
        let table = self.table.lock();
        let types = self.types.cells()[..table.regions.len()].iter().enumerate();
        let indexes = types.filter(|(_, cell)| cell.read() == wanted as u8).map(|(index, _)| index);
        indexes.map(|index| self.snapshot(&table, index)).filter(Region::is_first).collect()
    }

    /// Zeroes and frees a region, with its tails.
    pub fn clear(&self, heap: &Heap, region: &Region) {
        heap.memory.zero(region.used);
        heap.mark_bitmap(heap.allocation_space()).clear_range(self.extent(region));
        self.set_live_bytes(region.used.begin, None);
        let indexes = self.indexes(region);
        let mut table = self.table.lock();
        table.non_free -= indexes.len();
        table.first_free = table.first_free.min(indexes.start);
        table.regions[indexes.clone()].fill(Region::default());
        self.set_type(indexes, RegionType::None);
    }

    /// `keep`, for every unevacuated region that is not known to be empty.
    pub fn keep_all_but_empty(&self) {
        let is_in_use = |index| self.live_bytes(self.begin(index)) != Some(0);
        self.retype(
            &self.table.lock(),
            RegionType::UnevacFromSpace,
            RegionType::ToSpace,
            is_in_use,
        );
    }

    /// An unevacuated region becomes to-space again. Its dead objects stay, and stay charged.
    pub fn keep(&self, region: &Region) {
        self.set_type(self.indexes(region), RegionType::ToSpace);
    }

    pub fn free_for_mutators(&self) -> u64 {
        (self.total_regions() / 2).saturating_sub(self.table.lock().non_free) as u64
    }

    pub(crate) fn largest_free_block(&self) -> u32 {
        let table = self.table.lock();
        let runs = table.regions.split(|region| region.state != RegionState::Free);
        let mut runs: Vec<usize> = runs.map(<[Region]>::len).collect();
        *runs.last_mut().expect("a split has a piece") +=
            self.total_regions() - table.regions.len();
        let allowed = (self.total_regions() / 2).saturating_sub(table.non_free);
        let run = runs.into_iter().max().unwrap_or(0).min(allowed) as u32;
        let rest = table.current.map_or(0, |at| self.region_size() - table.regions[at].used.size());
        rest.max(run << self.shift)
    }
}
