//! Runs a program's statements, as one coroutine under the stepped driver.

mod allocate;
mod audit;
mod classes;
mod collector;
mod expect;
mod finalizers;
mod limits;
mod monitors;
mod mutation;
mod peek;
mod process;
mod race;
mod system_gc;
mod variables;
mod weaks;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::MutexGuard;

use heapglass_gc::{ThreadId, yield_now};
use heapglass_heap::{Heap, ReserveError};
use heapglass_runtime::stepped::{VirtualThread, VirtualThreads};
use heapglass_runtime::{Mutator, OutOfMemory, Runtime, ThreadState};

use crate::ledger::{Action, Graph, Headline, Identity, Ledger, ObjectId, Part, Recorder};
use crate::narration::out_of_memory;
use crate::problem::with_suggestion;
use crate::syntax::{Mutation, Name, Program, Statement, StatementKind};
use crate::{Problem, Span, Text, Warning};
pub(crate) use classes::Classes;
use monitors::HeldMonitors;
pub(crate) use race::Arbiter;
use race::Races;
use system_gc::SystemGc;
pub(crate) use variables::Variables;

const MAX_THREADS: usize = 64;
/// A failing expectation in a loop would otherwise fill the memory with messages.
const MAX_PROBLEMS: usize = 20;

/// Why a statement did not complete.
enum Stop {
    Wrong(Problem),
    OutOfMemory(Span, OutOfMemory),
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Wrong(problem)
    }
}

type Outcome<T = ()> = Result<T, Stop>;

pub(crate) struct Machine {
    pub program: Rc<Program>,
    pub threads: Rc<VirtualThreads<Recorder>>,
    pub classes: Classes,
    pub variables: RefCell<Variables>,
    pub current_thread: Cell<ThreadId>,
    pub problems: RefCell<Vec<Problem>>,
    pub warnings: RefCell<Vec<Warning>>,
    pub expectations_checked: Cell<u64>,
    thread_names: RefCell<Vec<String>>,
    statements_run: Cell<u64>,
    expected_losses: RefCell<Vec<ObjectId>>,
    /// Once an object is allocated, the image is closed.
    has_allocated: Cell<bool>,
    /// Indexes into `Program::finalizers`.
    finalizer_bodies: RefCell<BTreeMap<ObjectId, usize>>,
    in_finalizer: Cell<bool>,
    held_monitors: RefCell<HeldMonitors>,
    system_gc: SystemGc,
    pub races: Races,
}

fn no_room(span: Span, error: ReserveError) -> Problem {
    let size = error.bytes.div_ceil(1 << 20);
    span.wrong(text!(
        "This needs {size} MiB more address space than there is. Lower -Xmx.",
        "这还需要 {size} MiB 地址空间，已经没有了。请调小 -Xmx。"
    ))
}

impl Machine {
    pub fn new(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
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
            warnings: RefCell::new(program.warnings.clone()),
            expectations_checked: Cell::new(0),
            held_monitors: RefCell::default(),
            system_gc: SystemGc::default(),
            program,
            threads,
            classes,
            variables: RefCell::default(),
            problems: RefCell::default(),
            thread_names: RefCell::new(vec!["main".into()]),
            statements_run: Cell::new(0),
            expected_losses: RefCell::default(),
            has_allocated: Cell::new(false),
            finalizer_bodies: RefCell::default(),
            in_finalizer: Cell::new(false),
        })
    }

    pub fn runtime(&self) -> &Runtime<Recorder> {
        &self.threads.runtime
    }

    pub fn heap(&self) -> &Heap {
        self.runtime().heap()
    }

    /// Never to be held across a call that can report an event.
    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.runtime().gc.observer.0.lock()
    }

    pub fn statements_run(&self) -> u64 {
        self.statements_run.get()
    }

    pub fn thread_name(&self, id: ThreadId) -> String {
        self.thread_names.borrow()[id.0 as usize].clone()
    }

    /// `A`; `A#1` once the name has gone to a newer object.
    pub fn label(&self, graph: &Graph, id: ObjectId) -> String {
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
    pub fn full_label(&self, graph: &Graph, id: ObjectId) -> String {
        match graph[id].identity {
            Identity::Labelled { name, generation } => {
                format!("{}#{generation}", self.program.text(name))
            }
            Identity::PartOf(owner, part) => format!("{}.{part:?}", self.full_label(graph, owner)),
            Identity::Class { .. } => self.label(graph, id),
        }
    }

    /// `A.left`, `A[3]`.
    pub fn slot_label(&self, graph: &Graph, id: ObjectId, offset: u32) -> String {
        let (holder, type_index) = (self.label(graph, id), graph[id].type_index);
        let name = self.classes.slot_name(type_index, offset);
        match self.classes.get(type_index).kind.has_table() && offset != 0 {
            true => format!("{holder}[{name}]"),
            false => format!("{holder}.{name}"),
        }
    }

    pub async fn run(self: Rc<Self>) {
        self.thread().run(async |_| {}).await;
        match self.block(&self.program.statements).await {
            Ok(()) => self.warn_of_deferred_gc(),
            Err(Stop::Wrong(problem)) => self.add_problem(problem),
            Err(Stop::OutOfMemory(span, error)) => {
                let error = out_of_memory::describe(&self, &error);
                self.add_problem(span.failed(text!("Uncaught {error}", "未捕获的 {error}"; error)))
            }
        }
        self.report_unexpected_losses();
    }

    pub fn add_problem(&self, problem: Problem) {
        let mut problems = self.problems.borrow_mut();
        if problems.len() < MAX_PROBLEMS && !problems.contains(&problem) {
            problems.push(problem);
        }
    }

    fn block<'a>(
        &'a self,
        statements: &'a [Statement],
    ) -> Pin<Box<dyn Future<Output = Outcome> + 'a>> {
        Box::pin(async move {
            for statement in statements {
                self.count_statement(statement.span)?;
                let outcome = self.statement(statement).await;
                match statement.catches_oom {
                    Some(expectation) => self.expect_oom(expectation, outcome).await?,
                    None => outcome?,
                }
            }
            Ok(())
        })
    }

    async fn statement(&self, statement: &Statement) -> Outcome {
        match &statement.kind {
            StatementKind::Mutate(mutation) => self.run_mutation(mutation).await?,
            StatementKind::Repeat(count, body) => {
                for round in 0..if body.is_empty() { 0 } else { *count } {
                    // By now it has shown that what it holds at once fits in the heap.
                    if round == 2 {
                        self.check_loop(statement)?;
                    }
                    self.block(body).await?;
                }
            }
            StatementKind::Thread(name) => self.switch_thread(*name).await?,
            StatementKind::SetState(name, state) => self.set_state(*name, *state).await?,
            StatementKind::SetDisabled(fault, disabled) => {
                self.runtime().gc.set_disabled(*fault, *disabled);
                self.ledger().is_sabotaged = true;
                self.ledger().stores.iter_mut().for_each(|it| it.set_disabled(*fault, *disabled));
                self.take_step(Action::SetDisabled(*fault, *disabled)).await;
            }
            StatementKind::Expect(expectation, names) => self.expect(*expectation, names).await?,
            // These hold whole cycles, which would make every statement's coroutine large.
            StatementKind::Fork => Box::pin(self.fork(statement.span)).await?,
            StatementKind::ExplicitGc { clear_soft } => {
                Box::pin(self.explicit_gc(*clear_soft)).await
            }
            StatementKind::SystemGc => Box::pin(self.system_gc(statement.span)).await,
            StatementKind::RunFinalization => {
                Box::pin(self.run_finalization(statement.span)).await?
            }
            StatementKind::Gc { gc_type, clear_soft, pace } => {
                self.order_gc(*gc_type, *clear_soft, pace).await?
            }
            StatementKind::Process(event) => self.process_event(statement.span, *event).await?,
            StatementKind::Step(goal) => self.step(goal).await?,
        }
        Ok(())
    }

    fn thread(&self) -> Rc<VirtualThread<Recorder>> {
        self.threads.get(self.current_thread.get())
    }

    async fn run_mutation(&self, mutation: &Mutation) -> Outcome {
        self.let_racing_cycle_advance().await;
        let mutate = async |mutator: &Mutator<Recorder>| {
            self.repair_for_program();
            self.mutate(mutator, mutation).await
        };
        let action = self.thread().run(mutate).await?;
        self.ledger().forget_lately_freed();
        self.take_step(action).await;
        self.let_triggered_cycle_advance().await;
        Ok(())
    }

    async fn take_step(&self, action: Action) {
        self.ledger().pending.headline = Some(Headline::Statement(action));
        yield_now().await;
    }

    async fn say(&self, sentence: Text) {
        self.take_step(Action::Said(sentence)).await;
    }

    fn find_thread(&self, name: &str) -> Option<ThreadId> {
        self.thread_names.borrow().iter().position(|it| it == name).map(|at| ThreadId(at as u32))
    }

    /// Starts it if there is none.
    async fn thread_named(&self, name: &str, span: Span) -> Result<ThreadId, Problem> {
        if let Some(id) = self.find_thread(name) {
            return Ok(id);
        }
        if self.thread_names.borrow().len() == MAX_THREADS {
            return Err(span.wrong(text!(
                "There can be at most {MAX_THREADS} threads.",
                "最多只能有 {MAX_THREADS} 个线程。"
            )));
        }
        let thread = self.threads.spawn(name).map_err(|error| no_room(span, error))?;
        self.thread_names.borrow_mut().push(name.into());
        Ok(thread.run(async |mutator| mutator.id()).await)
    }

    async fn switch_thread(&self, name: Name) -> Outcome {
        let id = self.thread_named(self.program.text(name.id), name.span).await?;
        self.current_thread.set(id);
        self.take_step(Action::Switched(id)).await;
        Ok(())
    }

    async fn set_state(&self, name: Option<Name>, state: ThreadState) -> Outcome {
        let unknown = |name: Name| {
            let word = self.program.text(name.id);
            let message = text!("There is no thread `{word}`.", "没有名为 `{word}` 的线程。");
            name.span.wrong(with_suggestion(
                message,
                word,
                self.thread_names.borrow().iter().map(|it| &**it),
            ))
        };
        let named = name
            .map(|name| self.find_thread(self.program.text(name.id)).ok_or_else(|| unknown(name)))
            .transpose()?;
        let id = named.unwrap_or(self.current_thread.get());
        let change = async |mutator: &Mutator<Recorder>| {
            if state != ThreadState::Runnable {
                mutator.block(state).await;
            }
        };
        self.threads.get(id).run(change).await;
        self.take_step(Action::ChangedState(id, state)).await;
        Ok(())
    }
}
