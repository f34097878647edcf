//! The stepped driver: every thread is a coroutine on the caller's own, and a fixed schedule
//! says whose turn it is. The same program therefore always gives the same steps.
//!
//! The program goes first. While it waits, for a pause to end or because it asked for collector
//! steps, the mutators answer their requests, and then the daemon and the markers take turns.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use heapglass_gc::{Observer, Task, ThreadId};
use heapglass_heap::ReserveError;

use crate::{Mutator, Runtime, ThreadState};

/// The whole cost model: logged durations count steps.
pub const NANOS_PER_STEP: u64 = 1000;

/// Far more rounds than any run takes between two steps.
const DEADLOCK_ROUNDS: u32 = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Actor {
    /// Whichever thread the program is on.
    Program,
    /// A mutator at a safepoint, between two statements.
    Mutator(ThreadId),
    Daemon,
    /// Counts from 1; marker 0 is the thread that runs the cycle.
    Marker(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Statement,
    Collector,
}

/// A mutator that rests at a safepoint between the program's statements.
pub struct VirtualThread<O> {
    pub mutator: Mutator<O>,
    in_statement: Cell<bool>,
    /// Its answer to a suspend or checkpoint request, while that is under way.
    safepoint: RefCell<Option<Task<'static>>>,
}

impl<O: Observer> VirtualThread<O> {
    /// Runs one statement on this thread, once it is runnable and has answered all requests.
    pub async fn run<R>(&self, statement: impl AsyncFnOnce(&Mutator<O>) -> R) -> R {
        until(|| self.safepoint.borrow().is_none()).await;
        self.in_statement.set(true);
        if self.mutator.state() != ThreadState::Runnable {
            self.mutator.become_runnable().await;
        }
        self.mutator.safepoint().await;
        let result = statement(&self.mutator).await;
        self.in_statement.set(false);
        result
    }

    /// Whether a statement would run at once.
    pub fn is_free(&self) -> bool {
        self.safepoint.borrow().is_none() && !self.mutator.thread.has_request()
    }

    /// False if the thread had nothing to do.
    fn poll_safepoint(&self) -> bool {
        let mut safepoint = self.safepoint.borrow_mut();
        let Mutator { runtime, thread, .. } = &self.mutator;
        let is_asked = !self.in_statement.get() && thread.has_request();
        if safepoint.is_none() && is_asked && self.mutator.state() == ThreadState::Runnable {
            let (threads, thread) = (runtime.threads.clone(), thread.clone());
            *safepoint = Some(Box::pin(async move { threads.check_suspend(&thread).await }));
        }
        let was_busy = safepoint.is_some();
        safepoint.take_if(poll);
        was_busy
    }
}

/// The program's threads, which it can add to as it runs.
pub struct VirtualThreads<O> {
    pub runtime: Arc<Runtime<O>>,
    threads: RefCell<Vec<Rc<VirtualThread<O>>>>,
}

impl<O: Observer> VirtualThreads<O> {
    pub fn new(runtime: Arc<Runtime<O>>) -> Rc<Self> {
        Rc::new(Self { runtime, threads: RefCell::default() })
    }

    pub fn spawn(&self, name: &str) -> Result<Rc<VirtualThread<O>>, ReserveError> {
        let mutator = Mutator::attach(&self.runtime, name)?;
        let thread = VirtualThread {
            mutator,
            in_statement: Cell::new(false),
            safepoint: RefCell::default(),
        };
        let thread = Rc::new(thread);
        self.threads.borrow_mut().push(thread.clone());
        Ok(thread)
    }

    /// Lets time pass with nothing happening.
    pub fn sleep(&self, nanos: u64) {
        self.runtime.threads.clock.advance(nanos);
    }

    pub fn all(&self) -> Vec<Rc<VirtualThread<O>>> {
        self.threads.borrow().clone()
    }

    /// Stepped threads never end, so an id is an index.
    pub fn get(&self, id: ThreadId) -> Rc<VirtualThread<O>> {
        self.threads.borrow()[id.0 as usize].clone()
    }
}

pub struct Scheduler<O> {
    threads: Rc<VirtualThreads<O>>,
    program: Option<Task<'static>>,
    collectors: Vec<(Actor, Task<'static>)>,
    /// Which of `collectors` goes next.
    turn: usize,
    /// The program is running a cycle itself and took the last step, so the others go first.
    program_waits: bool,
}

impl<O: Observer> Scheduler<O> {
    pub fn new(threads: Rc<VirtualThreads<O>>, program: Task<'static>) -> Self {
        let runtime = threads.runtime.clone();
        let helpers = (1..runtime.options.markers).map(|marker| {
            let threads = runtime.threads.clone();
            (
                Actor::Marker(marker),
                Box::pin(async move { threads.markers.serve(marker).await }) as Task,
            )
        });
        let mut collectors: Vec<_> = helpers.collect();
        collectors
            .insert(0, (Actor::Daemon, Box::pin(async move { runtime.serve_as_daemon().await })));
        Self { threads, program: Some(program), collectors, turn: 0, program_waits: false }
    }

    /// Runs until a step has been taken; false if the program has ended instead.
    ///
    /// `took_step` is asked after each turn, so the observer decides what counts as a step.
    pub fn advance(&mut self, mut took_step: impl FnMut(Actor) -> Option<StepKind>) -> bool {
        for _ in 0..DEADLOCK_ROUNDS {
            if self.program.is_none() {
                return false;
            }
            if self.round(&mut took_step) {
                self.threads.runtime.threads.clock.advance(NANOS_PER_STEP);
                return true;
            }
        }
        panic!("every virtual thread is waiting for another");
    }

    fn round(&mut self, took_step: &mut impl FnMut(Actor) -> Option<StepKind>) -> bool {
        let program_waited = std::mem::take(&mut self.program_waits);
        if !program_waited && self.poll_program(took_step) {
            return true;
        }
        if self.program.is_none() {
            return false;
        }
        let mut any_answered = false;
        for thread in self.threads.threads.borrow().iter() {
            if thread.poll_safepoint() {
                any_answered = true;
                if took_step(Actor::Mutator(thread.mutator.id())).is_some() {
                    return true;
                }
            }
        }
        // A statement that waited for its thread runs before the collector gets any further.
        if any_answered && !program_waited && self.poll_program(took_step) {
            return true;
        }
        for _ in 0..self.collectors.len() * usize::from(self.program.is_some()) {
            let next = (self.turn + 1) % self.collectors.len();
            let (actor, task) = &mut self.collectors[std::mem::replace(&mut self.turn, next)];
            poll(task);
            if took_step(*actor).is_some() {
                return true;
            }
        }
        false
    }

    fn poll_program(&mut self, took_step: &mut impl FnMut(Actor) -> Option<StepKind>) -> bool {
        self.program.take_if(poll);
        let step = took_step(Actor::Program);
        self.program_waits = step == Some(StepKind::Collector);
        step.is_some()
    }
}

/// True once the task has ended. Wakers go unused: every task is polled every round.
fn poll(task: &mut Task) -> bool {
    task.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready()
}

/// For the program: lets the other threads run until `condition` holds.
pub async fn until(mut condition: impl FnMut() -> bool) {
    poll_fn(|_| if condition() { Poll::Ready(()) } else { Poll::Pending }).await;
}
