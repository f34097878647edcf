//! The answers, as `heapglass inspect --json` prints them. Their keys are public.

mod lists;
mod object;
mod summary;

use std::collections::BTreeMap;

use heapglass_runtime::heat_map::HeatMap;
use serde::Serialize;
use ts_rs::TS;

use crate::{Cut, ObjectId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[ts(rename = "DumpTally")]
pub struct Tally {
    pub objects: u32,
    pub bytes: u64,
}

impl Tally {
    /// With one more object.
    #[inline]
    pub(crate) fn and(self, bytes: u64) -> Self {
        Self { objects: self.objects + 1, bytes: self.bytes + bytes }
    }
}

/// The whole, less a part of it.
impl std::ops::Sub for Tally {
    type Output = Self;

    fn sub(self, part: Self) -> Self {
        Self { objects: self.objects - part.objects, bytes: self.bytes - part.bytes }
    }
}

/// The first `items` of `total`.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpListing")]
pub struct Listing<T> {
    pub total: usize,
    pub items: Vec<T>,
}

impl<T> Listing<T> {
    fn first<S>(limit: usize, mut all: impl Iterator<Item = S>, item: impl Fn(S) -> T) -> Self {
        let items: Vec<_> = all.by_ref().take(limit).map(item).collect();
        Self { total: items.len() + all.count(), items }
    }
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpSummary")]
pub struct Summary {
    pub version: &'static str,
    pub id_size: u32,
    pub objects: u32,
    pub classes: u32,
    pub instances: u32,
    pub object_arrays: u32,
    pub primitive_arrays: u32,
    pub irregular: Irregular,
    /// All above is of the file. All from here on follows the cuts and cycles.
    pub collector: &'static str,
    #[ts(
        type = r#"Partial<Record<"image" | "zygote" | "app", { objects: number; bytes: number }>>"#
    )]
    pub heaps: BTreeMap<&'static str, Tally>,
    pub roots: BTreeMap<&'static str, u32>,
    pub references: BTreeMap<&'static str, u32>,
    pub strongly_reachable: Tally,
    pub cuts: Vec<Cut>,
}

/// What real dumps have that they should not.
#[derive(Debug, PartialEq, Eq, Serialize, TS)]
#[ts(rename = "DumpIrregular")]
pub struct Irregular {
    pub roots_without_object: u32,
    pub repeated_objects: u32,
    pub instances_without_class: u32,
}

/// Classes of one name, from whatever loader.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpClass")]
pub struct ClassRow {
    pub class: String,
    pub objects: u32,
    pub bytes: u64,
    /// The union of its objects' retained sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub retained_bytes: Option<u64>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpRow")]
pub struct ObjectRow {
    pub id: ObjectId,
    #[ts(type = r#""instance" | "object_array" | "primitive_array" | "class""#)]
    pub kind: &'static str,
    /// For a class, its own name.
    pub class: String,
    pub length: Option<u32>,
    pub text: Option<String>,
    #[ts(type = r#""image" | "zygote" | "app""#)]
    pub heap: &'static str,
    pub bytes: u64,
    pub retained: Tally,
}

/// One reference, and the object at its far end.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpEdge")]
pub struct Edge {
    pub field: String,
    /// `strong`, `class` for a class word, or a referent's kind.
    #[ts(type = r#""strong" | "class" | "soft" | "weak" | "finalizer" | "phantom""#)]
    pub strength: &'static str,
    pub object: ObjectRow,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpField")]
pub struct FieldRow {
    pub field: String,
    /// A primitive value, or `null`.
    pub value: Option<String>,
    #[ts(type = r#""strong" | "class" | "soft" | "weak" | "finalizer" | "phantom" | null"#)]
    pub strength: Option<&'static str>,
    pub object: Option<ObjectRow>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpRoot")]
pub struct RootRow {
    pub kind: &'static str,
    pub thread: Option<String>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpPath")]
pub struct Path {
    /// Empty if the path starts in the image space.
    pub roots: Vec<RootRow>,
    pub start: ObjectRow,
    /// How many references it has. Of a long path, `steps` leaves out the middle.
    pub length: usize,
    /// The middle of a long path is left out.
    pub steps: Vec<Step>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpStep")]
pub struct Step {
    /// Counts from 1.
    pub number: usize,
    pub holder: ObjectId,
    #[serde(flatten)]
    pub edge: Edge,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpObject")]
pub struct ObjectReport {
    #[serde(flatten)]
    pub row: ObjectRow,
    /// `reachable`, `weakly_reachable`, `unreachable` or `freed`.
    #[ts(type = r#""reachable" | "weakly_reachable" | "unreachable" | "freed""#)]
    pub state: &'static str,
    #[ts(as = "Option<heapglass_heap::SpaceName>")]
    pub space: Option<&'static str>,
    pub path: Option<Path>,
    pub dominator: Option<ObjectRow>,
    pub dominates: Listing<ObjectRow>,
    pub fields: Listing<FieldRow>,
    pub referrers: Listing<Edge>,
}

#[derive(Debug, Default, PartialEq, Eq, Serialize, TS)]
#[ts(rename = "DumpCleared")]
pub struct Cleared {
    pub soft: u32,
    pub weak: u32,
    pub phantom: u32,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DumpCycle")]
pub struct CycleReport {
    pub number: u32,
    pub collector: &'static str,
    #[serde(rename = "type")]
    #[ts(as = "heapglass_gc::GcType")]
    pub gc_type: &'static str,
    pub freed: Tally,
    pub freed_classes: Listing<ClassRow>,
    /// The part of `freed` that was strongly reachable until the cuts.
    pub freed_by_cuts: Tally,
    pub freed_by_cuts_classes: Listing<ClassRow>,
    pub moved: u32,
    pub cleared: Cleared,
    /// Objects that were kept for their finalizers. The next cycle can free them.
    pub finalized: u32,
    /// Not strongly reachable, and yet not freed.
    pub garbage_left: Tally,
    pub garbage_left_in_zygote: Tally,
    /// The part of `garbage_left` that was strongly reachable until the cuts.
    pub cut_garbage_left: Tally,
    /// The part of that which this cycle kept for finalizers.
    pub cut_garbage_left_for_finalizers: Tally,
    pub log: String,
    #[serde(skip)]
    pub after_marking: Vec<HeatMap>,
}
