use std::io::{self, Read};

use heapglass_dump::{CollectorType, Cut, Dump, ObjectId, Source};

use crate::writer::*;
use crate::{CMS, gzip, object};

#[track_caller]
fn assert_refused(source: &dyn Source, cause: &str) {
    let problem = Dump::load(source, CMS).err().expect("it loads");
    assert!(problem.en.contains(cause), "{}", problem.en);
    assert!(problem.zh.ends_with('。'), "{}", problem.zh);
}

fn with(write: impl FnOnce(&mut Writer)) -> Vec<u8> {
    let mut out = Writer::new(4);
    write(&mut out);
    out.finish()
}

#[test]
fn a_foreign_file_is_named_for_what_it_is() {
    for (file, cause) in [
        (&b""[..], "empty"),
        (b"PK\x03\x04....", "zip archive"),
        (b"12-22 10:00:00.000 I art: Explicit GC freed\n", "text"),
        (b"{\"snapshot\":{}}", "V8"),
        (b"\x7FELF\x02\x01\x01\0", "not an hprof"),
        (b"JAVA PROFILE 1.0.4\0\0\0\0\x04", "\"JAVA PROFILE 1.0.4\""),
        (b"JAVA PROFILE 1.0.1, created Mon\n", "Only binary"),
        (b"JAVA PROFILE 1.0.2\0\0\0\0\x02........", "2 bytes"),
    ] {
        assert_refused(&file.to_vec(), cause);
    }
    assert_refused(&gzip(b"some text", 100), "text");
    assert_refused(&Writer::empty(4).finish(), "no objects");
}

#[test]
fn a_file_that_ends_anywhere_early_is_cut_off() {
    for version in ["1.0.1", "1.0.3"] {
        let file = with(|out| {
            out.version = version;
            out.string(0x100, "text");
        });
        for file in [gzip(&file, usize::MAX), file] {
            (2..file.len()).for_each(|length| assert_refused(&file[..length].to_vec(), "cut off"));
        }
    }
}

#[test]
fn damage_is_named() {
    let node_of = |length| [(BYTE, 0x21), (OBJECT, 0x100), (INT, 0), (OBJECT, NODE), (INT, length)];
    assert_refused(&with(|out| out.put(&[(BYTE, 0x77)])), "tag 0x77");
    assert_refused(&with(|out| out.put(&node_of(0xFFFF_FFFF))), "longer than the record");
    assert_refused(&with(|out| out.put(&node_of(0))), "0x100 is too short");
    assert_refused(
        &with(|out| out.primitives_without_data(0x100, 3, 1)),
        "3 is not a possible type",
    );
    let own_parent = with(|out| {
        out.class(0x100, "Loop", 0x100, &[]);
        out.instance(0x200, 0x100, &[]);
    });
    assert_refused(&own_parent, "no end");
    let two_snapshots = with(|out| {
        out.end_segment(0x0C);
        out.boot_classes();
    });
    assert_refused(&two_snapshots, "several snapshots");
    let mut zipped = gzip(&with(|_| {}), usize::MAX);
    let checksum = zipped.len() - 8;
    zipped[checksum] ^= 1;
    assert_refused(&zipped, "gzip data is damaged");
}

#[test]
fn a_length_cannot_ask_for_more_than_the_heap_holds() {
    assert_refused(&with(|out| out.primitives_without_data(0x100, LONG, 0xFFFF_FFFF)), "too large");
    let many = with(|out| (0x100..0x1100).for_each(|id| out.node(id, 0, 0)));
    assert!(Dump::load_at_most(60_000, &many, CMS).is_err_and(|it| it.en.contains("too large")));
    assert!(Dump::load_at_most(70_000, &many, CMS).is_ok());
}

#[test]
fn an_oversized_file_is_refused_by_its_size() {
    struct Huge(Vec<u8>);
    impl Source for Huge {
        fn open(&self) -> io::Result<Box<dyn Read + '_>> {
            self.0.open()
        }
        fn size(&self) -> u64 {
            5 << 30
        }
    }
    assert_refused(&Huge(with(|_| {})), "2 GiB");
}

#[test]
fn a_refused_cut_or_restart_changes_nothing() {
    let file = with(|out| {
        out.node(0x100, 0x200, 0);
        out.array(0x200, &[0x100]);
        out.root(JNI_GLOBAL, 0x100);
    });
    let mut dump = Dump::load(&file, CMS).unwrap();
    let field = |id, field: &str| Cut::Reference { holder: ObjectId(id), field: field.into() };
    for (cut, cause) in [
        (field(0x999, "left"), "no object 0x999"),
        (field(0x100, "right"), "null already"),
        (field(0x100, "middle"), "no reference `middle`"),
        (field(0x200, "[1]"), "no reference `[1]`"),
        (Cut::Root { object: ObjectId(0x200) }, "No root"),
        (Cut::Object { object: ObjectId(NODE) }, "reachable instances"),
    ] {
        let problem = dump.cut(cut).unwrap_err().en;
        assert!(problem.contains(cause), "{problem}");
    }
    let other = with(|out| out.node(0x100, 0, 0));
    let problem = dump.restart(&other, CollectorType::SemiSpace, true).unwrap_err();
    assert!(problem.en.contains("changed"));
    assert_eq!((dump.collector(), dump.summary().cuts), (CMS, Vec::new()));
    assert_eq!(object(&dump, 0x100).row.retained.objects, 2);
}
