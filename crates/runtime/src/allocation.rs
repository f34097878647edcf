//! Allocation: the fast path, and the ladder that a full heap climbs.
//!
//! 1. Wait for a running cycle.
//! 2. Collect, each time more thoroughly.
//! 3. Grow, up to the growth limit.
//! 4. Collect everything, clearing soft references.
//! 5. Throw `OutOfMemoryError`.

use std::sync::atomic::Ordering::Relaxed;

use heapglass_formats::logcat::OomMessage;
use heapglass_gc::{Cause, GcType, Observer, Request};
use heapglass_heap::space::RegionSpace;
use heapglass_heap::{
    Address, Android, Class, ClassKind, HeapConfig, MIB, OBJECT_ALIGNMENT, Space,
};

use crate::runtime::MIN_SPACE_FOR_STICKY;
use crate::{BootClasses, GcActivity, Mutator, ThreadState};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OutOfMemory(Box<OomMessage>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// The allocation space, or the large-object space if the object qualifies.
    Anywhere,
    NonMoving,
}

#[derive(Clone, Copy)]
struct Order {
    class: Class,
    length: u32,
    /// Before alignment, as the error message gives it.
    size: u64,
}

impl<O: Observer> Mutator<O> {
    /// A zeroed instance, or array of `length` elements. The caller must root it before its next
    /// safepoint.
    #[inline(always)]
    pub async fn allocate(
        &self,
        class: Class,
        length: u32,
        placement: Placement,
    ) -> Result<Address, OutOfMemory> {
        let heap = self.runtime.heap();
        let order = Order { class, length, size: heap.memory.size_for(class, length) };
        let space = match placement {
            Placement::NonMoving => heap.non_moving_space(),
            Placement::Anywhere if self.is_large(order) => heap.large_object_space(),
            Placement::Anywhere => heap.allocation_space(),
        };
        match self.try_to_allocate(space, order, false) {
            Some(object) => Ok(object),
            None => Box::pin(self.allocate_slowly(space, order)).await,
        }
    }

    /// A string of `length` characters, all zero.
    pub async fn allocate_string(
        &self,
        length: u32,
        placement: Placement,
    ) -> Result<Address, OutOfMemory> {
        let (classes, heap) = (&self.runtime.classes, self.runtime.heap());
        if heap.config.android.has_inline_strings() {
            return self.allocate(classes.string, length, placement).await;
        }
        let handle = self.runtime.options.root_capacity as u32;
        self.roots().set(handle, self.allocate(classes.char_array, length, placement).await?);
        let string = self.allocate(classes.string, 0, placement).await;
        if let Ok(string) = string {
            self.store(string, BootClasses::STRING_VALUE_OFFSET, self.roots().get(handle));
            heap.memory.set_word(string + BootClasses::STRING_COUNT_OFFSET, length);
        }
        self.roots().set(handle, Address::NULL);
        string
    }

    #[inline(always)]
    fn is_large(&self, order: Order) -> bool {
        let heap = self.runtime.heap();
        order.size >= HeapConfig::LARGE_OBJECT_THRESHOLD.into()
            && matches!(
                order.class.kind(&heap.memory),
                ClassKind::PrimitiveArray | ClassKind::String
            )
            && (heap.has_zygote_space() || heap.config.android > Android::KitKat)
    }

    #[inline(always)]
    fn try_to_allocate(&self, space: &Space, order: Order, grow: bool) -> Option<Address> {
        let heap = self.runtime.heap();
        let size = u32::try_from(order.size.next_multiple_of(OBJECT_ALIGNMENT.into())).ok()?;
        let object = match space.regions() {
            Some(regions) => {
                let in_tlab = self.thread.locals.tlab.allocate(size);
                in_tlab.or_else(|| self.allocate_outside_tlab(space, regions, size, grow))?
            }
            None if heap.allocation_stack().is_full() => return None,
            None => self.allocate_in(space, size, grow)?,
        };
        heap.memory.initialize(object, order.class, order.length);
        if space.is_swept() {
            heap.allocation_stack().push(object);
        }
        Some(object)
    }

    #[cold]
    fn allocate_outside_tlab(
        &self,
        space: &Space,
        regions: &RegionSpace,
        size: u32,
        grow: bool,
    ) -> Option<Address> {
        let (tlab, region_size) = (&self.thread.locals.tlab, regions.region_size());
        if size <= region_size
            && self.has_room(region_size, grow)
            && regions.new_tlab(self.runtime.heap(), tlab)
        {
            self.charge(region_size);
            return tlab.allocate(size);
        }
        self.allocate_in(space, size, grow)
    }

    #[inline]
    fn allocate_in(&self, space: &Space, size: u32, grow: bool) -> Option<Address> {
        let allocation =
            self.has_room(size, grow).then(|| space.allocate(self.runtime.heap(), size))??;
        self.charge(allocation.charged);
        Some(allocation.address)
    }

    #[inline]
    fn charge(&self, bytes: u32) {
        self.runtime.check_concurrent_start(self.runtime.heap().add_bytes_allocated(bytes.into()));
    }

    /// A concurrent collector may allocate past the target footprint: its cycle is on the way.
    #[inline]
    fn has_room(&self, size: u32, grow: bool) -> bool {
        let (runtime, options) = (&self.runtime, &self.runtime.options);
        let wanted = runtime.heap().bytes_allocated() + u64::from(size);
        if wanted > options.growth_limit().into() {
            return false;
        }
        if grow && !options.collector.is_concurrent() {
            runtime.target_footprint.fetch_max(wanted, Relaxed);
        }
        options.collector.is_concurrent() || wanted <= runtime.target_footprint()
    }

    async fn allocate_slowly(
        &self,
        mut space: &Space,
        order: Order,
    ) -> Result<Address, OutOfMemory> {
        let heap = self.runtime.heap();
        let mut object = self.allocate_with_gc(space, order).await;
        let is_large = std::ptr::eq(space, heap.large_object_space());
        if object.is_none() && is_large && heap.config.android > Android::KitKat {
            space = heap.allocation_space();
            object = self.try_to_allocate(space, order, true);
        }
        object.ok_or_else(|| OutOfMemory(Box::new(self.runtime.oom_message(space, order.size))))
    }

    async fn allocate_with_gc(&self, space: &Space, order: Order) -> Option<Address> {
        let runtime = &self.runtime;
        while space.is_swept() && runtime.heap().allocation_stack().is_full() {
            self.collect(Request::new(runtime.adjusted(GcType::Sticky), Cause::Alloc)).await;
        }
        let mut waited_for = None;
        if runtime.activity() != GcActivity::Idle {
            let wait = runtime.wait_for_gc_to_complete();
            waited_for = self.while_in(ThreadState::WaitingForGcToComplete, wait).await;
        }
        for gc_type in self.types_to_try(waited_for) {
            if let Some(object) = self.try_to_allocate(space, order, false) {
                return Some(object);
            }
            self.collect(Request::new(gc_type, Cause::Alloc)).await;
        }
        if let Some(object) = self.try_to_allocate(space, order, true) {
            return Some(object);
        }
        self.collect(Request { gc_type: GcType::Full, cause: Cause::Alloc, clear_soft: true })
            .await;
        self.try_to_allocate(space, order, true)
    }

    fn types_to_try(&self, waited_for: Option<GcType>) -> Vec<GcType> {
        let (heap, collector) = (self.runtime.heap(), self.runtime.options.collector);
        let mut types = collector.gc_types().to_vec();
        types.retain(|&gc_type| gc_type != GcType::Partial || heap.has_zygote_space());
        if heap.config.android == Android::KitKat {
            let (used, reserved) =
                (heap.allocation_space().used(), heap.allocation_space().reserved());
            let sticky_pays = used.size() > MIN_SPACE_FOR_STICKY && reserved.end - used.end >= MIB;
            types.retain(|&it| Some(it) > waited_for && (it != GcType::Sticky || sticky_pays));
        } else {
            let planned = collector.nearest_type(self.runtime.next_type());
            types.sort_by_key(|&gc_type| gc_type != planned);
        }
        types
    }
}
