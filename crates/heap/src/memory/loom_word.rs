//! The heap's words under loom, so that its models run the collectors' own code.
//!
//! A heap has millions of words, too many to make loom atomics of, and one made on first use
//! would count as written by whichever thread came first. So a few are made at the start, all
//! zero as the heap is, and a word takes one when it is first touched.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

const WORDS_IN_A_MODEL: usize = 96;

struct Pool {
    atomics: [loom::sync::atomic::AtomicU32; WORDS_IN_A_MODEL],
    taken: AtomicU32,
}

loom::lazy_static! {
    // Made anew for each interleaving.
    static ref POOL: Pool =
        Pool { atomics: std::array::from_fn(|_| Default::default()), taken: 0.into() };
}

/// Must come before a model starts its threads.
pub(super) fn prepare() {
    let _: &Pool = &POOL;
}

/// Holds one more than its atomic's index, or zero while it has none.
#[repr(transparent)]
pub struct Word(AtomicU32);

impl std::ops::Deref for Word {
    type Target = loom::sync::atomic::AtomicU32;

    /// Loom runs one thread at a time, and does not change threads in here.
    fn deref(&self) -> &Self::Target {
        if self.0.load(Relaxed) == 0 {
            self.0.store(POOL.taken.fetch_add(1, Relaxed) + 1, Relaxed);
        }
        let index = self.0.load(Relaxed) as usize - 1;
        POOL.atomics.get(index).expect("the model touches too many words")
    }
}
