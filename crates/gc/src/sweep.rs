//! Freeing what is live but not marked, for every space that frees objects one at a time.

use heapglass_heap::space::{Allocator, DlMalloc};
use heapglass_heap::{Address, Retention, Space, SpaceName};

use crate::{Cycle, Event, Observer, Phase, Tally};

impl<O: Observer> Cycle<O> {
    /// Whatever is live in the spaces outside the cycle's scope counts as marked. Large objects
    /// have their bits copied instead, and those that the fork made permanent are marked.
    pub(crate) fn bind_bitmaps(&self, is_outside_scope: impl Fn(&Space) -> bool) {
        for space in self.heap.spaces().iter().filter(|space| space.is_swept()) {
            let marks = self.heap.mark_bitmap(space);
            match space.allocator() {
                Allocator::LargeObjects(_) if is_outside_scope(space) => {
                    marks.copy_from(self.heap.live_bitmap(space), space.used())
                }
                Allocator::LargeObjects(large) => {
                    large.lock().zygote_objects.iter().for_each(|&it| _ = marks.set(it))
                }
                _ if is_outside_scope(space) => space.bind_live_to_mark_bitmap(),
                _ => {}
            }
        }
    }

    /// Sweeps every collected space that has a live bitmap, and makes the marks the live bits.
    pub(crate) async fn sweep_and_swap_bitmaps(&self) {
        if self.is_young() {
            self.begin(Phase::SweepLiveStack).await;
            self.sweep_live_stack().await;
        } else {
            self.heap.mark_stack_as_live(self.heap.live_stack());
            self.begin(Phase::Sweep).await;
            for space in self.collected_spaces().filter(|space| space.is_swept()) {
                self.sweep_space(space).await;
            }
        }
        self.phase(Phase::SwapBitmaps, || {
            self.swap_and_clear_bitmaps(|space| !self.is_immune(space))
        })
        .await;
    }

    /// Walks `live & !mark`.
    pub(crate) async fn sweep_space(&self, space: &Space) {
        let (live, marks) = (self.heap.live_bitmap(space), self.heap.mark_bitmap(space));
        self.free_in_batches(space, live.garbage(marks, space.used())).await;
    }

    /// Looks only at the objects on the live stack, and empties it (ART's `SweepArray`).
    async fn sweep_live_stack(&self) {
        let stack = self.heap.live_stack();
        for space in self.heap.spaces().iter().filter(|space| space.is_swept()) {
            let (marks, range) = (self.heap.mark_bitmap(space), space.reserved());
            if space.retention() == Retention::AlwaysCollect && space.used().size() > 0 {
                let dead = stack.objects().filter(|&it| range.contains(it) && !marks.test(it));
                self.free_in_batches(space, dead).await;
            }
        }
        stack.reset();
    }

    pub(crate) async fn free_in_batches(
        &self,
        space: &Space,
        mut dead: impl Iterator<Item = Address>,
    ) {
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
            if self.heap.config.version().credits_dead_zygote_objects {
                let bytes = objects
                    .iter()
                    .map(|&it| i64::from(DlMalloc::charged_for(&self.heap.memory, it)))
                    .sum();
                return self.record_free(Tally { objects: objects.len() as i64, bytes }, false);
            }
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

    /// The marks of the `collected` spaces become their live bits, and every space that has
    /// those is left unbound, with an empty mark bitmap.
    pub(crate) fn swap_and_clear_bitmaps(&self, collected: impl Fn(&Space) -> bool) {
        self.hide_marking();
        for space in self.heap.spaces().iter().filter(|space| space.is_swept()) {
            if collected(space) && !space.is_bound() {
                space.swap_bitmaps();
            }
            space.unbind_bitmaps();
            self.heap.mark_bitmap(space).clear_range(space.used());
        }
    }
}
