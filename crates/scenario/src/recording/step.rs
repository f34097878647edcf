//! What happened in one step, kept as facts until somebody asks for a sentence.

use heapglass_gc::{Phase, Root, Safeguard, ThreadId};
use heapglass_heap::{Address, AddressRange, SpaceName};
use heapglass_language::{Holder, NameId};
use heapglass_runtime::ThreadState;
use heapglass_text::Text;

use super::ObjectId;

/// As many as a view can usefully light up.
const KEPT: usize = 64;

/// The first few of some objects, and how many there were.
#[derive(Default)]
pub struct Few {
    pub first: Vec<ObjectId>,
    pub total: usize,
}

impl Few {
    pub fn extend(&mut self, objects: impl IntoIterator<Item = ObjectId>) {
        for id in objects {
            self.total += 1;
            if self.first.len() < KEPT {
                self.first.push(id);
            }
        }
    }
}

#[derive(Default)]
pub struct StepRecord {
    /// Without one, it is not a step.
    pub headline: Option<Headline>,
    pub scanned: Few,
    pub marked: Few,
    pub unmarked: Few,
    pub copied: Few,
    pub freed: Few,
    /// By the full cycle that a fork begins with.
    pub freed_before_fork: Few,
    pub lost: Few,
    /// Still referred to at their from-space address.
    pub stale: Few,
    pub cards: Vec<Address>,
    pub cards_aged: usize,
    pub cards_cleaned: usize,
    pub stack_grew_to: Option<usize>,
    pub stolen_from: Option<usize>,
    /// Copies that went to an old generation.
    pub promoted: Few,
    /// Pages that the program touched before the collector had compacted them.
    pub page_faults: Vec<Address>,
    /// The checker's sentences, for what this step has broken.
    pub broken: Vec<Text>,
}

impl StepRecord {
    pub fn touch_card(&mut self, card: Address) {
        if self.cards.len() < KEPT {
            self.cards.push(card);
        }
    }
}

pub enum Headline {
    Statement(Action),
    Started,
    Finished,
    Phase(Phase),
    Paused,
    Resumed,
    CheckpointFor(ThreadId),
    StackRevoked { thread: ThreadId, entries: usize },
    Root(Root, Option<ObjectId>),
    ConservativeRoot(Root, Option<ObjectId>),
    Scanned(ObjectId),
    Forwarded(ObjectId, Address),
    ReferencesUpdated(ObjectId),
    Slid(ObjectId),
    PageCompacted(AddressRange),
    SoftPreserved(ObjectId),
    Cleared(ObjectId),
    FinalizerEnqueued(ObjectId),
    Unloaded(ObjectId),
    Card(Address),
    ModUnionCard(Address, SpaceName),
    Swept(Address),
    RegionCleared(AddressRange),
    RegionKept { range: AddressRange, live_bytes: u32 },
}

pub enum Action {
    Allocated(Few),
    Stored {
        holder: ObjectId,
        offset: u32,
        value: Option<ObjectId>,
        dirtied_card: bool,
    },
    Bound {
        holder: Holder,
        name: NameId,
        value: Option<ObjectId>,
    },
    Defined {
        class: ObjectId,
        loader: ObjectId,
    },
    Finalizing(ObjectId),
    Dropped(Vec<NameId>),
    Switched(ThreadId),
    ChangedState(ThreadId, ThreadState),
    SetDisabled(Safeguard, bool),
    /// An expectation held, or did not; or something was thrown.
    Said(Text),
}
