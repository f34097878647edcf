//! The daemons: on the modelled clock, and on real threads.

use std::sync::Arc;

use heapglass_gc::{CollectorType, Monitor, Unobserved};
use heapglass_heap::{Android, Scale};
use heapglass_runtime::threaded::{Threaded, block_on};
use heapglass_runtime::*;
use serde_json::json;

use crate::*;

#[test]
fn the_trimmer_waits_as_long_as_that_versions() {
    let released = |setup: &str, then: &str| {
        let state = passing(&format!(
            "collector {setup}; new Junk : Object[10000]; new Kept; drop Junk; {then}"
        ));
        let trims = state["decisions"].as_array().unwrap().iter().filter(|it| it["kind"] == "trim");
        trims.map(|it| it["released"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(released("cms; android 7", "gc; sleep 4s"), [0; 0]);
    assert_eq!(released("cms; android 7", "gc; sleep 4s; gc; sleep 1s"), [10 * 4096]);
    assert_eq!(released("dalvik", "gc partial; sleep 4s; gc partial; sleep 4s"), [0; 0]);
    assert_eq!(released("dalvik", "gc partial; sleep 5s"), [9 * 4096]);
    assert_eq!(
        [released("cms", "gc; sleep 9s"), released("cms", "background; gc; sleep 1ms")],
        [vec![], vec![9 * 4096]]
    );
}

#[test]
fn the_watchdog_allows_a_finalizer_ten_seconds() {
    let error = |time| {
        json(&format!(
            "class Slow; new F : Slow finalizable {{; sleep {time}; }}; drop F; gc; sleep 1s"
        ))["error"]["message"]
            .clone()
    };
    assert_eq!(error("9s"), Value::Null);
    assert_eq!(
        error("10s"),
        "The watchdog kills the process: java.util.concurrent.TimeoutException: Slow.finalize() timed out after 10 seconds"
    );
}

#[test]
fn resurrection_works_under_every_collector() {
    for setup in SETUPS.clone() {
        assert_eq!(
            passing(&format!("{setup}; {}", source("resurrection.heap")))["finalized"],
            json!(["Phoenix"]),
            "{setup}"
        );
    }
}

#[test]
fn system_weaks_follow_their_objects_and_go_with_them() {
    let program = "new Gap : byte[3000]; new Kept Dead : String[3]; intern Kept; intern Dead; root jni-weak k = Kept; root jni-weak d = Dead; \
                   hash Kept; lock Kept; hash Dead; lock Dead; unlock Dead; drop Gap Dead; gc; gc; expect cleared d";
    for setup in SETUPS.clone() {
        let expected = json!({"jni_weak_globals": ["Kept"], "interned_strings": ["Kept"], "monitors": ["Kept"]});
        assert_eq!(passing(&format!("{setup}; {program}"))["system_weaks"], expected, "{setup}");
    }
}

/// Makes a finalizable `int[]` that holds 42, lets go of it, and collects.
fn drop_a_finalizable_object(driver: &Threaded<Unobserved>) {
    let program = async |mutator: &Mutator<Unobserved>| {
        let object = mutator
            .allocate(mutator.runtime.classes.int_array, 1, Placement::Anywhere)
            .await
            .unwrap();
        mutator.write_word(object, mutator.runtime.heap().memory.layout.element(0), 42);
        mutator.register_finalizer(object).await.unwrap();
        mutator.explicit_gc(false).await;
    };
    driver.spawn_mutator("main", program).unwrap().join();
}

#[test]
fn on_threads_the_finalizer_daemon_gets_the_object_whole() {
    for collector in CollectorType::named() {
        let runtime = Runtime::new(
            RuntimeOptions::new(collector, collector.versions()[0], Scale::Toy),
            Unobserved,
        )
        .unwrap();
        let (sender, finalized) = std::sync::mpsc::channel();
        let finalize = move |daemon: &Mutator<Unobserved>, object| {
            let value = daemon.read_word(object, daemon.runtime.heap().memory.layout.element(0));
            sender.send((std::thread::current().name().map(String::from), value)).unwrap();
        };
        let driver = Threaded::with_finalizer(runtime, finalize).unwrap();
        drop_a_finalizable_object(&driver);
        block_on(driver.runtime.wait_for_finalizers());
        assert_eq!(
            Vec::from_iter(finalized.try_iter()),
            [(Some("FinalizerDaemon".into()), 42)],
            "{collector:?}"
        );
    }
}

#[test]
fn on_threads_the_watchdog_and_the_trimmer_act_by_themselves() {
    let options =
        RuntimeOptions::new(CollectorType::ConcurrentMarkSweep, Android::KitKat, Scale::Toy);
    let runtime =
        Runtime::new(RuntimeOptions { finalizer_timeout: 1_000_000, ..options }, Unobserved)
            .unwrap();
    let released = Arc::new(Monitor::new(false));
    let gate = released.clone();
    let driver = Threaded::with_finalizer(runtime.clone(), move |_, _| {
        block_on(gate.wait_until(|&open| open))
    })
    .unwrap();
    runtime.update_process_state(true);
    drop_a_finalizable_object(&driver);

    // The finalizer cannot end, so only the watchdog can end this wait.
    block_on(runtime.wait_for_finalizers());
    released.update(|open| *open = true);
    let has = |wanted: fn(&Decision) -> bool| {
        runtime.journal().decisions.iter().any(|entry| wanted(&entry.decision))
    };
    assert!(has(|it| matches!(it, Decision::FinalizerTimeout { .. })));
    let trimmed = (0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        has(|it| matches!(it, Decision::Trim { .. }))
    });
    assert!(trimmed);
}
