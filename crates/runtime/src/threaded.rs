//! The threaded driver: the daemon, each marker and each mutator on a real thread.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use heapglass_gc::{Monitor, Observer};

use crate::{Mutator, Runtime};

#[derive(Debug, thiserror::Error)]
#[error("cannot start a thread: {0}")]
pub struct SpawnError(String);

/// Runs a coroutine to its end on this thread, sleeping whenever it waits.
pub fn block_on<T>(future: impl Future<Output = T>) -> T {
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
            Poll::Ready(result) => return result,
            Poll::Pending => std::thread::park(),
        }
    }
}

pub struct JoinHandle<T>(Arc<Monitor<Option<T>>>);

impl<T> JoinHandle<T> {
    pub fn join(self) -> T {
        block_on(self.0.wait_for(Option::take))
    }
}

/// The GC daemon and its markers. Dropping this waits for them, so join the mutators first.
pub struct Threaded<O: Observer> {
    pub runtime: Arc<Runtime<O>>,
    daemons: Vec<JoinHandle<()>>,
}

impl<O: Observer> Threaded<O> {
    pub fn start(runtime: Arc<Runtime<O>>) -> Result<Self, SpawnError> {
        let mut driver = Self { runtime: runtime.clone(), daemons: Vec::new() };
        driver.daemons.push(spawn("GCDaemon", move || block_on(runtime.serve_as_daemon()))?);
        for marker in 1..driver.runtime.options.markers {
            let threads = driver.runtime.threads.clone();
            driver.daemons.push(spawn("Marker", move || block_on(threads.markers.serve(marker)))?);
        }
        Ok(driver)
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
        self.runtime.stop_daemons();
        self.daemons.drain(..).for_each(JoinHandle::join);
    }
}

fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, SpawnError> {
    let result = Arc::new(Monitor::new(None));
    let handle = JoinHandle(result.clone());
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
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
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
