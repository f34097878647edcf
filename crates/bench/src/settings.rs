//! What to run, and in which runtime.

use std::ops::RangeInclusive;

use heapglass_gc::CollectorType;
use heapglass_heap::{MIB, Scale};
use heapglass_runtime::{RuntimeOptions, flags};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const HEAP_MIB: RangeInclusive<u32> = 4..=1024;
const MARKERS: RangeInclusive<usize> = 1..=4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "BenchWorkload")]
pub enum Workload {
    BinaryTrees,
    Gcbench,
    Splay,
    MarkTree,
    MarkGraph,
    Young,
    Pauses,
}

impl Workload {
    pub const NAMES: [(&str, Self); 7] = [
        ("binary-trees", Self::BinaryTrees),
        ("gcbench", Self::Gcbench),
        ("splay", Self::Splay),
        ("mark-tree", Self::MarkTree),
        ("mark-graph", Self::MarkGraph),
        ("young", Self::Young),
        ("pauses", Self::Pauses),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    fn has_depth(self) -> bool {
        matches!(self, Self::BinaryTrees | Self::Gcbench)
    }

    /// The usual depth or number of nodes, and those that it takes.
    fn sizes(self) -> (u32, RangeInclusive<u32>) {
        match self {
            Self::BinaryTrees => (18, 4..=24),
            Self::Gcbench => (16, 4..=22),
            Self::Splay => (8000, 2..=1 << 18),
            _ => (1 << 22, 100..=1 << 25),
        }
    }

    /// Enough for the usual size under every collector.
    fn usual_heap(self) -> u32 {
        match self {
            Self::BinaryTrees | Self::Gcbench => 64 * MIB,
            Self::Splay => 128 * MIB,
            _ => 256 * MIB,
        }
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[ts(rename = "BenchSettings")]
pub struct Settings {
    pub workload: Workload,
    pub collector: String,
    /// The collector's default, if `None`.
    #[ts(optional)]
    pub android: Option<String>,
    /// Such as `64m` or `64MiB`.
    #[ts(optional)]
    pub heap: Option<String>,
    pub markers: usize,
    #[ts(optional)]
    pub depth: Option<u32>,
    #[ts(optional)]
    pub nodes: Option<u32>,
    /// Marks with the bare loop instead of a collector.
    #[serde(default)]
    #[ts(as = "Option<bool>", optional)]
    pub bare: bool,
}

impl Settings {
    /// The depth or the number of nodes, whichever the workload has.
    pub(crate) fn size(&self) -> Result<u32, String> {
        let (workload, (usual, range)) = (self.workload.name(), self.workload.sizes());
        let [(name, given), (other_name, other)] = if self.workload.has_depth() {
            [("depth", self.depth), ("nodes", self.nodes)]
        } else {
            [("nodes", self.nodes), ("depth", self.depth)]
        };
        if other.is_some() {
            return Err(format!("{workload} is sized by {name}, not by {other_name}"));
        }
        if self.bare && !matches!(self.workload, Workload::MarkTree | Workload::MarkGraph) {
            return Err(format!("the bare loop only marks, so it cannot run {workload}"));
        }
        within(name, given.unwrap_or(usual), range)
    }

    fn heap_bytes(&self) -> Result<u32, String> {
        let Some(text) = &self.heap else { return Ok(self.workload.usual_heap()) };
        let lower = text.to_ascii_lowercase().replace(' ', "");
        let short = ["ib", "b"].iter().find_map(|unit| lower.strip_suffix(unit)).unwrap_or(&lower);
        let (least, most) = (HEAP_MIB.start(), HEAP_MIB.end());
        let bytes = flags::size(short).ok().filter(|bytes| HEAP_MIB.contains(&(bytes / MIB)));
        bytes.ok_or_else(|| {
            format!("heap must be a size from {least}m to {most}m, such as 64m, not {text:?}")
        })
    }

    pub(crate) fn runtime_options(&self) -> Result<RuntimeOptions, String> {
        let collector = CollectorType::from_name(&self.collector).ok_or_else(|| {
            let names = CollectorType::names().join(", ");
            format!("collector must be one of {names}, not {:?}", self.collector)
        })?;
        let versions = collector.versions();
        let wanted = self.android.as_deref().unwrap_or(versions[0].name());
        let android = *versions.iter().find(|it| it.name() == wanted).ok_or_else(|| {
            let names: Vec<_> = versions.iter().map(|it| it.name()).collect();
            format!("{} is in Android {}, not {wanted:?}", collector.name(), names.join(" and "))
        })?;
        let capacity = self.heap_bytes()?;
        Ok(RuntimeOptions {
            capacity,
            // Phones set these too: the runtime's own would run a large heap's cycles back to back.
            initial_size: Some(capacity / 2),
            min_free: capacity / 8,
            max_free: capacity / 4,
            // No workload pins an object, and a browser's address space is short.
            non_moving_capacity: 8 * MIB,
            markers: within("markers", self.markers, MARKERS)?,
            // A check of the collector, and no part of collecting.
            verify_heap: false,
            root_capacity: crate::program::LOCALS,
            ..RuntimeOptions::new(collector, android, Scale::Device)
        })
    }
}

fn within<T>(name: &str, value: T, range: RangeInclusive<T>) -> Result<T, String>
where
    T: PartialOrd + std::fmt::Display,
{
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(format!("{name} must be from {} to {}, not {value}", range.start(), range.end()))
    }
}
