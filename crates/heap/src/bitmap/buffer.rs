//! One marker's private copy of a stretch of a bitmap that other markers write too.

use std::ops::Range;
use std::sync::atomic::Ordering::AcqRel;

use super::Bitmap;
use crate::{Address, AddressRange, Plain};

/// Turns an atomic operation for each object into one for each word of the bitmap. No bit is ever
/// lost, but until `flush` two markers may each find the same one new.
#[derive(Default)]
pub struct BitmapBuffer {
    words: Vec<u32>,
    /// Which of the bitmap's words they are.
    indexes: Range<usize>,
}

impl BitmapBuffer {
    /// Copies the words of `range`, in place of any that were not flushed.
    pub fn fill(&mut self, bitmap: &Bitmap, range: AddressRange) {
        self.indexes = Bitmap::indexes(range);
        self.words.clear();
        self.words.extend(bitmap.words.cells()[self.indexes.clone()].iter().map(Plain::read));
    }

    /// Like `Bitmap::setter`.
    #[inline(always)]
    pub fn setter(&mut self, bitmap: &Bitmap) -> impl FnMut(Address) -> Option<bool> {
        let (words, first, mirror) = (&mut self.words[..], self.indexes.start, bitmap.mirror);
        move |object| {
            let word = words.get_mut(Bitmap::index(object).wrapping_sub(first))?;
            let mask = Bitmap::mirrored_mask(object, mirror);
            Some((*word & mask == 0).then(|| *word |= mask).is_some())
        }
    }

    pub fn flush(&self, bitmap: &Bitmap) {
        for (&bits, shared) in self.words.iter().zip(&bitmap.words.cells()[self.indexes.clone()]) {
            if bits != 0 && bits & !shared.read() != 0 {
                shared.fetch_or(bits, AcqRel);
            }
        }
    }
}
