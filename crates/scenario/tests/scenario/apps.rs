//! The workloads, and comparing collectors on them.

use heapglass_gc::{CollectorType, Unobserved};
use heapglass_heap::Scale;
use heapglass_language::apps::App;
use heapglass_live::AppThread;
use heapglass_present::compare::{Row, compare};
use heapglass_runtime::threaded::Threaded;
use heapglass_runtime::{Runtime, RuntimeOptions};

use crate::*;

const ROUNDS: u32 = 400;

#[test]
fn each_app_ends_with_the_same_graph_on_threads_as_stepped() {
    for (name, app) in App::NAMES {
        // From what each app keeps. Start-up's depends on the seed.
        let expected = match app {
            App::Scrolling => 1 + 12 * 2 + 1,
            App::Bitmaps => 1 + 4 * 3 + 1,
            App::Leak => 1 + ROUNDS as usize * 3 + 1,
            App::SoftCache => 1 + 64,
            App::StartUp => 0,
        };
        let frame = last_frame(&format!(
            "collector cc; workload {name} {ROUNDS}; gc full clear-soft; finalize; gc; gc"
        ));
        let stepped = frame.omitted_objects
            + frame
                .objects
                .iter()
                .filter(|it| {
                    it.state == "live" && !it.is_class && !it.label.ends_with(".finalizer")
                })
                .count();
        assert!(stepped == expected || app == App::StartUp, "{name}: {stepped}");

        for collector in CollectorType::named() {
            let options = RuntimeOptions::new(collector, collector.versions()[0], Scale::Toy);
            let runtime = Runtime::new(
                RuntimeOptions { is_zygote: app == App::StartUp, ..options },
                Unobserved,
            )
            .unwrap();
            let (node, driver) =
                (AppThread::define_node(&runtime), Threaded::start(runtime).unwrap());
            let thread = driver.spawn_mutator("main", async move |mutator| {
                let mut thread = AppThread::new(mutator, node);
                thread.run(app, 0, ROUNDS, async |_| true).await.unwrap();
                mutator.explicit_gc(true).await;
                thread.count_reachable()
            });
            assert_eq!(thread.unwrap().join(), stepped, "{name} under {collector:?}");
        }
    }
}

#[test]
fn the_seed_picks_the_sizes_and_the_leak_ends_in_an_oom() {
    let size = |seed| {
        serde_json::to_value(State::of(
            "workload scrolling 5",
            &RunOptions { seed, ..RunOptions::default() },
        ))
        .unwrap()["objects"]["Builder"]["size"]
            .clone()
    };
    assert!(size(1) == size(1) && size(1) != size(2));
    passing("flags -Xmx2m; workload leak; expect oom");
    passing("flags -Xmx512k; workload soft-cache");
    passing("flags -Xmx4m; workload bitmaps 300");
}

#[test]
fn a_comparison_measures_what_tells_collectors_apart() {
    let source = lines(
        "android 7; new Old Doomed; gc full; gc full; drop Doomed; new Kid; gc sticky; expect live Doomed",
    );
    let rows = compare(&source, &Vec::from_iter(CollectorType::named()), 0).unwrap();
    let column = |value: fn(&Row) -> u64| rows.iter().map(value).collect::<Vec<_>>();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|it| it.android)),
        ["4.4", "7", "7", "7", "7", "7", "7", "14", "14"]
    );
    assert_eq!(column(|it| it.pauses as u64), [6, 3, 3, 3, 3, 3, 6, 6, 6]);
    assert_eq!(column(|it| it.bytes_copied / 24), [0, 0, 0, 6, 5, 1, 4, 5, 1]);
    assert_eq!(column(|it| it.floating_garbage / 24), [0, 1, 1, 0, 1, 0, 0, 1, 0]);
    assert_eq!(column(|it| it.error.is_none().into()), column(|it| it.floating_garbage / 24));
    assert!(
        rows.iter().all(|it| it.cycles == 3 && it.peak_footprint > 0 && it.objects_scanned >= 4)
    );
    assert_eq!(
        compare("new A\nA.lefft = A", &Vec::from_iter(CollectorType::named()), 0)
            .unwrap_err()
            .span
            .line,
        2
    );
}
