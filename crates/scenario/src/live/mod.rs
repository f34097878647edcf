//! Live: a workload on real threads, sampled from outside.

mod app;
mod heat_map;
mod pulse;
pub mod workload;

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use heapglass_heap::{MIB, ReserveError, Scale};
use heapglass_runtime::threaded::{JoinHandle, SpawnError, Threaded};
use heapglass_runtime::{Runtime, RuntimeOptions};
use serde::{Deserialize, Serialize};

use crate::apps::{App, AppThread};
use crate::narration::phases::PhaseInfo;
use crate::{Text, collector_named};
use app::LiveApp;
use heat_map::HeatMap;
use pulse::{LiveCycle, Pulse, milliseconds};
use workload::{Verdict, Workload};

#[derive(Clone, Debug, Deserialize)]
pub struct LiveConfig {
    pub collector: String,
    pub mutators: usize,
    pub markers: usize,
    #[serde(rename = "heapMiB")]
    pub heap_mib: usize,
    pub seed: u64,
    /// One of the apps, in place of the self-checking trees.
    #[serde(default)]
    pub app: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum LiveError {
    #[error("{}", .0.en)]
    Collector(Text),
    #[error("there is no app {0:?}")]
    App(String),
    #[error("{name} must be from {} to {}, not {value}", .range.start(), .range.end())]
    OutOfRange { name: &'static str, range: RangeInclusive<usize>, value: usize },
    #[error(transparent)]
    Reserve(#[from] ReserveError),
    #[error(transparent)]
    Spawn(#[from] SpawnError),
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LiveSample {
    pub elapsed_ms: f64,
    pub bytes_allocated: u64,
    pub target_footprint: u64,
    pub concurrent_start: Option<u64>,
    pub growth_limit: u32,
    pub phase: Option<LivePhase>,
    pub threads: Vec<LiveThread>,
    pub cycles: Vec<LiveCycle>,
    pub maps: Vec<HeatMap>,
}

#[derive(Debug, Serialize)]
pub struct LivePhase {
    pub title: Text,
    pub art: &'static str,
    pub paused: bool,
}

#[derive(Debug, Serialize)]
pub struct LiveThread {
    pub name: String,
    pub state: String,
    pub operations: u64,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LiveSummary {
    pub cycles: u64,
    pub operations: u64,
    pub objects_checked: u64,
    pub damage: Option<String>,
}

pub struct Live {
    workload: Arc<Workload>,
    mutators: Vec<JoinHandle<Verdict>>,
    driver: Threaded<Pulse>,
}

fn thread_name(index: usize) -> String {
    format!("mutator-{}", index + 1)
}

impl LiveConfig {
    fn runtime_options(&self) -> Result<RuntimeOptions, LiveError> {
        let collector = collector_named(&self.collector).map_err(LiveError::Collector)?;
        let limits = [
            ("mutators", 1..=4, self.mutators),
            ("markers", 1..=4, self.markers),
            ("heapMiB", 8..=256, self.heap_mib),
        ];
        if let Some((name, range, value)) =
            limits.into_iter().find(|(_, range, value)| !range.contains(value))
        {
            return Err(LiveError::OutOfRange { name, range, value });
        }
        let capacity = self.heap_mib as u32 * MIB;
        // Phones set these too: the defaults would run a large heap's cycles back to back.
        Ok(RuntimeOptions {
            capacity,
            initial_size: Some(capacity / 2),
            min_free: capacity / 16,
            max_free: capacity / 4,
            markers: self.markers,
            verify_heap: false,
            ..RuntimeOptions::new(collector, collector.versions()[0], Scale::Device)
        })
    }
}

impl Live {
    pub fn start(config: &LiveConfig) -> Result<Self, LiveError> {
        let named = |name: &String| {
            App::NAMES
                .iter()
                .find(|it| it.0 == name)
                .map(|it| it.1)
                .ok_or_else(|| LiveError::App(name.clone()))
        };
        let app = config.app.as_ref().map(named).transpose()?;
        let options =
            RuntimeOptions { is_zygote: app == Some(App::StartUp), ..config.runtime_options()? };
        let runtime = Runtime::new(options, Pulse::new(config.mutators))?;
        // A quarter of the heap stays reachable, and it would fill in about three seconds.
        let share = runtime.options.capacity / 4 / config.mutators as u32;
        let workload = Arc::new(Workload::new(&runtime, share, Some(share), config.seed));
        let app = app.map(|app| LiveApp {
            app,
            node: AppThread::define_node(&runtime),
            seed: config.seed,
            bytes_per_second: share,
        });
        let mut live = Self { workload, mutators: Vec::new(), driver: Threaded::start(runtime)? };
        for index in 0..config.mutators {
            let workload = live.workload.clone();
            live.mutators.push(live.driver.spawn_mutator(
                &thread_name(index),
                async move |mutator| {
                    let operations = &mutator.runtime.gc.observer.operations[index].0;
                    match app {
                        Some(app) => app.run(mutator, &workload, operations).await,
                        None => workload.run(mutator, operations).await,
                    }
                },
            )?);
        }
        Ok(live)
    }

    pub fn sample(&self) -> LiveSample {
        let (runtime, heap) = (&self.driver.runtime, self.driver.runtime.heap());
        let pulse = &runtime.gc.observer;
        let statuses = runtime.threads();
        let threads = pulse.operations.iter().enumerate().filter_map(|(index, operations)| {
            let status = statuses.iter().find(|status| status.name == thread_name(index))?;
            let state = format!("{:?}", status.state);
            Some(LiveThread {
                name: status.name.clone(),
                state,
                operations: operations.0.load(Relaxed),
            })
        });
        let spaces =
            [Some(heap.allocation_space()), heap.old_generation(), Some(heap.large_object_space())];
        let maps = spaces
            .into_iter()
            .flatten()
            .filter(|space| space.reserved().size() > 0)
            .map(|space| HeatMap::of(heap, space))
            .collect();
        let progress = &mut *pulse.progress.lock();
        let phase = progress
            .phase
            .map(|phase| PhaseInfo::of(phase, runtime.collector(), runtime.options.android));
        LiveSample {
            elapsed_ms: milliseconds(runtime.now()),
            bytes_allocated: heap.bytes_allocated(),
            target_footprint: runtime.target_footprint(),
            concurrent_start: runtime.concurrent_start(),
            growth_limit: runtime.options.growth_limit(),
            phase: phase.map(|info| LivePhase {
                title: info.title(),
                art: info.art,
                paused: progress.paused,
            }),
            threads: threads.collect(),
            cycles: std::mem::take(&mut progress.unread),
            maps,
        }
    }

    /// Stops the mutators, each of which first checks all that it can reach.
    pub fn stop(&mut self) -> LiveSummary {
        self.workload.stop();
        let verdicts: Vec<_> = self.mutators.drain(..).map(JoinHandle::join).collect();
        let pulse = &self.driver.runtime.gc.observer;
        LiveSummary {
            cycles: pulse.progress.lock().cycles,
            operations: pulse.total_operations(),
            objects_checked: verdicts.iter().map(|verdict| verdict.objects_checked).sum(),
            damage: verdicts.into_iter().find_map(|verdict| verdict.damage),
        }
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.stop();
    }
}
