//! Internal: the workloads of `heapglass bench`, on real threads.
//!
//! - [`Settings`] name a workload and a runtime, and [`run`] gives a [`Measurement`].
//! - `program` is the mutator API without `await`, in which `trees`, `splay` and `cycles` are written.
//! - `bare` is the floor for marking: the same graphs, with no collector around the loop.
//!
//! The peers in `tests/benchmarks/peers` do the same work, and so print the same `check`.

mod bare;
mod cycles;
mod measurement;
mod program;
mod random;
mod settings;
mod splay;
mod trees;

use heapglass_heap::ReserveError;
use heapglass_runtime::threaded::{SpawnError, Threaded};
use heapglass_runtime::{OutOfMemory, Runtime};

pub use measurement::{Measurement, Spread};
use measurement::{Outcome, Recorder};
use program::{Program, Thrown};
pub use settings::{Settings, Workload};

#[derive(Debug, thiserror::Error)]
pub enum BenchError {
    #[error("{0}")]
    Setting(String),
    #[error("the workload does not fit in the heap: {0}")]
    OutOfMemory(OutOfMemory),
    #[error("{0}; try a smaller heap")]
    Reserve(#[from] ReserveError),
    #[error(transparent)]
    Spawn(#[from] SpawnError),
}

pub fn run(settings: &Settings) -> Result<Measurement, BenchError> {
    let options = settings.runtime_options().map_err(BenchError::Setting)?;
    let (workload, size) = (settings.workload, settings.size().map_err(BenchError::Setting)?);
    if settings.bare {
        return Ok(Measurement::without_runtime(settings, bare::mark(workload, size)));
    }
    let driver = Threaded::start(Runtime::new(options, Recorder::default())?)?;
    let main = driver.spawn_mutator("main", async move |mutator| {
        Program::run(mutator, |program| perform(program, workload, size))
    })?;
    let (outcome, runtime) =
        (main.join().map_err(BenchError::OutOfMemory)?, driver.runtime.clone());
    drop(driver);
    Ok(Measurement::new(settings, outcome, &runtime))
}

fn perform(program: Program, workload: Workload, size: u32) -> Thrown<Outcome> {
    match workload {
        Workload::BinaryTrees => program.timed(|| trees::binary_trees(program, size)),
        Workload::Gcbench => program.timed(|| trees::gcbench(program, size)),
        Workload::Splay => program.timed(|| splay::splay(program, size)),
        Workload::MarkTree => cycles::mark_tree(program, size),
        Workload::MarkGraph => cycles::mark_graph(program, size),
        Workload::Young => cycles::young(program, size),
        Workload::Pauses => cycles::pauses(program, size),
    }
}
