//! Internal: an app's heap dump, loaded into the real heap.
//!
//! The file is streamed twice, and never held.
//!
//! 1. `scan` numbers the objects, and `types` lays out their classes. That is the `Index`.
//! 2. `placement` allocates every object in a heap that is sized to fit, and `fill` writes them.
//!
//! Beside the heap stands the graph, as arrays of object numbers. `dominators` and `paths` work on
//! it, and `cuts` changes both. The collectors that `cycle` runs see only the heap, while `labels`
//! notes what they move and free. So each side is a check on the other. [`report`] has the answers.

#[macro_use]
extern crate heapglass_text;

mod cuts;
mod cycle;
mod dominators;
mod fill;
mod graph;
mod index;
mod labels;
mod paths;
mod placement;
pub mod report;
mod scan;
mod types;
mod values;

use std::cell::OnceCell;
use std::io::{self, Read};

pub use cuts::Cut;
use heapglass_formats::hprof::{self, Reader};
pub use heapglass_formats::hprof::{HeapId, MAX_FILE_BYTES};
pub use heapglass_gc::{CollectorType, GcType};
use heapglass_heap::HeapConfig;
pub use heapglass_text::Text;
pub use index::ObjectId;

use crate::dominators::Dominators;
use crate::fill::Loaded;
use crate::index::Index;
use crate::paths::Paths;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Indexing,
    Loading,
    Analysing,
}

/// A file that can be read more than once.
pub trait Source {
    fn open(&self) -> io::Result<Box<dyn Read + '_>>;

    fn size(&self) -> u64;

    /// For showing progress.
    fn begin(&self, _: Stage) {}
}

impl Source for Vec<u8> {
    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(&self[..]))
    }

    fn size(&self) -> u64 {
        self.len() as u64
    }
}

fn read(source: &dyn Source, stage: Stage) -> Result<Reader<'_>, hprof::Error> {
    source.begin(stage);
    Reader::new(source.open().map_err(hprof::Error::Io)?, Some(source.size()))
}

pub struct Dump {
    index: Index,
    loaded: Loaded,
    cuts: Vec<Cut>,
    /// For each object, whether it was strongly reachable before the first cut. Empty until then.
    reachable_before_cuts: Vec<bool>,
    cycles: u32,
    dominators: OnceCell<Dominators>,
    paths: OnceCell<Paths>,
}

impl Dump {
    pub fn load(source: &dyn Source, collector: CollectorType) -> Result<Self, Text> {
        Self::load_at_most(HeapConfig::MAX_CAPACITY, source, collector)
    }

    /// Refuses a dump whose objects take more than `bytes`.
    pub fn load_at_most(
        bytes: u32,
        source: &dyn Source,
        collector: CollectorType,
    ) -> Result<Self, Text> {
        let index = scan::scan(read(source, Stage::Indexing)?, bytes)?;
        let loaded = Loaded::new(&index, source, collector)?;
        source.begin(Stage::Analysing);
        let (cuts, reachable_before_cuts, dominators, paths) = Default::default();
        Ok(Self { index, loaded, cuts, reachable_before_cuts, cycles: 0, dominators, paths })
    }

    /// Loads the objects anew, into a heap for `collector`. If that fails, nothing has changed.
    pub fn restart(
        &mut self,
        source: &dyn Source,
        collector: CollectorType,
        keep_cuts: bool,
    ) -> Result<(), Text> {
        self.loaded = Loaded::new(&self.index, source, collector)?;
        source.begin(Stage::Analysing);
        self.cycles = 0;
        self.reachable_before_cuts.clear();
        self.forget_analysis();
        let cuts = std::mem::take(&mut self.cuts);
        cuts.into_iter().filter(|_| keep_cuts).try_for_each(|cut| self.cut(cut).map(drop))
    }

    fn forget_analysis(&mut self) {
        (self.dominators, self.paths) = Default::default();
    }
}
