mod analysis;
mod collecting;
mod fuzz;
mod random;
mod reading;
mod real_dumps;
mod refusals;
mod writer;

use std::collections::BTreeSet;

use heapglass_dump::report::{CycleReport, ObjectReport};
use heapglass_dump::{CollectorType, Dump, GcType, ObjectId};

const CMS: CollectorType = CollectorType::ConcurrentMarkSweep;

fn load(writer: writer::Writer) -> Dump {
    Dump::load(&writer.finish(), CMS).unwrap()
}

fn object(dump: &Dump, id: u64) -> ObjectReport {
    dump.object(ObjectId(id), 100).unwrap()
}

fn present(dump: &Dump) -> BTreeSet<u64> {
    dump.present_ids().map(|id| id.0).collect()
}

fn retained(dump: &Dump, id: u64) -> BTreeSet<u64> {
    dump.retained_set(ObjectId(id)).unwrap().iter().map(|id| id.0).collect()
}

/// One cycle, after which the heap must agree with the graph. Returns what it freed.
fn collect(dump: &mut Dump, gc_type: GcType, clear_soft: bool) -> (BTreeSet<u64>, CycleReport) {
    let before = present(dump);
    let report = dump.collect(gc_type, clear_soft, 10);
    assert_eq!(dump.first_disagreement(), None, "{} {gc_type:?}", report.collector);
    let freed = &before - &present(dump);
    assert_eq!(freed.len() as u32, report.freed.objects);
    (freed, report)
}

/// Full cycles that clear soft references, until no finalizer is left to run.
fn settle(dump: &mut Dump) -> BTreeSet<u64> {
    let mut all = BTreeSet::new();
    loop {
        let (freed, report) = collect(dump, GcType::Full, true);
        all.extend(freed);
        if report.finalized == 0 {
            return all;
        }
    }
}

/// A member for each piece, as HotSpot writes it.
fn gzip(bytes: &[u8], piece: usize) -> Vec<u8> {
    let member = |piece: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut encoder, piece).unwrap();
        encoder.finish().unwrap()
    };
    bytes.chunks(piece).flat_map(member).collect()
}
