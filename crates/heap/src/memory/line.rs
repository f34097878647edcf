//! Tests a line of cards or bitmap words with one branch: by SIMD128 where wasm has it, and
//! otherwise by a relaxed load of each cell.

#[cfg(target_feature = "simd128")]
use std::arch::wasm32::{v128, v128_andnot, v128_any_true, v128_or};

use super::{Plain, Word};

pub const BYTES: usize = 32;

/// Loom gets no line, since it would give an atomic to each cell that is only passed over.
#[inline(always)]
fn first_line<T>(cells: &[T]) -> Option<&[T]> {
    if cfg!(loom) { None } else { cells.get(..BYTES / size_of::<T>()) }
}

#[cfg(target_feature = "simd128")]
#[inline(always)]
fn read_vectors(cells: &[impl Plain]) -> Option<[v128; 2]> {
    let vectors = first_line(cells)?.as_ptr().cast::<v128>();
    if !vectors.is_aligned() {
        return None;
    }
    // SAFETY: both vectors are aligned and within `cells`, which are integers without padding.
    Some(unsafe { [vectors.read_volatile(), vectors.add(1).read_volatile()] })
}

/// Whether `cells` begin with a whole line of zeros.
#[inline(always)]
pub fn is_zero<T: Plain>(cells: &[T]) -> bool {
    #[cfg(target_feature = "simd128")]
    return read_vectors(cells).is_some_and(|[low, high]| !v128_any_true(v128_or(low, high)));
    #[cfg(not(target_feature = "simd128"))]
    first_line(cells).is_some_and(|line| {
        let bits = line.iter().fold(T::Value::default(), |bits, cell| bits | cell.read());
        bits == T::Value::default()
    })
}

/// Whether both begin with a whole line, and `theirs` has every bit of `ours` in it.
#[inline(always)]
pub fn is_subset(ours: &[Word], theirs: &[Word]) -> bool {
    #[cfg(target_feature = "simd128")]
    return read_vectors(ours).zip(read_vectors(theirs)).is_some_and(|(ours, theirs)| {
        let [low, high] = [0, 1].map(|at| v128_andnot(ours[at], theirs[at]));
        !v128_any_true(v128_or(low, high))
    });
    #[cfg(not(target_feature = "simd128"))]
    first_line(ours).zip(first_line(theirs)).is_some_and(|(ours, theirs)| {
        let lacking = ours.iter().zip(theirs).map(|(our, their)| our.read() & !their.read());
        lacking.fold(0, |bits, word| bits | word) == 0
    })
}
