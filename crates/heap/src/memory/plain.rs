//! Loads and stores that order nothing.
//!
//! Natively they are relaxed atomics. Wasm has only sequentially consistent ones, each store of
//! which costs a fence, so there they are ordinary aligned accesses. The parent module says what
//! that relies on.

use std::ops::BitOr;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::atomic::{AtomicU8, AtomicU32};

pub trait Plain {
    type Value: Default + PartialEq + BitOr<Output = Self::Value>;

    fn read(&self) -> Self::Value;

    fn write(&self, value: Self::Value);

    /// For an address. What was written before it was published is seen by loads through it.
    fn consume(&self) -> Self::Value;
}

macro_rules! plain {
    ($atomic:ty, $value:ty) => {
        impl Plain for $atomic {
            type Value = $value;

            #[inline(always)]
            fn read(&self) -> $value {
                if cfg!(target_arch = "wasm32") {
                    // SAFETY: the cell is aligned and alive; volatile keeps it one access.
                    return unsafe { self.as_ptr().read_volatile() };
                }
                self.load(Relaxed)
            }

            #[inline(always)]
            fn write(&self, value: $value) {
                if cfg!(target_arch = "wasm32") {
                    // SAFETY: as above, and an atomic may be written through a shared reference.
                    return unsafe { self.as_ptr().write_volatile(value) };
                }
                self.store(value, Relaxed)
            }

            /// Every processor orders a load after the load of its address; ART relies on that too.
            #[inline(always)]
            fn consume(&self) -> $value {
                if cfg!(target_arch = "wasm32") { self.read() } else { self.load(Acquire) }
            }
        }
    };
}

plain!(AtomicU8, u8);
plain!(AtomicU32, u32);

#[cfg(loom)]
macro_rules! modelled {
    ($atomic:ty, $value:ty) => {
        impl Plain for $atomic {
            type Value = $value;

            fn read(&self) -> $value {
                self.load(Relaxed)
            }

            fn write(&self, value: $value) {
                self.store(value, Relaxed);
            }

            fn consume(&self) -> $value {
                self.load(Acquire)
            }
        }
    };
}

#[cfg(loom)]
modelled!(super::loom_word::Word, u32);
#[cfg(loom)]
modelled!(loom::sync::atomic::AtomicU32, u32);
#[cfg(loom)]
modelled!(loom::sync::atomic::AtomicU8, u8);
