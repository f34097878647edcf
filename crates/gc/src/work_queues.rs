//! Work stealing between markers.
//!
//! Work moves in packets, so seldom that one lock can cover every queue. That makes
//! termination a plain test: all queues are empty and all markers are looking at them.

use std::collections::VecDeque;
#[cfg(not(loom))]
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

#[cfg(loom)]
use loom::sync::atomic::AtomicBool;

use crate::Monitor;

struct State<W> {
    queues: Vec<VecDeque<W>>,
    /// Markers inside `take`, or past its `None`.
    idle: usize,
}

pub(crate) struct WorkQueues<W> {
    state: Monitor<State<W>>,
    /// A hint, readable without the lock: a marker is waiting and the queues are empty.
    starving: AtomicBool,
}

pub(crate) struct Taken<W> {
    pub work: W,
    /// The work came from this marker's queue, unless it was the taker's own.
    pub victim: Option<usize>,
}

impl<W> WorkQueues<W> {
    pub fn new(markers: usize) -> Self {
        let queues = (0..markers).map(|_| VecDeque::new()).collect();
        Self { state: Monitor::new(State { queues, idle: 0 }), starving: AtomicBool::new(false) }
    }

    /// Before each run of the markers.
    pub fn restart(&self) {
        self.state.update(|state| state.idle = 0);
        self.starving.store(false, Relaxed);
    }

    pub fn is_starving(&self) -> bool {
        self.starving.load(Relaxed)
    }

    pub fn push(&self, marker: usize, work: W) {
        self.state.update(|state| {
            state.queues[marker].push_back(work);
            self.starving.store(false, Relaxed);
        });
    }

    pub fn len(&self, marker: usize) -> usize {
        self.state.read(|state| state.queues[marker].len())
    }

    /// All of the marker's own queue, without waiting.
    pub fn take_own(&self, marker: usize) -> VecDeque<W> {
        self.state.update(|state| std::mem::take(&mut state.queues[marker]))
    }

    /// The front of the marker's own queue, or the back of another's. `None` once all are done.
    pub async fn take(&self, marker: usize) -> Option<Taken<W>> {
        self.state.update(|state| state.idle += 1);
        let attempt = |state: &mut State<W>| {
            let own = state.queues[marker].pop_front().map(|work| Taken { work, victim: None });
            let taken = own.or_else(|| {
                let mut queues = state.queues.iter_mut().enumerate();
                queues.find_map(|(at, queue)| {
                    Some(Taken { work: queue.pop_back()?, victim: Some(at) })
                })
            });
            if taken.is_some() {
                state.idle -= 1;
                return Some(taken);
            }
            self.starving.store(true, Relaxed);
            (state.idle == state.queues.len()).then_some(None)
        };
        self.state.wait_for(attempt).await
    }
}

impl<W: Clone> WorkQueues<W> {
    pub fn waiting(&self) -> Vec<W> {
        self.state.read(|state| state.queues.iter().flatten().cloned().collect())
    }
}

#[cfg(all(test, loom))]
mod loom_models;
