//! Internal: the workloads of `heapglass bench`, on real threads.
//!
//! - [`Settings`] name a workload and a runtime, and [`run`] gives a [`Measurement`].
//! - `program` is the mutator API without `await`, in which `trees`, `splay` and `cycles` are written.
//!   `barriers` lets it be compiled for one kind of collector.
//! - `bare` is the floor for marking: the same graphs, with no collector around the loop.
//!
//! The peers in `tests/benchmarks/peers` do the same work, and so print the same `check`.

mod bare;
mod barriers;
mod cycles;
mod measurement;
mod program;
mod random;
mod settings;
mod splay;
mod trees;

use barriers::{AnyBarriers, BakerBarriers, Barriers, NoReadBarriers};
use heapglass_gc::FastPath;
use heapglass_heap::ReserveError;
use heapglass_runtime::threaded::{SpawnError, Threaded};
use heapglass_runtime::{Mutator, OutOfMemory, Runtime};
pub use measurement::{Measurement, Spread};
use measurement::{Outcome, Recorder};
use program::Program;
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
    let main =
        driver.spawn_mutator("main", async move |mutator| perform(mutator, workload, size))?;
    let (outcome, runtime) =
        (main.join().map_err(BenchError::OutOfMemory)?, driver.runtime.clone());
    drop(driver);
    Ok(Measurement::new(settings, outcome, &runtime))
}

type Performed = Result<Outcome, OutOfMemory>;

fn perform(mutator: &Mutator<Recorder>, workload: Workload, size: u32) -> Performed {
    let cycles = match workload {
        Workload::MarkTree => cycles::mark_tree,
        Workload::MarkGraph => cycles::mark_graph,
        Workload::Young => cycles::young,
        Workload::Pauses => cycles::pauses,
        Workload::BinaryTrees | Workload::Gcbench | Workload::Splay => {
            return match mutator.fast_path() {
                FastPath::Direct => timed::<NoReadBarriers>(mutator, workload, size),
                FastPath::Baker => timed::<BakerBarriers>(mutator, workload, size),
                FastPath::None => timed::<AnyBarriers>(mutator, workload, size),
            };
        }
    };
    Program::run(mutator, |program| cycles(program, size))
}

fn timed<B: Barriers>(mutator: &Mutator<Recorder>, workload: Workload, size: u32) -> Performed {
    Program::<B>::run(mutator, |program| {
        program.timed(|| match workload {
            Workload::BinaryTrees => trees::binary_trees(program, size),
            Workload::Gcbench => trees::gcbench(program, size),
            _ => splay::splay(program, size),
        })
    })
}
