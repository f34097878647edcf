//! An app as Live's workload.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use heapglass_gc::Observer;
use heapglass_heap::{Class, Lock};
use heapglass_language::apps::App;
use heapglass_runtime::Mutator;
use serde::Serialize;
use ts_rs::TS;

use crate::AppThread;
use crate::workload::{Pace, Verdict, Workload};

/// How often an app's thread has run out of memory and started again.
#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Restarts {
    pub count: u64,
    pub last_error: String,
}

#[derive(Clone, Copy)]
pub(crate) struct LiveApp {
    pub app: App,
    pub node: Class,
    pub seed: u64,
    pub bytes_per_second: u32,
}

impl LiveApp {
    /// Until `workload` is stopped. An app that runs out of memory is started again, as its user
    /// would. Apps keep no record of their own, so the verdict only counts what is reachable.
    pub async fn run<O: Observer>(
        self,
        mutator: &Mutator<O>,
        workload: &Workload,
        operations: &AtomicU64,
        restarts: &Lock<Option<Restarts>>,
    ) -> Verdict {
        let (mut thread, mut pace) = (AppThread::new(mutator, self.node), Pace::new(mutator));
        let mut goes_on = async |allocated: u32| {
            operations.fetch_add(1, Relaxed);
            let nanos = u64::from(allocated) * 1_000_000_000 / u64::from(self.bytes_per_second);
            pace.spend(mutator, nanos).await;
            !workload.is_stopping()
        };
        let seed = self.seed ^ u64::from(mutator.id().0) << 32;
        while let Err(error) = thread.run(self.app, seed, u32::MAX, &mut goes_on).await
            && !workload.is_stopping()
        {
            let restarts = &mut *restarts.lock();
            let count = restarts.as_ref().map_or(0, |it| it.count) + 1;
            *restarts = Some(Restarts { count, last_error: error.to_string() });
            thread.forget_everything();
        }
        Verdict { objects_checked: thread.count_reachable() as u64, damage: None }
    }
}
