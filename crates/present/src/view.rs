//! What the page draws, read from heap bytes and side tables. The page's types are generated
//! from these.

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

pub use fate::{Explanation, Question, why_fate};
pub(crate) use frame::advance_to_touch;
pub use frame::{Frame, frame};
pub use growth::{Growth, Term};
pub use heap_map::{HeapMap, heap_map};
pub use object_words::{ObjectWords, object_words};
pub use objects::ObjectView;
pub use outline::{CollectorChoice, Outline};
pub use spaces::{MemoryWindow, SpaceView, memory};
pub use survival::{Reason, Survival, why_alive};
pub use trigger::{CycleReason, Trigger, why_collected};
