//! What a full heap does. The allocation is tried again after each rung.
//!
//! 1. Wait for a running cycle.
//! 2. Collect, each time more thoroughly.
//! 3. Grow, up to the growth limit.
//! 4. Collect everything, clearing soft references.
//! 5. Android 7's mark-sweep compacts, if it has not lately.
//! 6. Throw `OutOfMemoryError`.

use heapglass_formats::logcat::OomMessage;
use heapglass_gc::{Cause, GcType, Observer, Request};
use heapglass_heap::{Address, Android, MIB};

use crate::allocation::Order;
use crate::runtime::MIN_SPACE_FOR_STICKY;
use crate::{AllocatorType, GcActivity, HeapTask, Mutator, ThreadState};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OutOfMemory(Box<OomMessage>);

/// With its initialiser behind a pointer, so that there is one ladder for all.
type AnyOrder<'a> = Order<&'a dyn Fn(Address)>;

impl<O: Observer> Mutator<O> {
    pub(crate) async fn allocate_slowly(
        &self,
        mut order: AnyOrder<'_>,
    ) -> Result<Address, OutOfMemory> {
        let mut object = self.allocate_with_gc(&order).await;
        let is_large = order.allocator == Some(AllocatorType::LargeObject);
        if object.is_none() && is_large && self.runtime.options.android > Android::KitKat {
            order.allocator = None;
            object = self.try_to_allocate(&order, true);
        }
        if object.is_none() && order.allocator.is_none() && self.runtime.may_compact_before_oom() {
            self.perform(HeapTask::Compact).await;
            object = self.try_to_allocate(&order, true);
        }
        object.ok_or_else(|| self.out_of_memory(order.allocator, order.size))
    }

    pub(crate) fn out_of_memory(&self, allocator: Option<AllocatorType>, size: u64) -> OutOfMemory {
        OutOfMemory(Box::new(self.runtime.oom_message(self.space_for(allocator), size)))
    }

    async fn allocate_with_gc(&self, order: &AnyOrder<'_>) -> Option<Address> {
        let runtime = &self.runtime;
        while runtime.heap().allocation_stack().is_full() {
            self.collect(Request::new(runtime.adjusted(GcType::Sticky), Cause::Alloc)).await;
        }
        let mut waited_for = None;
        if runtime.activity() != GcActivity::Idle {
            waited_for = self
                .while_in(ThreadState::WaitingForGcToComplete, runtime.wait_for_gc_to_complete())
                .await;
        }
        for gc_type in self.types_to_try(waited_for) {
            if let Some(object) = self.try_to_allocate(order, false) {
                return Some(object);
            }
            self.collect(Request::new(gc_type, Cause::Alloc)).await;
        }
        if let Some(object) = self.try_to_allocate(order, true) {
            return Some(object);
        }
        self.collect(Request { gc_type: GcType::Full, cause: Cause::Alloc, clear_soft: true })
            .await;
        self.try_to_allocate(order, true)
    }

    fn types_to_try(&self, waited_for: Option<GcType>) -> Vec<GcType> {
        let (runtime, heap) = (&self.runtime, self.runtime.heap());
        let planned = runtime
            .collector()
            .type_for(Request::new(runtime.adjusted(runtime.next_type()), Cause::Alloc));
        let mut types = runtime.collector().gc_types().to_vec();
        types.retain(|&gc_type| gc_type != GcType::Partial || heap.has_zygote_space());
        match heap.config.android {
            Android::Dalvik => types = waited_for.map_or(vec![GcType::Partial], |_| Vec::new()),
            Android::KitKat => {
                let (used, reserved) =
                    (heap.allocation_space().used(), heap.allocation_space().reserved());
                let sticky_pays =
                    used.size() > MIN_SPACE_FOR_STICKY && reserved.end - used.end >= MIB;
                types.retain(|&it| Some(it) > waited_for && (it != GcType::Sticky || sticky_pays));
            }
            Android::Nougat => types.sort_by_key(|&gc_type| gc_type != planned),
            Android::UpsideDownCake => types.retain(|&it| it == planned && Some(it) > waited_for),
        }
        types
    }
}
