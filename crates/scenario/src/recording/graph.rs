//! The object graph as the program wrote it, by identity rather than address.

mod anchors;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::{Index, IndexMut};

use heapglass_gc::{Root, ThreadId};
use heapglass_heap::{Address, AddressRange, Memory};
use heapglass_language::{Holder, NameId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identity {
    /// The `generation`th object of that name, counting from 1.
    Labelled { name: NameId, generation: u32 },
    /// Allocated by the runtime, for that object.
    PartOf(ObjectId, Part),
    /// In the image. A class that a loader defines has a label.
    Class { type_index: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The `char[]` of an Android 4.4 string.
    Characters,
    DexCache,
    Finalizer,
}

/// Set in the offset of a reference that keeps nothing alive, and that a collector may clear.
const WEAK: u32 = 1 << 31;

pub struct Tracked {
    pub identity: Identity,
    pub type_index: u32,
    /// This is the newest copy's address, or where the object last was if it is freed.
    pub address: Address,
    pub size: u32,
    /// Null unless an old copy is still in from-space.
    pub old_address: Address,
    /// While a compaction is under way, the other of its two addresses.
    pub relocation: Address,
    pub freed: bool,
    pub lost: bool,
    /// The last cycle to scan it, and to move it, counting from 1.
    pub scanned_in: u32,
    pub moved_in: u32,
    /// Non-null references, sorted by offset.
    references: Vec<(u32, ObjectId)>,
    /// The last search that found it.
    seen_in: u32,
    /// A holder and offset through which it was lately reachable. Checked before use.
    parent: Option<(ObjectId, u32)>,
    /// The latest other store of it, for when `parent` is cut. Checked before use.
    spare_parent: Option<(ObjectId, u32)>,
    /// The last era in which its parents were found to lead to a root.
    anchored_in: u32,
}

impl Tracked {
    pub fn is_class(&self) -> bool {
        matches!(self.identity, Identity::Class { .. })
    }

    fn entry(&self, offset: u32) -> Option<(u32, ObjectId)> {
        self.references
            .binary_search_by_key(&offset, |it| it.0 & !WEAK)
            .ok()
            .map(|at| self.references[at])
    }

    /// What was stored there; if it is weak, what may still be.
    pub fn reference(&self, offset: u32) -> Option<ObjectId> {
        self.entry(offset).map(|it| it.1)
    }

    /// Each offset with what was stored there.
    pub fn references(&self) -> impl Iterator<Item = (u32, ObjectId)> {
        self.references.iter().map(|&(offset, target)| (offset & !WEAK, target))
    }

    pub fn is_weak(&self, offset: u32) -> bool {
        self.entry(offset).is_some_and(|it| it.0 & WEAK != 0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Location {
    Table(Root),
    /// An index into the statics of `Main`.
    Static(u32),
    /// An index into the JNI weak globals.
    Weak(u32),
}

impl Location {
    pub fn thread(self) -> Option<ThreadId> {
        match self {
            Self::Table(root) => root.thread,
            Self::Static(_) | Self::Weak(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub name: NameId,
    pub holder: Holder,
    pub target: Option<ObjectId>,
}

/// A root, and the offsets to load from there.
pub type Route = (Location, Vec<u32>);

#[derive(Default)]
pub struct ShadowGraph {
    objects: Vec<Tracked>,
    /// Objects not yet freed, and their old copies.
    by_address: BTreeMap<Address, ObjectId>,
    labels: BTreeMap<NameId, ObjectId>,
    roots: BTreeMap<Location, Binding>,
    rooted: BTreeSet<(ObjectId, Location)>,
    /// How many searches there have been, and how many objects there were at the last.
    search: u32,
    searched_objects: usize,
    /// How often the graph has changed, in all and by the last search.
    edits: u64,
    searched_edits: u64,
    /// Counts the changes that may have cut an anchored object off.
    era: u32,
}

impl Index<ObjectId> for ShadowGraph {
    type Output = Tracked;

    fn index(&self, id: ObjectId) -> &Tracked {
        &self.objects[id.0 as usize]
    }
}

impl IndexMut<ObjectId> for ShadowGraph {
    fn index_mut(&mut self, id: ObjectId) -> &mut Tracked {
        &mut self.objects[id.0 as usize]
    }
}

impl ShadowGraph {
    pub fn objects_ever(&self) -> usize {
        self.objects.len()
    }

    pub fn edits(&self) -> u64 {
        self.edits
    }

    pub fn addresses_in_use(&self) -> usize {
        self.by_address.len()
    }

    /// Old copies too.
    pub fn addresses_in(&self, range: AddressRange) -> impl Iterator<Item = (Address, ObjectId)> {
        self.by_address.range(range.begin..range.end).map(|(&at, &id)| (at, id))
    }

    pub fn track(&mut self, identity: Identity, memory: &Memory, address: Address) -> ObjectId {
        let id = ObjectId(self.objects.len() as u32);
        self.objects.push(Tracked {
            identity,
            type_index: memory.class_of(address).type_index(memory),
            address,
            size: memory.size_of(address),
            old_address: Address::NULL,
            relocation: Address::NULL,
            freed: false,
            lost: false,
            scanned_in: 0,
            moved_in: 0,
            references: Vec::new(),
            seen_in: 0,
            parent: None,
            spare_parent: None,
            anchored_in: 0,
        });
        self.by_address.insert(address, id);
        if let Identity::Labelled { name, .. } = identity {
            self.labels.insert(name, id);
        }
        self.edits += 1;
        id
    }

    /// The identity of the next object to be called `name`.
    pub fn next_labelled(&self, name: NameId) -> Identity {
        let generation = match self.labelled(name).map(|id| self[id].identity) {
            Some(Identity::Labelled { generation, .. }) => generation + 1,
            _ => 1,
        };
        Identity::Labelled { name, generation }
    }

    pub fn labelled(&self, name: NameId) -> Option<ObjectId> {
        self.labels.get(&name).copied()
    }

    /// Each name with its latest object, in the order of the source.
    pub fn labels(&self) -> impl Iterator<Item = (NameId, ObjectId)> {
        self.labels.iter().map(|(&name, &id)| (name, id))
    }

    pub fn is_latest(&self, id: ObjectId) -> bool {
        matches!(self[id].identity, Identity::Labelled { name, .. } if self.labelled(name) == Some(id))
    }

    pub fn at(&self, address: Address) -> Option<ObjectId> {
        self.by_address.get(&address).copied()
    }

    /// What a word in memory points at. What was `stored` there settles it while an address can
    /// mean two objects, and when it is in reclaimed memory.
    pub fn target_of(&self, value: Address, stored: Option<ObjectId>) -> Option<ObjectId> {
        let stored = stored.filter(|_| !value.is_null());
        stored.filter(|&id| self[id].relocation == value).or(self.at(value)).or(stored)
    }

    pub fn user_object_at(&self, address: Address) -> Option<ObjectId> {
        self.at(address).filter(|&id| !self[id].is_class())
    }

    /// Every object not yet freed, by address.
    pub fn in_heap(&self) -> impl Iterator<Item = ObjectId> {
        self.by_address.iter().filter(|&(&at, &id)| self[id].address == at).map(|(_, &id)| id)
    }

    pub(super) fn moved(&mut self, id: ObjectId, to: Address) {
        self[id].old_address = std::mem::replace(&mut self[id].address, to);
        self.by_address.insert(to, id);
    }

    /// Compaction: the objects in `range` get new addresses, and leave nothing at the old ones.
    /// Returns those whose address has changed.
    pub(super) fn relocate(
        &mut self,
        range: AddressRange,
        forward: impl Fn(Address) -> Address,
    ) -> Vec<ObjectId> {
        let mut moved: Vec<_> = self.addresses_in(range).map(|it| it.1).collect();
        // Lowest first, since none moves up.
        for &id in &moved {
            let from = self[id].address;
            (self[id].relocation, self[id].address) = (from, forward(from));
            self.by_address.remove(&from);
            self.by_address.insert(forward(from), id);
        }
        moved.retain(|&id| self[id].address != self[id].relocation);
        moved
    }

    pub fn set_weak_reference(&mut self, holder: ObjectId, offset: u32, target: ObjectId) {
        self[holder].references.push((offset | WEAK, target));
    }

    /// Gives up the dead addresses in `range`, and returns the objects that had no other.
    pub(super) fn forget(
        &mut self,
        range: AddressRange,
        is_dead: impl Fn(Address) -> bool,
    ) -> Vec<ObjectId> {
        let mut dead: Vec<_> = self.addresses_in(range).filter(|&(at, _)| is_dead(at)).collect();
        for &(at, id) in &dead {
            self.by_address.remove(&at);
            self[id].old_address = Address::NULL;
        }
        dead.retain(|&(at, id)| self[id].address == at);
        dead.into_iter().map(|(_, id)| id).collect()
    }

    pub fn set_reference(&mut self, holder: ObjectId, offset: u32, target: Option<ObjectId>) {
        let cut_off = self[holder]
            .reference(offset)
            .filter(|&old| Some(old) != target && self[old].parent == Some((holder, offset)));
        let references = &mut self[holder].references;
        match (references.binary_search_by_key(&offset, |it| it.0 & !WEAK), target) {
            (Ok(at), Some(target)) => references[at].1 = target,
            (Err(at), Some(target)) => references.insert(at, (offset, target)),
            (Ok(at), None) => drop(references.remove(at)),
            (Err(_), None) => {}
        }
        if let Some(target) = target {
            match self.checked_parent(target) {
                Some(_) => self[target].spare_parent = Some((holder, offset)),
                None => self[target].parent = Some((holder, offset)),
            }
        }
        cut_off.into_iter().for_each(|id| self.reattach(id));
        self.edits += 1;
    }

    pub fn roots(&self) -> &BTreeMap<Location, Binding> {
        &self.roots
    }

    pub fn set_root(&mut self, location: Location, binding: Option<Binding>) {
        let old = match binding {
            Some(binding) => self.roots.insert(location, binding),
            None => self.roots.remove(&location),
        };
        if let Some(target) = old.and_then(|old| old.target) {
            self.rooted.remove(&(target, location));
        }
        self.rooted.extend(binding.and_then(|new| new.target).map(|target| (target, location)));
        old.and_then(|old| old.target).into_iter().for_each(|id| self.reattach(id));
        self.edits += 1;
    }

    pub fn roots_of(&self, id: ObjectId) -> impl Iterator<Item = Location> {
        let lowest = Location::Table(Root { thread: None, index: 0 });
        self.rooted.range((id, lowest)..).take_while(move |it| it.0 == id).map(|it| it.1)
    }

    /// Garbage stays garbage, so an old search is enough to say no. That makes it one search
    /// for a whole sweep.
    pub fn is_reachable(&mut self, id: ObjectId) -> bool {
        if (id.0 as usize) < self.searched_objects && self[id].seen_in != self.search {
            return false;
        }
        if self.searched_edits != self.edits || self.searched_objects == 0 {
            self.search_from_roots();
        }
        self[id].seen_in == self.search
    }

    /// For when garbage may have come back: by `Reference.get()`, or out of a stale copy.
    pub fn distrust_last_search(&mut self) {
        self.searched_objects = 0;
    }

    fn search_from_roots(&mut self) {
        self.era += 1;
        self.search += 1;
        (self.searched_objects, self.searched_edits) = (self.objects.len(), self.edits);
        let mut queue: VecDeque<_> = self.rooted.iter().map(|&(id, _)| (id, None)).collect();
        while let Some((id, parent)) = queue.pop_front() {
            let object = &mut self.objects[id.0 as usize];
            if std::mem::replace(&mut object.seen_in, self.search) != self.search {
                object.parent = parent;
                let strong = object.references.iter().filter(|it| it.0 & WEAK == 0);
                queue.extend(strong.map(|&(offset, to)| (to, Some((id, offset)))));
            }
        }
    }

    fn checked_parent(&self, id: ObjectId) -> Option<(ObjectId, u32)> {
        self[id].parent.filter(|&(holder, offset)| self[holder].reference(offset) == Some(id))
    }

    /// How the program can get to `id`, if it can.
    pub fn route_to(&mut self, id: ObjectId) -> Option<Route> {
        self.follow_parents(id).or_else(|| {
            self.search_from_roots();
            self.follow_parents(id)
        })
    }

    fn follow_parents(&self, mut id: ObjectId) -> Option<Route> {
        let mut offsets = Vec::new();
        // Parents can form a loop, and no true route is longer than this.
        while offsets.len() <= self.by_address.len() {
            if let Some(root) = self.roots_of(id).next() {
                offsets.reverse();
                return Some((root, offsets));
            }
            let (holder, offset) = self.checked_parent(id)?;
            offsets.push(offset);
            id = holder;
        }
        None
    }
}
