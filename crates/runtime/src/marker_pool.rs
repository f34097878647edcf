//! The threads that help the collecting thread to mark (ART's heap thread pool).

use heapglass_gc::{Job, Monitor};

struct State {
    /// What each helper has yet to pick up.
    jobs: Vec<Option<Job<usize>>>,
    unfinished: usize,
    stopped: bool,
}

pub(crate) struct MarkerPool(Monitor<State>);

impl MarkerPool {
    pub fn new(markers: usize) -> Self {
        Self(Monitor::new(State { jobs: vec![None; markers - 1], unfinished: 0, stopped: false }))
    }

    /// The caller is marker 0.
    pub async fn run(&self, job: Job<usize>) {
        self.0.update(|state| {
            state.jobs.fill(Some(job.clone()));
            state.unfinished = state.jobs.len();
        });
        job(0).await;
        self.0.wait_until(|state| state.unfinished == 0).await;
    }

    /// The life of helper `marker`, which counts from 1.
    pub async fn serve(&self, marker: usize) {
        let next = |state: &mut State| match state.jobs[marker - 1].take() {
            None if !state.stopped => None,
            job => Some(job),
        };
        while let Some(job) = self.0.wait_for(next).await {
            job(marker).await;
            self.0.update(|state| state.unfinished -= 1);
        }
    }

    pub fn stop(&self) {
        self.0.update(|state| {
            state.jobs.fill(None);
            state.stopped = true;
        });
    }
}
