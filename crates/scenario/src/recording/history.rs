//! The cycles so far, and the steps at which their phases and pauses fell.

use heapglass_gc::{CollectorType, Event, GcType, Phase, Report, Request, phase_info};

use super::ObjectId;

#[derive(Default)]
pub struct History {
    pub cycles: Vec<CycleRecord>,
    pub steps: u64,
    /// The steps that were not statements.
    pub collector_steps: u64,
}

#[derive(Default)]
pub struct CycleRecord {
    /// `None` for the fork's own work, which is no collection.
    pub kind: Option<(CollectorType, Request)>,
    pub first_step: u64,
    pub last_step: Option<u64>,
    /// Each with its first step, and whether the threads were suspended.
    pub phases: Vec<(Phase, u64, bool)>,
    /// First and last step.
    pub pauses: Vec<(u64, Option<u64>)>,
    /// These three hold only objects that had their label at the time.
    pub scanned: Vec<ObjectId>,
    pub freed: Vec<ObjectId>,
    pub moved: Vec<ObjectId>,
    pub report: Option<Report>,
}

impl CycleRecord {
    pub fn is_paused(&self) -> bool {
        self.pauses.last().is_some_and(|pause| pause.1.is_none())
    }

    pub fn has_begun(&self, phase: Phase) -> bool {
        self.phases.iter().any(|it| it.0 == phase)
    }

    /// Whether `step to NAME` has come to its goal.
    pub fn has_reached(&self, name: &str) -> bool {
        if name == phase_info::PAUSE {
            self.is_paused()
        } else {
            self.phases.iter().any(|it| phase_info::has_name(it.0, name))
        }
    }

    /// The fork's own work is a semi-space pass, where there is any.
    pub fn collector(&self) -> CollectorType {
        self.kind.map_or(CollectorType::MOVER, |(collector, _)| collector)
    }

    pub fn gc_type(&self) -> GcType {
        self.kind.map_or(GcType::Full, |(_, request)| request.gc_type)
    }
}

impl History {
    pub fn current(&mut self) -> &mut CycleRecord {
        self.cycles.last_mut().expect("collectors act only within a cycle")
    }

    pub fn running(&self) -> Option<&CycleRecord> {
        self.cycles.last().filter(|cycle| cycle.last_step.is_none())
    }

    pub(super) fn count_step(&mut self, by_collector: bool) {
        self.steps += 1;
        self.collector_steps += u64::from(by_collector);
    }

    pub(super) fn record(&mut self, event: Event) {
        let step = self.steps + 1;
        let mut start = |kind| {
            self.cycles.push(CycleRecord { kind, first_step: step, ..CycleRecord::default() })
        };
        match event {
            Event::CycleStarted { collector, request } => start(Some((collector, request))),
            Event::ForkStarted => start(None),
            Event::Phase(phase) => {
                let cycle = self.current();
                cycle.phases.push((phase, step, cycle.is_paused()));
            }
            Event::Paused => self.current().pauses.push((step, None)),
            Event::Resumed => {
                self.current().pauses.last_mut().expect("it was paused").1 = Some(step - 1)
            }
            Event::CycleFinished(report) => {
                let cycle = self.current();
                (cycle.last_step, cycle.report) = (Some(step), Some(report.clone()));
            }
            Event::ForkFinished => self.current().last_step = Some(step),
            _ => {}
        }
    }
}
