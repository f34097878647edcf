//! The forwarding race, with its two halves interleaved by hand.

use std::sync::Arc;

use heapglass_heap::*;

use super::*;
use crate::*;

/// Copying talks to no other thread.
struct Alone;

impl World for Alone {
    fn mutators(&self) -> Vec<Arc<ThreadLocals>> {
        Vec::new()
    }
    fn suspend_all(&self) -> Task<'_> {
        unreachable!()
    }
    fn resume_all(&self) {
        unreachable!()
    }
    fn run_checkpoint(&self, _: Job<Checkpoint>) -> Task<'_> {
        unreachable!()
    }
    fn flip_thread_roots(&self, _: Job<Checkpoint>) -> Task<'_> {
        unreachable!()
    }
    fn run_markers(&self, _: Job<usize>) -> Task<'_> {
        unreachable!()
    }
    fn now(&self) -> u64 {
        0
    }
}

/// A flipped heap of two regions, with objects of these sizes in the first.
fn flipped<const N: usize>(sizes: [u32; N]) -> (Arc<ConcurrentCopying<Unobserved>>, [Address; N]) {
    let heap = Heap::new(HeapConfig::new(Android::Nougat, MainSpace::Regions, KIB)).unwrap();
    let define = |kind, bytes| {
        let (spec, at) = (ClassSpec::new(kind, 0, bytes), heap.allocate_in_image(56).unwrap());
        spec.write(&heap.memory, at, Class(at))
    };
    let objects = sizes.map(|size| {
        let object = heap.allocation_space().allocate(&heap, size).unwrap().address;
        heap.memory.initialize(object, define(ClassKind::Instance, size - 8), 0);
        object
    });
    let (object, int_array) =
        (define(ClassKind::Instance, 0), define(ClassKind::PrimitiveArray, 4));
    let options = GcOptions {
        markers: 1,
        verify_heap: true,
        verify_young_cycles: true,
        read_barrier: ReadBarrier::Baker,
        conservative_stacks: false,
        global_roots: 0,
    };
    let gc = Gc::new(heap, Unobserved, Arc::new(Alone), Fillers { object, int_array }, options);
    let collector = ConcurrentCopying::new(&Arc::new(gc.unwrap()), false);
    collector.regions().set_from_space(&collector.gc.heap, space::Evacuate::All, true);
    (collector, objects)
}

/// Returns the winner's copy and the loser's.
fn race(collector: &ConcurrentCopying<Unobserved>, from: Address) -> (Address, Address) {
    let (winner, loser) = (collector.prepare(from), collector.prepare(from));
    let (wasted, mut pushed) = (loser.copy.begin, Vec::new());
    let copy = collector.publish(winner, |grey| pushed.push(grey));
    assert_eq!(collector.publish(loser, |grey| pushed.push(grey)), copy);
    assert_eq!(pushed, [copy]);
    (copy, wasted)
}

#[test]
fn the_copy_is_grey_and_keeps_its_hash() {
    let (collector, [from]) = flipped([24]);
    let memory = &collector.gc.heap.memory;
    memory.set_lock_word(from, LockWord(0x8000_0042));
    let copy = collector.copy(from, |_| {});
    assert_eq!(memory.lock_word(copy), LockWord(0x9000_0042));
    assert_eq!(memory.forwarding_address(from), Some(copy));
}

#[test]
fn the_loser_leaves_a_filler_of_the_same_size() {
    let (collector, [node, empty]) = flipped([24, 8]);
    let (memory, fillers) = (&collector.gc.heap.memory, collector.gc.fillers);
    let [wide, narrow] = [node, empty].map(|from| race(&collector, from).1);
    assert_eq!((memory.class_of(wide), memory.size_of(wide)), (fillers.int_array, 24));
    assert_eq!((memory.class_of(narrow), memory.size_of(narrow)), (fillers.object, 8));
    let filled = collector.regions().finish_evacuation(&collector.gc.heap);
    assert_eq!((filled[0].objects, filled[0].charged), (4, 64));
}

#[test]
fn without_a_region_a_copy_goes_to_a_skipped_block_and_then_to_the_non_moving_space() {
    let (collector, [half, small, rest]) = flipped([512, 200, 312]);
    let heap = &collector.gc.heap;
    let (_, skipped) = race(&collector, half);
    assert_eq!(collector.copy(small, |_| {}), skipped);
    assert_eq!(heap.memory.size_of(skipped + 200), 312);

    let takes_the_rest = collector.prepare(rest);
    assert_eq!(takes_the_rest.copy.begin, skipped + 200);
    let (copy, wasted) = race(&collector, rest);
    assert_eq!(heap.space_of(copy).name, SpaceName::NonMoving);
    let marks = heap.mark_bitmap(heap.non_moving_space());
    assert_eq!((marks.test(copy), marks.test(wasted)), (true, false));
    assert_eq!(collector.evacuation.lock().in_non_moving_space, Tally { objects: 1, bytes: 320 });
}

#[cfg(loom)]
mod loom_models {
    use super::*;

    /// Each thread reads the copy that it is given at once, as a read barrier's caller does.
    #[test]
    fn racing_copiers_agree_on_one_whole_grey_copy_and_push_it_once() {
        loom::model(|| {
            let (collector, [from]) = flipped([16]);
            let memory = &collector.gc.heap.memory;
            let class = memory.class_of(from);
            memory.set_word(from + 8, 42);
            memory.set_lock_word(from, LockWord(0x8000_0007));

            let copier = || {
                let collector = collector.clone();
                move || {
                    let (memory, mut pushes) = (&collector.gc.heap.memory, 0);
                    let copy = collector.copy(from, |_| pushes += 1);
                    assert_eq!((memory.class_of(copy), memory.word(copy + 8)), (class, 42));
                    assert_eq!(memory.lock_word(copy), LockWord(0x9000_0007));
                    (copy, pushes)
                }
            };
            let other = loom::thread::spawn(copier());
            let ((mine, my_pushes), (theirs, their_pushes)) = (copier()(), other.join().unwrap());
            assert_eq!((mine, my_pushes + their_pushes), (theirs, 1));
            assert_eq!(memory.forwarding_address(from), Some(mine));

            // The loser's block is a filler, so the region can still be walked.
            let filled = collector.regions().finish_evacuation(&collector.gc.heap);
            let classes: Vec<_> =
                memory.walk(filled[0].used).map(|it| memory.class_of(it)).collect();
            assert_eq!(classes.len(), 2);
            assert!(classes.contains(&class) && classes.contains(&collector.gc.fillers.int_array));
        });
    }
}
