//! Marking ends for every marker, and for none while there is still work.

use std::sync::Arc;

use loom::future::block_on;
use loom::sync::atomic::AtomicU32;

use super::*;

/// Object `n` points at `2n` and `2n + 1`, as far as there are any.
struct Trace {
    queues: WorkQueues<u32>,
    objects: u32,
    /// A bit for each object.
    scanned: AtomicU32,
    /// Whether object `n` is sent to marker `n % markers`.
    owners: Option<usize>,
}

impl Trace {
    /// Drains its own stack, and shares only with a starving marker, as `Marker::drain` does.
    async fn mark(&self, marker: usize, mut stack: Vec<u32>) {
        loop {
            while let Some(object) = stack.pop() {
                assert_eq!(self.scanned.fetch_or(1 << object, Relaxed) & 1 << object, 0);
                for child in (2 * object..=2 * object + 1).filter(|&it| it <= self.objects) {
                    match self.owners.map(|markers| child as usize % markers) {
                        Some(owner) if owner != marker => {
                            self.queues.push(owner, child);
                            stack.extend(self.queues.take_own(marker));
                        }
                        _ => stack.push(child),
                    }
                }
                if stack.len() > 1 && self.queues.is_starving() {
                    self.queues.push(marker, stack.remove(0));
                }
            }
            let Some(taken) = self.queues.take(marker).await else { break };
            stack.push(taken.work);
        }
        assert_eq!(self.scanned.load(Relaxed).count_ones(), self.objects, "marking ended early");
    }
}

fn check(markers: usize, objects: u32, preemptions: usize, root_is_queued: bool, sends: bool) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(preemptions);
    model.check(move || {
        let queues = WorkQueues::new(markers);
        let (scanned, owners) = (AtomicU32::new(0), sends.then_some(markers));
        let trace = Arc::new(Trace { queues, objects, scanned, owners });
        if root_is_queued {
            trace.queues.push(0, 1);
        }
        trace.queues.restart();
        let helper = |marker| {
            let trace = trace.clone();
            loom::thread::spawn(move || block_on(trace.mark(marker, Vec::new())))
        };
        let helpers: Vec<_> = (1..markers).map(helper).collect();
        block_on(trace.mark(0, if root_is_queued { Vec::new() } else { vec![1] }));
        helpers.into_iter().for_each(|helper| helper.join().unwrap());
        assert_eq!(trace.queues.waiting(), []);
    });
}

#[test]
fn two_markers_share_and_steal_back() {
    check(2, 7, 4, false, false);
}

#[test]
fn three_markers_race_for_queued_work() {
    check(3, 3, 2, true, false);
}

#[test]
fn two_markers_send_each_other_what_they_find() {
    check(2, 5, 3, false, true);
}
