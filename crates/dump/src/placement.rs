//! A heap that is sized to fit the dump, and a place in it for each object, from its allocators.
//!
//! A dump does not say how old an object is. One in a space with a live bitmap gets its bit, and
//! so counts as old; one in a nursery or a fresh region counts as young.

use heapglass_formats::hprof::HeapId;
use heapglass_gc::CollectorType;
use heapglass_heap::space::Bracket;
use heapglass_heap::{
    Address, Heap, HeapConfig, KIB, LargeObjectSpace, MIB, MainSpace, PAGE_SIZE, Scale, SpaceSizes,
};
use heapglass_runtime::RuntimeOptions;

use crate::index::{Index, Node};
use crate::types::Shape;

/// Leaves room in 32-bit addresses for a nursery, and for rounding.
const MAX_RESERVED: u64 = 3900 * MIB as u64;
/// For what is rounded up once in each space.
const SLACK: u64 = 128 * KIB as u64;
/// Dalvik's arrays have 4 bytes more than ART's.
const LONGEST_ARRAY_HEADER: u32 = 16;

enum Home {
    Image,
    /// Zygote objects, which are there at the fork, and classes.
    NonMoving,
    Allocation,
    LargeObjects,
}

fn home(index: &Index, options: &RuntimeOptions, node: Node) -> Home {
    match (index.heap(node), &index.type_of(node).shape) {
        (HeapId::Image, _) => Home::Image,
        (HeapId::Zygote, _) | (_, Shape::Class) => Home::NonMoving,
        (_, Shape::PrimitiveArray(_))
            if options.large_objects != LargeObjectSpace::Disabled
                && index.size(node) >= options.large_object_threshold.into() =>
        {
            Home::LargeObjects
        }
        _ => Home::Allocation,
    }
}

fn in_dlmalloc(size: u64) -> u64 {
    size + 8
}

fn in_pages(size: u64) -> u64 {
    size.next_multiple_of(PAGE_SIZE.into())
}

/// No less than an object uses up of the allocation space, in whatever order objects are copied.
fn in_allocation_space(config: &HeapConfig, size: u64) -> u64 {
    let region = u64::from(config.region_size());
    match config.main_space {
        MainSpace::DlMalloc => in_dlmalloc(size),
        MainSpace::BumpPointer => size,
        MainSpace::RosAlloc | MainSpace::Generational => match Bracket::of(size as u32) {
            Some(bracket) => bracket.run_size().div_ceil(bracket.slots()).into(),
            None => in_pages(size),
        },
        // A region's end is wasted if the next object does not fit there.
        MainSpace::Regions if size <= region / 16 => size + size.div_ceil(15),
        MainSpace::Regions if size <= region => 2 * size,
        MainSpace::Regions => 2 * size.next_multiple_of(region),
    }
}

/// `None` if this collector's spaces would not fit in 32-bit addresses.
pub(crate) fn options_for(index: &Index, collector: CollectorType) -> Option<RuntimeOptions> {
    let android = collector.versions()[0];
    let options = RuntimeOptions::new(collector, android, Scale::Device);
    let main_space = collector.main_space(android);
    let config = HeapConfig { scale: Scale::Device, ..HeapConfig::new(android, main_space, 0) };
    let (mut more_image, mut non_moving, mut large_objects) = (0, SLACK, 0);
    let mut allocation = match main_space {
        MainSpace::DlMalloc | MainSpace::BumpPointer => SLACK,
        // Each bracket may have a run that is nearly empty.
        MainSpace::RosAlloc | MainSpace::Generational => 4 * SLACK,
        MainSpace::Regions => 2 * u64::from(config.region_size()),
    };
    for node in index.nodes() {
        let size = index.size_with(LONGEST_ARRAY_HEADER, node);
        match home(index, &options, node) {
            Home::Image => more_image += size,
            Home::NonMoving => non_moving += in_dlmalloc(size),
            Home::Allocation => allocation += in_allocation_space(&config, size),
            Home::LargeObjects => large_objects += in_pages(size),
        }
    }
    let mortal = non_moving + allocation + large_objects;
    if main_space == MainSpace::DlMalloc {
        allocation += std::mem::take(&mut non_moving);
    }
    if more_image + non_moving + 2 * allocation + large_objects > MAX_RESERVED {
        return None;
    }
    let [more_image, non_moving, allocation, large_objects] =
        [more_image, non_moving, allocation, large_objects].map(|bytes| bytes as u32);
    Some(RuntimeOptions {
        is_zygote: true,
        capacity: (2 * mortal).clamp(options.capacity.into(), HeapConfig::MAX_CAPACITY.into())
            as u32,
        space_sizes: Some(SpaceSizes { more_image, non_moving, allocation, large_objects }),
        root_capacity: index.roots.len() as u32,
        verify_heap: false,
        ..options
    })
}

/// Zeroed room for every object, in the order of the file within each space.
pub(crate) fn place(index: &Index, heap: &Heap, options: &RuntimeOptions) -> Option<Vec<Address>> {
    let mut addresses = vec![Address::NULL; index.nodes().len()];
    for part in HeapId::ALL {
        if part == HeapId::App {
            heap.create_zygote_space();
        }
        for node in index.nodes().filter(|&node| index.heap(node) == part) {
            let size = index.size_with(heap.memory.layout.array_data, node);
            let (space, overflow) = match home(index, options, node) {
                Home::Image => {
                    addresses[node as usize] = heap.allocate_in_image(size)?;
                    continue;
                }
                Home::NonMoving => (heap.non_moving_space(), None),
                Home::Allocation => (heap.allocation_space(), heap.old_generation()),
                Home::LargeObjects => (heap.large_object_space(), None),
            };
            let mut spaces = [space].into_iter().chain(overflow);
            let (space, new) = spaces.find_map(|it| Some((it, it.allocate(heap, size as u32)?)))?;
            if space.is_swept() {
                heap.live_bitmap(space).set(new.address);
            }
            // After 4.4, what moves into the zygote space no longer counts as allocated.
            if part == HeapId::App || options.version().has_only_dlmalloc {
                heap.add_bytes_allocated(new.charged.into());
            }
            addresses[node as usize] = new.address;
        }
    }
    (heap.bytes_allocated() <= options.capacity.into()).then_some(addresses)
}
