use heapglass_gc::CollectorType;
use heapglass_heap::Android::*;
use heapglass_heap::{Android, Scale};

use super::*;

const M: u64 = 1 << 20;

/// 50 ms, with 4M allocated in each second before and during it.
fn cycle(gc_type: GcType, bytes_allocated: u64) -> Outcome {
    Outcome {
        gc_type,
        bytes_allocated,
        in_zygote_heap: 0,
        freed: 0,
        freed_large: 0,
        duration_ms: 50,
        allocation_rate: 4 * M,
        allocated_during_cycle: 4 * M,
        in_background: false,
    }
}

/// From a 16M footprint, with 512K to 8M free.
fn after(android: Android, target_utilization: f64, cycles: &[Outcome]) -> Targets {
    let options = RuntimeOptions::new(CollectorType::ConcurrentMarkSweep, android, Scale::Device);
    let options =
        RuntimeOptions { target_utilization, min_free: 512 << 10, max_free: 8 << 20, ..options };
    let start = Targets { footprint: 16 * M, ..Targets::initial(&options) };
    cycles.iter().fold(start, |targets, &cycle| targets.after(cycle, &options))
}

fn sizes(android: Android, utilization: f64, cycle: Outcome) -> (u64, u64) {
    let targets = after(android, utilization, &[cycle]);
    (targets.footprint, targets.concurrent_start)
}

#[test]
fn a_full_cycle_sizes_the_heap_by_utilization() {
    let full = |allocated| cycle(GcType::Full, allocated);
    assert_eq!(sizes(Dalvik, 0.75, full(10_000_000)), (13_332_480, 13_201_408));
    assert_eq!(sizes(KitKat, 0.75, full(12 * M)), (16 * M, 16_567_501));
    assert_eq!(sizes(KitKat, 0.75, full(0)).0, M / 2);
    assert_eq!(sizes(KitKat, 0.75, full(31 * M)).0, 32 * M);
    assert_eq!(sizes(Nougat, 0.75, full(12 * M)), (20 * M, 20_761_805));
    assert_eq!(sizes(Nougat, 0.75, Outcome { in_background: true, ..full(12 * M) }).0, 16 * M);
    assert_eq!(
        sizes(UpsideDownCake, 0.5, Outcome { allocated_during_cycle: 200 << 10, ..full(6 * M) }),
        (25_165_824, 24_961_024)
    );
    assert_eq!(
        [M / 4, 20 * M].map(|it| sizes(UpsideDownCake, 0.5, full(it)).0),
        [1_835_008, 46_137_344]
    );
    assert_eq!(
        sizes(UpsideDownCake, 0.5, Outcome { in_background: true, ..full(6 * M) }).0,
        12_582_912
    );
    assert_eq!(sizes(UpsideDownCake, 0.75, full(12 * M)).0, 25_165_821);
}

#[test]
fn a_sticky_cycle_only_shrinks_it_and_in_kitkat_gives_way_when_room_runs_out() {
    let sticky = |allocated| {
        let targets = after(KitKat, 0.75, &[cycle(GcType::Sticky, allocated)]);
        (targets.footprint, targets.next_type)
    };
    assert_eq!(sticky(6 * M), (14 * M, GcType::Sticky));
    assert_eq!(sticky(63 * M / 4), (16 * M, GcType::Partial));
}

#[test]
fn later_it_gives_way_when_it_frees_more_slowly_than_a_full_one() {
    let timed =
        |gc_type, (freed, duration_ms)| Outcome { freed, duration_ms, ..cycle(gc_type, 6 * M) };
    let next = |android, full, young| {
        after(android, 0.5, &[timed(GcType::Full, full), timed(GcType::Sticky, young)]).next_type
    };
    assert_eq!(
        [8, 2].map(|it| next(Nougat, (30 * M, 120), (it * M, 10))),
        [GcType::Sticky, GcType::Partial]
    );
    assert_eq!(
        [4, 3].map(|it| next(UpsideDownCake, (20 * M, 99), (it * M, 9))),
        [GcType::Sticky, GcType::Partial]
    );
}
