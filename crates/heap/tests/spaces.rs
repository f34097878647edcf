use heapglass_heap::space::*;
use heapglass_heap::*;

fn heap(main_space: MainSpace, capacity: u32) -> Heap {
    Heap::new(HeapConfig {
        is_zygote: true,
        ..HeapConfig::new(Android::Nougat, main_space, capacity)
    })
    .unwrap()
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
    let heap = heap(MainSpace::DlMalloc, MIB);
    let charged = |size| heap.allocation_space().allocate(&heap, size).unwrap().charged;
    assert_eq!([8, 12, 16, 20, 24, 256].map(charged), [16, 16, 24, 24, 32, 264]);
}

#[test]
fn dlmalloc_coalesces_both_ways_and_then_splits() {
    let heap = heap(MainSpace::DlMalloc, MIB);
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
    let heap = heap(MainSpace::DlMalloc, MIB);
    let [wide, _, snug, _] = [2000, 8, 600, 8].map(|size| allocate(&heap, size));
    heap.allocation_space().free(&heap, &[wide, snug]);
    assert_eq!(allocate(&heap, 500), snug);
}

#[test]
fn random_blocks_never_overlap_and_all_memory_comes_back() {
    for seed in 0..20 {
        let heap = heap(MainSpace::RosAlloc, 256 * KIB);
        let space = [heap.non_moving_space(), heap.allocation_space(), heap.large_object_space()]
            [seed as usize % 3];
        let whole = space.largest_free_block();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut held = Vec::new();
        let release = |(block, charged): (AddressRange, u32)| {
            assert!(block.chunks(4).all(|word| heap.memory.word(word.begin) == !block.begin.0));
            assert_eq!(space.free(&heap, &[block.begin]), u64::from(charged));
        };
        for _ in 0..3000 {
            let size = 4 * if random.bool() { random.u32(2..40) } else { random.u32(2..3000) };
            let fits = size.next_multiple_of(4 * PAGE_SIZE) <= space.largest_free_block()
                || seed % 3 != 1 && size <= space.largest_free_block();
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
    let heap = heap(MainSpace::DlMalloc, MIB);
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
    for android in [Android::Nougat, Android::UpsideDownCake] {
        let modes = [Evacuate::NewlyAllocated, Evacuate::Sparse, Evacuate::All];
        let fate =
            |region: Region| modes.map(|mode| region.should_be_evacuated(android, 256 * KIB, mode));
        assert_eq!(fate(region(Some(196_600))), [false, true, true]);
        assert_eq!(fate(region(Some(196_608))), [false, false, true]);
        assert_eq!(fate(region(None)), [false, false, true]);
        assert_eq!(fate(Region { newly_allocated: true, ..region(None) }), [true; 3]);
        let (large, in_7) = (
            |live| Region { state: RegionState::Large, ..region(Some(live)) },
            android == Android::Nougat,
        );
        assert_eq!([0, 8].map(large).map(fate), [[false, in_7, in_7], [false, false, in_7]]);
    }
}

#[test]
fn rosalloc_has_42_brackets_with_androids_slot_counts() {
    let mut sizes: Vec<_> = (1..=2048).map(|size| Bracket::of(size).unwrap().slot_size()).collect();
    assert!(sizes.iter().zip(1..).all(|(&slot, size)| slot >= size));
    sizes.dedup();
    assert_eq!(
        sizes,
        Vec::from_iter((8..=128).step_by(8).chain((144..=512).step_by(16)).chain([1024, 2048]))
    );
    let slots = [8, 16, 128, 512, 1024, 2048].map(|size| Bracket::of(size).unwrap().slots());
    assert_eq!((slots, Bracket::of(2049)), ([502, 251, 31, 7, 7, 7], None));
}

#[test]
fn a_thread_local_run_is_charged_whole_and_what_is_unused_is_refunded() {
    let (heap, buffers, bracket) =
        (heap(MainSpace::RosAlloc, MIB), ThreadBuffers::default(), Bracket::of(128).unwrap());
    let (space, next) = (heap.allocation_space(), || buffers.runs.allocate(&heap.memory, bracket));
    assert_eq!((next(), space.refill_run(&heap, &buffers.runs, bracket)), (None, Some(31 * 128)));
    let objects: Vec<_> = std::iter::from_fn(next).collect();
    assert_eq!((objects.len(), objects[0]), (31, space.used().begin + 128));

    // The owner does not see what a sweep frees until it runs out.
    assert_eq!((space.free(&heap, &objects[3..5]), next()), (256, None));
    assert_eq!(space.refill_run(&heap, &buffers.runs, bracket), Some(256));
    assert!(objects[3..5].contains(&next().unwrap()));
    heap.add_bytes_allocated(1000);
    buffers.revoke(&heap);
    assert_eq!((heap.bytes_allocated(), space.contents(&heap).1), (1000 - 128, 30 * 128));
}

#[test]
fn rosalloc_refills_from_the_lowest_run_with_room() {
    let heap = heap(MainSpace::RosAlloc, MIB);
    let objects = [512; 21].map(|size| allocate(&heap, size));
    heap.allocation_space().free(&heap, &[objects[8], objects[2]]);
    assert_eq!([512; 2].map(|size| allocate(&heap, size)), [objects[2], objects[8]]);
}

#[test]
fn the_free_list_takes_the_smallest_gap_and_the_map_the_lowest() {
    for (large_objects, takes_the_wide_gap) in
        [(LargeObjectSpace::Map, true), (LargeObjectSpace::FreeList, false)]
    {
        let heap = Heap::new(HeapConfig {
            large_objects,
            ..HeapConfig::new(Android::Nougat, MainSpace::RosAlloc, MIB)
        })
        .unwrap();
        let allocate = |pages: u32| {
            heap.large_object_space().allocate(&heap, pages * PAGE_SIZE).unwrap().address
        };
        let [wide, _, snug, _] = [9, 3, 4, 3].map(allocate);
        heap.large_object_space().free(&heap, &[wide, snug]);
        assert_eq!(allocate(4), if takes_the_wide_gap { wide } else { snug });
    }
}

#[test]
fn threads_claim_the_allocation_stack_128_entries_at_a_time() {
    let (heap, [one, other]) = (heap(MainSpace::RosAlloc, MIB), <[StackSegment; 2]>::default());
    let stack = heap.allocation_stack();
    for (segment, object) in [(&one, 8), (&other, 16), (&one, 24)] {
        stack.push_in_segment(segment, Address(object));
    }
    assert_eq!((stack.size(), stack.objects().map(|it| it.0).collect()), (256, vec![8, 24, 16]));
}

#[test]
fn mutators_get_half_the_regions_and_evacuation_the_rest() {
    let heap = heap(MainSpace::Regions, 4 * KIB);
    let (regions, tlab) = (heap.allocation_space().regions().unwrap(), Tlab::default());
    assert_eq!(
        [(); 5].map(|()| regions.new_tlab(&heap, &tlab, KIB)),
        [true, true, true, true, false]
    );
    let copies = [(); 5].map(|()| regions.allocate_for_evacuation(&heap, KIB).is_some());
    assert_eq!(copies, [true, true, true, true, false]);
}

#[test]
fn a_large_object_takes_the_first_run_that_fits_and_its_tails_share_its_fate() {
    let heap = heap(MainSpace::Regions, MIB);
    let regions = heap.allocation_space().regions().unwrap();
    let [hole, _] = [KIB; 2].map(|size| allocate(&heap, size));
    regions.clear(&heap, &regions.regions()[0]);
    let large = allocate(&heap, 2 * KIB + 8);
    assert_eq!(large, hole + 2 * KIB);
    regions.set_from_space(&heap, Evacuate::Sparse, true);
    assert_eq!(regions.type_of(large - 8), RegionType::FromSpace);
    assert_eq!(regions.type_of(large + 2 * KIB), RegionType::UnevacFromSpace);
    assert_eq!(allocate(&heap, 8), hole);
}

#[test]
fn references_are_found_through_the_class() {
    let heap = heap(MainSpace::DlMalloc, MIB);
    let meta = ClassSpec::new(ClassKind::Class, 0, 0);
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
    assert_eq!(shape(with_statics.0), (72, vec![16, 20, 24, 56, 60, 64]));
    assert_eq!(new(ClassKind::Reference(ReferenceKind::Finalizer), 2, 0, 0), (16, vec![12]));
    assert_eq!(new(ClassKind::ClassLoader, 0, 4, 2), (24, vec![12, 16]));
}
