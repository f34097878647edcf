//! What the page draws, read from heap bytes and side tables. `pkg/src/engine/types.ts` has the
//! same shapes, with a note on each field.

mod fate;
mod fate_sentences;
mod frame;
mod growth;
mod heap_map;
mod holders;
mod object_words;
mod objects;
mod outline;
mod runs;
mod spaces;
mod survival;
mod survival_sentences;
mod trigger;

pub use fate::{Explanation, Question};
pub use frame::Frame;
pub use growth::{Growth, Term};
pub use heap_map::HeapMap;
pub use object_words::ObjectWords;
pub use objects::ObjectView;
pub use outline::Outline;
pub use spaces::{MemoryWindow, SpaceView};
pub use survival::{Reason, Survival};
pub use trigger::{CycleReason, Trigger};
