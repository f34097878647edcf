//! All that is known of one object.

use heapglass_formats::hprof::RootKind;

use super::summary::{reference_name, root_name};
use super::{Edge, FieldRow, Listing, ObjectReport, ObjectRow, Path, RootRow, Step};
use crate::graph::Link;
use crate::index::{NULL, Node};
use crate::types::{Place, Shape};
use crate::values::literal;
use crate::{Dump, ObjectId, Text};

impl Dump {
    /// Each list has up to `limit` items, and a path up to `limit` steps at either end.
    pub fn object(&self, id: ObjectId, limit: usize) -> Result<ObjectReport, Text> {
        let (node, dominators) = (self.index.node(id)?, self.dominators());
        let (path, is_freed) = (self.path(node, limit), self.is_freed(node));
        // Garbage last.
        let links = |reachable: bool| {
            let holders =
                self.present().filter(move |&it| dominators.is_reachable(it) == reachable);
            holders.flat_map(move |holder| self.links(holder, node).map(move |link| (holder, link)))
        };
        let referrer = |(holder, link)| self.edge(holder, link, holder);
        Ok(ObjectReport {
            row: self.row(node),
            state: match path {
                _ if is_freed => "freed",
                _ if dominators.is_reachable(node) => "reachable",
                Some(_) => "weakly_reachable",
                None => "unreachable",
            },
            space: (!is_freed).then(|| self.loaded.heap().space_of(self.address(node)).name.name()),
            path,
            dominator: dominators.dominator(node).map(|it| self.row(it)),
            dominates: self.biggest(dominators.children(node), limit),
            fields: if is_freed {
                Listing { total: 0, items: Vec::new() }
            } else {
                self.fields(node, limit)
            },
            referrers: Listing::first(limit, links(true).chain(links(false)), referrer),
        })
    }

    pub(super) fn row(&self, node: Node) -> ObjectRow {
        let (index, of) = (&self.index, self.index.type_of(node));
        let (kind, class, length) = match of.shape {
            Shape::Class => ("class", &index.class_object(node).name, None),
            Shape::Instance(_) | Shape::Opaque => ("instance", &of.name, None),
            Shape::ObjectArray => ("object_array", &of.name, Some(index.length(node))),
            Shape::PrimitiveArray(_) => ("primitive_array", &of.name, Some(index.length(node))),
        };
        ObjectRow {
            id: index.id(node),
            kind,
            class: class.clone(),
            length,
            text: if self.is_freed(node) { None } else { self.text_of(node) },
            heap: index.heap(node).name(),
            bytes: index.size(node),
            retained: self.dominators().retained(node),
        }
    }

    fn strength(&self, holder: Node, link: Link) -> &'static str {
        match (link, self.index.reference_kind(holder)) {
            (Link::ClassWord, _) => "class",
            (Link::Slot(0), Some(kind)) => reference_name(kind),
            _ => "strong",
        }
    }

    fn edge(&self, holder: Node, link: Link, far_end: Node) -> Edge {
        let (field, strength) = (self.link_name(holder, link), self.strength(holder, link));
        Edge { field, strength, object: self.row(far_end) }
    }

    fn path(&self, node: Node, limit: usize) -> Option<Path> {
        let nodes = self.path_to(node);
        let (&start, length) = (nodes.first()?, nodes.len() - 1);
        let step = |number: usize| {
            let (holder, target) = (nodes[number - 1], nodes[number]);
            let link = self.links(holder, target).next().expect("the search came this way");
            Step { number, holder: self.index.id(holder), edge: self.edge(holder, link, target) }
        };
        let shown = (1..=length).filter(|&number| number <= limit || length - number < limit);
        let roots =
            self.roots_in(self.index.roots_of(start)).take(limit.max(1)).map(|root| RootRow {
                kind: root_name(root.kind),
                thread: root.thread.and_then(|serial| self.thread_name(serial)),
            });
        let (roots, steps) = (roots.collect(), shown.map(step).collect());
        Some(Path { roots, start: self.row(start), length, steps })
    }

    fn thread_name(&self, serial: u32) -> Option<String> {
        let wanted = (RootKind::ThreadObject, Some(serial));
        let thread = self.index.roots.iter().find(|it| (it.kind, it.thread) == wanted)?.object;
        let thread = Some(thread).filter(|&it| !self.is_freed(it))?;
        self.text_of(self.target_named(thread, "name")?)
    }

    /// An object array's null elements are left out.
    fn fields(&self, node: Node, limit: usize) -> Listing<FieldRow> {
        let value = |field: &str, value: String| FieldRow {
            field: field.into(),
            value: Some(value),
            strength: None,
            object: None,
        };
        let reference = |slot: u32| match (Link::Slot(slot), self.targets(node)[slot as usize]) {
            (link, NULL) => value(&self.link_name(node, link), "null".into()),
            (link, target) => {
                let Edge { field, strength, object } = self.edge(node, link, target);
                FieldRow { field, value: None, strength: Some(strength), object: Some(object) }
            }
        };
        let slots = 0..self.index.count_slots(node);
        match &self.index.type_of(node).shape {
            Shape::Instance(layout) => {
                let rows = layout.fields.iter().filter_map(|(name, place)| match *place {
                    Place::Slot(slot) => Some(reference(slot)),
                    Place::Data(of, at) => {
                        Some(value(name, literal(of, self.field_value(node, of, at))))
                    }
                    Place::Header(_) => None,
                });
                Listing::first(limit, rows, |row| row)
            }
            Shape::Class => {
                let primitives = self.index.class_object(node).primitives.iter();
                let primitives =
                    primitives.map(|(name, of, bits)| value(name, literal(*of, *bits)));
                Listing::first(limit, slots.map(reference).chain(primitives), |row| row)
            }
            &Shape::PrimitiveArray(of) => Listing::first(limit, 0..self.index.length(node), |at| {
                value(&format!("[{at}]"), literal(of, self.element(node, of, at)))
            }),
            Shape::ObjectArray | Shape::Opaque => {
                let used = slots.filter(|&slot| self.targets(node)[slot as usize] != NULL);
                Listing::first(limit, used, reference)
            }
        }
    }
}
