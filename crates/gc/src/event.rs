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
    PreClean,
    ProcessReferences,
    UnloadClasses,
    UnmarkNewObjects,
    Sweep,
    SweepLiveStack,
    SwapBitmaps,

    CopyLiveBits,
    ClearCards,
    FingerWalk,

    PrepareToSpace,
    RememberedSets,
    Evacuate,
    SwapSemiSpaces,

    AssignAddresses,
    UpdateReferences,
    Slide,

    AllocateBlack,
    PrepareCompaction,
    Remap,
    CompactPages,
    Promote,

    Initialize,
    MeasureRegions,
    GreyDirtyImmuneObjects,
    ScanOldObjects,
    ScanImmuneObjects,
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

#[derive(Clone, Copy)]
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
    /// An integer on a stack looks like this object's address, so it counts as a root.
    ConservativeRoot {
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
    /// A fast path that stepping never takes: a marker has scanned several objects together.
    BatchScanned,
    /// That path has sent references to the marker that owns their part of the heap.
    ReferencesSent,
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

    /// The object will move, and its lock word says where.
    Forwarded {
        from: Address,
        to: Address,
    },
    ReferencesUpdated(Address),
    /// The object has moved, and left nothing behind.
    Slid {
        from: Address,
        to: Address,
    },
    /// Every object in the range now has its new address, though no byte has moved yet.
    Remapped {
        range: AddressRange,
        forward: &'a dyn Fn(Address) -> Address,
    },
    /// `on_fault`: a mutator touched the page before the collector got to it.
    PageCompacted {
        page: AddressRange,
        on_fault: bool,
    },

    SoftReferentPreserved(Address),
    /// Its referent is dead.
    ReferenceCleared(Address),
    /// Its referent is marked after all, and waits in the zombie field for its finalizer.
    FinalizerReferenceEnqueued(Address),
    /// The loader is dead, and with it its classes.
    ClassLoaderUnloaded(Address),

    /// The object is dead, whether or not its memory can be used again.
    Freed(Address),
    /// Whatever was not copied out of the range is dead.
    FromSpaceCleared(AddressRange),
    /// Whatever has no mark bit in the range is dead, and about to be overwritten.
    UnmarkedAreDead(AddressRange),
    /// Whatever has no mark bit in the range is dead, but stays there.
    RegionKept {
        range: AddressRange,
        live_bytes: u32,
    },
}
