use heapglass_heap::space::{Allocator, Region, RegionState, RegionType, Tlab};
use heapglass_heap::*;

fn heap(allocator: MainAllocator, capacity: u32) -> Heap {
    let (android, scale) = (Android::Nougat, Scale::Toy);
    Heap::new(HeapConfig { android, scale, allocator, capacity, is_zygote: true }).unwrap()
}

fn allocate(heap: &Heap, size: u32) -> Address {
    heap.allocation_space().allocate(heap, size).unwrap().address
}

fn free_chunks(heap: &Heap) -> Vec<AddressRange> {
    let Allocator::DlMalloc(malloc) = heap.allocation_space().allocator() else { panic!() };
    malloc.lock().free_chunks(&heap.memory).collect()
}

#[test]
fn dlmalloc_charges_four_bytes_and_at_least_sixteen() {
    let heap = heap(MainAllocator::DlMalloc, MIB);
    let charged = |size| heap.allocation_space().allocate(&heap, size).unwrap().charged;
    assert_eq!([8, 12, 16, 20, 24, 256].map(charged), [16, 16, 24, 24, 32, 264]);
}

#[test]
fn dlmalloc_coalesces_both_ways_and_then_splits() {
    let heap = heap(MainAllocator::DlMalloc, MIB);
    let [a, b, c, _guard] = [24; 4].map(|size| allocate(&heap, size));
    heap.allocation_space().free(&heap, &[a, c]);
    assert_eq!(free_chunks(&heap), [(a - 8).span(32), (c - 8).span(32)]);
    heap.allocation_space().free(&heap, &[b]);
    assert_eq!(free_chunks(&heap), [(a - 8).span(96)]);
    assert_eq!(allocate(&heap, 40), a);
    assert_eq!(free_chunks(&heap), [(a + 40).span(48)]);
}

#[test]
fn dlmalloc_takes_the_best_fit_and_not_the_first() {
    let heap = heap(MainAllocator::DlMalloc, MIB);
    let [wide, _, snug, _] = [2000, 8, 600, 8].map(|size| allocate(&heap, size));
    heap.allocation_space().free(&heap, &[wide, snug]);
    assert_eq!(allocate(&heap, 500), snug);
}

#[test]
fn random_blocks_never_overlap_and_all_memory_comes_back() {
    for seed in 0..20 {
        let heap = heap(MainAllocator::DlMalloc, 256 * KIB);
        let space = [heap.allocation_space(), heap.large_object_space()][seed as usize % 2];
        let whole = space.largest_free_block();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut held = Vec::new();
        let release = |(block, charged): (AddressRange, u32)| {
            assert!(block.chunks(4).all(|word| heap.memory.word(word.begin) == !block.begin.0));
            assert_eq!(space.free(&heap, &[block.begin]), u64::from(charged));
        };
        for _ in 0..3000 {
            let size = 4 * if random.bool() { random.u32(2..40) } else { random.u32(2..3000) };
            let fits = size <= space.largest_free_block();
            let wanted = random.u32(..5) < 3;
            match wanted.then(|| space.allocate(&heap, size)).flatten() {
                Some(new) => {
                    let block = new.address.span(size);
                    assert!(block.chunks(4).all(|word| heap.memory.word(word.begin) == 0));
                    block.chunks(4).for_each(|w| heap.memory.set_word(w.begin, !block.begin.0));
                    held.push((block, new.charged));
                }
                None if wanted && fits && size > 12 => panic!("seed {seed}: {size} B would fit"),
                None if held.is_empty() => {}
                None => release(held.swap_remove(random.usize(..held.len()))),
            }
        }
        held.into_iter().for_each(release);
        assert_eq!(space.largest_free_block(), whole, "seed {seed}");
    }
}

#[test]
fn the_fork_keeps_the_bits_and_starts_a_fresh_space_on_the_next_page() {
    let heap = heap(MainAllocator::DlMalloc, MIB);
    heap.allocation_space().swap_bitmaps();
    let old = allocate(&heap, 24);
    heap.allocation_stack().push(old);
    heap.create_zygote_space();
    assert_eq!(heap.space_of(old).retention(), Retention::FullCollect);
    assert!(heap.live_bitmap(heap.zygote_space()).test(old));
    assert!(heap.immune_range(true).contains(old) && !heap.immune_range(false).contains(old));
    assert_eq!(allocate(&heap, 24), old + PAGE_SIZE);
}

#[test]
fn a_region_is_evacuated_below_three_quarters_live() {
    let region =
        |live_bytes| Region { state: RegionState::Allocated, live_bytes, ..Region::default() };
    assert!(region(Some(196_600)).should_be_evacuated(256 * KIB));
    assert!(!region(Some(196_608)).should_be_evacuated(256 * KIB));
    assert!(!region(None).should_be_evacuated(256 * KIB));
    assert!(Region { newly_allocated: true, ..region(None) }.should_be_evacuated(256 * KIB));
    let large = |live| Region { state: RegionState::Large, ..region(Some(live)) };
    assert_eq!([0, 8].map(|live| large(live).should_be_evacuated(KIB)), [true, false]);
}

#[test]
fn mutators_get_half_the_regions_and_evacuation_the_rest() {
    let heap = heap(MainAllocator::RegionTlab, 4 * KIB);
    let (regions, tlab) = (heap.allocation_space().regions().unwrap(), Tlab::default());
    assert_eq!([(); 5].map(|()| regions.new_tlab(&heap, &tlab)), [true, true, true, true, false]);
    let copies = [(); 5].map(|()| regions.allocate_for_evacuation(&heap, KIB).is_some());
    assert_eq!(copies, [true, true, true, true, false]);
}

#[test]
fn a_large_object_takes_the_first_run_that_fits_and_its_tails_share_its_fate() {
    let heap = heap(MainAllocator::RegionTlab, MIB);
    let regions = heap.allocation_space().regions().unwrap();
    let [hole, _] = [KIB; 2].map(|size| allocate(&heap, size));
    regions.clear(&heap, &regions.regions()[0]);
    let large = allocate(&heap, 2 * KIB + 8);
    assert_eq!(large, hole + 2 * KIB);
    regions.set_from_space(false);
    assert_eq!(regions.type_of(large - 8), RegionType::FromSpace);
    assert_eq!(regions.type_of(large + 2 * KIB), RegionType::UnevacFromSpace);
    assert_eq!(allocate(&heap, 8), hole);
}

#[test]
fn references_are_found_through_the_class() {
    let heap = heap(MainAllocator::DlMalloc, MIB);
    let meta = ClassSpec::new(ClassKind::Class, 2, 0);
    let at = heap.allocate_in_image(meta.class_size().into()).unwrap();
    let meta = meta.write(&heap.memory, at, Class(at));
    let define = |spec: ClassSpec| {
        spec.write(&heap.memory, heap.allocate_in_image(spec.class_size().into()).unwrap(), meta)
    };
    let shape = |object: Address| {
        let mut offsets = Vec::new();
        heap.memory.visit_references(object, |slot| offsets.push(slot.0 - object));
        (heap.memory.size_of(object), offsets)
    };
    let new = |kind, fields, bytes, length| {
        let object = allocate(&heap, 512);
        heap.memory.initialize(object, define(ClassSpec::new(kind, fields, bytes)), length);
        shape(object)
    };
    assert_eq!(new(ClassKind::Instance, 2, 17, 0), (40, vec![8, 12]));
    assert_eq!(new(ClassKind::Instance, 32, 0, 0), (136, (8..136).step_by(4).collect()));
    assert_eq!(new(ClassKind::ObjectArray, 0, 4, 3), (24, vec![12, 16, 20]));
    assert_eq!(new(ClassKind::PrimitiveArray, 0, 1, 5), (24, vec![]));
    assert_eq!(new(ClassKind::String, 0, 2, 5), (32, vec![]));
    let with_statics =
        define(ClassSpec { statics: 3, ..ClassSpec::new(ClassKind::Instance, 0, 0) });
    assert_eq!(shape(with_statics.0), (56, vec![8, 12, 40, 44, 48]));
}
