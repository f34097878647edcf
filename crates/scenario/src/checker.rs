//! Compares the heap with the recording's shadow graph, after a step.
//!
//! It calls no collector. It finds an object's references from the declared type and not by the
//! collectors' visitor, walks the spaces by its own rules, and works out survivors by its own search.
//!
//! - `contents`: every reachable object has the class, fields and payload that it was given.
//! - `invariants`: what each collector relies on, and each `disable` breaks.
//! - `spaces`: the spaces can be walked, and the byte counts add up.
//! - `survivors`: a cycle keeps exactly what its type must.

mod contents;
mod invariants;
mod spaces;
mod survivors;

use std::collections::BTreeSet;

use heapglass_heap::Address;
use heapglass_text::Text;
use serde::Serialize;
use survivors::Forecast;

use crate::interpreter::Machine;
use crate::recording::{Headline, ObjectId, Recording, ShadowGraph, StepRecord};

/// Up to this many objects, a scenario with `disable` has its invariants checked unasked.
const WATCHED_OBJECTS: usize = 500;
const KEPT_VIOLATIONS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    Fields,
    Payload,
    Tricolour,
    OldToYoung,
    ImmuneToMortal,
    ToSpace,
    Walkable,
    ByteCounts,
    Survivors,
}

#[derive(Clone, Debug)]
pub struct Violation {
    pub rule: Rule,
    pub step: u64,
    pub line: u32,
    pub message: Text,
    /// Something was disabled, so this is no bug.
    pub is_provoked: bool,
}

/// What the checker notes of an object, beside the recording's record.
#[derive(Clone, Copy)]
struct Notes {
    born: u64,
    /// The last step that scanned it.
    scanned: u64,
    length: u32,
}

/// A broken rule, what tells it from others of its kind, and the sentence.
type Finding = (Rule, (u32, u32), Text);

/// What the checks beyond the invariants keep from step to step.
#[derive(Default)]
struct Thorough {
    forecast: Option<Forecast>,
    /// The bytes still counted for what the fork took over.
    zygote_share: u64,
}

impl Thorough {
    fn check(&mut self, look: &mut Inspection, step: &StepRecord) {
        let recording = look.recording;
        let ends_cycle = matches!(step.headline, Some(Headline::Finished));
        if ends_cycle && recording.history.cycles.last().is_some_and(|it| it.kind.is_none()) {
            self.zygote_share = look.uncharged_bytes() as u64;
        }
        look.check_spaces(self.zygote_share);
        // A broken collector leaves these wrong until the next repair.
        if !recording.is_sabotaged {
            look.check_contents(ends_cycle);
            match self.forecast.take_if(|_| ends_cycle) {
                Some(forecast) => look.check_survivors(&forecast),
                None if matches!(step.headline, Some(Headline::Started)) => {
                    self.forecast = look.forecast()
                }
                None => {}
            }
        }
    }
}

#[derive(Default)]
pub struct Checker {
    /// Without it only the invariants are checked, and no payload is written. As a pointer, it is
    /// left out of a build that never makes a thorough checker.
    check_thoroughly: Option<fn(&mut Thorough, &mut Inspection, &StepRecord)>,
    thorough: Thorough,
    /// By object id.
    notes: Vec<Notes>,
    /// What was broken after the last step, so that each is told once.
    broken: BTreeSet<(Rule, (u32, u32))>,
    pub violations: Vec<Violation>,
}

/// One moment, as the rules look at it.
struct Inspection<'a> {
    machine: &'a Machine,
    recording: &'a Recording,
    graph: &'a ShadowGraph,
    /// These are the objects that are not yet freed, by address.
    objects: &'a [ObjectId],
    notes: &'a [Notes],
    findings: Vec<Finding>,
}

impl Checker {
    pub fn thorough() -> Self {
        Self { check_thoroughly: Some(Thorough::check), ..Self::default() }
    }

    pub fn after_step(&mut self, machine: &Machine, step: &mut StepRecord) {
        let recording = &*machine.recording();
        self.take_notes(machine, recording, step);
        if self.check_thoroughly.is_none() && recording.graph.addresses_in_use() > WATCHED_OBJECTS {
            return;
        }
        let objects = Vec::from_iter(recording.graph.in_heap());
        let mut look = Inspection {
            objects: &objects,
            machine,
            recording,
            graph: &recording.graph,
            notes: &self.notes,
            findings: Vec::new(),
        };
        look.check_invariants();
        if let Some(check) = self.check_thoroughly {
            check(&mut self.thorough, &mut look, step);
        }
        let findings = look.findings;
        let before =
            std::mem::replace(&mut self.broken, findings.iter().map(|it| (it.0, it.1)).collect());
        for (rule, _, message) in findings.into_iter().filter(|it| !before.contains(&(it.0, it.1)))
        {
            step.broken.push(message.clone());
            if self.violations.len() < KEPT_VIOLATIONS {
                let (step, line) = (recording.history.steps, recording.line);
                let is_provoked = machine.program.disables && recording.is_sabotaged;
                self.violations.push(Violation { rule, step, line, message, is_provoked });
            }
        }
    }

    fn take_notes(&mut self, machine: &Machine, recording: &Recording, step: &StepRecord) {
        let now = recording.history.steps;
        for id in (self.notes.len()..recording.graph.objects_ever()).map(|id| ObjectId(id as u32)) {
            let object = &recording.graph[id];
            let has_length = machine.classes.get(object.type_index).kind.has_length();
            let length_offset = machine.heap().memory.layout.header_size;
            let length = if has_length { machine.peek(object, length_offset) } else { 0 };
            self.notes.push(Notes { born: now, scanned: 0, length });
            if self.check_thoroughly.is_some() {
                contents::fill_payload(machine, object, id, length);
            }
        }
        step.scanned.first.iter().for_each(|id| self.notes[id.0 as usize].scanned = now);
    }
}

impl<'a> Inspection<'a> {
    fn in_heap(&self) -> impl Iterator<Item = ObjectId> + use<'a> {
        self.objects.iter().copied()
    }

    fn notes(&self, id: ObjectId) -> Notes {
        self.notes[id.0 as usize]
    }

    fn label(&self, id: ObjectId) -> String {
        self.machine.label(self.graph, id)
    }

    fn word(&self, id: ObjectId, offset: u32) -> Address {
        Address(self.machine.peek(&self.graph[id], offset))
    }

    /// `A.left`, `A[3]`.
    fn slot(&self, id: ObjectId, offset: u32) -> String {
        self.machine.slot_label(self.graph, id, offset)
    }

    /// By id: whether it is among `starts`, or they lead to it by references that `follows` accepts.
    fn search(
        &self,
        starts: impl IntoIterator<Item = ObjectId>,
        follows: impl Fn(ObjectId, u32) -> bool,
    ) -> Vec<bool> {
        let (mut found, mut waiting) = (vec![false; self.notes.len()], Vec::from_iter(starts));
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut found[id.0 as usize], true) && !self.graph[id].freed {
                let followed = self.graph[id].references().filter(|it| follows(id, it.0));
                waiting.extend(followed.map(|it| it.1));
            }
        }
        found
    }

    /// Strong, or weak and not cleared.
    fn still_holds(&self, id: ObjectId, offset: u32) -> bool {
        !self.graph[id].is_weak(offset) || !self.word(id, offset).is_null()
    }
}

#[cfg(test)]
mod tests;
