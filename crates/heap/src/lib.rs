//! Internal: the managed heap. Nothing here knows about collectors or threads.
//!
//! - [`Memory`] is the one linear memory; an [`Address`] is an offset into it.
//! - `object`, `class` and [`LockWord`] say what the bytes mean.
//! - [`Bitmap`], [`CardTable`] and [`ObjectStack`] are the side tables.
//! - [`Space`] is a range of addresses with a retention policy and an allocator.
//! - [`Heap`] puts them together, as a [`HeapConfig`] asks.
//! - [`android`] is the table of what each Android version does.

mod address;
mod address_table;
pub mod android;
mod bitmap;
mod card_table;
mod class;
mod config;
mod heap;
mod lock;
mod lock_word;
mod memory;
mod object;
mod object_stack;
pub mod space;

pub use address::{Address, AddressRange, Slot};
pub use address_table::{AddressTable, OwnEntries};
pub use android::{Android, Version};
pub use bitmap::{BitOrder, Bitmap, BitmapBuffer};
pub use card_table::{Card, CardTable};
pub use class::{Class, ClassKind, ClassSpec, ReferenceKind};
pub use config::{HeapConfig, LargeObjectSpace, MainSpace, Scale, SpaceSizes};
pub use heap::Heap;
pub use lock::Lock;
pub use lock_word::{LockState, LockWord, ReadBarrierState};
pub use memory::{Plain, ReserveError};
pub use object::{Layout, Memory};
pub use object_stack::{ObjectStack, StackSegment};
pub use space::{Retention, Space, SpaceName};

/// Boot classes and whatever else is there before the program starts. [`SpaceSizes`] can extend it.
/// A class in the extension is as immortal, but tracing visits its instances' class words.
pub const IMAGE_SPACE: AddressRange = AddressRange { begin: Address(64 * KIB), end: Address(MIB) };
pub const KIB: u32 = 1024;
pub const MIB: u32 = 1024 * KIB;
pub const PAGE_SIZE: u32 = 4 * KIB;
pub const OBJECT_ALIGNMENT: u32 = 8;
pub const REFERENCE_SIZE: u32 = 4;
