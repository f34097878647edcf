//! One binary, so that the crate is linked once.

mod findings;
mod fuzz;
mod layouts;
mod messages;
mod round_trip;

use heapglass_formats::logcat::Log;
use serde_json::Value;

const CYCLE: &str = "Background concurrent copying GC freed 611(125KB) AllocSpace objects, 34(46MB) \
                     LOS objects, 46% free, 27MB/51MB, paused 1.096ms,20us total 205.117ms";

/// The JSON of the one event in `text`.
#[track_caller]
fn event(text: &str) -> Value {
    let log = Log::read(text);
    assert_eq!((log.events.len(), log.unreadable.len()), (1, 0), "{text}");
    serde_json::to_value(&log.events[0]).unwrap()
}
