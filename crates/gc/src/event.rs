//! What collectors report, and to whom.

use heapglass_heap::{Address, AddressRange, Card, Heap, SpaceName};

use crate::{CollectorType, Report, Request, Root, ThreadId};

/// Hears of everything that a collector does. It must not call back into the collector.
pub trait Observer: Send + Sync + 'static {
    /// Whether collectors yield after each step, so that the heap can be looked at.
    const STEPPED: bool;

    fn event(&self, heap: &Heap, event: Event);
}

/// Compiles to nothing.
pub struct Unobserved;

impl Observer for Unobserved {
    const STEPPED: bool = false;

    #[inline(always)]
    fn event(&self, _: &Heap, _: Event) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    BindBitmaps,
    AgeCards,
    SwapStacks,
    MarkRoots,
    MarkModUnion,
    MarkLiveStack,
    ScanAgedCards,
    Mark,
    RemarkRoots,
    ScanDirtyCards,
    Remark,
    UnmarkNewObjects,
    Sweep,
    SweepLiveStack,
    SwapBitmaps,

    Initialize,
    Flip,
    FlipThreadRoots,
    MarkRuntimeRoots,
    GreyImmuneObjects,
    Copy,
    SharedMarkStack,
    ExclusiveMarkStack,
    DisableMarking,
    VerifyNoFromSpace,
    CountLiveBytes,
    ClearFromSpace,
    WhitenObjects,

    CompactZygote,
    CreateZygoteSpace,
}

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    CycleStarted {
        collector: CollectorType,
        request: Request,
    },
    CycleFinished(&'a Report),
    ForkStarted,
    ForkFinished,
    Phase(Phase),
    /// Every mutator is now suspended.
    Paused,
    Resumed,
    /// The collector runs a thread's checkpoint, because the thread is not runnable.
    CheckpointRunFor(ThreadId),

    /// Follows whatever marking the root caused.
    RootVisited {
        root: Root,
        object: Address,
    },
    /// White to grey, where it is.
    Marked(Address),
    /// Precedes whatever marking its fields cause.
    Scanned(Address),
    Unmarked(Address),
    CardAged {
        card: Address,
        was: Card,
    },
    /// Follows the scans of the card's objects.
    CardScanned(Address),
    ModUnionCardVisited {
        card: Address,
        space: SpaceName,
    },
    MarkStackGrew {
        capacity: usize,
    },
    /// A marker took objects or cards from another's queue.
    WorkStolen {
        victim: usize,
    },

    Copied {
        from: Address,
        to: Address,
    },
    /// Another thread's copy won, so this one became a filler.
    CopyDiscarded {
        from: Address,
        filler: Address,
    },
    ThreadMarkStackRevoked {
        thread: ThreadId,
        entries: usize,
    },
    /// Verification found a reference to an old copy: a barrier has failed.
    FromSpaceReference(Address),

    /// The object is dead, whether or not its memory can be used again.
    Freed(Address),
    /// Whatever was not copied out of the range is dead.
    FromSpaceCleared(AddressRange),
    /// Whatever has no mark bit in the range is dead, but stays there.
    RegionKept {
        range: AddressRange,
        live_bytes: u32,
    },
}
