//! The collectors against the dominator tree: two ways to the same set that share no code.

use std::collections::BTreeSet;

use fastrand::Rng;
use heapglass_dump::{CollectorType, Cut, Dump, GcType, ObjectId};

use crate::writer::*;
use crate::{CMS, collect, load, object, present, random, retained, settle};

fn cut_off(id: u64) -> Cut {
    Cut::Object { object: ObjectId(id) }
}

#[test]
fn cutting_an_object_off_frees_exactly_its_retained_set() {
    for collector in CollectorType::named() {
        let heaps: &[u8] = if collector.collects_zygote() {
            b"AAAAAAAAAAAAAZZZZZZI"
        } else {
            b"AAAAAAAAAAAAAAAAAAAI"
        };
        let mut largest = 0;
        for seed in 0..25 {
            let rng = &mut Rng::with_seed(seed);
            let (file, model) = random::dump(rng, 200, heaps);
            let mut dump = Dump::load(&file, collector).unwrap();
            settle(&mut dump);
            let left = present(&dump).split_off(&random::FIRST);
            assert_eq!(left, model.reach(model.starts.clone(), 0), "{collector:?}, seed {seed}");
            // The first is a class.
            let mortal =
                left.into_iter().filter(|id| model.heaps[id] != b'I' && *id > random::FIRST);
            let mut victims: Vec<_> = mortal.collect();
            rng.shuffle(&mut victims);
            for id in victims.into_iter().take(8) {
                let expected = retained(&dump, id);
                if expected.is_empty() {
                    continue;
                }
                let bytes = object(&dump, id).row.retained.bytes;
                dump.cut(cut_off(id)).unwrap();
                largest = largest.max(expected.len());
                if expected.is_disjoint(&model.finalizable) {
                    let (freed, report) = collect(&mut dump, GcType::Full, true);
                    assert_eq!(
                        (freed, report.freed.bytes),
                        (expected, bytes),
                        "{collector:?}, seed {seed}"
                    );
                } else {
                    assert_eq!(settle(&mut dump), expected, "{collector:?}, seed {seed}");
                }
            }
        }
        assert!(largest > 10, "the graphs are too flat to show anything");
    }
}

#[test]
fn an_immune_zygote_keeps_its_garbage_and_all_that_it_reaches() {
    for collector in CollectorType::named().filter(|it| !it.collects_zygote()) {
        for seed in 0..25 {
            let (file, model) =
                random::dump(&mut Rng::with_seed(seed), 200, b"AAAAAAAAAAAAAAAAZZZI");
            let mut dump = Dump::load(&file, collector).unwrap();
            settle(&mut dump);
            let zygote = model.heaps.iter().filter(|it| *it.1 == b'Z').map(|it| *it.0);
            let expected = model.reach(zygote.chain(model.starts.clone()), 0);
            assert_eq!(
                present(&dump).split_off(&random::FIRST),
                expected,
                "{collector:?}, seed {seed}"
            );
        }
    }
}

#[test]
fn no_order_of_cycles_and_cuts_frees_what_is_reachable() {
    for (collector, seed) in
        CollectorType::named().flat_map(|it| (0..25).map(move |seed| (it, seed)))
    {
        let rng = &mut Rng::with_seed(seed);
        let (file, _) = random::dump(rng, 200, b"AAAAAAAAAAAAAAAAZZZI");
        let mut dump = Dump::load(&file, collector).unwrap();
        for _ in 0..8 {
            let holder = ObjectId(random::FIRST + rng.u64(0..200));
            // Many have no such field, or have been freed.
            _ = dump.cut(Cut::Reference { holder, field: "left".into() });
            let reachable: BTreeSet<_> =
                present(&dump).into_iter().filter(|&id| !retained(&dump, id).is_empty()).collect();
            let (freed, _) = collect(&mut dump, rng.choice(GcType::ALL).unwrap(), rng.bool());
            assert!(freed.is_disjoint(&reachable), "{collector:?}, seed {seed}");
        }
    }
}

#[test]
fn each_kind_of_reference_does_its_own_thing() {
    let mut out = Writer::new(4);
    out.array(0x100, &[0x200, 0x300, 0x400, 0x500]);
    out.root(JNI_GLOBAL, 0x100);
    for (id, class) in [(0x200, SOFT), (0x300, WEAK), (0x400, FINALIZER), (0x500, PHANTOM)] {
        out.reference(id, class, id + 1);
        out.node(id + 1, 0, 0);
    }
    let mut dump = Dump::load(&out.finish(), CollectorType::ConcurrentMarkCompact).unwrap();
    let (freed, report) = collect(&mut dump, GcType::Full, false);
    assert_eq!(freed, [0x301, 0x501].into());
    let (cleared, left) = (report.cleared, report.garbage_left.objects);
    assert_eq!(
        [cleared.soft, cleared.weak, cleared.phantom, report.finalized, left],
        [0, 1, 1, 1, 2]
    );
    assert_eq!(collect(&mut dump, GcType::Full, false).0, [0x401].into());
    assert_eq!(collect(&mut dump, GcType::Full, true).0, [0x201].into());
}

#[test]
fn a_referent_is_weak_however_many_fields_stand_beside_it() {
    let mut out = Writer::new(4);
    out.class(0x100, "app.Wide", WEAK, &[("field", OBJECT); 40]);
    out.instance(0x200, 0x100, &[&[(OBJECT, 0x400); 41][..], &[(OBJECT, 0x300)]].concat());
    [0x300, 0x400].into_iter().for_each(|id| out.node(id, 0, 0));
    out.root(JNI_GLOBAL, 0x200);
    assert_eq!(settle(&mut load(out)), [0x300].into());
}

#[test]
fn a_referent_held_from_the_image_never_dangles() {
    let mut out = Writer::new(4);
    out.node(0x200, 0, 0);
    out.node(0x300, 0, 0);
    out.enter_heap(b'I');
    out.reference(0x100, WEAK, 0x300);
    let file = out.finish();
    for collector in CollectorType::named() {
        assert!(settle(&mut Dump::load(&file, collector).unwrap()).contains(&0x200));
    }
}

#[test]
fn a_partial_cycle_finds_the_zygotes_references_by_card_and_spares_its_garbage() {
    let mut out = Writer::new(4);
    out.enter_heap(b'Z');
    out.node(0x100, 0x200, 0);
    out.enter_heap(b'A');
    out.node(0x200, 0, 0);
    out.node(0x300, 0, 0);
    let mut dump = load(out);
    let dirty =
        dump.heat_maps().into_iter().filter(|it| it.dirty_cards.iter().any(|&cell| cell > 0));
    assert_eq!(dirty.map(|it| it.space).collect::<Vec<_>>(), ["zygote"]);
    let (freed, report) = collect(&mut dump, GcType::Partial, false);
    assert_eq!((freed, report.garbage_left_in_zygote.objects), ([0x300].into(), 1));
    let marked = report.after_marking.iter().find(|it| it.space == "allocation").unwrap();
    assert!(marked.mark.iter().any(|&cell| cell > 0));
    assert_eq!(collect(&mut dump, GcType::Full, false).0, [0x100, 0x200].into());
}

#[test]
fn spaces_have_room_for_the_sizes_that_waste_most_and_for_more_than_a_nursery() {
    let mut out = Writer::new(4);
    let sizes = [(2040, 6000), (510, 9000), (12_000, 2000)].map(|(size, count)| vec![size; count]);
    let bytes = (0x1000..).zip(sizes.concat());
    let mut ids: Vec<_> =
        bytes.map(|(id, size)| (out.primitives_without_data(id, BYTE, size), id).1).collect();
    for (id, length) in [(0x200, 140_000), (0x201, 140_000), (0x202, 270_000), (0x203, 70_000)] {
        out.array(id, &vec![0; length]);
        ids.push(id);
    }
    out.array(0x100, &ids);
    out.root(JNI_GLOBAL, 0x100);
    let file = out.finish();
    for collector in CollectorType::named() {
        let mut dump = Dump::load(&file, collector).unwrap();
        (0..3).for_each(|_| assert!(settle(&mut dump).is_empty()));
        dump.cut(Cut::Root { object: ObjectId(0x100) }).unwrap();
        assert_eq!(settle(&mut dump).len(), ids.len() + 1, "{collector:?}");
    }
}

#[test]
fn another_collector_starts_from_the_file_with_or_without_the_cuts() {
    let mut out = Writer::new(4);
    out.node(0x100, 0x200, 0);
    out.node(0x200, 0, 0);
    out.root(JNI_GLOBAL, 0x100);
    let file = out.finish();
    let mut dump = Dump::load(&file, CMS).unwrap();
    dump.cut(cut_off(0x200)).unwrap();
    assert_eq!(collect(&mut dump, GcType::Full, false).1.moved, 0);
    dump.restart(&file, CollectorType::SemiSpace, true).unwrap();
    let (freed, report) = collect(&mut dump, GcType::Full, false);
    assert_eq!((freed, report.moved, report.number), ([0x200].into(), 1, 1));
    dump.restart(&file, CMS, false).unwrap();
    assert!(settle(&mut dump).is_empty());
}

#[test]
fn what_the_cuts_free_is_told_from_what_was_garbage_already() {
    for (collector, seed) in
        CollectorType::named().flat_map(|it| (0..10).map(move |seed| (it, seed)))
    {
        let rng = &mut Rng::with_seed(seed);
        let (file, model) = random::dump(rng, 200, b"AAAAAAAAAAAAAAAAZZZI");
        let mut dump = Dump::load(&file, collector).unwrap();
        let at_first = model.reach(model.starts.clone(), 0);
        for round in 0..6 {
            for _ in 0..round * 4 {
                let holder = ObjectId(random::FIRST + rng.u64(0..200));
                // Many have no such field, or have been freed.
                _ = dump.cut(Cut::Reference { holder, field: "left".into() });
            }
            let (freed, report) = collect(&mut dump, GcType::Full, rng.bool());
            let is_loose = |id: &&u64| retained(&dump, **id).is_empty();
            let left = (&present(&dump) & &at_first).iter().filter(is_loose).count();
            assert_eq!(
                [report.freed_by_cuts.objects, report.cut_garbage_left.objects],
                [(&freed & &at_first).len() as u32, left as u32],
                "{collector:?}, seed {seed}"
            );
        }
    }
}

#[test]
fn what_a_finalizer_reaches_is_freed_by_the_cuts_one_cycle_later() {
    let mut out = Writer::new(4);
    out.array(0x100, &[0x200, 0x600, 0x601]);
    out.root(JNI_GLOBAL, 0x100);
    out.node(0x200, 0x300, 0);
    out.node(0x300, 0x400, 0);
    out.reference(0x600, FINALIZER, 0x300);
    // These two were garbage before the cut, and the first has a finalizer too.
    out.reference(0x601, FINALIZER, 0x500);
    [0x400, 0x500, 0x501].into_iter().for_each(|id| out.node(id, 0, 0));
    let file = out.finish();
    let mut dump = Dump::load(&file, CMS).unwrap();
    dump.cut(cut_off(0x200)).unwrap();
    for collector in CollectorType::named() {
        dump.restart(&file, collector, true).unwrap();
        let cycles = [(); 2].map(|()| {
            let it = collect(&mut dump, GcType::Full, false).1;
            [it.freed, it.freed_by_cuts, it.cut_garbage_left_for_finalizers].map(|it| it.objects)
        });
        assert_eq!(cycles, [[2, 1, 2], [3, 2, 0]], "{collector:?}");
    }
}
