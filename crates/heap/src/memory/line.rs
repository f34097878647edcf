//! A stretch of cards or bitmap words, tested at once: with SIMD128 where wasm has it.

#[cfg(target_feature = "simd128")]
use std::arch::wasm32::{v128 as Lane, v128_andnot, v128_any_true, v128_or};

use super::Plain;

#[cfg(not(target_feature = "simd128"))]
type Lane = u128;

#[derive(Clone, Copy)]
pub struct Line([Lane; 2]);

impl Line {
    /// `None` unless `cells` begin with a whole, aligned line. Loom has to see each access.
    #[inline(always)]
    pub fn read(cells: &[impl Plain]) -> Option<Self> {
        let lanes = cells.as_ptr().cast::<Lane>();
        let is_whole = size_of_val(cells) >= size_of::<Self>() && lanes.is_aligned() && !cfg!(loom);
        // SAFETY: both lanes are aligned and within `cells`, which are integers without padding.
        is_whole.then(|| Self(unsafe { [lanes.read_volatile(), lanes.add(1).read_volatile()] }))
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        #[cfg(target_feature = "simd128")]
        return Self([0, 1].map(|at| v128_andnot(self.0[at], other.0[at])));
        #[cfg(not(target_feature = "simd128"))]
        Self([0, 1].map(|at| self.0[at] & !other.0[at]))
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        #[cfg(target_feature = "simd128")]
        return !v128_any_true(v128_or(self.0[0], self.0[1]));
        #[cfg(not(target_feature = "simd128"))]
        (self.0[0] | self.0[1] == 0)
    }
}
