//! Random dumps, with a model of their graphs that shares no code with the loader.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::writer::*;

pub const FIRST: u64 = 0x1000;
const LOADED_CLASS: u64 = FIRST;

#[derive(Default)]
pub struct Model {
    /// But for those to the boot classes, which are roots.
    pub strong: BTreeMap<u64, Vec<u64>>,
    /// The roots, and the image.
    pub starts: Vec<u64>,
    pub heaps: BTreeMap<u64, u8>,
    pub finalizable: BTreeSet<u64>,
}

impl Model {
    pub fn reach(&self, from: impl IntoIterator<Item = u64>, without: u64) -> BTreeSet<u64> {
        let (mut seen, mut stack) = (BTreeSet::new(), Vec::from_iter(from));
        while let Some(id) = stack.pop() {
            if id != 0 && id != without && seen.insert(id) {
                stack.extend(&self.strong[&id]);
            }
        }
        seen
    }

    /// By its definition: what is no longer reached without it.
    pub fn retained(&self, id: u64) -> BTreeSet<u64> {
        &self.reach(self.starts.clone(), 0) - &self.reach(self.starts.clone(), id)
    }
}

/// `heaps` are those that objects may be in.
pub fn dump(rng: &mut Rng, count: u64, heaps: &[u8]) -> (Vec<u8>, Model) {
    let (mut out, mut model) = (Writer::new(if rng.bool() { 4 } else { 8 }), Model::default());
    let end = FIRST + count;
    for id in FIRST..end {
        let (heap, kind) = (rng.choice(heaps).copied().unwrap(), rng.u8(0..20));
        // Mostly near neighbours, which makes deep dominator trees.
        let targets = [(); 3].map(|()| match rng.u8(0..10) {
            0..2 => 0,
            2 => rng.u64(FIRST..end),
            _ => (id + rng.u64(0..8)).saturating_sub(2).clamp(FIRST, end - 1),
        });
        let [first, second, _] = targets;
        out.enter_heap(heap);
        let strong = match kind {
            _ if id == LOADED_CLASS => {
                let (statics, fields) = ([("one", OBJECT, first)], [("n", BYTE), ("next", OBJECT)]);
                out.full_class(id, "app.Loaded", [OBJECT_CLASS, second], &statics, &fields);
                vec![first, second]
            }
            0 => {
                out.instance(id, LOADED_CLASS, &[(BYTE, 7), (OBJECT, first)]);
                vec![first, LOADED_CLASS]
            }
            1 => {
                out.primitives(id, BYTE, (0..rng.choice([0, 5, 700, 13_000]).unwrap()).map(|_| 9));
                Vec::new()
            }
            // No image holds a reference object whose referent is elsewhere.
            2..5 if heap != b'I' => {
                let class = rng.choice([SOFT, WEAK, FINALIZER, PHANTOM]).unwrap();
                model.finalizable.extend((class == FINALIZER).then_some(first));
                out.instance(id, class, &[(OBJECT, second), (OBJECT, first)]);
                vec![second]
            }
            5..8 => {
                out.array(id, &targets);
                targets.to_vec()
            }
            _ => {
                out.node(id, first, second);
                vec![first, second]
            }
        };
        let is_root = rng.u8(0..16) == 0;
        if is_root {
            out.root(rng.choice([JNI_GLOBAL, JAVA_FRAME]).unwrap(), id);
        }
        model.starts.extend((is_root || heap == b'I').then_some(id));
        model.strong.insert(id, strong);
        model.heaps.insert(id, heap);
        if rng.u8(0..30) == 0 {
            out.end_segment(0x1C);
        }
    }
    (out.finish(), model)
}
