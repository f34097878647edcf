//! `-Xgc:preverify` and `-Xgc:postverify`: ART's checks of the whole heap, each in a pause.
//!
//! They go by the heap alone, and test a reference before they follow it, so a damaged heap gives
//! a report and never a wild read.

use heapglass_gc::{Observer, Reclaim, Root, RootTable, World};
use heapglass_heap::space::RegionType;
use heapglass_heap::{Address, Card, Class, ClassKind, Heap, OBJECT_ALIGNMENT, Space};

use crate::Runtime;

/// Of one pass; the rest are only counted.
const LOGGED_FAILURES: usize = 8;

/// What all passes so far have found.
#[derive(Clone, Debug, Default)]
pub struct Verification {
    pub passes: u64,
    pub objects: u64,
    pub failures: u64,
    pub first_failure: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    BeforeCycle,
    AfterCycle,
}

impl<O: Observer> Runtime<O> {
    pub fn verification(&self) -> Verification {
        self.verification.lock().clone()
    }

    /// Whether an object's header is at `address`, and all of the object within its space. Safe
    /// for any address. No compaction may be under way.
    pub fn has_object_at(&self, address: Address) -> bool {
        let (heap, memory) = (self.heap(), &self.heap().memory);
        let Some(space) = space_with_room(heap, address, memory.layout.header_size) else {
            return false;
        };
        let class = memory.class_of(address);
        let is_class = space_with_room(heap, class.0, Class::static_offset(0)).is_some()
            && memory.class_of(class.0) == self.classes.class;
        is_class && {
            let room = u64::from(space.used().end - address);
            match class.kind(memory) {
                ClassKind::Class => room >= Class::static_offset(0).into(),
                // The first test is that the length can be read.
                kind if kind.has_length() => {
                    room >= memory.size_for(class, 0)
                        && room >= memory.size_for(class, memory.length(address))
                }
                _ => room >= memory.size_for(class, 0),
            }
        }
    }

    /// The heap has been claimed, and no cycle is under way. Returns how long the pause was, if
    /// the flags ask for one and time is real.
    pub(super) async fn verify_heap(&self, moment: Moment) -> Option<u64> {
        let (is_wanted, name) = match moment {
            Moment::BeforeCycle => (self.options.preverify, "Pre-GC"),
            Moment::AfterCycle => (self.options.postverify, "Post-GC"),
        };
        if !is_wanted {
            return None;
        }
        let requested = self.now();
        self.threads.suspend_all().await;
        // Only these find an old object's young targets by card alone.
        let checks_cards =
            moment == Moment::BeforeCycle && self.collector().spec().reclaim == Reclaim::Sweep;
        let Pass { objects, failures, descriptions, .. } = Pass::over(self, checks_cards);
        self.threads.resume_all();

        let described = descriptions.iter().map(|it| format!("{name} heap verification: {it}"));
        let described: Vec<_> = described.collect();
        described.iter().for_each(|line| self.journal.lock().log(format!("E/art: {line}")));
        if failures > 0 {
            let line = format!("E/art: {name} heap verification failed; failures: {failures}");
            self.journal.lock().log(line);
        }
        let totals = &mut *self.verification.lock();
        totals.passes += 1;
        totals.objects += objects;
        totals.failures += failures;
        totals.first_failure = totals.first_failure.take().or(described.into_iter().next());
        (!O::STEPPED).then(|| self.now() - requested)
    }
}

fn space_with_room(heap: &Heap, address: Address, bytes: u32) -> Option<&Space> {
    let holds =
        |space: &&Space| space.used().contains(address) && space.used().end - address >= bytes;
    heap.spaces().iter().find(holds).filter(|_| address.0.is_multiple_of(OBJECT_ALIGNMENT))
}

/// `VerifyHeapReferences`, and with it `VerifyMissingCardMarks`.
struct Pass<'a, O> {
    runtime: &'a Runtime<O>,
    /// The allocation stack, sorted.
    young: Vec<Address>,
    checks_cards: bool,
    to_scan: Vec<Address>,
    objects: u64,
    failures: u64,
    descriptions: Vec<String>,
}

impl<'a, O: Observer> Pass<'a, O> {
    /// Starts from the roots and from every object with a live bit. An object without one is looked
    /// at only if it can be reached: a dead one may rightly point at what has been freed.
    fn over(runtime: &'a Runtime<O>, checks_cards: bool) -> Self {
        let (gc, heap) = (&runtime.gc, runtime.heap());
        let mut young: Vec<_> = heap.allocation_stack().objects().collect();
        young.sort_unstable();
        let mut pass = Self {
            runtime,
            young,
            checks_cards,
            to_scan: Vec::new(),
            objects: 0,
            failures: 0,
            descriptions: Vec::new(),
        };
        runtime.threads.mutators().iter().for_each(|thread| pass.check_roots(&thread.roots));
        for table in [&gc.roots, &gc.class_loaders].into_iter().chain(gc.system_weaks.tables()) {
            pass.check_roots(table);
        }
        for space in heap.spaces().iter().filter(|space| space.is_swept()) {
            for object in heap.live_bitmap(space).objects(space.used()) {
                if !pass.visit(object) {
                    pass.fail(|| format!("{object} has a live bit but no valid class"));
                }
                pass.drain();
            }
        }
        pass.drain();
        heap.spaces().iter().for_each(|space| heap.scratch_bitmap.clear_range(space.used()));
        pass
    }

    fn fail(&mut self, describe: impl FnOnce() -> String) {
        self.failures += 1;
        if self.descriptions.len() < LOGGED_FAILURES {
            self.descriptions.push(describe());
        }
    }

    fn has_live_bit(&self, object: Address) -> bool {
        let heap = self.runtime.heap();
        let space = heap.space_of(object);
        space.is_swept() && heap.live_bitmap(space).test(object)
    }

    fn is_young(&self, object: Address) -> bool {
        !self.has_live_bit(object) && self.young.binary_search(&object).is_ok()
    }

    /// ART's `IsLiveObjectLocked`. A space without a live bitmap has only the header to go by.
    fn is_live(&self, object: Address) -> bool {
        let heap = self.runtime.heap();
        self.runtime.has_object_at(object)
            && match heap.space_of(object) {
                space if space.is_swept() => self.has_live_bit(object) || self.is_young(object),
                space => {
                    space.regions().is_none_or(|it| it.type_of(object) == RegionType::ToSpace)
                        && heap.memory.forwarding_address(object).is_none()
                }
            }
    }

    /// False if there is no live object there.
    fn visit(&mut self, object: Address) -> bool {
        let is_live = self.is_live(object);
        if is_live && self.runtime.heap().scratch_bitmap.set(object) {
            self.to_scan.push(object);
        }
        is_live
    }

    fn check_roots(&mut self, table: &RootTable) {
        for (Root { thread, index }, object) in table.roots() {
            if !self.visit(object) {
                let owner = thread.map_or("the runtime".into(), |id| format!("thread {}", id.0));
                self.fail(|| format!("root {index} of {owner} references dead object {object}"));
            }
        }
    }

    fn drain(&mut self) {
        let heap = self.runtime.heap();
        while let Some(holder) = self.to_scan.pop() {
            self.objects += 1;
            let needs_card = self.checks_cards
                && heap.cards.get(holder) != Card::Dirty
                && self.has_live_bit(holder);
            heap.memory.visit_all_references(holder, |slot| {
                let (target, offset) = (heap.memory.load(slot), slot.0 - holder);
                if target.is_null() {
                    return;
                }
                if !self.visit(target) {
                    self.fail(|| {
                        format!(
                            "object {holder} references dead object {target} at offset {offset}"
                        )
                    });
                } else if needs_card && self.is_young(target) {
                    self.fail(|| {
                        format!(
                            "object {holder} references young object {target} at offset {offset}, \
                             but its card is not dirty"
                        )
                    });
                }
            });
        }
    }
}
