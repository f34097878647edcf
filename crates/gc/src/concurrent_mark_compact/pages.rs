//! Building one compacted page from the from-space alias.

use heapglass_heap::{Address, AddressRange, Heap, Slot};

use super::forwarding::Forwarding;

/// Everything needed to build any page, fixed from the compaction pause on.
pub(super) struct Plan {
    pub forwarding: Forwarding,
    /// The whole of what moves, black objects included, at its old addresses.
    pub old: AddressRange,
    pub page_size: u32,
    /// For each new page, the old address of the first object that reaches into it; null if none.
    first_objects: Vec<Address>,
    /// Added to an old address, gives its from-space alias.
    pub alias_offset: u32,
}

impl Plan {
    /// Covers the marked objects. The black ones are added in the pause.
    pub fn new(heap: &Heap, forwarding: Forwarding) -> Self {
        let (space, marked) = (heap.allocation_space(), forwarding.marked);
        let mut plan = Self {
            forwarding,
            old: marked,
            page_size: heap.config.compaction_page_size(),
            first_objects: Vec::new(),
            alias_offset: heap.spare_space().reserved().begin - space.reserved().begin,
        };
        plan.add_objects(heap, heap.mark_bitmap(space).objects(marked));
        plan
    }

    pub fn add_black_objects(&mut self, heap: &Heap, top: Address) {
        self.old.end = top;
        self.add_objects(heap, heap.memory.walk(self.forwarding.marked.end.to(top)));
        self.first_objects
            .resize(self.compacted().size().div_ceil(self.page_size) as usize, Address::NULL);
    }

    fn add_objects(&mut self, heap: &Heap, objects: impl Iterator<Item = Address>) {
        for object in objects {
            let offset = self.forward(heap, object) - self.old.begin;
            let pages = offset / self.page_size
                ..(offset + heap.memory.size_of(object)).div_ceil(self.page_size);
            self.first_objects
                .resize(self.first_objects.len().max(pages.start as usize), Address::NULL);
            self.first_objects.resize(pages.end as usize, object);
        }
    }

    /// Where it all will be.
    pub fn compacted(&self) -> AddressRange {
        self.old.begin.to(self.old.end - self.forwarding.slide())
    }

    pub fn pages(&self) -> u32 {
        self.first_objects.len() as u32
    }

    pub fn page(&self, index: u32) -> AddressRange {
        let begin = self.old.begin + index * self.page_size;
        begin.to(self.compacted().end.min(begin + self.page_size))
    }

    /// Any reference; one to what does not move stays as it is.
    #[inline]
    pub fn forward(&self, heap: &Heap, old: Address) -> Address {
        if self.old.contains(old) {
            self.forwarding.new_address(&heap.scratch_bitmap, old)
        } else {
            old
        }
    }

    /// Sizes and classes are read from the alias, since the page may hold only an object's middle.
    pub fn build(&self, heap: &Heap, index: u32) {
        let (memory, page, first) =
            (&heap.memory, self.page(index), self.first_objects[index as usize]);
        let copy_part = |old: Address| {
            let (alias, new) = (old + self.alias_offset, self.forward(heap, old));
            if new >= page.end {
                return None;
            }
            let part = page.begin.max(new).to(page.end.min(new + memory.size_of(alias)));
            let source = (alias + (part.begin - new)).span(part.size());
            memory.copy(source, part.begin);
            memory.visit_all_references_in(alias, source, |slot| {
                memory.store_unshared(
                    Slot(new + (slot.0 - alias)),
                    self.forward(heap, memory.load(slot)),
                );
            });
            Some(())
        };
        let marked = self.forwarding.marked;
        if marked.contains(first) {
            heap.mark_bitmap(heap.allocation_space())
                .objects(first.to(marked.end))
                .try_for_each(copy_part);
        } else if !first.is_null() {
            let aliases = (first + self.alias_offset)
                .to(page.end + self.forwarding.slide() + self.alias_offset);
            memory.walk(aliases).map(|alias| alias - self.alias_offset).try_for_each(copy_part);
        }
    }
}
