//! Real threads.

use std::sync::Arc;

use heapglass_gc::{CollectorType, Monitor, Unobserved};
use heapglass_heap::Scale;
use heapglass_runtime::threaded::{Threaded, block_on};
use heapglass_runtime::*;
use heapglass_scenario::live::{Live, LiveConfig};

use crate::stress;

macro_rules! declare {
    ($name:ident) => {
        #[test]
        fn $name() {
            stress::$name();
        }
    };
}
stress::for_each_stress_test!(declare);

/// The blocked thread waits for the cycle, so a cycle that waited for it would never end.
#[test]
fn a_thread_in_native_code_is_not_waited_for_and_keeps_its_objects() {
    for collector in CollectorType::ALL {
        let options = RuntimeOptions::new(collector, collector.versions()[0], Scale::Toy);
        let driver = Threaded::start(Runtime::new(options, Unobserved).unwrap()).unwrap();
        let stage = Arc::new(Monitor::new("starting"));
        let shared = stage.clone();
        let blocked = driver.spawn_mutator("jni", async move |mutator| {
            let (runtime, element) =
                (&mutator.runtime, mutator.runtime.heap().memory.layout.element(0));
            // Garbage first, so that a sliding collector has a gap to close.
            mutator.allocate(runtime.classes.int_array, 1000, Placement::Anywhere).await.unwrap();
            let before =
                mutator.allocate(runtime.classes.int_array, 1, Placement::Anywhere).await.unwrap();
            mutator.write_word(before, element, 42);
            mutator.roots().set(0, before);
            mutator.block(ThreadState::Native).await;
            shared.update(|stage| *stage = "blocked");
            shared.wait_until(|&stage| stage == "collected").await;
            mutator.become_runnable().await;
            let after = mutator.roots().get(0);
            (
                after != before,
                mutator.read_word(after, element),
                runtime.heap().bytes_allocated() > 0,
            )
        });
        block_on(stage.wait_until(|&stage| stage == "blocked"));
        driver
            .spawn_mutator("main", async |mutator| mutator.explicit_gc(false).await)
            .unwrap()
            .join();
        stage.update(|stage| *stage = "collected");
        assert_eq!(blocked.unwrap().join(), (!collector.collects_zygote(), 42, true));
    }
}

fn live(collector: &str, mutators: usize) -> LiveConfig {
    LiveConfig {
        collector: collector.into(),
        mutators,
        markers: 2,
        heap_mib: 8,
        seed: 7,
        app: None,
    }
}

#[test]
fn live_can_be_sampled_and_ends_with_its_graph_intact() {
    let mut runs =
        CollectorType::ALL.map(|collector| Live::start(&live(collector.name(), 4)).unwrap());
    for run in &mut runs {
        let samples = std::iter::repeat_with(|| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            run.sample()
        });
        let sample = samples.take(5000).find(|sample| !sample.cycles.is_empty()).unwrap();
        assert!(sample.maps[0].live.iter().any(|&cell| cell > 0));
        assert!(sample.cycles[0].scanned_by_marker.iter().sum::<u64>() > 0);
        let summary = run.stop();
        assert_eq!(summary.damage, None);
        assert_eq!(summary.objects_checked, 4 * 17 * 64 * 15);
    }
}

#[test]
fn live_runs_each_app_and_outlives_the_leak() {
    let start =
        |app: &str| Live::start(&LiveConfig { app: Some(app.into()), ..live("cms", 2) }).unwrap();
    for (name, mut run) in heapglass_scenario::apps::App::NAMES.map(|(name, _)| (name, start(name)))
    {
        // A full cycle for an allocation means that the leak has filled the heap.
        let is_done =
            |cycle: &str| name != "leak" || cycle.starts_with("GcCauseForAlloc concurrent");
        let seen = (0..5000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            run.sample().cycles.iter().any(|cycle| is_done(&cycle.log))
        });
        assert!(seen && run.stop().operations > 0, "{name}");
    }
}

#[test]
fn live_names_a_wrong_setting() {
    let error = |config| Live::start(&config).err().unwrap().to_string();
    assert_eq!(error(live("cms", 0)), "mutators must be from 1 to 4, not 0");
    assert!(error(live("g1", 1)).starts_with("There is no collector `g1`"));
}
