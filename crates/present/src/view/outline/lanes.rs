//! Which thread took which steps.

use heapglass_scenario::Run;
use heapglass_scenario::recording::Headline;
use serde::Serialize;
use ts_rs::TS;

use super::Steps;

/// Past this many stretches in all, those that lie closest are joined.
const MOST_STRETCHES: usize = 20_000;

/// The steps that one thread took.
#[derive(Serialize, TS)]
#[ts(rename = "ThreadLane")]
pub struct Lane {
    pub name: String,
    #[ts(type = r#""mutator" | "daemon" | "marker""#)]
    pub role: &'static str,
    /// The steps that were statements.
    pub program: Vec<Steps>,
    /// The steps that were the collector's work, of which a mutator does some too.
    pub collector: Vec<Steps>,
}

#[derive(Default)]
pub(crate) struct Lanes {
    lanes: Vec<Lane>,
    stretches: usize,
    /// A stretch may span gaps of this many steps.
    slack: u64,
}

impl Lanes {
    /// Runs `run` to its end.
    pub fn record(run: &mut Run) -> Self {
        let mut lanes = Self::default();
        while run.advance() {
            let is_statement = matches!(run.last.headline, Some(Headline::Statement(_)));
            lanes.add(run.actor(), is_statement, run.step());
        }
        lanes
    }

    fn lane(&mut self, name: String) -> &mut Lane {
        let index = self.lanes.iter().position(|lane| lane.name == name).unwrap_or_else(|| {
            self.lanes.push(Lane { name, role: "marker", program: vec![], collector: vec![] });
            self.lanes.len() - 1
        });
        &mut self.lanes[index]
    }

    fn add(&mut self, thread: String, is_statement: bool, step: u64) {
        let (slack, lane) = (self.slack, self.lane(thread));
        let stretches = if is_statement { &mut lane.program } else { &mut lane.collector };
        match stretches.last_mut().filter(|last| step <= last.last_step + 1 + slack) {
            Some(last) => last.last_step = step,
            None => {
                stretches.push(Steps { first_step: step, last_step: step });
                self.stretches += 1;
            }
        }
        while self.stretches > MOST_STRETCHES {
            self.coarsen();
        }
    }

    fn coarsen(&mut self) {
        (self.slack, self.stretches) = (self.slack * 2 + 1, 0);
        for stretches in self.lanes.iter_mut().flat_map(|it| [&mut it.program, &mut it.collector]) {
            stretches.dedup_by(|next, kept| {
                let joins = next.first_step <= kept.last_step + 1 + self.slack;
                if joins {
                    kept.last_step = next.last_step;
                }
                joins
            });
            self.stretches += stretches.len();
        }
    }

    /// The mutators, the daemon and the markers, in that order, and the slack.
    pub(super) fn finish(mut self, run: &Run) -> (Vec<Lane>, u64) {
        self.lane("GCDaemon".into()).role = "daemon";
        let mutators = run.machine.runtime().threads();
        for thread in &mutators {
            self.lane(thread.name.clone()).role = "mutator";
        }
        self.lanes.sort_by_cached_key(|lane| {
            let index = mutators.iter().position(|thread| thread.name == lane.name);
            (index.unwrap_or(usize::MAX), lane.role, lane.name.len(), lane.name.clone())
        });
        (self.lanes, self.slack)
    }
}
