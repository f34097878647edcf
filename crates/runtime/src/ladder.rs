//! What a full heap does, version by version. The allocation is tried again after each rung.

use heapglass_formats::logcat::{Notice, OomMessage};
use heapglass_gc::{Cause, GcType, Observer, Request};
use heapglass_heap::android::Ladder;
use heapglass_heap::{Address, MIB};

use crate::allocation::Order;
use crate::runtime::MIN_SPACE_FOR_STICKY;
use crate::{AllocatorType, Decision, HeapTask, Mutator, Rung};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutOfMemory(Box<OomMessage>);

impl OutOfMemory {
    pub fn message(&self) -> &OomMessage {
        &self.0
    }
}

/// Writes it as Java would print it.
impl std::fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.0.to_string() {
            message if message.is_empty() => write!(f, "java.lang.OutOfMemoryError"),
            message => write!(f, "java.lang.OutOfMemoryError: {message}"),
        }
    }
}

/// With its initialiser behind a pointer, so that there is one ladder for all.
type AnyOrder<'a> = Order<&'a dyn Fn(Address)>;

/// `Err` is the way out: a rung has made room, and this is the object.
type Climb<T = ()> = Result<T, Address>;

/// Android 14 does not go on with a heap that is all but full, only to collect again at once.
pub(crate) fn has_reclaimed_enough(allocated: u64, freed: u64, growth_limit: u64) -> bool {
    growth_limit.saturating_sub(allocated) * 100 >= growth_limit || freed * 20 >= growth_limit
}

impl<O: Observer> Mutator<O> {
    pub(crate) async fn allocate_slowly(
        &self,
        mut order: AnyOrder<'_>,
    ) -> Result<Address, OutOfMemory> {
        let climb = async {
            self.climb(&order).await?;
            if order.allocator == Some(AllocatorType::LargeObject)
                && self.runtime.options.version().retries_large_object_in_main_space
            {
                order.allocator = None;
                self.retry(Rung::NormalSpace, &order)?;
                self.climb(&order).await?;
            }
            Ok(())
        };
        match climb.await {
            Err(object) => Ok(object),
            Ok(()) => Err(self.out_of_memory(order.allocator, order.size)),
        }
    }

    pub(crate) fn out_of_memory(
        &self,
        allocator: Option<AllocatorType>,
        requested: u64,
    ) -> OutOfMemory {
        let message = self.runtime.oom_message(self.space_for(allocator), requested);
        self.runtime.decide(Decision::OutOfMemory {
            requested,
            allocated: message.allocated,
            growth_limit: message.growth_limit,
        });
        self.runtime.notify(Notice::Throwing {
            message: &message,
            vm_size: self.runtime.heap().reserved_bytes(),
        });
        OutOfMemory(Box::new(message))
    }

    async fn climb(&self, order: &AnyOrder<'_>) -> Climb {
        let runtime = &self.runtime;
        while runtime.heap().allocation_stack().is_full() {
            self.collect_and_retry(
                Request::new(runtime.adjusted(GcType::Sticky), Cause::Alloc),
                order,
            )
            .await?;
        }
        let waited_for = self.wait_for_gc_to_complete(Cause::Alloc).await;
        if waited_for.is_some() {
            self.retry(Rung::Wait, order)?;
        }
        let version = runtime.options.version();
        for gc_type in self.types_to_try(waited_for) {
            self.collect_and_retry(Request::new(gc_type, Cause::Alloc), order).await?;
        }
        if version.grows_before_clearing_soft {
            self.retry(Rung::Grow, order)?;
        }

        runtime.notify(Notice::ForcingSoftCollection { requested: order.size });
        let last_resort = Request { gc_type: GcType::Full, cause: Cause::Alloc, clear_soft: true };
        let worth_repeating = u64::from(runtime.options.growth_limit()) / 20 + order.size;
        while self.collect_and_retry(last_resort, order).await? > worth_repeating
            && version.needs_enough_reclaimed
        {}

        if order.allocator.is_none() && runtime.may_compact_before_oom() {
            self.perform(HeapTask::Compact).await;
            self.retry(Rung::Compact, order)?;
        }
        Ok(())
    }

    /// Returns the bytes freed.
    async fn collect_and_retry(&self, request: Request, order: &AnyOrder<'_>) -> Climb<u64> {
        let (runtime, before) = (&self.runtime, self.runtime.heap().bytes_allocated());
        runtime.notify(Notice::StartingBlockingGc);
        self.collect(request).await;
        let allocated = runtime.heap().bytes_allocated();
        let freed = before.saturating_sub(allocated);
        let rung = match request.gc_type {
            _ if request.clear_soft => Rung::ClearSoft,
            GcType::Sticky => Rung::Sticky,
            GcType::Partial => Rung::Partial,
            GcType::Full => Rung::Full,
        };
        let is_enough =
            has_reclaimed_enough(allocated, freed, runtime.options.growth_limit().into());
        if runtime.options.version().needs_enough_reclaimed && !is_enough {
            self.conclude(rung, order, None)?;
        } else {
            self.retry(rung, order)?;
        }
        Ok(freed)
    }

    fn retry(&self, rung: Rung, order: &AnyOrder) -> Climb {
        let object = self
            .try_to_allocate(order, matches!(rung, Rung::Grow | Rung::ClearSoft | Rung::Compact));
        if object.is_some() && rung == Rung::Grow {
            self.runtime.notify(Notice::GrowHeap {
                to: self.runtime.target_footprint(),
                requested: order.size,
            });
        }
        self.conclude(rung, order, object)
    }

    fn conclude(&self, rung: Rung, order: &AnyOrder, object: Option<Address>) -> Climb {
        let runtime = &self.runtime;
        runtime.decide(Decision::Ladder {
            rung,
            requested: order.size,
            allocated: runtime.heap().bytes_allocated(),
            footprint: runtime.target_footprint(),
            growth_limit: runtime.options.growth_limit().into(),
            succeeded: object.is_some(),
        });
        object.map_or(Ok(()), Err)
    }

    fn types_to_try(&self, waited_for: Option<GcType>) -> Vec<GcType> {
        let (runtime, heap) = (&self.runtime, self.runtime.heap());
        let planned = runtime.planned_type();
        let mut types = runtime.collector().gc_types().to_vec();
        types.retain(|&gc_type| gc_type != GcType::Partial || heap.has_zygote_space());
        match heap.config.version().ladder {
            Ladder::OnePartial => types = waited_for.map_or(vec![GcType::Partial], |_| Vec::new()),
            Ladder::StrongerThanWaitedFor => {
                let (used, reserved) =
                    (heap.allocation_space().used(), heap.allocation_space().reserved());
                let sticky_pays =
                    used.size() > MIN_SPACE_FOR_STICKY && reserved.end - used.end >= MIB;
                types.retain(|&it| Some(it) > waited_for && (it != GcType::Sticky || sticky_pays));
            }
            Ladder::AllWithPlannedFirst => types.sort_by_key(|&gc_type| gc_type != planned),
            Ladder::PlannedOnly => types.retain(|&it| it == planned && Some(it) > waited_for),
        }
        types
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_percent_free_is_enough_and_so_is_freeing_five() {
        let after_freeing = |freed: u64| has_reclaimed_enough((64 << 20) - freed, freed, 64 << 20);
        assert_eq!(
            [512 << 10, 671_088, 671_089, 1 << 20].map(after_freeing),
            [false, false, true, true]
        );
        assert!(has_reclaimed_enough(64 << 20, 4 << 20, 64 << 20));
    }
}
