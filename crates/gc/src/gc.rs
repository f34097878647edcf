//! What outlives a cycle.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use heapglass_heap::{Address, AddressRange, Class, Heap, Lock, ReserveError, Space, SpaceName};
use ts_rs::TS;

use crate::references::{ReferenceProcessor, SystemWeaks};
use crate::{Event, ModUnionTable, Observer, ReadBarrier, RootTable, ThreadId, World, yield_now};

/// A part of a collector that a scenario can switch off, to see why it is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TS)]
#[ts(rename_all = "kebab-case")]
pub enum Safeguard {
    WriteBarrier,
    ReadBarrier,
    Remark,
    ModUnion,
}

impl Safeguard {
    pub const NAMES: [(&str, Self); 4] = [
        ("write-barrier", Self::WriteBarrier),
        ("read-barrier", Self::ReadBarrier),
        ("remark", Self::Remark),
        ("mod-union", Self::ModUnion),
    ];
}

/// The classes of the dummy objects that keep a region walkable.
#[derive(Clone, Copy)]
pub struct Fillers {
    pub object: Class,
    pub int_array: Class,
}

#[derive(Clone, Copy, Debug)]
pub struct GcOptions {
    /// Threads that mark, the collecting thread included.
    pub markers: usize,
    /// Whether concurrent copying's last pause checks every object, or only the roots.
    pub verify_heap: bool,
    /// Without this, a young cycle checks only the roots, and does not walk the old generation.
    pub verify_young_cycles: bool,
    pub read_barrier: ReadBarrier,
    /// Whether Dalvik ignores register maps.
    pub conservative_stacks: bool,
    pub global_roots: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackOwner {
    /// Marker 0 is the collecting thread.
    Marker(usize),
    Thread(ThreadId),
    /// Handed over, and not yet taken by a marker.
    Shared,
}

/// The colours of a cycle in progress, for whoever draws them.
pub trait Marking: Send + Sync {
    /// The newest copy of an object that is grey or black (ART's `IsMarked`).
    fn marked(&self, object: Address) -> Option<Address>;

    /// During Dalvik's walk: marked objects from here on are grey, though on no stack.
    fn finger(&self) -> Option<Address> {
        None
    }

    fn immune(&self) -> AddressRange;

    /// The grey objects; the next to be scanned comes last.
    fn mark_stacks(&self) -> Vec<(StackOwner, Vec<Address>)>;
}

pub struct Gc<O> {
    pub heap: Heap,
    pub observer: O,
    /// The roots that belong to no thread.
    pub roots: RootTable,
    /// Weak, except in cycles that cannot unload classes.
    pub class_loaders: RootTable,
    pub system_weaks: SystemWeaks,
    pub(crate) references: ReferenceProcessor,
    pub(crate) world: Arc<dyn World>,
    pub(crate) options: GcOptions,
    pub(crate) fillers: Fillers,
    /// For each space: a mod-union table if it can be immune, else a remembered set.
    tables: Vec<Lock<ModUnionTable>>,
    disabled: AtomicU8,
    marking: Lock<Option<Weak<dyn Marking>>>,
}

impl<O: Observer> Gc<O> {
    pub fn new(
        heap: Heap,
        observer: O,
        world: Arc<dyn World>,
        fillers: Fillers,
        options: GcOptions,
    ) -> Result<Self, ReserveError> {
        let table = |space: &Space| match space.name {
            SpaceName::Image => ModUnionTable::reference_cache(),
            _ => ModUnionTable::card_set(),
        };
        // Of finalizer references, class loaders and interned strings; one more is out of memory.
        let most_objects = (heap.config.capacity / 16).min(1 << 20);
        let most_monitors =
            (heap.config.capacity / 8).min(1 << 22) + heapglass_heap::IMAGE_SPACE.size() / 8;
        Ok(Self {
            tables: heap.spaces().iter().map(table).map(Lock::new).collect(),
            heap,
            observer,
            roots: RootTable::new(None, options.global_roots, most_objects)?,
            class_loaders: RootTable::new(None, 0, most_objects)?,
            system_weaks: SystemWeaks {
                jni_weak_globals: RootTable::new(None, options.global_roots, 0)?,
                interned_strings: RootTable::new(None, 0, most_objects)?,
                monitors: RootTable::new(None, 0, most_monitors)?,
            },
            references: ReferenceProcessor::default(),
            world,
            options,
            fillers,
            disabled: AtomicU8::new(0),
            marking: Lock::default(),
        })
    }

    #[inline(always)]
    pub fn report(&self, event: Event) {
        self.observer.event(&self.heap, event);
    }

    /// Ends a step.
    #[inline(always)]
    pub async fn step(&self) {
        if O::STEPPED {
            yield_now().await;
        }
    }

    /// Reports `event` as a step of its own.
    pub async fn announce(&self, event: Event<'_>) {
        self.report(event);
        self.step().await;
    }

    pub fn mod_union_table(&self, space: &Space) -> &Lock<ModUnionTable> {
        &self.tables[self.heap.spaces().iter().take_while(|&it| !std::ptr::eq(it, space)).count()]
    }

    pub fn set_disabled(&self, safeguard: Safeguard, disabled: bool) {
        let others = self.disabled.load(Relaxed) & !(1 << safeguard as u8);
        self.disabled.store(others | u8::from(disabled) << safeguard as u8, Relaxed);
    }

    /// Never on real threads, where nothing would contain the damage.
    #[inline(always)]
    pub fn is_disabled(&self, safeguard: Safeguard) -> bool {
        O::STEPPED && self.disabled.load(Relaxed) & 1 << safeguard as u8 != 0
    }

    /// `None` unless a cycle's marks mean something just now.
    pub fn marking(&self) -> Option<Arc<dyn Marking>> {
        self.marking.lock().as_ref()?.upgrade()
    }

    pub(crate) fn show_marking(&self, marking: &Arc<impl Marking + 'static>) {
        *self.marking.lock() = Some(Arc::downgrade(marking) as Weak<dyn Marking>);
    }

    pub(crate) fn hide_marking(&self) {
        *self.marking.lock() = None;
    }
}
