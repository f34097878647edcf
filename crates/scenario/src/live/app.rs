//! An app as Live's workload.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use heapglass_gc::Observer;
use heapglass_heap::Class;
use heapglass_runtime::Mutator;

use super::workload::{Pace, Verdict, Workload};
use crate::apps::{App, AppThread};

#[derive(Clone, Copy)]
pub(super) struct LiveApp {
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
    ) -> Verdict {
        let (mut thread, mut pace) = (AppThread::new(mutator, self.node), Pace::new(mutator));
        let mut goes_on = async |allocated: u32| {
            operations.fetch_add(1, Relaxed);
            let nanos = u64::from(allocated) * 1_000_000_000 / u64::from(self.bytes_per_second);
            pace.spend(mutator, nanos).await;
            !workload.is_stopping()
        };
        let seed = self.seed ^ u64::from(mutator.id().0) << 32;
        while thread.run(self.app, seed, u32::MAX, &mut goes_on).await.is_err()
            && !workload.is_stopping()
        {
            thread.forget_everything();
        }
        Verdict { objects_checked: thread.count_reachable() as u64, damage: None }
    }
}
