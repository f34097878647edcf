//! Internal: Live, a workload on real threads, sampled from outside.

#[macro_use]
extern crate heapglass_text;

mod app;
mod app_thread;
mod config;
mod freeze;
mod inspection;
mod observer;
pub mod workload;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use app::{LiveApp, Restarts};
pub use app_thread::AppThread;
pub use config::{LiveCheck, LiveConfig};
use heapglass_gc::phase_info::PhaseInfo;
use heapglass_heap::{Address, ReserveError};
use heapglass_runtime::Runtime;
use heapglass_runtime::heat_map::HeatMap;
use heapglass_runtime::threaded::{JoinHandle, SpawnError, Threaded};
use heapglass_text::Text;
pub use inspection::Inspection;
use observer::{LiveCycle, LiveObserver, milliseconds};
use serde::Serialize;
use ts_rs::TS;
use workload::{Verdict, Workload};

#[derive(Debug, thiserror::Error)]
pub enum LiveError {
    #[error("{}", .0.en)]
    Setting(Text),
    #[error("only a frozen heap can be inspected")]
    NotFrozen,
    #[error(transparent)]
    Reserve(#[from] ReserveError),
    #[error(transparent)]
    Spawn(#[from] SpawnError),
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LiveSample {
    /// These two are read from the running runtime, not from the settings.
    pub collector: &'static str,
    pub android: &'static str,
    /// Without the time spent frozen.
    pub elapsed_ms: f64,
    /// Every thread stands still, and `inspect` can be asked.
    pub frozen: bool,
    pub bytes_allocated: u64,
    pub target_footprint: u64,
    /// Null if the collector is not concurrent.
    pub concurrent_start: Option<u64>,
    pub growth_limit: u32,
    /// The nodes of the checked trees; `None` for an app.
    pub objects_kept: Option<u64>,
    /// `None` until an app has run out of memory.
    pub restarts: Option<Restarts>,
    /// Passes of `-Xgc:preverify` and `-Xgc:postverify`.
    pub verifications: u64,
    pub verification_failure: Option<String>,
    pub phase: Option<LivePhase>,
    /// The mutators, and then the daemons.
    pub threads: Vec<LiveThread>,
    /// The cycles that ended since the last sample, but for any that was frozen.
    pub cycles: Vec<LiveCycle>,
    pub maps: Vec<HeatMap>,
}

#[derive(Debug, Serialize, TS)]
pub struct LivePhase {
    pub title: Text,
    pub art: &'static str,
    pub paused: bool,
}

#[derive(Debug, Serialize, TS)]
pub struct LiveThread {
    pub name: String,
    pub state: String,
    pub operations: u64,
}

/// After the threads stop, every reachable object is checked against what was stored.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LiveSummary {
    pub cycles: u64,
    pub operations: u64,
    pub objects_checked: u64,
    /// Null if the graph is intact.
    pub damage: Option<String>,
}

struct Frozen {
    since: u64,
    /// False in a pause of the collector's own.
    has_suspended_mutators: bool,
}

pub struct Live {
    workload: Arc<Workload>,
    is_app: bool,
    mutators: Vec<JoinHandle<Verdict>>,
    frozen: Option<Frozen>,
    /// In all earlier freezes.
    nanos_frozen: u64,
    driver: Threaded<LiveObserver>,
}

fn thread_name(index: usize) -> String {
    format!("mutator-{}", index + 1)
}

impl Live {
    pub fn start(config: &LiveConfig) -> Result<Self, LiveError> {
        let options = config.runtime_options().map_err(LiveError::Setting)?;
        let app = config.app().map_err(LiveError::Setting)?;
        let runtime = Runtime::new(options, LiveObserver::new(config.mutators))?;
        // A quarter of the heap stays reachable, and it would fill in about three seconds.
        let share = runtime.options.growth_limit() / 4 / config.mutators as u32;
        let workload = Arc::new(Workload::new(&runtime, share, Some(share), config.seed));
        let app = app.map(|app| LiveApp {
            app,
            node: AppThread::define_node(&runtime),
            seed: config.seed,
            bytes_per_second: share,
        });
        let mut live = Self {
            workload,
            is_app: app.is_some(),
            mutators: Vec::new(),
            frozen: None,
            nanos_frozen: 0,
            driver: Threaded::start(runtime)?,
        };
        for index in 0..config.mutators {
            let workload = live.workload.clone();
            live.mutators.push(live.driver.spawn_mutator(
                &thread_name(index),
                async move |mutator| {
                    let LiveObserver { operations, restarts, .. } = &mutator.runtime.gc.observer;
                    let operations = &operations[index].0;
                    match app {
                        Some(app) => app.run(mutator, &workload, operations, restarts).await,
                        None => workload.run(mutator, operations).await,
                    }
                },
            )?);
        }
        Ok(live)
    }

    fn observer(&self) -> &LiveObserver {
        &self.driver.runtime.gc.observer
    }

    /// Asks all threads to stop. A sample says when they have: a phase is never cut short.
    pub fn freeze(&self) {
        self.observer().gate.close();
    }

    /// Runs on until the collector begins a phase, in this cycle or the next, and freezes there.
    pub fn freeze_at_next_phase(&mut self) {
        self.thaw_mutators();
        self.observer().gate.open_until_next_phase();
    }

    pub fn resume(&mut self) {
        self.thaw_mutators();
        self.observer().gate.open();
    }

    fn complete_freeze(&mut self) {
        if let (None, Some(standstill)) = (&self.frozen, self.observer().gate.standstill()) {
            if !standstill.in_pause {
                self.driver.suspend_mutators();
            }
            let since = self.driver.runtime.now();
            self.frozen = Some(Frozen { since, has_suspended_mutators: !standstill.in_pause });
        }
    }

    fn thaw_mutators(&mut self) {
        let Some(frozen) = self.frozen.take() else { return };
        self.nanos_frozen += self.driver.runtime.now() - frozen.since;
        if frozen.has_suspended_mutators {
            self.driver.resume_mutators();
        }
    }

    /// The heat map's cell at `address`; `None` if that is in no space.
    pub fn inspect(&self, address: u32) -> Result<Option<Inspection>, LiveError> {
        self.frozen.as_ref().ok_or(LiveError::NotFrozen)?;
        Ok(Inspection::at(&self.driver.runtime, Address(address)))
    }

    /// The mutators, and then the daemons.
    fn threads(&self) -> Vec<LiveThread> {
        let statuses = self.driver.runtime.threads();
        let state_of = |name: &str| {
            statuses.iter().find(|it| it.name == name).map(|it| format!("{:?}", it.state))
        };
        let mutators = self.observer().operations.iter().enumerate().filter_map(|(index, done)| {
            let name = thread_name(index);
            Some(LiveThread { state: state_of(&name)?, name, operations: done.0.load(Relaxed) })
        });
        // Only the finalizer runs the program's code, and so has a state in the thread list.
        let daemons = self.driver.daemons().map(|(name, is_awake)| LiveThread {
            name: name.into(),
            state: state_of(name).unwrap_or(if is_awake { "Working" } else { "Waiting" }.into()),
            operations: 0,
        });
        mutators.chain(daemons).collect()
    }

    pub fn sample(&mut self) -> LiveSample {
        self.complete_freeze();
        let (runtime, heap) = (&self.driver.runtime, self.driver.runtime.heap());
        // The spaces that a cycle can empty into are there only while they hold something.
        let is_shown = |space: &&heapglass_heap::Space| {
            let is_main = std::ptr::eq(*space, heap.allocation_space());
            is_main || space.used().size() > 0 && !std::ptr::eq(*space, heap.image_space())
        };
        let maps = heap.spaces().iter().filter(is_shown).map(|it| HeatMap::of(heap, it)).collect();
        let (threads, verification) = (self.threads(), runtime.verification());
        let now = self.frozen.as_ref().map_or_else(|| runtime.now(), |frozen| frozen.since);
        let restarts = self.observer().restarts.lock().clone();
        let progress = &mut *self.observer().progress.lock();
        let phase = progress
            .phase
            .map(|phase| PhaseInfo::of(phase, runtime.collector(), runtime.options.android));
        LiveSample {
            collector: runtime.collector().name(),
            android: runtime.options.android.name(),
            elapsed_ms: milliseconds(now - self.nanos_frozen),
            frozen: self.frozen.is_some(),
            bytes_allocated: heap.bytes_allocated(),
            target_footprint: runtime.target_footprint(),
            concurrent_start: runtime.concurrent_start(),
            growth_limit: runtime.options.growth_limit(),
            objects_kept: (!self.is_app).then(|| self.workload.nodes_kept()),
            restarts,
            verifications: verification.passes,
            verification_failure: verification.first_failure,
            phase: phase.map(|info| LivePhase {
                title: info.title(),
                art: info.art,
                paused: progress.paused,
            }),
            threads,
            cycles: std::mem::take(&mut progress.unread),
            maps,
        }
    }

    /// Stops the mutators, each of which first checks all that it can reach.
    pub fn stop(&mut self) -> LiveSummary {
        self.resume();
        self.workload.stop();
        let verdicts: Vec<_> = self.mutators.drain(..).map(JoinHandle::join).collect();
        let cycles = self.observer().progress.lock().cycles;
        LiveSummary {
            cycles,
            operations: self.observer().total_operations(),
            objects_checked: verdicts.iter().map(|verdict| verdict.objects_checked).sum(),
            damage: (verdicts.into_iter().find_map(|verdict| verdict.damage)).or(self
                .driver
                .runtime
                .verification()
                .first_failure),
        }
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.stop();
    }
}
