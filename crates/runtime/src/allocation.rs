//! Allocation, for as long as it needs no collection. `ladder` has the rest.

use std::sync::atomic::Ordering::Relaxed;

use heapglass_gc::{FastPath, Observer};
use heapglass_heap::android::NewObjectRecord;
use heapglass_heap::space::Bracket;
use heapglass_heap::{Address, Class, ClassKind, LargeObjectSpace, OBJECT_ALIGNMENT, Space};

use crate::entry_points::{AllocationRecord, EntryPoints, QuickEntryPoint};
use crate::{AllocatorType, Mutator, OutOfMemory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// By the thread's entry points, or in the large-object space if the object qualifies.
    Anywhere,
    NonMoving,
}

pub(crate) struct Order<I> {
    pub class: Class,
    pub length: u32,
    /// Before alignment, as the error message gives it.
    pub size: u64,
    /// `None` for the entry points', which a collection on the way may change.
    pub allocator: Option<AllocatorType>,
    /// Runs before any collector can find the object.
    pub initialize: I,
}

impl<O: Observer> Mutator<O> {
    /// A zeroed instance, or array of `length` elements. The caller must root it before its next
    /// safepoint, and must keep a class that can be unloaded reachable until then.
    #[inline(always)]
    pub async fn allocate(
        &self,
        class: Class,
        length: u32,
        placement: Placement,
    ) -> Result<Address, OutOfMemory> {
        if placement == Placement::Anywhere
            && let Some(object) = self.allocate_quickly_by(self.fast_path(), class)
        {
            return Ok(object);
        }
        self.allocate_with(class, length, placement, |_| {}).await
    }

    /// What ART's entry points do in assembly: a plain instance, from a buffer that the thread has.
    #[inline(always)]
    pub fn allocate_quickly_by(&self, fast_path: FastPath, class: Class) -> Option<Address> {
        let memory = &self.collectors.memory;
        let size = class.size_for_fast_path(memory);
        if self.thread.quick_entry_point() == QuickEntryPoint::Tlab as u8
            && fast_path != FastPath::None
        {
            return self
                .locals
                .buffers
                .tlab
                .allocate(size)
                .inspect(|&it| memory.set_word(it, class.0.0));
        }
        // Null, because wasm would pass an `Option` through memory.
        Some(self.allocate_or_null(class, size)).filter(|it| !it.is_null())
    }

    #[inline(never)]
    fn allocate_or_null(&self, class: Class, size: u32) -> Address {
        self.allocate_from_buffer(class, size).unwrap_or(Address::NULL)
    }

    #[inline(always)]
    fn allocate_from_buffer(&self, class: Class, size: u32) -> Option<Address> {
        let (heap, buffers, quick) =
            (self.heap(), &self.locals.buffers, self.thread.quick_entry_point());
        if quick == QuickEntryPoint::Tlab as u8 {
            let object = buffers.tlab.allocate(size)?;
            self.collectors.touch_all(object.span(size));
            heap.memory.initialize(object, class, 0);
            return Some(object);
        }
        let stack = heap.allocation_stack();
        let bracket = Bracket::of(size)
            .filter(|_| quick == QuickEntryPoint::RosAlloc as u8 && !stack.is_full())?;
        let object = buffers.runs.allocate(&heap.memory, bracket)?;
        heap.memory.set_word(object, class.0.0);
        stack.push_in_segment(&buffers.allocation_stack, object);
        Some(object)
    }

    /// `allocate`, as far as it goes without waiting for a cycle.
    #[inline]
    pub fn allocate_without_gc(&self, class: Class, length: u32) -> Option<Address> {
        self.try_to_allocate(&self.order_for(class, length, Placement::Anywhere, |_| {}), false)
    }

    #[inline(always)]
    pub(crate) async fn allocate_with(
        &self,
        class: Class,
        length: u32,
        placement: Placement,
        initialize: impl Fn(Address),
    ) -> Result<Address, OutOfMemory> {
        self.fulfil(self.order_for(class, length, placement, initialize)).await
    }

    #[inline(always)]
    fn order_for<I>(
        &self,
        class: Class,
        length: u32,
        placement: Placement,
        initialize: I,
    ) -> Order<I> {
        let size = self.heap().memory.size_for(class, length);
        let allocator = match placement {
            Placement::NonMoving => Some(AllocatorType::NonMoving),
            Placement::Anywhere => self.is_large(class, size).then_some(AllocatorType::LargeObject),
        };
        Order { class, length, size, allocator, initialize }
    }

    #[inline(always)]
    pub(crate) async fn fulfil(
        &self,
        order: Order<impl Fn(Address)>,
    ) -> Result<Address, OutOfMemory> {
        match self.try_to_allocate(&order, false) {
            Some(object) => Ok(object),
            None => {
                let Order { class, length, size, allocator, initialize } = &order;
                let order = Order {
                    class: *class,
                    length: *length,
                    size: *size,
                    allocator: *allocator,
                    initialize: initialize as _,
                };
                Box::pin(self.allocate_slowly(order)).await
            }
        }
    }

    #[inline(always)]
    fn is_large(&self, class: Class, size: u64) -> bool {
        let heap = self.heap();
        size >= self.runtime.options.large_object_threshold.into()
            && heap.config.large_objects != LargeObjectSpace::Disabled
            && matches!(class.kind(&heap.memory), ClassKind::PrimitiveArray | ClassKind::String)
            && (heap.has_zygote_space()
                || heap.config.version().uses_large_object_space_before_fork)
    }

    #[inline(always)]
    pub(crate) fn space_for(&self, allocator: Option<AllocatorType>) -> &Space {
        match allocator {
            Some(AllocatorType::NonMoving) => self.heap().non_moving_space(),
            Some(AllocatorType::LargeObject) => self.heap().large_object_space(),
            _ => self.heap().allocation_space(),
        }
    }

    #[inline]
    pub(crate) fn try_to_allocate(
        &self,
        order: &Order<impl Fn(Address)>,
        grow: bool,
    ) -> Option<Address> {
        let (heap, buffers) = (self.heap(), &self.locals.buffers);
        let EntryPoints { allocator, instrumented } = self.thread.entry_points();
        let (allocator, space) =
            (order.allocator.unwrap_or(allocator), self.space_for(order.allocator));
        let size = u32::try_from(order.size.next_multiple_of(OBJECT_ALIGNMENT.into())).ok()?;
        let is_recorded = space.is_swept();
        if is_recorded && heap.allocation_stack().is_full() {
            return None;
        }
        let object = match (allocator, Bracket::of(size)) {
            (AllocatorType::Tlab | AllocatorType::RegionTlab, _) => buffers
                .tlab
                .allocate(size)
                .or_else(|| self.allocate_with_new_tlab(space, size, grow)),
            (AllocatorType::RosAlloc, Some(bracket)) if bracket.is_thread_local() => buffers
                .runs
                .allocate(&heap.memory, bracket)
                .or_else(|| self.allocate_with_new_run(space, bracket, grow)),
            _ => self.allocate_in(space, size, grow),
        }?;

        self.collectors.touch_all(object.span(size));
        heap.memory.initialize(object, order.class, order.length);
        (order.initialize)(object);
        match heap.config.version().new_objects {
            _ if !is_recorded => {}
            NewObjectRecord::LiveBit => _ = heap.live_bitmap(space).set(object),
            NewObjectRecord::SharedStack => heap.allocation_stack().push(object),
            NewObjectRecord::ThreadLocalStack => {
                heap.allocation_stack().push_in_segment(&buffers.allocation_stack, object)
            }
        }
        if instrumented {
            self.record_allocation(order.class, size, allocator);
        }
        Some(object)
    }

    #[cold]
    fn record_allocation(&self, class: Class, size: u32, allocator: AllocatorType) {
        let type_index = class.type_index(&self.heap().memory);
        self.runtime.allocation_stats.lock().record(AllocationRecord {
            thread: self.id(),
            type_index,
            size,
            allocator,
        });
    }

    /// Where no buffer can be had, the object alone may still fit.
    #[cold]
    fn allocate_with_new_tlab(&self, space: &Space, size: u32, grow: bool) -> Option<Address> {
        match self.refill_tlab(space, size, grow) {
            Some(charged) => {
                self.charge(charged);
                self.locals.buffers.tlab.allocate(size)
            }
            None => self.allocate_in(space, size, grow),
        }
    }

    /// Returns the bytes to charge.
    fn refill_tlab(&self, space: &Space, size: u32, grow: bool) -> Option<u32> {
        let (heap, tlab) = (self.heap(), &self.locals.buffers.tlab);
        let affordable = |&bytes: &u32| self.has_room(bytes, grow);
        let Some(regions) = space.regions() else {
            let bytes = heap.config.bump_tlab_size(size).filter(affordable)?;
            return space.bump_pointer()?.new_tlab(heap, space, tlab, bytes).then_some(bytes);
        };
        let step = heap.config.region_tlab_step();
        if let Some(bytes) = tlab.expansion_for(size, step) {
            return Some(bytes).filter(affordable).inspect(|&bytes| tlab.expand(bytes));
        }
        let bytes = (size <= regions.region_size())
            .then(|| size.next_multiple_of(step))
            .filter(affordable)?;
        regions.new_tlab(heap, tlab, bytes).then_some(bytes)
    }

    #[cold]
    fn allocate_with_new_run(
        &self,
        space: &Space,
        bracket: Bracket,
        grow: bool,
    ) -> Option<Address> {
        let (heap, runs) = (self.heap(), &self.locals.buffers.runs);
        let may_take_run = self.has_room(bracket.slots() * bracket.slot_size(), grow);
        self.charge(may_take_run.then(|| space.refill_run(heap, runs, bracket))??);
        runs.allocate(&heap.memory, bracket)
    }

    #[inline]
    fn allocate_in(&self, space: &Space, size: u32, grow: bool) -> Option<Address> {
        let allocation = self.has_room(size, grow).then(|| space.allocate(self.heap(), size))??;
        self.charge(allocation.charged);
        Some(allocation.address)
    }

    #[inline]
    fn charge(&self, bytes: u32) {
        self.runtime.check_concurrent_start(self.heap().add_bytes_allocated(bytes.into()));
    }

    /// ART's concurrent collectors may allocate past the target footprint: their cycle is on the way.
    #[inline]
    fn has_room(&self, size: u32, grow: bool) -> bool {
        let (runtime, options) = (&self.runtime, &self.runtime.options);
        let wanted = runtime.heap().bytes_allocated() + u64::from(size);
        if wanted > options.growth_limit().into() {
            return false;
        }
        if runtime.collector().is_concurrent() && options.version().allocates_past_footprint {
            return true;
        }
        if grow {
            runtime.target_footprint.fetch_max(wanted, Relaxed);
        }
        wanted <= runtime.target_footprint()
    }
}
