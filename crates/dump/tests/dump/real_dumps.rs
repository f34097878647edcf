//! Other projects' public dumps, from a folder `shared/hprof` beside the checkout.

use std::path::{Path, PathBuf};

use heapglass_dump::{CollectorType, Cut, Dump, GcType, ObjectId};

use crate::{CMS, object, retained, settle};

fn read(name: &str) -> Vec<u8> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let shared = std::env::var_os("HEAPGLASS_SHARED").map_or_else(beside, PathBuf::from);
    std::fs::read(shared.join("hprof").join(name)).unwrap()
}

fn counts(dump: &Dump) -> [u32; 4] {
    let it = dump.summary();
    [it.classes, it.instances, it.object_arrays, it.primitive_arrays]
}

#[test]
#[ignore = "it reads ../shared, and `cargo xtask test` runs it where that is"]
fn leakcanarys_service_is_held_by_its_binder_and_goes_when_that_lets_go() {
    const SERVICE: u64 = 0xB0FA_7CB0;
    let file = read("leak_service_binder.hprof");
    let mut dump = Dump::load(&file, CMS).unwrap();
    assert_eq!(counts(&dump), [3645, 25183, 1980, 13610]);
    let summary = dump.summary();
    assert_eq!((dump.count_reachable_by_fields(), summary.objects), (44071, 44418));
    assert_eq!(summary.heaps.into_keys().collect::<Vec<_>>(), ["app", "zygote"]);
    let path = object(&dump, SERVICE).path.unwrap();
    assert_eq!((path.roots[0].kind, path.length), ("jni-global", 1));
    assert_eq!(path.start.class, "com.example.leakcanary.LeakyService$MyBinder");
    assert_eq!(path.steps[0].edge.field, "service");

    dump.cut(Cut::Reference { holder: path.start.id, field: "service".into() }).unwrap();
    let report = dump.collect(GcType::Full, false, 0);
    assert_eq!((report.freed.objects, report.freed_by_cuts.objects), (357, 10));
    // The eleventh has a finalizer.
    assert_eq!(report.cut_garbage_left_for_finalizers.objects, 1);
    assert_eq!(dump.collect(GcType::Full, false, 0).freed_by_cuts.objects, 1);

    for collector in CollectorType::named() {
        let mut dump = Dump::load(&file, collector).unwrap();
        settle(&mut dump);
        let expected = retained(&dump, SERVICE);
        assert!(expected.len() > 1);
        dump.cut(Cut::Object { object: ObjectId(SERVICE) }).unwrap();
        assert_eq!(settle(&mut dump), expected, "{collector:?}");
    }
}

#[test]
#[ignore = "it reads ../shared, and `cargo xtask test` runs it where that is"]
fn the_jdk_dump_has_the_dominators_that_eclipse_mat_finds() {
    const OBJECT: u64 = 0x17C1_E4F0;
    let file = read("sun_jdk5_64bit.hprof");
    for collector in CollectorType::named() {
        let mut dump = Dump::load(&file, collector).unwrap();
        assert_eq!(counts(&dump), [411, 1036, 454, 1963]);
        let report = object(&dump, OBJECT);
        assert_eq!((report.row.retained.objects, report.dominates.total), (13, 8));
        settle(&mut dump);
        let expected = retained(&dump, OBJECT);
        dump.cut(Cut::Object { object: ObjectId(OBJECT) }).unwrap();
        assert_eq!(settle(&mut dump), expected, "{collector:?}");
    }
}
