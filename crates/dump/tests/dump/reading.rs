use heapglass_dump::report::{Irregular, Tally};
use heapglass_dump::{CollectorType, Dump};

use crate::writer::*;
use crate::{CMS, gzip, load, object, settle};

fn values(dump: &Dump, id: u64) -> Vec<String> {
    let rows = object(dump, id).fields.items.into_iter();
    let shown = rows.map(|it| (it.field, it.value.or(it.object.map(|it| it.id.to_string()))));
    shown.map(|(field, value)| format!("{field}={}", value.unwrap())).collect()
}

#[test]
fn every_version_id_size_and_compression_reads_alike() {
    for (version, id_size) in
        ["1.0.1", "1.0.2", "1.0.3"].into_iter().flat_map(|it| [(it, 4), (it, 8)])
    {
        let high = if id_size == 8 { 0xFEDC_0000_0000_0000 } else { 0xF000_0000 };
        let mut out = Writer::new(id_size);
        out.version = version;
        out.record(0x05, &[0; 12]);
        out.node(high, 0x200, 0x300);
        out.array(0x200, &[0, high]);
        out.string(0x300, "堆 dump");
        out.node(0x400, high, 0);
        out.root(JNI_GLOBAL, high);
        let file = out.finish();
        for file in [gzip(&file, usize::MAX), gzip(&file, 100), file] {
            let dump = Dump::load(&file, CMS).unwrap();
            let it = dump.summary();
            assert_eq!((it.version, it.id_size), (version, id_size as u32));
            assert_eq!(
                [
                    it.classes,
                    it.instances,
                    it.object_arrays,
                    it.primitive_arrays,
                    dump.count_reachable_by_fields()
                ],
                [BOOT_CLASSES, 3, 1, 1, BOOT_CLASSES + 4]
            );
            assert_eq!(
                object(&dump, high).row.retained,
                Tally { objects: 4, bytes: 16 + 24 + 16 + 24 }
            );
            assert_eq!(object(&dump, 0x300).row.text.unwrap(), "堆 dump");
        }
    }
}

#[test]
fn classes_and_their_names_may_come_after_their_instances() {
    let mut out = Writer::empty(4);
    out.node(0x100, 0x200, 0);
    out.node(0x200, 0, 0);
    out.end_segment(0x1C);
    out.boot_classes();
    let dump = load(out);
    assert_eq!(object(&dump, 0x100).row.class, "app.Node");
    assert_eq!(values(&dump, 0x100), ["left=0x200", "right=null"]);
}

#[test]
fn every_kind_of_root_holds_its_object_and_keeps_its_name() {
    let kinds = [
        (0x01, "jni-global"),
        (0x02, "jni-local"),
        (0x03, "local"),
        (0x04, "native-stack"),
        (0x05, "sticky-class"),
        (0x06, "thread-block"),
        (0x07, "monitor"),
        (0x08, "thread-object"),
        (0x89, "interned-string"),
        (0x8A, "finalizing"),
        (0x8B, "debugger"),
        (0x8C, "reference-cleanup"),
        (0x8D, "vm-internal"),
        (0x8E, "jni-monitor"),
        (0xFF, "unknown"),
    ];
    for id_size in [4, 8] {
        let mut out = Writer::new(id_size);
        for tag in kinds.map(|it| it.0).into_iter().chain([0x90]) {
            out.node(0x1000 + u64::from(tag), 0, 0);
            out.root(tag, 0x1000 + u64::from(tag));
        }
        let mut dump = load(out);
        for (tag, name) in kinds {
            assert_eq!(object(&dump, 0x1000 + u64::from(tag)).path.unwrap().roots[0].kind, name);
        }
        assert_eq!(settle(&mut dump), [0x1090].into(), "0x90 says that it is unreachable");
    }
}

#[test]
fn objects_go_to_the_spaces_of_their_heaps() {
    let mut out = Writer::new(4);
    out.enter_heap(b'I');
    out.node(0x100, 0, 0);
    // More than the usual image space holds.
    out.primitives_without_data(0x110, INT, 1 << 20);
    out.enter_heap(b'Z');
    out.end_segment(0x1C);
    out.node(0x200, 0, 0);
    out.enter_heap(b'A');
    out.node(0x300, 0, 0);
    out.primitives(0x400, BYTE, (0..300_000).map(|at| at % 100));
    let file = out.finish();
    for collector in CollectorType::named() {
        let dump = Dump::load(&file, collector).unwrap();
        let large = if collector == CollectorType::Dalvik { "allocation" } else { "large-object" };
        let spaces = [0x100, 0x110, 0x200, 0x300, 0x400].map(|id| object(&dump, id).space.unwrap());
        assert_eq!(spaces, ["image", "image", "zygote", "allocation", large]);
        assert_eq!(dump.summary().heaps["image"], Tally { objects: 2, bytes: (4 << 20) + 32 });
        let elements =
            dump.object(heapglass_dump::ObjectId(0x400), usize::MAX).unwrap().fields.items;
        assert_eq!(elements[299_998].value.as_deref(), Some("98"));
    }
}

#[test]
fn fields_keep_their_values_and_hidden_ones_get_names_of_their_own() {
    let mut out = Writer::new(8);
    let statics = [("COUNT", INT, 0xFFFF_FFFF), ("self", OBJECT, 0x200)];
    let fields = [("b", BYTE), ("d", DOUBLE), ("left", OBJECT), ("c", CHAR), ("l", LONG)];
    out.full_class(0x100, "app/Mixed", [NODE, 0], &statics, &fields);
    let own =
        [(BYTE, 0xFE), (DOUBLE, 1.5f64.to_bits()), (OBJECT, 0), (CHAR, 0x5806), (LONG, 1 << 40)];
    out.instance(0x200, 0x100, &[&own[..], &[(OBJECT, 0x100), (OBJECT, 0)]].concat());
    let dump = load(out);
    assert_eq!(
        values(&dump, 0x200),
        ["b=-2", "d=1.5", "left=null", "c='堆'", "l=1099511627776", "left#2=0x100", "right=null"]
    );
    assert_eq!(values(&dump, 0x100), ["<super>=0x20", "<loader>=null", "self=0x200", "COUNT=-1"]);
    assert_eq!(object(&dump, 0x200).row.class, "app.Mixed");
}

#[test]
fn arts_header_fields_are_the_header_and_not_counted_again() {
    let mut out = Writer::empty(4);
    out.class(
        0x10,
        "java.lang.Object",
        0,
        &[("shadow$_klass_", OBJECT), ("shadow$_monitor_", INT)],
    );
    out.instance(0x100, 0x10, &[(OBJECT, 0x10), (INT, 0)]);
    out.root(JNI_GLOBAL, 0x100);
    let dump = load(out);
    assert_eq!((object(&dump, 0x100).row.bytes, dump.count_reachable_by_fields()), (8, 2));
}

#[test]
fn strings_read_in_each_runtimes_form() {
    let text_of = |fields: &[(&str, u8, u64)], of, elements: &[u8]| {
        let mut out = Writer::empty(4);
        let names: Vec<_> = fields.iter().map(|it| (it.0, it.1)).collect();
        out.class(0x10, "java/lang/String", 0, &names);
        out.instance(0x100, 0x10, &fields.iter().map(|it| (it.1, it.2)).collect::<Vec<_>>());
        out.primitives(0x200, of, elements.iter().map(|&it| it.into()));
        object(&load(out), 0x100).row.text.unwrap()
    };
    let value = ("value", OBJECT, 0x200);
    assert_eq!(text_of(&[value, ("offset", INT, 1), ("count", INT, 2)], CHAR, b"abcd"), "bc");
    assert_eq!(text_of(&[value, ("offset", INT, 3), ("count", INT, 99)], CHAR, b"abcd"), "d");
    assert_eq!(text_of(&[("count", INT, 2), value], BYTE, b"ab"), "ab");
    assert_eq!(text_of(&[value, ("coder", BYTE, 0)], BYTE, b"\xE9"), "é");
    assert_eq!(text_of(&[value, ("coder", BYTE, 1)], BYTE, b"\x06\x58"), "堆");
}

#[test]
fn what_real_dumps_get_wrong_is_counted_and_survived() {
    let mut out = Writer::new(4);
    out.node(0x100, 0xDEAD, 0x200);
    out.node(0x100, 0, 0);
    out.instance(0x200, 0xBAD, &[(LONG, 1)]);
    [0x100, 0x100, 0xDEAD].into_iter().for_each(|id| out.root(JNI_GLOBAL, id));
    let mut dump = load(out);
    let irregular =
        Irregular { roots_without_object: 1, repeated_objects: 1, instances_without_class: 1 };
    assert_eq!((dump.summary().irregular, dump.summary().roots["jni-global"]), (irregular, 1));
    assert_eq!(values(&dump, 0x100), ["left=null", "right=0x200"]);
    assert_eq!(object(&dump, 0x200).row.class, "<class 0xbad>");
    assert!(settle(&mut dump).is_empty());
}

#[test]
fn a_heap_may_be_split_over_several_dump_records() {
    let mut out = Writer::new(4);
    out.version = "1.0.1";
    out.node(0x100, 0x200, 0);
    out.end_segment(0x0C);
    out.record(0x2C, &[]);
    out.node(0x200, 0, 0);
    assert_eq!(values(&load(out), 0x100), ["left=0x200", "right=null"]);
}
