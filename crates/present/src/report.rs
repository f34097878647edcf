//! The object that `heapglass run --json` prints. Its keys are public: add, but never change.

use heapglass_gc::{Safeguard, ThreadId};
use heapglass_language::{Problem, Warning};
use heapglass_runtime::Entry;
pub use heapglass_scenario::Rule;
use heapglass_scenario::interpreter::Machine;
use heapglass_scenario::recording::{CycleRecord, Loss, ObjectId, ShadowGraph};
use heapglass_scenario::{Run, RunOptions, Violation, losses};
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use ts_rs::TS;

/// The object that `heapglass run --json` prints.
#[derive(Debug, Default, Serialize, TS)]
pub struct State {
    pub objects: IndexMap<String, ObjectState>,
    pub cycles: Vec<CycleState>,
    pub enqueued: Vec<String>,
    pub finalized: Vec<String>,
    pub lost: Vec<String>,
    pub error: Option<ScenarioError>,
    /// These two hold the last thousand.
    pub logcat: Vec<String>,
    /// The last thousand.
    pub decisions: Vec<Entry>,
    /// Present if there are any: for each table, the labels in it.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    #[ts(
        type = r#"Partial<Record<"jni_weak_globals" | "interned_strings" | "monitors", string[]>>"#,
        optional
    )]
    pub system_weaks: IndexMap<&'static str, IndexSet<String>>,
    /// Present once `track on` has seen an allocation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub allocations: Option<Allocations>,
    /// Present if there are any: for each of `lost`, the store that hid it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<LossState>>", optional)]
    pub losses: Vec<LossState>,
    /// Present if there are any: the first hundred.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<ViolationState>>", optional)]
    pub violations: Vec<ViolationState>,
    /// Present if there are any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<ScenarioError>>", optional)]
    pub warnings: Vec<ScenarioError>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "Loss")]
pub struct LossState {
    pub object: String,
    pub hidden_by: Option<StoreState>,
    pub message: String,
}

#[derive(Debug, Serialize, TS)]
pub struct StoreState {
    pub line: u32,
    pub store: String,
    pub disabled: Option<&'static str>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "Violation")]
pub struct ViolationState {
    #[ts(type = "string")]
    pub rule: Rule,
    pub step: u64,
    pub line: u32,
    pub message: String,
}

#[derive(Debug, Serialize, TS)]
pub struct Allocations {
    pub objects: u64,
    pub bytes: u64,
    pub recent: Vec<AllocationState>,
}

#[derive(Debug, Serialize, TS)]
pub struct AllocationState {
    pub thread: String,
    pub class: String,
    pub size: u32,
    pub allocator: &'static str,
}

#[derive(Debug, Serialize, TS)]
#[serde(tag = "state", rename_all = "lowercase")]
pub enum ObjectState {
    Live {
        address: u32,
        size: u32,
        #[ts(as = "heapglass_heap::SpaceName")]
        space: &'static str,
        #[ts(as = "heapglass_heap::Card")]
        card: &'static str,
        refs: IndexMap<String, String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        hash: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        locked_by: Option<String>,
    },
    Freed,
}

#[derive(Debug, Serialize, TS)]
pub struct CycleState {
    pub collector: &'static str,
    #[serde(rename = "type")]
    #[ts(as = "heapglass_gc::GcType")]
    pub gc_type: &'static str,
    pub pauses: usize,
    pub scanned: Vec<String>,
    pub freed: Vec<String>,
    pub moved: Vec<String>,
    /// How often the program took a barrier's slow path.
    pub slow_paths: u64,
    pub log: String,
}

#[derive(Debug, Serialize, TS)]
pub struct ScenarioError {
    pub line: u32,
    pub column: u32,
    pub message: String,
}

impl From<&Problem> for ScenarioError {
    fn from(Problem { span, message, .. }: &Problem) -> Self {
        Self { line: span.line, column: span.column, message: message.en.clone() }
    }
}

impl From<&Warning> for ScenarioError {
    fn from(Warning { span, message }: &Warning) -> Self {
        Self { line: span.line, column: span.column, message: message.en.clone() }
    }
}

impl State {
    /// At the end of a scenario.
    pub fn of(source: &str, options: &RunOptions) -> Self {
        match Run::start(source, options) {
            Ok(mut run) => {
                run.finish();
                state(&run)
            }
            Err(problem) => Self::refused(&problem),
        }
    }

    /// For a scenario that could not start.
    pub fn refused(problem: &Problem) -> Self {
        Self { error: Some(problem.into()), ..Self::default() }
    }
}

/// Read back from heap memory and the side tables.
pub fn state(run: &Run) -> State {
    let (machine, recording) = (&run.machine, run.machine.recording());
    let (graph, journal) = (&recording.graph, machine.runtime().journal());
    let tables = ["jni_weak_globals", "interned_strings", "monitors"]
        .into_iter()
        .zip(machine.runtime().gc.system_weaks.tables());
    let weaks = tables.map(|(name, table)| {
        (
            name,
            table
                .roots()
                .filter_map(|(_, object)| Some(machine.label(graph, graph.at(object)?)))
                .collect(),
        )
    });
    let objects =
        graph.labels().map(|(_, id)| (machine.label(graph, id), object_state(machine, graph, id)));
    State {
        objects: objects.collect(),
        cycles: recording
            .history
            .cycles
            .iter()
            .filter_map(|it| cycle_state(machine, graph, it))
            .collect(),
        lost: recording.lost.iter().map(|loss| machine.label(graph, loss.object)).collect(),
        error: machine.diagnostics.borrow().problems.first().map(Into::into),
        enqueued: recording.enqueued.iter().map(|&id| machine.label(graph, id)).collect(),
        finalized: recording.finalized.iter().map(|&id| machine.label(graph, id)).collect(),
        logcat: journal.logcat.into(),
        decisions: journal.decisions.into(),
        system_weaks: weaks.filter(|(_, labels): &(_, IndexSet<_>)| !labels.is_empty()).collect(),
        allocations: allocations(machine),
        warnings: machine.diagnostics.borrow().warnings.iter().map(Into::into).collect(),
        losses: recording.lost.iter().map(|loss| loss_state(machine, graph, loss)).collect(),
        violations: run
            .violations()
            .iter()
            .map(|&Violation { rule, step, line, ref message, .. }| ViolationState {
                rule,
                step,
                line,
                message: message.en.clone(),
            })
            .collect(),
    }
}

fn loss_state(machine: &Machine, graph: &ShadowGraph, loss: &Loss) -> LossState {
    LossState {
        object: machine.label(graph, loss.object),
        hidden_by: loss.hidden_by.as_ref().map(|store| StoreState {
            line: store.line,
            store: losses::statement_of(machine, graph, store),
            disabled: store.safeguard.map(|safeguard| Safeguard::NAMES[safeguard as usize].0),
        }),
        message: losses::describe(machine, graph, loss).en,
    }
}

fn allocations(machine: &Machine) -> Option<Allocations> {
    let stats = Some(machine.runtime().allocation_stats()).filter(|stats| stats.objects > 0)?;
    let recent = stats.recent.iter().map(|record| AllocationState {
        thread: machine.thread_name(record.thread),
        class: machine.classes.get(record.type_index).name.clone(),
        size: record.size,
        allocator: record.allocator.name(),
    });
    Some(Allocations { objects: stats.objects, bytes: stats.bytes, recent: recent.collect() })
}

fn object_state(machine: &Machine, graph: &ShadowGraph, id: ObjectId) -> ObjectState {
    let (heap, object, address) = (machine.heap(), &graph[id], graph[id].address);
    if object.freed {
        return ObjectState::Freed;
    }
    let mut refs = IndexMap::new();
    machine.peek_references(object, |offset, value| {
        if let Some(target) = graph.target_of(value, object.reference(offset)) {
            refs.insert(
                machine.classes.slot_name(object.type_index, offset),
                machine.label(graph, target),
            );
        }
    });
    let identity = machine
        .runtime()
        .identity(machine.peek_lock_word(object).state(heap.memory.layout.forwarding_shift));
    ObjectState::Live {
        address: address.0,
        size: object.size,
        space: heap.space_of(address).name.name(),
        card: heap.cards.get(address).name(),
        refs,
        hash: identity.hash,
        locked_by: identity
            .lock
            .map(|(owner, _)| machine.thread_name(ThreadId(u32::from(owner) - 1))),
    }
}

/// `None` for a cycle that is still running, and for the fork's own work.
fn cycle_state(machine: &Machine, graph: &ShadowGraph, cycle: &CycleRecord) -> Option<CycleState> {
    let report = cycle.report.as_ref()?;
    let labels = |objects: &[ObjectId]| {
        objects
            .iter()
            .filter(|&&id| graph.is_latest(id))
            .map(|&id| machine.label(graph, id))
            .collect()
    };
    Some(CycleState {
        collector: report.collector.name(),
        gc_type: report.request.gc_type.name(),
        pauses: report.pauses.len(),
        scanned: labels(&cycle.scanned),
        freed: labels(&cycle.freed),
        moved: labels(&cycle.moved),
        slow_paths: report.slow_paths,
        log: report.log.clone(),
    })
}
