//! Which collector runs a cycle, and what each asks of the mutators in between.

use std::sync::Arc;

use heapglass_heap::space::MovingKind;
use heapglass_heap::{
    Address, AddressRange, CardTable, Lock, MainSpace, Memory, REFERENCE_SIZE, ReserveError,
};

use crate::concurrent_copying::ConcurrentCopying;
use crate::concurrent_mark_compact::ConcurrentMarkCompact;
use crate::semi_space::{self, Generations};
use crate::zygote::{self, ZygoteTooLarge};
use crate::{
    CollectorType, Cycle, Gc, Observer, ReadBarrier, Safeguard, ThreadLocals, dalvik, mark_compact,
    mark_sweep,
};

/// The collectors that keep something between cycles. No heap changes to or from one of them.
enum Persistent<O> {
    None,
    Generations(Lock<Generations>),
    Copying(Arc<ConcurrentCopying<O>>),
    Compacting(ConcurrentMarkCompact<O>),
}

/// What compiled code would inline at each access.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FastPath {
    Direct,
    /// Direct, but for a load from a grey object.
    Baker,
    /// Every access calls the collector.
    None,
}

/// A handle. Each mutator has its own, so that a barrier follows no pointer.
pub struct Collectors<O> {
    pub gc: Arc<Gc<O>>,
    pub memory: Memory,
    cards: CardTable,
    persistent: Arc<Persistent<O>>,
    fast_path: FastPath,
}

impl<O> Clone for Collectors<O> {
    fn clone(&self) -> Self {
        let (memory, cards) = (self.memory.clone(), self.cards.clone());
        Self { gc: self.gc.clone(), memory, cards, persistent: self.persistent.clone(), ..*self }
    }
}

impl<O: Observer> Collectors<O> {
    pub fn new(gc: &Arc<Gc<O>>, first: CollectorType) -> Result<Self, ReserveError> {
        use CollectorType::*;
        let persistent = match first {
            GenerationalSemiSpace => Persistent::Generations(Lock::default()),
            ConcurrentCopying | GenerationalCopying => {
                Persistent::Copying(self::ConcurrentCopying::new(gc, first == GenerationalCopying))
            }
            ConcurrentMarkCompact | GenerationalMarkCompact => {
                Persistent::Compacting(self::ConcurrentMarkCompact::new(gc)?)
            }
            Dalvik | MarkSweep | ConcurrentMarkSweep | SemiSpace | MarkCompact => Persistent::None,
        };
        let fast_path = match persistent {
            Persistent::None | Persistent::Generations(_) => FastPath::Direct,
            Persistent::Copying(_) if gc.options.read_barrier == ReadBarrier::Baker => {
                FastPath::Baker
            }
            Persistent::Copying(_) | Persistent::Compacting(_) => FastPath::None,
        };
        let (memory, cards) = (gc.heap.memory.clone(), gc.heap.cards.clone());
        Ok(Self { gc: gc.clone(), memory, cards, persistent: Arc::new(persistent), fast_path })
    }

    pub async fn collect(&self, cycle: &Arc<Cycle<O>>) {
        use CollectorType::*;
        // Boxed, or every caller's coroutine would be as large as the largest collector's.
        let run: crate::Task = match (&*self.persistent, cycle.collector) {
            (Persistent::Copying(copying), _) => Box::pin(copying.collect(cycle)),
            (Persistent::Compacting(compacting), _) => Box::pin(compacting.collect(cycle)),
            (Persistent::Generations(state), _) => {
                Box::pin(semi_space::collect_generationally(cycle, state))
            }
            (Persistent::None, Dalvik) => Box::pin(dalvik::collect(cycle)),
            (Persistent::None, MarkSweep | ConcurrentMarkSweep) => {
                Box::pin(mark_sweep::collect(cycle))
            }
            (Persistent::None, MarkCompact) => Box::pin(mark_compact::collect(cycle)),
            (Persistent::None, SemiSpace) => {
                return self.move_to(cycle, MainSpace::BumpPointer, &|| {}).await;
            }
            (
                Persistent::None,
                GenerationalSemiSpace
                | ConcurrentCopying
                | GenerationalCopying
                | ConcurrentMarkCompact
                | GenerationalMarkCompact,
            ) => unreachable!("`new` has made its state"),
        };
        run.await;
    }

    /// Copies the allocation space into a new one, RosAlloc or bump-pointer, which replaces it.
    /// `changed` is called in the pause.
    pub async fn move_to(&self, cycle: &Arc<Cycle<O>>, space: MainSpace, changed: &dyn Fn()) {
        let kind = if space == MainSpace::RosAlloc {
            MovingKind::RosAlloc
        } else {
            MovingKind::BumpPointer
        };
        Box::pin(semi_space::collect(cycle, kind, changed)).await;
    }

    pub async fn fork(&self, cycle: &Arc<Cycle<O>>) -> Result<(), ZygoteTooLarge> {
        Box::pin(zygote::fork(cycle)).await?;
        match &*self.persistent {
            Persistent::Generations(state) => *state.lock() = Generations::default(),
            Persistent::Compacting(compacting) => compacting.forget_generations(),
            Persistent::None | Persistent::Copying(_) => {}
        }
        Ok(())
    }

    /// Whether enough has been promoted that the generational semi-space collector should look at
    /// the whole heap next.
    pub fn wants_whole_heap(&self) -> bool {
        matches!(&*self.persistent, Persistent::Generations(state) if state.lock().wants_whole_heap)
    }

    /// To be passed back with each access, so that code made for one can pass a constant.
    #[inline(always)]
    pub fn fast_path(&self) -> FastPath {
        self.fast_path
    }

    /// The object to read `offset` from: under Brooks barriers, its newest copy.
    #[inline(always)]
    pub fn for_reading(&self, object: Address, offset: u32) -> Address {
        if self.is_direct() { object } else { self.resolve(object, offset) }
    }

    /// Whether an object is where its address says, and a store needs only the write barrier.
    #[inline(always)]
    fn is_direct(&self) -> bool {
        self.fast_path != FastPath::None
    }

    #[cold]
    #[inline(never)]
    fn resolve(&self, object: Address, offset: u32) -> Address {
        match &*self.persistent {
            Persistent::Copying(copying) => return copying.for_reading(object),
            Persistent::Compacting(compacting) => compacting.touch(object + offset),
            Persistent::None | Persistent::Generations(_) => {}
        }
        object
    }

    /// The object to write `offset` of: never one in from-space.
    #[inline(always)]
    pub fn for_writing(&self, thread: &ThreadLocals, object: Address, offset: u32) -> Address {
        if self.is_direct() { object } else { self.resolve_for_writing(thread, object, offset) }
    }

    #[cold]
    #[inline(never)]
    fn resolve_for_writing(&self, thread: &ThreadLocals, object: Address, offset: u32) -> Address {
        match &*self.persistent {
            Persistent::Copying(copying) => copying.for_writing(thread, object),
            _ => self.for_reading(object, offset),
        }
    }

    /// Has every page of `range` present. Fresh memory may be on a page that is still missing.
    #[inline(always)]
    pub fn touch_all(&self, range: AddressRange) {
        if let Persistent::Compacting(compacting) = &*self.persistent
            && compacting.is_compacting()
        {
            let page_size = self.gc.heap.config.compaction_page_size();
            range
                .chunks(page_size)
                .flat_map(|it| [it.begin, it.end - 1])
                .for_each(|it| compacting.touch(it));
        }
    }

    /// Where the objects begin that concurrent mark-compact has allocated black in this cycle.
    pub fn black_begin(&self) -> Option<Address> {
        let Persistent::Compacting(compacting) = &*self.persistent else { return None };
        Some(compacting.black_begin())
    }

    /// While `address`'s page is missing: what to add to an object's old address to find its bytes.
    pub fn alias_offset_if_missing(&self, address: Address) -> Option<u32> {
        let Persistent::Compacting(compacting) = &*self.persistent else { return None };
        compacting.alias_offset_if_missing(address)
    }

    #[inline(always)]
    pub fn load(
        &self,
        fast_path: FastPath,
        thread: &ThreadLocals,
        holder: Address,
        offset: u32,
    ) -> Address {
        let memory = &self.memory;
        let is_plain = match fast_path {
            FastPath::Direct => true,
            FastPath::Baker => !memory.lock_word(holder).may_be_grey(),
            FastPath::None => false,
        };
        if is_plain {
            memory.load(holder.slot(offset))
        } else {
            self.load_through_collector(thread, holder, offset)
        }
    }

    #[cold]
    #[inline(never)]
    fn load_through_collector(
        &self,
        thread: &ThreadLocals,
        holder: Address,
        offset: u32,
    ) -> Address {
        match &*self.persistent {
            Persistent::Copying(copying) => copying.read_barrier(thread, holder, offset),
            _ => self.memory.load(self.for_reading(holder, offset).slot(offset)),
        }
    }

    /// Returns the holder that was written, for the write barrier.
    #[inline(always)]
    pub fn store(
        &self,
        fast_path: FastPath,
        thread: &ThreadLocals,
        holder: Address,
        offset: u32,
        value: Address,
    ) -> Address {
        if fast_path == FastPath::None {
            return self.store_through_collector(thread, holder, offset, value);
        }
        self.memory.store(holder.slot(offset), value);
        holder
    }

    #[cold]
    #[inline(never)]
    fn store_through_collector(
        &self,
        thread: &ThreadLocals,
        holder: Address,
        offset: u32,
        mut value: Address,
    ) -> Address {
        if let Persistent::Copying(copying) = &*self.persistent {
            value = copying.for_storing(thread, value);
        }
        let holder = self.for_writing(thread, holder, offset);
        self.memory.store(holder.slot(offset), value);
        holder
    }

    /// Stores and their one write barrier, into an object that this thread has allocated since its
    /// last safepoint and has stored nowhere. It orders nothing, which in wasm spares a fence.
    #[inline(always)]
    pub fn store_in_new<const N: usize>(
        &self,
        fast_path: FastPath,
        thread: &ThreadLocals,
        holder: Address,
        offset: u32,
        values: [Address; N],
    ) {
        for (index, &value) in values.iter().enumerate() {
            let offset = offset + index as u32 * REFERENCE_SIZE;
            if fast_path == FastPath::None {
                self.store_through_collector(thread, holder, offset, value);
            } else {
                self.memory.store_unshared(holder.slot(offset), value);
            }
        }
        if values.iter().any(|it| !it.is_null()) && !self.gc.is_disabled(Safeguard::WriteBarrier) {
            self.cards.mark_dirty_unshared(holder);
        }
    }

    /// Follows every store of a non-null reference into `holder`.
    #[inline(always)]
    pub fn write_barrier(&self, holder: Address) {
        if !self.gc.is_disabled(Safeguard::WriteBarrier) {
            self.cards.mark_dirty(holder);
        }
    }

    /// For a reference read from a root that the thread does not own.
    #[inline]
    pub fn load_root(&self, thread: &ThreadLocals, value: Address) -> Address {
        match &*self.persistent {
            Persistent::Copying(copying) => copying.read_barrier_for_root(thread, value),
            _ => value,
        }
    }

    /// `Reference.get()`. `None` if the caller must first wait for weak access.
    pub fn try_get_referent(&self, thread: &ThreadLocals, reference: Address) -> Option<Address> {
        let reference = self.for_reading(reference, self.memory.layout.referent());
        self.gc.try_get_referent(reference, |referent| self.load_root(thread, referent))
    }

    /// Takes back what a thread holds, before it ends.
    pub fn revoke_thread_locals(&self, thread: &ThreadLocals) {
        thread.buffers.revoke(&self.gc.heap);
        if let Persistent::Copying(copying) = &*self.persistent {
            copying.revoke_mark_stack(thread);
        }
    }
}
