//! The threaded driver: each daemon, each marker and each mutator on a real thread.

use std::cell::RefCell;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use heapglass_gc::{Monitor, Observer, World};
use heapglass_heap::Address;

use crate::daemons::Agenda;
use crate::{Mutator, Runtime, ThreadState};

/// The threads that a runtime needs besides its mutators and markers, the first of which is the
/// GC daemon.
pub const OTHER_DAEMONS: usize = 4;

#[derive(Debug, thiserror::Error)]
#[error("cannot start a thread: {0}")]
pub struct SpawnError(String);

thread_local! {
    /// Shared with the thread's `JoinHandle`.
    static IS_AWAKE: RefCell<Arc<AtomicBool>> = RefCell::default();
}

fn asleep(sleep: impl FnOnce()) {
    IS_AWAKE.with_borrow(|is_awake| {
        is_awake.store(false, Relaxed);
        sleep();
        is_awake.store(true, Relaxed);
    });
}

/// Runs a coroutine to its end on this thread, sleeping whenever it waits.
pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    block_on_until(future, || None).expect("there is no deadline")
}

/// Gives up when `time_left` is zero. That is asked each time the coroutine has been polled.
fn block_on_until<T>(
    future: impl Future<Output = T>,
    time_left: impl Fn() -> Option<Duration>,
) -> Option<T> {
    struct Unpark(std::thread::Thread);

    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }

    let waker = Waker::from(Arc::new(Unpark(std::thread::current())));
    let mut future = pin!(future);
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(result) => return Some(result),
            Poll::Pending => match time_left() {
                None => asleep(std::thread::park),
                Some(Duration::ZERO) => return None,
                Some(left) => asleep(|| std::thread::park_timeout(left)),
            },
        }
    }
}

pub struct JoinHandle<T> {
    name: String,
    is_awake: Arc<AtomicBool>,
    result: Arc<Monitor<Option<T>>>,
}

impl<T> JoinHandle<T> {
    pub fn join(self) -> T {
        block_on(self.result.wait_for(Option::take))
    }
}

/// The five daemons and the markers. Dropping this waits for them, so join the mutators first.
pub struct Threaded<O: Observer> {
    pub runtime: Arc<Runtime<O>>,
    gc_threads: Vec<JoinHandle<()>>,
    other_daemons: Vec<JoinHandle<()>>,
}

impl<O: Observer> Threaded<O> {
    /// With finalizers that do nothing.
    pub fn start(runtime: Arc<Runtime<O>>) -> Result<Self, SpawnError> {
        Self::with_finalizer(runtime, |_, _| {})
    }

    pub fn with_finalizer(
        runtime: Arc<Runtime<O>>,
        finalize: impl Fn(&Mutator<O>, Address) + Send + 'static,
    ) -> Result<Self, SpawnError> {
        let mut driver =
            Self { runtime: runtime.clone(), gc_threads: Vec::new(), other_daemons: Vec::new() };
        let daemon = |name, life: fn(&Runtime<O>)| {
            let runtime = runtime.clone();
            spawn(name, move || life(&runtime))
        };
        driver.gc_threads.push(daemon("GCDaemon", |runtime| block_on(runtime.serve_as_daemon()))?);
        for marker in 1..runtime.options.markers {
            let threads = runtime.threads.clone();
            let serve = move || block_on(threads.markers.serve(marker));
            driver.gc_threads.push(spawn(&format!("Marker {marker}"), serve)?);
        }
        driver.other_daemons.push(daemon("ReferenceQueueDaemon", |runtime| {
            while block_on(wait_for_work(runtime, |agenda| agenda.has_cleared_references)) {
                runtime.enqueue_cleared_references();
            }
        })?);
        driver.other_daemons.push(daemon("FinalizerWatchdogDaemon", |runtime| {
            while sleep_until(runtime, Agenda::watchdog_deadline) {
                runtime.check_finalizer_watchdog();
            }
        })?);
        driver.other_daemons.push(daemon("HeapTrimmerDaemon", |runtime| {
            while sleep_until(runtime, Agenda::next_heap_task_at) {
                block_on(runtime.order_due_heap_task());
            }
        })?);
        let finalizer = driver.spawn_mutator("FinalizerDaemon", async move |mutator| {
            let work = || wait_for_work(&mutator.runtime, |agenda| !agenda.to_finalize.is_empty());
            while mutator.while_in(ThreadState::Waiting, work()).await {
                if let Some((finalizing, object)) = mutator.begin_finalizer() {
                    finalize(mutator, object);
                    mutator.end_finalizer(finalizing);
                }
            }
        });
        driver.other_daemons.push(finalizer?);
        Ok(driver)
    }

    /// Each daemon's and marker's name, and whether it is at work rather than waiting.
    pub fn daemons(&self) -> impl Iterator<Item = (&str, bool)> {
        let all = self.gc_threads.iter().chain(&self.other_daemons);
        all.map(|thread| (thread.name.as_str(), thread.is_awake.load(Relaxed)))
    }

    /// From outside, as a debugger does. Waits for any pause of the collector's to end first.
    pub fn suspend_mutators(&self) {
        block_on(self.runtime.threads.suspend_all());
    }

    pub fn resume_mutators(&self) {
        self.runtime.threads.resume_all();
    }

    /// `program` gets a runnable thread, and must reach a safepoint often.
    pub fn spawn_mutator<T: Send + 'static>(
        &self,
        name: &str,
        program: impl AsyncFnOnce(&Mutator<O>) -> T + Send + 'static,
    ) -> Result<JoinHandle<T>, SpawnError> {
        let mutator =
            Mutator::attach(&self.runtime, name).map_err(|error| SpawnError(error.to_string()))?;
        spawn(name, move || {
            block_on(async {
                mutator.become_runnable().await;
                let result = program(&mutator).await;
                mutator.detach().await;
                result
            })
        })
    }
}

impl<O: Observer> Drop for Threaded<O> {
    fn drop(&mut self) {
        // The others first, since they may still order a cycle.
        self.runtime.agenda.update(|agenda| agenda.stopping = true);
        self.other_daemons.drain(..).for_each(JoinHandle::join);
        self.runtime.stop_daemons();
        self.gc_threads.drain(..).for_each(JoinHandle::join);
    }
}

/// False if the runtime is stopping instead.
async fn wait_for_work(runtime: &Runtime<impl Observer>, has_work: fn(&Agenda) -> bool) -> bool {
    runtime
        .agenda
        .wait_for(|agenda| (agenda.stopping || has_work(agenda)).then_some(!agenda.stopping))
        .await
}

/// Until a time that may change meanwhile. False if the runtime is stopping instead.
fn sleep_until(runtime: &Runtime<impl Observer>, time: fn(&Agenda) -> Option<u64>) -> bool {
    let time_left = || {
        runtime.agenda.read(time).map(|due| Duration::from_nanos(due.saturating_sub(runtime.now())))
    };
    block_on_until(wait_for_work(runtime, |_| false), time_left).is_none()
}

fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, SpawnError> {
    let (result, is_awake) = (Arc::new(Monitor::new(None)), Arc::new(AtomicBool::new(true)));
    let handle =
        JoinHandle { name: name.into(), is_awake: is_awake.clone(), result: result.clone() };
    let work = move || {
        IS_AWAKE.set(is_awake);
        work()
    };
    start_thread(name, work, move |value| result.update(|result| *result = Some(value)))?;
    Ok(handle)
}

#[cfg(not(target_arch = "wasm32"))]
fn start_thread<T>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
    done: impl FnOnce(T) + Send + 'static,
) -> Result<(), SpawnError> {
    // The other threads would wait for a dead one for ever, so a panic ends the process.
    let run = move || match std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)) {
        Ok(value) => done(value),
        Err(_) => std::process::abort(),
    };
    let thread = std::thread::Builder::new().name(name.into()).spawn(run);
    thread.map(drop).map_err(|error| SpawnError(error.to_string()))
}

/// A browser's threads are the workers of rayon's pool. Each of ours may block, and so needs
/// one to itself.
#[cfg(target_arch = "wasm32")]
fn start_thread<T>(
    _name: &str,
    work: impl FnOnce() -> T + Send + 'static,
    done: impl FnOnce(T) + Send + 'static,
) -> Result<(), SpawnError> {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::SeqCst;
    static WORKERS_IN_USE: AtomicUsize = AtomicUsize::new(0);

    let workers = if cfg!(target_feature = "atomics") { rayon::current_num_threads() } else { 0 };
    WORKERS_IN_USE
        .fetch_update(SeqCst, SeqCst, |in_use| (in_use < workers).then_some(in_use + 1))
        .map_err(|_| SpawnError(format!("all {workers} workers of the pool are in use")))?;
    rayon::spawn(move || {
        let value = work();
        WORKERS_IN_USE.fetch_sub(1, SeqCst);
        done(value);
    });
    Ok(())
}
