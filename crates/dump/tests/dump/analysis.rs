use std::collections::BTreeMap;

use fastrand::Rng;
use heapglass_dump::{Dump, HeapId, ObjectId};

use crate::writer::*;
use crate::{CMS, load, object, random, retained};

#[test]
fn retained_sets_and_paths_match_their_definitions_on_random_graphs() {
    for seed in 0..150 {
        let (file, model) = random::dump(&mut Rng::with_seed(seed), 60, b"AAAAAAAAAAAAAAAAZZZI");
        let dump = Dump::load(&file, CMS).unwrap();
        let (mut depths, mut level) = (BTreeMap::new(), model.starts.clone());
        for depth in 0..60 {
            level.retain(|&id| {
                id != 0 && !depths.contains_key(&id) && depths.insert(id, depth).is_none()
            });
            level = level.iter().flat_map(|id| model.strong[id].clone()).collect();
        }
        for &id in model.strong.keys() {
            let (set, report) = (retained(&dump, id), object(&dump, id));
            assert_eq!(set, model.retained(id), "seed {seed}, {id:#x}");
            let bytes = set.iter().map(|&it| dump.object(ObjectId(it), 0).unwrap().row.bytes).sum();
            assert_eq!(
                (report.row.retained.bytes, report.row.retained.objects),
                (bytes, set.len() as u32)
            );
            let sets = model.strong.keys().map(|&it| (retained(&dump, it), it));
            let above = sets.filter(|(set, it)| *it != id && set.contains(&id));
            let nearest = above.min_by_key(|(set, _)| set.len());
            assert_eq!(report.dominator.map(|it| it.id.0), nearest.map(|it| it.1), "seed {seed}");
            let strong_path = report.path.filter(|_| report.state == "reachable");
            assert_eq!(strong_path.map(|it| it.length), depths.get(&id).copied(), "seed {seed}");
        }
    }
}

/// Each shape would overflow the stack of a recursive search, or take a quadratic one for ever.
#[test]
fn a_doubly_linked_million_that_ends_in_shared_objects_is_analysed() {
    let (first, length, shared) = (0x1000, 1_000_000, 200_000);
    let (mut out, end) = (Writer::new(4), first + length);
    (first..end).for_each(|id| out.node(id, id + 1, id - 1));
    let leaves: Vec<_> = (end + 2..end + 2 + shared).collect();
    leaves.iter().for_each(|&id| out.node(id, 0, 0));
    out.array(end, &leaves);
    out.array(end + 1, &leaves);
    [first, end + 1].into_iter().for_each(|id| out.root(JNI_GLOBAL, id));
    let dump = load(out);
    assert_eq!(object(&dump, first).row.retained.objects, 1_000_001);
    let path = object(&dump, end).path.unwrap();
    assert_eq!((path.length, path.steps.len(), path.steps[100].number), (1_000_000, 200, 999_901));
    assert!(object(&dump, leaves[0]).dominator.is_none());
}

fn small_app() -> Dump {
    let mut out = Writer::new(4);
    out.class(0x500, "java.lang.Thread", OBJECT_CLASS, &[("name", OBJECT)]);
    out.instance(0x510, 0x500, &[(OBJECT, 0x520)]);
    out.string(0x520, "main");
    out.root(THREAD_OBJECT, 0x510);
    out.enter_heap(b'Z');
    out.array(0x100, &[0, 0x200, 0x400]);
    out.enter_heap(b'A');
    out.node(0x200, 0x210, 0);
    out.node(0x210, 0x220, 0);
    out.node(0x220, 0, 0);
    out.node(0x300, 0x220, 0);
    out.reference(0x400, WEAK, 0x410);
    out.node(0x410, 0x220, 0);
    out.root(JAVA_FRAME, 0x100);
    load(out)
}

#[test]
fn a_path_names_its_thread_and_fields_and_is_weak_only_if_it_must_be() {
    let dump = small_app();
    let steps = |id| {
        let steps = object(&dump, id).path.unwrap().steps.into_iter();
        steps.map(|it| format!("{} {}", it.edge.field, it.edge.strength)).collect::<Vec<_>>()
    };
    assert_eq!(steps(0x220), ["[1] strong", "left strong", "left strong"]);
    assert_eq!(steps(0x410), ["[2] strong", "referent weak"]);
    assert_eq!(object(&dump, 0x220).path.unwrap().roots[0].thread.as_deref(), Some("main"));
    let states = [0x220, 0x410, 0x300].map(|id| object(&dump, id).state);
    assert_eq!(states, ["reachable", "weakly_reachable", "unreachable"]);
    let referrers = object(&dump, 0x220).referrers.items;
    assert_eq!(
        referrers.iter().map(|it| it.object.id.0).collect::<Vec<_>>(),
        [0x210, 0x300, 0x410]
    );
}

#[test]
fn lists_rank_by_what_is_retained_and_count_nothing_twice() {
    let dump = small_app();
    let histogram = dump.histogram(None, 100).items;
    let nodes = histogram.iter().find(|it| it.class == "app.Node").unwrap();
    assert_eq!((nodes.objects, nodes.bytes, nodes.retained_bytes), (5, 80, Some(48)));
    assert_eq!(dump.histogram(Some(HeapId::Zygote), 100).total, 1);

    let search =
        |query| dump.search(query, None, 100).items.iter().map(|it| it.id.0).collect::<Vec<_>>();
    assert_eq!(search("NODE"), [NODE, 0x200, 0x210, 0x220, 0x300, 0x410]);
    assert_eq!(search("java/lang/Object"), [OBJECT_CLASS], "an exact name finds nothing else");
    assert_eq!(
        [search("0x210"), search(" 528 "), search("0x1")],
        [vec![0x210], vec![0x210], vec![]]
    );
    let is_top = |heap, id| dump.retainers(heap, 100).items.iter().any(|it| it.id.0 == id);
    assert!(is_top(None, 0x100) && !is_top(None, 0x200) && is_top(Some(HeapId::App), 0x200));
}
