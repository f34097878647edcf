//! Real threads.

use std::sync::Arc;

use heapglass_gc::{CollectorType, Monitor, Unobserved};
use heapglass_heap::Scale;
use heapglass_live::{Inspection, Live, LiveConfig, LiveSample};
use heapglass_runtime::threaded::{Threaded, block_on};
use heapglass_runtime::*;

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
    for collector in CollectorType::named() {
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
        android: None,
        flags: String::new(),
        mutators,
        markers: 2,
        heap_mib: 8,
        seed: 7,
        app: None,
    }
}

#[test]
fn live_can_be_sampled_and_ends_with_its_graph_intact() {
    let mut runs = Vec::from_iter(
        CollectorType::named().map(|collector| Live::start(&live(collector.name(), 4)).unwrap()),
    );
    for run in &mut runs {
        let samples = std::iter::repeat_with(|| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            run.sample()
        });
        let sample = samples.take(5000).find(|sample| !sample.cycles.is_empty()).unwrap();
        let main = sample.maps.iter().filter(|map| map.space == "allocation");
        assert!(main.flat_map(|map| &map.live).any(|&cell| cell > 0));
        assert!(sample.cycles[0].scanned_by_marker.iter().sum::<u64>() > 0);
        let summary = run.stop();
        assert_eq!(summary.damage, None);
        assert_eq!(summary.objects_checked, 4 * 17 * 64 * 15);
    }
}

#[test]
fn live_runs_each_app_and_reports_each_restart_of_the_leak() {
    let start =
        |app: &str| Live::start(&LiveConfig { app: Some(app.into()), ..live("cms", 2) }).unwrap();
    for (name, mut run) in heapglass_language::apps::App::NAMES.map(|(name, _)| (name, start(name)))
    {
        if name == "leak" {
            let again = |sample: &LiveSample| sample.restarts.iter().any(|it| it.count > 1);
            let error = sample_until(&mut run, again).restarts.unwrap().last_error;
            assert!(error.starts_with("java.lang.OutOfMemoryError: Failed to allocate"), "{error}");
        } else {
            let sample = sample_until(&mut run, |sample| !sample.cycles.is_empty());
            assert!(sample.restarts.is_none(), "{name}");
        }
        assert!(run.stop().operations > 0, "{name}");
    }
}

#[test]
fn live_names_a_wrong_setting() {
    let error = |config| Live::start(&config).err().unwrap().to_string();
    assert_eq!(error(live("cms", 0)), "mutators must be from 1 to 4, not 0");
    assert!(error(live("g1", 1)).starts_with("There is no collector `g1`"));
}

fn sample_until(run: &mut Live, mut is_wanted: impl FnMut(&LiveSample) -> bool) -> LiveSample {
    let samples = std::iter::repeat_with(|| {
        std::thread::sleep(std::time::Duration::from_millis(2));
        run.sample()
    });
    samples.take(30_000).find(|sample| is_wanted(sample)).expect("it never came")
}

#[test]
fn live_takes_flags_and_names_a_wrong_one() {
    let check = |flags: &str| LiveConfig { flags: flags.into(), ..live("cms", 1) }.check();
    assert_eq!(
        check("-Xmx64m\n-XX:HeapMinFree=1m -XX:HeapTargetUtilization=0.75").sizing.join(" "),
        "-Xms32m -XX:HeapGrowthLimit=64m -XX:HeapMinFree=1m -XX:HeapMaxFree=16m \
         -XX:HeapTargetUtilization=0.75"
    );
    for (flags, mib) in [("", 8), ("-Xmx20m", 20), ("-Xmx64m -XX:HeapGrowthLimit=12m", 12)] {
        assert_eq!(check(flags).growth_limit, Some(mib << 20), "{flags}");
    }
    for (flags, cause) in [
        ("-Xms9m", "more than the maximum heap size"),
        ("-XX:HeapMinFre=1m", "-XX:HeapMinFree="),
        ("-XX:HeapTargetUtilization=2", "from 0.1 to 0.9"),
        ("-XX:UseTLAB", "not a flag of this collector and Android version"),
        ("-Xmx512m", "from 8m to 256m"),
        ("-XX:HeapGrowthLimit=1m", "from 8m to 256m"),
        ("-XX:ConcGCThreads=7", "marker threads"),
        ("-Xgc:SS", "Choose the collector"),
    ] {
        let problem = check(flags).problem.expect(flags);
        assert!(problem.en.contains(cause) && problem.zh != problem.en, "{problem:?}");
    }
}

#[test]
fn live_runs_the_version_and_flags_that_it_is_given_and_lists_its_daemons() {
    let (android, flags) = (Some("7".into()), "-Xms3m -Xgc:preverify,postverify".into());
    let mut run = Live::start(&LiveConfig { android, flags, ..live("cms", 1) }).unwrap();
    let sample = sample_until(&mut run, |sample| !sample.cycles.is_empty());
    assert!(sample.cycles[0].log.contains("AllocSpace objects, "), "{}", sample.cycles[0].log);
    assert!(sample.cycles[0].log.starts_with("Background"), "{}", sample.cycles[0].log);
    // The collector's own, and one for each verification.
    assert_eq!(sample.cycles[0].pauses_ms.len(), 3);
    assert_eq!(
        sample.threads.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", "),
        "mutator-1, GCDaemon, Marker 1, ReferenceQueueDaemon, FinalizerWatchdogDaemon, \
         HeapTrimmerDaemon, FinalizerDaemon"
    );
    assert_eq!(run.stop().damage, None);
}

/// Cells from all over the maps: how many objects each has, and all that is said of it.
fn everything_in(run: &Live, sample: &LiveSample) -> Vec<(usize, String)> {
    let cells = sample.maps.iter().flat_map(|map| {
        (0..map.live.len() as u32).step_by(61).map(|cell| map.begin + cell * map.bytes_per_cell)
    });
    let read = |cell: Inspection| (cell.object_count, format!("{cell:?}"));
    cells.map(|address| read(run.inspect(address).unwrap().unwrap())).collect()
}

#[test]
fn live_holds_still_at_each_phase_of_a_cycle_and_goes_on_unharmed() {
    let forms = CollectorType::named().flat_map(|it| it.versions().iter().map(move |v| (it, v)));
    for (collector, android) in forms {
        let (android, flags) = (Some(android.name().into()), "-Xms3m -XX:HeapMaxFree=512k".into());
        let config = LiveConfig { android, flags, ..live(collector.name(), 2) };
        let mut run = Live::start(&config).unwrap();
        assert!(run.inspect(0).is_err());
        let kept = 2 * 34 * 64 * 15;
        let filled = sample_until(&mut run, |sample| sample.objects_kept == Some(kept));
        assert_eq!(filled.collector, config.collector);
        assert_eq!(Some(filled.android), config.android.as_deref());
        run.freeze();
        let mut phases = Vec::new();
        // Until a cycle has come round again.
        while phases.len() < 4 || !phases[1..phases.len() - 1].contains(&phases[phases.len() - 1]) {
            let before = sample_until(&mut run, |sample| sample.frozen);
            let contents = everything_in(&run, &before);
            assert!(contents.iter().any(|cell| cell.0 > 0), "{config:?}");
            let after = sample_until(&mut run, |_| true);
            assert_eq!(everything_in(&run, &after), contents, "{config:?}");
            assert_eq!(after.elapsed_ms, before.elapsed_ms);
            assert!(after.threads.iter().all(|thread| thread.state != "Runnable"));
            phases.push(after.phase.map(|phase| phase.art));
            run.freeze_at_next_phase();
        }
        sample_until(&mut run, |sample| sample.frozen);
        assert!(run.inspect(0).unwrap().is_none() && run.inspect(u32::MAX).unwrap().is_none());
        let summary = run.stop();
        assert_eq!((summary.damage, summary.objects_checked), (None, kept), "{config:?}");
    }
}

#[test]
fn the_pages_of_a_cell_list_each_of_its_objects_once() {
    for collector in ["cms", "ss", "cc"] {
        let mut run = Live::start(&live(collector, 1)).unwrap();
        sample_until(&mut run, |sample| sample.threads[0].operations > 0);
        run.freeze();
        let maps = sample_until(&mut run, |sample| sample.frozen).maps;
        let map = maps.iter().find(|map| map.space == "allocation").unwrap();
        let cells = (0..map.live.len() as u32).map(|at| map.begin + at * map.bytes_per_cell);
        let first = cells.map(|at| run.inspect(at).unwrap().unwrap()).find(|it| it.next.is_some());
        let pages: Vec<_> =
            std::iter::successors(first, |page| run.inspect(page.next?).unwrap()).collect();
        let objects: Vec<_> = pages.iter().flat_map(|page| &page.objects).collect();
        assert_eq!(objects.len(), pages[0].object_count);
        assert!(objects.windows(2).all(|pair| pair[0].address + pair[0].size <= pair[1].address));
        assert!(objects.iter().any(|it| it.class == "Node" && it.references.len() == 2));
        assert_eq!(pages[1].previous, Some(objects[0].address));
    }
}
