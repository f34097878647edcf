//! Reference objects and system weaks, the same for every collector.
//!
//! Tracing skips a referent, and lists its reference if it is not marked yet. Afterwards:
//!
//! 1. Soft referents are marked, if the policy preserves them.
//! 2. Soft and then weak references to what is still unmarked are cleared.
//! 3. Unmarked finalizable objects are marked after all, and handed to their finalizers.
//! 4. Step 2 again, for the references that step 3 found.
//! 5. Phantom references are cleared.
//! 6. System weaks are swept, so an object that step 3 revived keeps its own. Unmarked class
//!    loaders are unloaded.

use std::collections::BTreeSet;

use heapglass_heap::{Address, Lock, ReferenceKind, Slot};

use crate::{Cycle, Event, Gc, Marking, Monitor, Observer, Phase, RootTable, SoftReferences};

/// The runtime's tables that keep nothing alive.
pub struct SystemWeaks {
    pub jni_weak_globals: RootTable,
    pub interned_strings: RootTable,
    pub monitors: RootTable,
}

impl SystemWeaks {
    pub fn tables(&self) -> [&RootTable; 3] {
        [&self.jni_weak_globals, &self.interned_strings, &self.monitors]
    }

    /// Updates each entry to its object's current address, or removes it.
    pub(crate) fn sweep(&self, current: impl Fn(Address) -> Option<Address>) {
        for table in self.tables() {
            for (root, object) in table.roots() {
                match current(object) {
                    Some(current) => table.replace(root.index, object, current),
                    None => table.remove(root),
                }
            }
        }
    }
}

/// What `Reference.get()` may do while the mutators run during reference processing.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Access {
    #[default]
    Enabled,
    /// An unmarked referent is about to be cleared, and must not be handed out.
    MarkedOnly,
    /// Referents are being marked, so a marked one may have fields that are not yet.
    Blocked,
}

#[derive(Default)]
struct Discovered {
    /// One for each kind, popped newest first.
    lists: [Vec<Address>; 4],
    listed: BTreeSet<Address>,
}

#[derive(Default)]
pub(crate) struct ReferenceProcessor {
    access: Monitor<Access>,
    discovered: Lock<Discovered>,
    /// For the reference queue daemon: the root indexes of finalizer references.
    cleared: Lock<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SoftPolicy {
    KeepAll,
    KeepEveryOther,
    ClearAll,
}

impl<O: Observer> Gc<O> {
    fn referent_slot(&self, reference: Address) -> Slot {
        reference.slot(self.heap.memory.layout.referent())
    }

    /// For a reference object that has just been scanned.
    #[cold]
    pub(crate) fn delay_reference_referent(
        &self,
        reference: Address,
        kind: ReferenceKind,
        marked: impl Fn(Address) -> Option<Address>,
    ) {
        if self.unmarked_referent(reference, marked).is_some() {
            let discovered = &mut *self.references.discovered.lock();
            if discovered.listed.insert(reference) {
                discovered.lists[kind as usize].push(reference);
            }
        }
    }

    /// A marked referent that has moved is updated on the way.
    fn unmarked_referent(
        &self,
        reference: Address,
        marked: impl Fn(Address) -> Option<Address>,
    ) -> Option<Address> {
        let (memory, slot) = (&self.heap.memory, self.referent_slot(reference));
        let referent = Some(memory.load(slot)).filter(|referent| !referent.is_null())?;
        match marked(referent) {
            Some(current) => _ = memory.replace(slot, referent, current),
            None => return Some(referent),
        }
        None
    }

    /// Every thread must pass a safepoint between this and the processing.
    pub(crate) fn disable_weak_access(&self) {
        self.references.access.update(|access| *access = Access::MarkedOnly);
    }

    /// `Reference.get()`, with `barrier` as the read barrier. `None` if the caller must first
    /// wait for weak access.
    pub(crate) fn try_get_referent(
        &self,
        reference: Address,
        barrier: impl Fn(Address) -> Address,
    ) -> Option<Address> {
        self.references.access.read(|access| {
            match (self.heap.memory.load(self.referent_slot(reference)), access) {
                (Address::NULL, _) => Some(Address::NULL),
                (referent, Access::Enabled) => Some(barrier(referent)),
                (referent, Access::MarkedOnly) => self.marking()?.marked(referent),
                (_, Access::Blocked) => None,
            }
        })
    }

    pub fn take_cleared_finalizer_references(&self) -> Vec<u32> {
        std::mem::take(&mut self.references.cleared.lock())
    }

    pub fn is_weak_access_enabled(&self) -> bool {
        self.references.access.read(|&access| access == Access::Enabled)
    }

    /// The caller must not be runnable.
    pub async fn wait_for_weak_access(&self) {
        self.references.access.wait_until(|&access| access == Access::Enabled).await;
    }
}

impl<O: Observer> Cycle<O> {
    fn soft_policy(&self) -> SoftPolicy {
        let clears_unasked =
            self.collector.spec().soft_references == SoftReferences::ClearedUnlessSticky;
        if self.request.clear_soft || !self.heap.has_zygote_space() {
            SoftPolicy::ClearAll
        } else if self.heap.config.version().keeps_every_second_soft_referent {
            SoftPolicy::KeepEveryOther
        } else if clears_unasked && !self.is_young() {
            SoftPolicy::ClearAll
        } else {
            SoftPolicy::KeepAll
        }
    }

    fn has_listed(&self, kind: ReferenceKind) -> bool {
        !self.references.discovered.lock().lists[kind as usize].is_empty()
    }

    fn take_list(&self, kind: ReferenceKind) -> impl Iterator<Item = Address> + use<O> {
        std::mem::take(&mut self.references.discovered.lock().lists[kind as usize])
            .into_iter()
            .rev()
    }

    /// Strong marking must be complete. Ends with weak access enabled.
    pub(crate) async fn process_references(
        &self,
        marking: &dyn Marking,
        mark: impl Fn(Address) -> Address,
        drain: impl AsyncFn(),
    ) {
        let set_access = |to| self.references.access.update(|access| *access = to);
        if !self.references.discovered.lock().listed.is_empty() {
            self.begin(Phase::ProcessReferences).await;
            set_access(Access::Blocked);
            self.preserve_soft_referents(marking, &mark, &drain).await;
            set_access(Access::MarkedOnly);
            self.clear_white_references(marking, &[ReferenceKind::Soft, ReferenceKind::Weak]).await;
            set_access(Access::Blocked);
            self.enqueue_finalizer_references(marking, &mark, &drain).await;
            // In a heap dump, a revived object may be the only way to a finalizer reference.
            while self.has_listed(ReferenceKind::Finalizer) {
                self.enqueue_finalizer_references(marking, &mark, &drain).await;
            }
            set_access(Access::MarkedOnly);
            self.clear_white_references(
                marking,
                &[ReferenceKind::Soft, ReferenceKind::Weak, ReferenceKind::Phantom],
            )
            .await;
            *self.references.discovered.lock() = Discovered::default();
        }
        self.system_weaks.sweep(|object| marking.marked(object));
        self.sweep_class_loaders(marking).await;
        set_access(Access::Enabled);
    }

    async fn preserve_soft_referents(
        &self,
        marking: &dyn Marking,
        mark: &impl Fn(Address) -> Address,
        drain: &impl AsyncFn(),
    ) {
        let policy = self.soft_policy();
        if policy == SoftPolicy::ClearAll {
            return;
        }
        let mut to_clear = Vec::new();
        loop {
            let (mut white, mut kept_any) = (0, false);
            for reference in self.take_list(ReferenceKind::Soft) {
                let Some(referent) = self.unmarked_referent(reference, |it| marking.marked(it))
                else {
                    continue;
                };
                white += 1;
                if policy == SoftPolicy::KeepEveryOther && white % 2 == 0 {
                    to_clear.push(reference);
                    continue;
                }
                self.heap.memory.store(self.referent_slot(reference), mark(referent));
                self.announce(Event::SoftReferentPreserved(reference)).await;
                kept_any = true;
            }
            drain().await;
            // Keeping all goes for the soft references that this has turned up, too.
            if !kept_any || policy == SoftPolicy::KeepEveryOther {
                break;
            }
        }
        self.references.discovered.lock().lists[ReferenceKind::Soft as usize].extend(to_clear);
    }

    async fn clear_white_references(&self, marking: &dyn Marking, kinds: &[ReferenceKind]) {
        for reference in kinds.iter().flat_map(|&kind| self.take_list(kind)) {
            if self.unmarked_referent(reference, |it| marking.marked(it)).is_some() {
                self.heap.memory.store(self.referent_slot(reference), Address::NULL);
                self.announce(Event::ReferenceCleared(reference)).await;
            }
        }
    }

    /// Drains only afterwards, so that finalizable objects that refer to each other all get
    /// their turn in one cycle.
    async fn enqueue_finalizer_references(
        &self,
        marking: &dyn Marking,
        mark: &impl Fn(Address) -> Address,
        drain: &impl AsyncFn(),
    ) {
        let memory = &self.heap.memory;
        for reference in self.take_list(ReferenceKind::Finalizer) {
            if let Some(referent) = self.unmarked_referent(reference, |it| marking.marked(it)) {
                memory.store(reference.slot(memory.layout.zombie()), mark(referent));
                memory.store(self.referent_slot(reference), Address::NULL);
                self.references
                    .cleared
                    .lock()
                    .push(memory.word(reference + memory.layout.finalizer_root_index()));
                self.announce(Event::FinalizerReferenceEnqueued(reference)).await;
            }
        }
        drain().await;
    }

    async fn sweep_class_loaders(&self, marking: &dyn Marking) {
        let mut announced = false;
        for (root, loader) in self.class_loaders.roots().filter(|_| self.unloads_classes()) {
            if let Some(current) = marking.marked(loader) {
                self.class_loaders.replace(root.index, loader, current);
                continue;
            }
            if !std::mem::replace(&mut announced, true) {
                self.begin(Phase::UnloadClasses).await;
            }
            self.class_loaders.remove(root);
            self.announce(Event::ClassLoaderUnloaded(loader)).await;
        }
    }
}
