//! RosAlloc's runs, read from their headers in the heap.

use heapglass_heap::space::Bracket;
use heapglass_heap::{AddressRange, Memory, OBJECT_ALIGNMENT, PAGE_SIZE};
use serde::Serialize;
use ts_rs::TS;

const IS_THREAD_LOCAL: u32 = 4;
/// The lengths of the header's two lists of free slots.
const FREE_COUNTS: [u32; 2] = [12, 20];

/// The slots fill a run up to its end; its header has the rest.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RunView {
    pub begin: u32,
    pub end: u32,
    pub slot_size: u32,
    /// They fill the run up to its end; the header has the rest.
    pub slots: u32,
    pub free_slots: u32,
    pub thread_local: bool,
}

impl RunView {
    /// A page in use starts with a run's bracket or, for an object of whole pages, a class
    /// pointer, which is far too large to be taken for one.
    pub(super) fn all(
        memory: &Memory,
        used: AddressRange,
        free: &[AddressRange],
    ) -> impl Iterator<Item = Self> {
        let mut brackets: Vec<_> =
            (1..).map_while(|words| Bracket::of(words * OBJECT_ALIGNMENT)).collect();
        brackets.dedup();
        let mut page = used.begin;
        std::iter::from_fn(move || {
            while page < used.end {
                let begin = page;
                if let Some(gap) = free.iter().find(|gap| gap.contains(begin)) {
                    page = gap.end;
                } else if let Some(bracket) = brackets.get(memory.word(begin) as usize) {
                    page = begin + bracket.run_size();
                    return Some(Self {
                        begin: begin.0,
                        end: page.0,
                        slot_size: bracket.slot_size(),
                        slots: bracket.slots(),
                        free_slots: FREE_COUNTS.iter().map(|&at| memory.word(begin + at)).sum(),
                        thread_local: memory.word(begin + IS_THREAD_LOCAL) != 0,
                    });
                } else {
                    page = (begin + memory.size_of(begin)).align_up(PAGE_SIZE);
                }
            }
            None
        })
    }
}
