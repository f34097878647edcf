//! Identity hashes and locks. They live in the lock word, which every collector carries along.
//!
//! The word has room for one of the two. An object that needs both gets a monitor, whose id
//! is its entry among the system weaks. So the caller needs weak access.

use std::collections::BTreeMap;

use heapglass_gc::Observer;
use heapglass_heap::{Address, LockState};

use crate::{Mutator, Runtime};

const LOCK_WORD_OFFSET: u32 = 4;
const HASH_MASK: u32 = (1 << 28) - 1;
const MAX_THIN_COUNT: u32 = 1 << 12;

/// What a lock word and its monitor say, together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    pub hash: Option<u32>,
    /// The owner's thread id plus one, and how often it has locked.
    pub lock: Option<(u16, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LockError {
    /// Waiting for a lock is not modelled.
    HeldByAnother,
    NotHeld,
}

pub(crate) struct Monitors {
    /// By id. None is deflated, but a dead object's id is used again.
    inflated: BTreeMap<u32, Identity>,
    hash_seed: u32,
}

impl Default for Monitors {
    fn default() -> Self {
        Self { inflated: BTreeMap::new(), hash_seed: 987_654_321 }
    }
}

impl Monitors {
    fn read(&self, state: LockState) -> Identity {
        match state {
            LockState::ThinLocked { owner, count } => {
                Identity { hash: None, lock: Some((owner, u32::from(count) + 1)) }
            }
            LockState::Hash(hash) => Identity { hash: Some(hash), lock: None },
            LockState::Monitor(id) => self.inflated[&id],
            LockState::Unlocked | LockState::Forwarded(_) => Identity::default(),
        }
    }

    fn write(&mut self, old: LockState, new: Identity, new_id: impl FnOnce() -> u32) -> LockState {
        match (old, new.hash, new.lock) {
            (LockState::Monitor(id), ..) => {
                self.inflated.insert(id, new);
                old
            }
            (_, None, None) => LockState::Unlocked,
            (_, Some(hash), None) => LockState::Hash(hash),
            (_, None, Some((owner, times))) if times <= MAX_THIN_COUNT => {
                LockState::ThinLocked { owner, count: times as u16 - 1 }
            }
            _ => {
                let id = new_id();
                self.inflated.insert(id, new);
                LockState::Monitor(id)
            }
        }
    }

    fn next_hash(&mut self) -> u32 {
        self.hash_seed = self.hash_seed.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        (self.hash_seed & HASH_MASK).max(1)
    }
}

impl<O: Observer> Runtime<O> {
    pub fn identity(&self, state: LockState) -> Identity {
        self.monitors.lock().read(state)
    }
}

impl<O: Observer> Mutator<O> {
    /// Mutators exclude each other by the monitors' lock; only the colour can change meanwhile.
    fn change_identity<R>(
        &self,
        object: Address,
        change: impl FnOnce(&mut Identity, &mut Monitors) -> R,
    ) -> R {
        let memory = &self.runtime.heap().memory;
        let object =
            self.runtime.collectors.for_writing(&self.thread.locals, object, LOCK_WORD_OFFSET);
        // Only with the read barrier disabled is this an old copy.
        let object = memory.forwarding_address(object).unwrap_or(object);
        let monitors = &mut *self.runtime.monitors.lock();
        let old = memory.lock_word(object).state(memory.layout.forwarding_shift);
        let mut identity = monitors.read(old);
        let result = change(&mut identity, monitors);
        let new = monitors.write(old, identity, || {
            self.runtime
                .gc
                .system_weaks
                .monitors
                .add(object)
                .expect("there is an entry for every object")
        });
        let mut word = memory.lock_word(object);
        while !memory.replace_lock_word(object, word, word.with_state(new)) {
            word = memory.lock_word(object);
        }
        result
    }

    /// `System.identityHashCode()`.
    pub fn identity_hash(&self, object: Address) -> u32 {
        self.change_identity(object, |identity, monitors| {
            *identity.hash.get_or_insert_with(|| monitors.next_hash())
        })
    }

    /// `monitor-enter` if `enter`, else `monitor-exit`.
    pub fn lock(&self, object: Address, enter: bool) -> Result<(), LockError> {
        let me = self.id().0 as u16 + 1;
        self.change_identity(object, |identity, _| {
            identity.lock = match (identity.lock, enter) {
                (Some((owner, _)), true) if owner != me => return Err(LockError::HeldByAnother),
                (held, true) => Some((me, held.map_or(1, |(_, times)| times + 1))),
                (Some((owner, times)), false) if owner == me => {
                    (times > 1).then(|| (me, times - 1))
                }
                (_, false) => return Err(LockError::NotHeld),
            };
            Ok(())
        })
    }
}
