//! Freeing what is live but not marked, for every space that frees objects one at a time.

use heapglass_heap::{Address, Retention, Space, SpaceName};

use crate::{Cycle, Event, Observer, Tally};

impl<O: Observer> Cycle<O> {
    /// Walks `live & !mark`.
    pub(crate) async fn sweep_space(&self, space: &Space) {
        let (live, marks) = (self.heap.live_bitmap(space), self.heap.mark_bitmap(space));
        self.free_in_batches(space, live.garbage(marks, space.used())).await;
    }

    /// Looks only at the objects on the live stack, and empties it (ART's `SweepArray`).
    pub(crate) async fn sweep_live_stack(&self) {
        let stack = self.heap.live_stack();
        for space in self.heap.spaces().iter().filter(|space| space.is_swept()) {
            let (marks, range) = (self.heap.mark_bitmap(space), space.reserved());
            if space.retention() == Retention::AlwaysCollect {
                let dead = stack.objects().filter(|&it| range.contains(it) && !marks.test(it));
                self.free_in_batches(space, dead).await;
            }
        }
        stack.reset();
    }

    async fn free_in_batches(&self, space: &Space, mut dead: impl Iterator<Item = Address>) {
        let mut batch = Vec::new();
        loop {
            batch.clear();
            batch.extend(dead.by_ref().take(Self::BUDGET));
            if batch.is_empty() {
                return;
            }
            batch.iter().for_each(|&object| self.report(Event::Freed(object)));
            self.free(space, &batch);
            self.step().await;
        }
    }

    fn free(&self, space: &Space, objects: &[Address]) {
        if space.name == SpaceName::Zygote {
            // Its pages are shared with every other app, so they are never written or reused.
            for &object in objects {
                self.heap.live_bitmap(space).clear(object);
                self.heap.cards.mark_dirty(object);
            }
            return;
        }
        let freed =
            Tally { objects: objects.len() as i64, bytes: space.free(&self.heap, objects) as i64 };
        self.record_free(freed, space.name == SpaceName::LargeObject);
    }

    /// The marks of the `collected` spaces become their live bits, and every space is left
    /// unbound with an empty mark bitmap.
    pub(crate) fn swap_and_clear_bitmaps(&self, collected: impl Fn(&Space) -> bool) {
        self.hide_marking();
        for space in self.heap.spaces() {
            if collected(space) && space.is_swept() && !space.is_bound() {
                space.swap_bitmaps();
            }
            space.unbind_bitmaps();
            self.heap.mark_bitmap(space).clear_range(space.used());
        }
    }
}
