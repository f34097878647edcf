//! How several markers drain their stacks together.

use heapglass_heap::Address;

use super::Marker;
use crate::tracer::Tracer;
use crate::{Cycle, Event, Observer};

/// A marker that has this many packets waiting is not running, and is sent no more.
const MAX_WAITING_PACKETS: usize = 64;

#[derive(Clone)]
pub(super) enum Packet {
    /// Marked, and yet to be scanned.
    Grey(Vec<Address>),
    /// Found in scanned objects, and yet to be marked.
    Found(Vec<Address>),
}

impl Packet {
    fn unpack(self, tracer: &mut Tracer<impl Observer>) {
        match self {
            Self::Grey(grey) => grey.into_iter().for_each(|it| tracer.stack.push(tracer.cycle, it)),
            Self::Found(found) => tracer.mark_all(&found),
        }
    }

    pub fn into_grey(self) -> Vec<Address> {
        if let Self::Grey(grey) = self { grey } else { Vec::new() }
    }
}

impl<O: Observer> Marker<O> {
    pub(super) async fn drain(&self, marker: usize) {
        loop {
            while self.trace(marker, |tracer| self.drain_some(marker, tracer)) {
                self.cycle.step().await;
            }
            let Some(packet) = self.take(&self.objects_to_scan, marker).await else { return };
            self.trace(marker, |tracer| packet.unpack(tracer));
        }
    }

    /// False if there was nothing to scan.
    fn drain_some(&self, marker: usize, tracer: &mut Tracer<O>) -> bool {
        let has_scanned = tracer.drain(Cycle::<O>::BUDGET);
        self.exchange_found(marker, tracer);
        if self.objects_to_scan.is_starving() {
            let half = tracer.stack.split_off_half();
            if !half.is_empty() {
                self.objects_to_scan.push(marker, Packet::Grey(half));
            }
        }
        has_scanned
    }

    fn exchange_found(&self, marker: usize, tracer: &mut Tracer<O>) {
        let (queues, outgoing) = (&self.objects_to_scan, tracer.outboxes.take());
        if outgoing.is_empty() {
            return;
        }
        self.cycle.report(Event::ReferencesSent);
        for (owner, found) in outgoing {
            if queues.len(owner) < MAX_WAITING_PACKETS {
                queues.push(owner, Packet::Found(found))
            } else {
                tracer.mark_all(&found)
            }
        }
        queues.take_own(marker).into_iter().for_each(|packet| packet.unpack(tracer));
    }
}
