//! One marker's private copy of a stretch of a bitmap that other markers write too.

use std::ops::Range;
use std::sync::atomic::Ordering::AcqRel;

use super::Bitmap;
use crate::{Address, AddressRange};

/// How many words are compared at once.
const LINE: usize = 64;

/// Turns an atomic operation for each object into one for each word of the bitmap. No bit is ever
/// lost, but until `flush` two markers may each find the same one new.
#[derive(Default)]
pub struct BitmapBuffer {
    words: Vec<u32>,
    /// What they were when filled.
    before: Vec<u32>,
    /// Which of the bitmap's words they are.
    indexes: Range<usize>,
}

impl BitmapBuffer {
    /// Copies the words of `range`, in place of any that were not flushed.
    pub fn fill(&mut self, bitmap: &Bitmap, range: AddressRange) {
        self.indexes = Bitmap::indexes(range);
        self.words.resize(self.indexes.len(), 0);
        bitmap.words.read_into(self.indexes.start, &mut self.words);
        self.before.clone_from(&self.words);
    }

    /// Like `Bitmap::setter`.
    #[inline(always)]
    pub fn setter(&mut self, bitmap: &Bitmap) -> impl FnMut(Address) -> Option<bool> {
        let (words, first, mirror) = (&mut self.words[..], self.indexes.start, bitmap.mirror);
        move |object| {
            let word = words.get_mut(Bitmap::index(object).wrapping_sub(first))?;
            let mask = Bitmap::mirrored_mask(object, mirror);
            let was_clear = *word & mask == 0;
            if was_clear {
                *word |= mask;
            }
            Some(was_clear)
        }
    }

    pub fn flush(&self, bitmap: &Bitmap) {
        let shared = &bitmap.words.cells()[self.indexes.clone()];
        let lines = self.words.chunks(LINE).zip(self.before.chunks(LINE)).zip(shared.chunks(LINE));
        for ((words, before), shared) in lines.filter(|((words, before), _)| differ(words, before))
        {
            for ((&bits, &before), shared) in words.iter().zip(before).zip(shared) {
                if bits != before {
                    shared.fetch_or(bits, AcqRel);
                }
            }
        }
    }
}

/// Unlike `!=`, which in wasm goes byte by byte, this compiles to vector instructions.
#[inline(always)]
fn differ(ours: &[u32], theirs: &[u32]) -> bool {
    ours.iter().zip(theirs).fold(0, |bits, (ours, theirs)| bits | ours ^ theirs) != 0
}
