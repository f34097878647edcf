use std::collections::BTreeMap;

use heapglass_formats::hprof::{HeapId, RootKind};
use heapglass_heap::ReferenceKind;

use super::{Irregular, Summary, Tally};
use crate::Dump;
use crate::types::Shape;

/// As the scenario language has them, where it has the kind.
pub(super) fn root_name(kind: RootKind) -> &'static str {
    use heapglass_gc::RootKind as Ours;
    Ours::name(match kind {
        RootKind::JniGlobal => Ours::JniGlobal,
        RootKind::JniLocal => Ours::JniLocal,
        RootKind::JavaFrame => Ours::JavaFrame,
        RootKind::NativeStack => Ours::NativeStack,
        RootKind::StickyClass => Ours::StickyClass,
        RootKind::ThreadBlock => Ours::ThreadBlock,
        RootKind::MonitorUsed => Ours::Monitor,
        RootKind::ThreadObject => Ours::ThreadObject,
        RootKind::InternedString => Ours::InternedString,
        RootKind::Debugger => Ours::Debugger,
        RootKind::VmInternal => Ours::VmInternal,
        RootKind::JniMonitor => Ours::JniMonitor,
        RootKind::Finalizing => return "finalizing",
        RootKind::ReferenceCleanup => return "reference-cleanup",
        RootKind::Unknown => return "unknown",
    })
}

pub(super) fn reference_name(kind: ReferenceKind) -> &'static str {
    match kind {
        ReferenceKind::Soft => "soft",
        ReferenceKind::Weak => "weak",
        ReferenceKind::Finalizer => "finalizer",
        ReferenceKind::Phantom => "phantom",
    }
}

fn count_names(names: impl Iterator<Item = &'static str>) -> BTreeMap<&'static str, u32> {
    let mut counts = BTreeMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}

impl Dump {
    pub fn summary(&self) -> Summary {
        let index = &self.index;
        let mut by_type = vec![0; index.types.len()];
        index.type_indexes.iter().for_each(|&at| by_type[at as usize] += 1);
        let count = |is_wanted: fn(&Shape) -> bool| -> u32 {
            index
                .types
                .iter()
                .zip(&by_type)
                .filter(|it| is_wanted(&it.0.shape))
                .map(|it| it.1)
                .sum()
        };
        let mut heaps = [Tally::default(); 3];
        for node in self.present() {
            let heap = &mut heaps[index.heap(node) as usize];
            *heap = heap.and(index.size(node));
        }
        let heaps = HeapId::ALL.map(HeapId::name).into_iter().zip(heaps);
        let references = self.present().filter_map(|node| index.reference_kind(node));
        Summary {
            version: index.header.version,
            id_size: index.header.id_size,
            objects: index.nodes().end,
            classes: count(|it| matches!(it, Shape::Class)),
            instances: count(|it| matches!(it, Shape::Instance(_) | Shape::Opaque)),
            object_arrays: count(|it| matches!(it, Shape::ObjectArray)),
            primitive_arrays: count(|it| matches!(it, Shape::PrimitiveArray(_))),
            irregular: Irregular {
                roots_without_object: index.roots_without_object,
                repeated_objects: index.repeated_objects,
                instances_without_class: count(|it| matches!(it, Shape::Opaque)),
            },
            collector: self.collector().name(),
            heaps: heaps.filter(|(_, tally)| tally.objects > 0).collect(),
            roots: count_names(self.roots().map(|root| root_name(root.kind))),
            references: count_names(references.map(reference_name)),
            strongly_reachable: self.dominators().total(),
            cuts: self.cuts.clone(),
        }
    }
}
