//! What the page draws, read from heap bytes and side tables. `pkg/src/engine/types.ts` has the
//! same shapes, with a note on each field.

mod frame;
mod objects;
mod outline;
mod spaces;

pub use frame::Frame;
pub use objects::ObjectView;
pub use outline::Outline;
pub use spaces::{MemoryWindow, SpaceView};
