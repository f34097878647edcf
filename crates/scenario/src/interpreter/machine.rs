//! The state of one run: its program, runtime, threads and names.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::MutexGuard;

use heapglass_gc::{RootTable, ThreadId, yield_now};
use heapglass_heap::{Address, Class, ClassKind, Heap, LockWord, ReserveError, Slot};
use heapglass_language::{Problem, Program, Span};
use heapglass_runtime::Runtime;
use heapglass_runtime::stepped::{VirtualThread, VirtualThreads};
use heapglass_text::Text;

use super::classes::Classes;
use super::diagnostics::Diagnostics;
use super::finalizers::Finalizers;
use super::monitors::HeldMonitors;
use super::race::Races;
use super::system_gc::SystemGc;
use super::variables::Variables;
use crate::recording::{
    Action, Headline, Identity, Location, ObjectId, Part, Recorder, Recording, ShadowGraph, Tracked,
};

pub struct Machine {
    pub program: Rc<Program>,
    pub threads: Rc<VirtualThreads<Recorder>>,
    pub classes: Classes,
    pub variables: RefCell<Variables>,
    pub current_thread: Cell<ThreadId>,
    pub diagnostics: RefCell<Diagnostics>,
    pub(super) thread_names: RefCell<Vec<String>>,
    pub(super) statements_run: Cell<u64>,

    /// Once an object is allocated, the image is closed.
    pub(super) has_allocated: Cell<bool>,
    pub(super) finalizers: Finalizers,
    pub(super) held_monitors: RefCell<HeldMonitors>,
    pub(super) system_gc: SystemGc,
    pub(crate) races: Races,
}

pub(super) fn no_room(span: Span, error: ReserveError) -> Problem {
    let size = error.bytes.div_ceil(1 << 20);
    span.wrong(text!(
        "This needs {size} MiB more address space than there is. Lower -Xmx.",
        "这还需要 {size} MiB 地址空间，已经没有了。请调小 -Xmx。"
    ))
}

impl Machine {
    pub(crate) fn new(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
        let runtime = Runtime::new(program.options.clone(), Recorder::default())
            .map_err(|error| no_room(Span::START, error))?;
        let classes = Classes::load(&program, &runtime)?;
        runtime.gc.observer.0.lock().stores = program.disables.then(Default::default);
        let threads = VirtualThreads::new(runtime);
        Ok(Self {
            current_thread: Cell::new(
                threads.spawn("main").map_err(|error| no_room(Span::START, error))?.mutator.id(),
            ),
            races: Races::new(program.races.len(), seed),
            diagnostics: RefCell::new(Diagnostics {
                warnings: program.warnings.clone(),
                ..Diagnostics::default()
            }),
            held_monitors: RefCell::default(),
            system_gc: SystemGc::default(),
            program,
            threads,
            classes,
            variables: RefCell::default(),

            thread_names: RefCell::new(vec!["main".into()]),
            statements_run: Cell::new(0),

            has_allocated: Cell::new(false),
            finalizers: Finalizers::default(),
        })
    }

    pub fn runtime(&self) -> &Runtime<Recorder> {
        &self.threads.runtime
    }

    pub fn heap(&self) -> &Heap {
        self.runtime().heap()
    }

    /// Never to be held across a call that can report an event.
    pub fn recording(&self) -> MutexGuard<'_, Recording> {
        self.runtime().gc.observer.0.lock()
    }

    pub fn statements_run(&self) -> u64 {
        self.statements_run.get()
    }

    pub fn thread_name(&self, id: ThreadId) -> String {
        self.thread_names.borrow()[id.0 as usize].clone()
    }

    /// `A`; `A#1` once the name has gone to a newer object.
    pub fn label(&self, graph: &ShadowGraph, id: ObjectId) -> String {
        match graph[id].identity {
            Identity::Labelled { name, .. } if graph.is_latest(id) => {
                self.program.text(name).into()
            }
            Identity::Labelled { name, generation } => {
                format!("{}#{generation}", self.program.text(name))
            }
            Identity::PartOf(owner, part) => {
                let part = match part {
                    Part::Characters => "value",
                    Part::DexCache => "dexCache",
                    Part::Finalizer => "finalizer",
                };
                format!("{}.{part}", self.label(graph, owner))
            }
            Identity::Class { type_index } => self.classes.get(type_index).name.clone(),
        }
    }

    /// A label that stays the same when its name goes to a newer object.
    pub fn full_label(&self, graph: &ShadowGraph, id: ObjectId) -> String {
        match graph[id].identity {
            Identity::Labelled { name, generation } => {
                format!("{}#{generation}", self.program.text(name))
            }
            Identity::PartOf(owner, part) => format!("{}.{part:?}", self.full_label(graph, owner)),
            Identity::Class { .. } => self.label(graph, id),
        }
    }

    /// `A.left`, `A[3]`.
    pub fn slot_label(&self, graph: &ShadowGraph, id: ObjectId, offset: u32) -> String {
        let (holder, type_index) = (self.label(graph, id), graph[id].type_index);
        let name = self.classes.slot_name(type_index, offset);
        if self.classes.get(type_index).kind.has_table() && offset != 0 {
            format!("{holder}[{name}]")
        } else {
            format!("{holder}.{name}")
        }
    }

    pub(super) fn thread(&self) -> Rc<VirtualThread<Recorder>> {
        self.threads.get(self.current_thread.get())
    }

    pub(super) async fn take_step(&self, action: Action) {
        self.recording().pending.headline = Some(Headline::Statement(action));
        yield_now().await;
    }

    pub(super) async fn say(&self, sentence: Text) {
        self.take_step(Action::Said(sentence)).await;
    }

    pub(super) fn with_table<R>(
        &self,
        location: Location,
        access: impl FnOnce(&RootTable) -> R,
    ) -> R {
        match location.thread() {
            Some(thread) => access(self.threads.get(thread).mutator.roots()),
            None => access(&self.runtime().gc.roots),
        }
    }

    // The rest read the heap as an onlooker: with no barrier, and without faulting a page in.

    pub(super) fn static_slot(&self, index: u32) -> Slot {
        self.classes.main.0.slot(Class::static_offset(index))
    }

    pub fn peek_root(&self, location: Location) -> Address {
        match location {
            Location::Static(index) => self.heap().memory.load(self.static_slot(index)),
            Location::Weak(index) => self.runtime().gc.system_weaks.jni_weak_globals.get(index),
            Location::Table(root) => self.with_table(location, |table| table.get(root.index)),
        }
    }

    /// Where the object's bytes at `offset` are: in the from-space alias while their page is missing.
    fn base_for(&self, object: &Tracked, offset: u32) -> Address {
        let alias_offset =
            self.runtime().collectors.alias_offset_if_missing(object.address + offset);
        alias_offset.map_or(object.address, |by| object.relocation + by)
    }

    pub fn peek(&self, object: &Tracked, offset: u32) -> u32 {
        self.heap().memory.word(self.base_for(object, offset) + offset)
    }

    /// For the checker's payloads, which no statement reads.
    pub(crate) fn poke(&self, object: &Tracked, offset: u32, word: u32) {
        self.heap().memory.set_word(self.base_for(object, offset) + offset, word);
    }

    pub fn peek_lock_word(&self, object: &Tracked) -> LockWord {
        LockWord(self.peek(object, 4))
    }

    pub fn type_name(&self, object: &Tracked) -> String {
        if object.freed {
            self.classes.get(object.type_index).name.clone()
        } else {
            self.classes.type_name(object.type_index, || {
                self.peek(object, self.heap().memory.layout.header_size)
            })
        }
    }

    /// Each reference's offset and value. Of a class's own, only its loader is of interest.
    pub fn peek_references(&self, object: &Tracked, mut visit: impl FnMut(u32, Address)) {
        let (memory, length_offset) = (&self.heap().memory, self.heap().memory.layout.header_size);
        let kind = self.classes.get(object.type_index).kind;
        // The class says where the references are, and a barrier that is off can lose it.
        if self.program.disables && object.reference(0).is_some() && kind == ClassKind::Instance {
            let fields = self.classes.get(object.type_index).fields.len() as u32;
            let offsets = [0].into_iter().chain((0..fields).map(|it| memory.layout.field(it)));
            return offsets.for_each(|offset| visit(offset, Address(self.peek(object, offset))));
        }
        // The alias is whole, so if the header is partly missing its copy there serves.
        let shapes = [0, if kind.has_length() { length_offset } else { 0 }]
            .map(|offset| self.base_for(object, offset));
        let shape =
            shapes.into_iter().find(|&base| base != object.address).unwrap_or(object.address);
        memory.visit_all_references(shape, |slot| {
            let offset = slot.0 - shape;
            if kind != ClassKind::Class || offset == Class::CLASS_LOADER_OFFSET {
                visit(offset, Address(self.peek(object, offset)));
            }
        });
    }
}
