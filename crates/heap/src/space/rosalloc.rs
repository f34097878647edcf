//! ART's "runs of slots" allocator.
//!
//! A run is a few pages cut into slots of one size, its bracket. For the sixteen smallest
//! brackets each thread has a run of its own, from which it allocates with no lock. Anything over
//! 2 KiB takes whole pages. A run's header and its free lists are in the heap:
//!
//! ```text
//! 0 bracket   4 is thread-local   8 free list   16 slots freed while thread-local
//! ```

use std::collections::BTreeSet;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::Allocation;
use super::gaps::{Fit, Gaps};
use crate::{Address, AddressRange, Memory, PAGE_SIZE, Plain};

const BRACKETS: usize = 42;
const THREAD_LOCAL_BRACKETS: usize = 16;
const HEADER_SIZE: u32 = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bracket(usize);

impl Bracket {
    /// `None` for what takes whole pages.
    #[inline]
    pub fn of(size: u32) -> Option<Self> {
        Some(Self(match size {
            0..=128 => size.saturating_sub(1) / 8,
            129..=512 => 16 + (size - 129) / 16,
            513..=1024 => 40,
            1025..=2048 => 41,
            _ => return None,
        } as usize))
    }

    #[inline]
    pub fn slot_size(self) -> u32 {
        match self.0 as u32 {
            index @ 0..16 => 8 * (index + 1),
            index @ 16..40 => 128 + 16 * (index - 15),
            index => 1024 << (index - 40),
        }
    }

    pub fn run_size(self) -> u32 {
        PAGE_SIZE * (self.slot_size() / 512).max(1)
    }

    pub fn slots(self) -> u32 {
        self.run_size() / self.slot_size() - HEADER_SIZE.div_ceil(self.slot_size())
    }

    #[inline]
    pub fn is_thread_local(self) -> bool {
        self.0 < THREAD_LOCAL_BRACKETS
    }
}

/// A list of slots, each holding the address of the next. In a run's header: its head, its length.
#[derive(Clone, Copy)]
struct SlotList(Address);

impl SlotList {
    #[inline]
    fn len(self, memory: &Memory) -> u32 {
        memory.word(self.0 + 4)
    }

    #[inline]
    fn push(self, memory: &Memory, slot: Address) {
        memory.set_word(slot, memory.word(self.0));
        memory.set_word(self.0, slot.0);
        memory.set_word(self.0 + 4, self.len(memory) + 1);
    }

    /// Makes it the list of all the slots of a run that ends at `end`, lowest first.
    fn fill(self, memory: &Memory, end: Address, bracket: Bracket) {
        let (slots, size, mut next) = (bracket.slots(), bracket.slot_size(), Address::NULL);
        for slot in (0..slots).map(|above| end - (above + 1) * size) {
            memory.set_word(slot, std::mem::replace(&mut next, slot).0);
        }
        memory.set_word(self.0, next.0);
        memory.set_word(self.0 + 4, slots);
    }

    #[inline]
    fn pop(self, memory: &Memory) -> Option<Address> {
        let slot = Some(Address(memory.word(self.0))).filter(|slot| !slot.is_null())?;
        memory.set_word(self.0, memory.word(slot));
        memory.set_word(self.0 + 4, self.len(memory) - 1);
        Some(slot)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Run(Address);

impl Run {
    fn bracket(self, memory: &Memory) -> Bracket {
        Bracket(memory.word(self.0) as usize)
    }

    fn is_thread_local(self, memory: &Memory) -> bool {
        memory.word(self.0 + 4) != 0
    }

    /// While the run is thread-local, only its thread touches this.
    #[inline]
    fn free(self) -> SlotList {
        SlotList(self.0 + 8)
    }

    /// So a sweep puts slots here instead.
    fn freed_meanwhile(self) -> SlotList {
        SlotList(self.0 + 16)
    }

    #[inline]
    fn allocate(self, memory: &Memory, bracket: Bracket) -> Option<Address> {
        self.free().pop(memory).inspect(|slot| memory.zero(slot.span(bracket.slot_size())))
    }
}

/// One thread's runs. Null where it has none.
#[derive(Default)]
pub struct ThreadLocalRuns([AtomicU32; THREAD_LOCAL_BRACKETS]);

impl ThreadLocalRuns {
    #[inline]
    fn get(&self, bracket: Bracket) -> Option<Run> {
        Some(Run(Address(self.0.get(bracket.0)?.read()))).filter(|run| !run.0.is_null())
    }

    /// Takes no lock, and charges nothing: the whole run was charged when the thread got it.
    #[inline]
    pub fn allocate(&self, memory: &Memory, bracket: Bracket) -> Option<Address> {
        self.get(bracket)?.allocate(memory, bracket)
    }
}

#[derive(Clone, Copy)]
enum Page {
    Free,
    Run(Run),
    /// The first page of an object of this many bytes.
    Large(u32),
}

pub struct RosAlloc {
    begin: Address,
    /// Pages past its end are free.
    page_map: Vec<Page>,
    free_pages: Gaps,
    /// The run that threads share, for each bracket.
    current: [Option<Run>; BRACKETS],
    /// Runs with a free slot that are neither current nor thread-local.
    non_full: [BTreeSet<Run>; BRACKETS],
    bytes_charged: u64,
}

impl RosAlloc {
    pub(crate) fn new(range: AddressRange) -> Self {
        Self {
            begin: range.begin,
            page_map: Vec::new(),
            free_pages: Gaps::new(range),
            current: [None; BRACKETS],
            non_full: std::array::from_fn(|_| BTreeSet::new()),
            bytes_charged: 0,
        }
    }

    fn page_index(&self, address: Address) -> usize {
        ((address - self.begin) / PAGE_SIZE) as usize
    }

    fn set_pages(&mut self, pages: AddressRange, to: Page) {
        let indexes = self.page_index(pages.begin)..self.page_index(pages.end);
        self.page_map.resize(self.page_map.len().max(indexes.end), Page::Free);
        self.page_map[indexes].fill(to);
    }

    fn release_pages(&mut self, pages: AddressRange) {
        self.set_pages(pages, Page::Free);
        self.free_pages.give_back(pages);
    }

    /// The lowest run that has a free slot, or a new one.
    fn take_run(
        &mut self,
        memory: &Memory,
        bracket: Bracket,
        more_core: impl FnOnce(AddressRange),
    ) -> Option<Run> {
        if let Some(run) = self.non_full[bracket.0].pop_first() {
            return Some(run);
        }
        let pages = self.free_pages.take(bracket.run_size(), Fit::Lowest)?;
        more_core(pages);
        let run = Run(pages.begin);
        self.set_pages(pages, Page::Run(run));
        memory.zero(run.0.span(HEADER_SIZE));
        memory.set_word(run.0, bracket.0 as u32);
        run.free().fill(memory, pages.end, bracket);
        Some(run)
    }

    /// From a shared run, or as whole pages.
    pub(crate) fn allocate(
        &mut self,
        memory: &Memory,
        size: u32,
        more_core: impl FnOnce(AddressRange),
    ) -> Option<Allocation> {
        let allocation = match Bracket::of(size) {
            Some(bracket) => {
                let usable =
                    self.current[bracket.0].take().filter(|run| run.free().len(memory) > 0);
                let run = usable.or_else(|| self.take_run(memory, bracket, more_core))?;
                self.current[bracket.0] = Some(run);
                Allocation { address: run.allocate(memory, bracket)?, charged: bracket.slot_size() }
            }
            None => {
                let pages =
                    self.free_pages.take(size.checked_next_multiple_of(PAGE_SIZE)?, Fit::Lowest)?;
                more_core(pages);
                self.set_pages(pages, Page::Large(pages.size()));
                memory.zero(pages.begin.span(size));
                Allocation { address: pages.begin, charged: pages.size() }
            }
        };
        self.bytes_charged += u64::from(allocation.charged);
        Some(allocation)
    }

    /// Gives a thread whose run is exhausted free slots again, and returns the bytes charged.
    pub(crate) fn refill(
        &mut self,
        memory: &Memory,
        runs: &ThreadLocalRuns,
        bracket: Bracket,
        more_core: impl FnOnce(AddressRange),
    ) -> Option<u32> {
        let own = runs.get(bracket).inspect(|&run| Self::release_from_thread(memory, runs, run));
        let run = own
            .filter(|run| run.free().len(memory) > 0)
            .or_else(|| self.take_run(memory, bracket, more_core))?;
        memory.set_word(run.0 + 4, 1);
        runs.0[bracket.0].store(run.0.0, Relaxed);
        let charged = run.free().len(memory) * bracket.slot_size();
        self.bytes_charged += u64::from(charged);
        Some(charged)
    }

    fn release_from_thread(memory: &Memory, runs: &ThreadLocalRuns, run: Run) {
        runs.0[run.bracket(memory).0].store(0, Relaxed);
        memory.set_word(run.0 + 4, 0);
        while let Some(slot) = run.freed_meanwhile().pop(memory) {
            run.free().push(memory, slot);
        }
    }

    /// Takes a thread's runs back, and returns the bytes of the slots that it never used.
    pub(crate) fn revoke(&mut self, memory: &Memory, runs: &ThreadLocalRuns) -> u64 {
        let mut refund = 0;
        for run in (0..THREAD_LOCAL_BRACKETS).filter_map(|index| runs.get(Bracket(index))) {
            refund += u64::from(run.free().len(memory) * run.bracket(memory).slot_size());
            Self::release_from_thread(memory, runs, run);
            self.file(memory, run);
        }
        self.bytes_charged -= refund;
        refund
    }

    /// Puts a run where its free slots say it belongs.
    fn file(&mut self, memory: &Memory, run: Run) {
        let (bracket, free) = (run.bracket(memory), run.free().len(memory));
        if free == bracket.slots() {
            self.non_full[bracket.0].remove(&run);
            self.current[bracket.0].take_if(|current| *current == run);
            self.release_pages(run.0.span(bracket.run_size()));
        } else if free > 0 && self.current[bracket.0] != Some(run) {
            self.non_full[bracket.0].insert(run);
        }
    }

    /// Frees every slot first, and only then looks at each run once. Returns the bytes freed.
    pub(crate) fn bulk_free(&mut self, memory: &Memory, objects: &[Address]) -> u64 {
        let (mut freed, mut touched) = (0, Vec::new());
        for &object in objects {
            freed += u64::from(match self.page_map[self.page_index(object)] {
                Page::Free => panic!("{object} was freed twice"),
                Page::Large(size) => {
                    self.release_pages(object.span(size));
                    size
                }
                Page::Run(run) if run.is_thread_local(memory) => {
                    run.freed_meanwhile().push(memory, object);
                    run.bracket(memory).slot_size()
                }
                Page::Run(run) => {
                    run.free().push(memory, object);
                    touched.extend((touched.last() != Some(&run)).then_some(run));
                    run.bracket(memory).slot_size()
                }
            });
        }
        touched.sort_unstable();
        touched.dedup();
        touched.into_iter().for_each(|run| self.file(memory, run));
        self.bytes_charged -= freed;
        freed
    }

    pub(crate) fn bytes_charged(&self) -> u64 {
        self.bytes_charged
    }

    pub fn free_pages(&self) -> impl Iterator<Item = AddressRange> {
        self.free_pages.iter()
    }

    pub(crate) fn largest_free_block(&self) -> u32 {
        self.free_pages.largest()
    }
}
