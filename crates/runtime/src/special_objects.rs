//! The objects that the runtime has a hand in: strings, references, class loaders and classes.

use heapglass_gc::Observer;
use heapglass_heap::{Address, Class, ClassSpec, ReferenceKind};

use crate::allocation::Order;
use crate::{AllocatorType, Mutator, OutOfMemory, Placement, ThreadState};

type Allocated = Result<Address, OutOfMemory>;

impl<O: Observer> Mutator<O> {
    /// Keeps `object` in a handle during `work`, which gets a way to read its current address.
    async fn holding<R>(
        &self,
        object: Address,
        work: impl AsyncFnOnce(&dyn Fn() -> Address) -> R,
    ) -> R {
        let (roots, first) = (self.roots(), self.runtime.options.root_capacity);
        let handle = (first..first + crate::mutator::HANDLES)
            .find(|&it| roots.get(it).is_null())
            .expect("handles nest too deep");
        roots.set(handle, object);
        let result = work(&|| roots.get(handle)).await;
        roots.set(handle, Address::NULL);
        result
    }

    /// A string of `length` characters, all zero.
    pub async fn allocate_string(&self, length: u32, placement: Placement) -> Allocated {
        let (classes, heap) = (&self.runtime.classes, self.runtime.heap());
        if heap.config.android.version().has_inline_strings {
            return self.allocate(classes.string, length, placement).await;
        }
        let characters = self.allocate(classes.char_array, length, placement).await?;
        let build = async |characters: &dyn Fn() -> Address| {
            let initialize = |string| {
                self.store(string, heap.memory.layout.field(0), characters());
                self.write_word(string, heap.memory.layout.field(1), length);
            };
            self.allocate_with(classes.string, 0, placement, initialize).await
        };
        self.holding(characters, build).await
    }

    pub async fn allocate_reference(
        &self,
        kind: ReferenceKind,
        referent: Address,
        placement: Placement,
    ) -> Allocated {
        let (class, offset) =
            (self.runtime.classes.reference(kind), self.runtime.heap().memory.layout.referent());
        let build = async |referent: &dyn Fn() -> Address| {
            self.allocate_with(class, 0, placement, |reference| {
                self.store(reference, offset, referent())
            })
            .await
        };
        self.holding(referent, build).await
    }

    /// `Reference.get()`. Waits while the collector has yet to decide the referent's fate.
    pub async fn get_referent(&self, reference: Address) -> Address {
        if self.class_of(reference) == self.runtime.classes.reference(ReferenceKind::Phantom) {
            return Address::NULL;
        }
        let get = async |reference: &dyn Fn() -> Address| loop {
            match self.runtime.collectors.try_get_referent(&self.thread.locals, reference()) {
                Some(referent) => break referent,
                None => self.wait_for_weak_access().await,
            }
        };
        self.holding(reference, get).await
    }

    /// From its return to its next safepoint, the thread may read and add system weaks. A sweep
    /// of them that is under way would take a newborn object for dead.
    pub async fn wait_for_weak_access(&self) {
        while !self.runtime.gc.is_weak_access_enabled() {
            self.while_in(ThreadState::Waiting, self.runtime.gc.wait_for_weak_access()).await;
        }
    }

    /// Needs weak access. Strings have no contents here, so each call makes an entry.
    pub fn intern(&self, string: Address) -> Result<(), OutOfMemory> {
        let table = &self.runtime.gc.system_weaks.interned_strings;
        table.add(string).map(drop).ok_or_else(|| self.out_of_memory(None, 4))
    }

    /// Returns the finalizer reference, which the runtime holds until the finalizer has run.
    pub async fn register_finalizer(&self, object: Address) -> Allocated {
        let reference =
            self.allocate_reference(ReferenceKind::Finalizer, object, Placement::Anywhere).await?;
        let index =
            self.runtime.gc.roots.add(reference).ok_or_else(|| self.out_of_memory(None, 4))?;
        self.write_word(reference, self.runtime.heap().memory.layout.finalizer_root_index(), index);
        Ok(reference)
    }

    /// A loader that can define this many classes. Its table starts with its dex cache.
    pub async fn allocate_class_loader(&self, classes: u32, placement: Placement) -> Allocated {
        let (runtime, first) = (&self.runtime, self.runtime.heap().memory.layout.element(0));
        let dex_cache = self.allocate(runtime.classes.dex_cache, classes, placement).await?;
        let build = async |dex_cache: &dyn Fn() -> Address| {
            let initialize = |loader| self.store(loader, first, dex_cache());
            self.allocate_with(runtime.classes.class_loader, classes + 1, placement, initialize)
                .await
        };
        let loader = self.holding(dex_cache, build).await?;
        let register = async |loader: &dyn Fn() -> Address| {
            self.wait_for_weak_access().await;
            runtime
                .gc
                .class_loaders
                .add(loader())
                .map(|_| loader())
                .ok_or_else(|| self.out_of_memory(None, 4))
        };
        self.holding(loader, register).await
    }

    /// Defines the loader's `index`th class. Classes do not move, so a class word is never stale.
    pub async fn define_class(&self, loader: Address, index: u32, spec: ClassSpec) -> Allocated {
        let (memory, meta) = (&self.runtime.heap().memory, self.runtime.classes.class);
        let define = async |loader: &dyn Fn() -> Address| {
            let initialize = |class| _ = spec.write(memory, class, meta);
            let (size, allocator) = (spec.class_size().into(), Some(AllocatorType::NonMoving));
            let class =
                self.fulfil(Order { class: meta, length: 0, size, allocator, initialize }).await?;
            self.store(class, Class::CLASS_LOADER_OFFSET, loader());
            self.store(loader(), memory.layout.element(index + 1), class);
            self.store(
                self.load(loader(), memory.layout.element(0)),
                memory.layout.element(index),
                class,
            );
            Ok(class)
        };
        self.holding(loader, define).await
    }

    /// An instance of a class that a loader has defined.
    pub async fn allocate_instance_of(&self, class: Address, placement: Placement) -> Allocated {
        let allocate = async |class: &dyn Fn() -> Address| {
            let object = self.allocate(Class(class()), 0, placement).await?;
            // The class word is a reference in a black object, so a Brooks barrier has to see it.
            self.collectors.store(self.fast_path(), &self.locals, object, 0, class());
            Ok(object)
        };
        self.holding(class, allocate).await
    }
}
