//! `lock` and `unlock`. A frame keeps the object whose monitor it holds, in order to release it, so
//! a held monitor is a root of its thread.

use std::collections::BTreeMap;

use heapglass_gc::{Root, ThreadId};
use heapglass_heap::Address;
use heapglass_language::{Holder, Name, Path, Problem};
use heapglass_runtime::{LockError, Mutator};

use super::{Machine, Outcome, mutation, weaks};
use crate::recording::{Action, Binding, Identity, Location, ObjectId, Recorder};

type Thread = Mutator<Recorder>;

#[derive(Default)]
pub(super) struct HeldMonitors {
    /// Each locked object's root, and how often its monitor has been entered.
    held: BTreeMap<ObjectId, (Root, u32)>,
    /// The entries of each thread's table that a monitor has had, and none has now.
    unused: BTreeMap<ThreadId, Vec<u32>>,
    /// In all threads together.
    entries_taken: u32,
}

pub(super) async fn lock(
    machine: &Machine,
    thread: &Thread,
    path: &Path,
    enter: bool,
) -> Outcome<Action> {
    let (object, name) = weaks::evaluate_object(machine, thread, path).await?;
    let me = machine.thread_name(thread.id());
    thread.lock(object, enter).map_err(|error| {
        path.base.span.wrong(match error {
            LockError::HeldByAnother => text!(
                "Another thread holds the lock of `{name}`, so {me} would wait for ever.",
                "`{name}` 的锁被另一个线程持有，{me} 会永远等下去。"
            ),
            LockError::NotHeld => text!(
                "Thread {me} does not hold the lock of `{name}`.",
                "线程 {me} 并没有持有 `{name}` 的锁。"
            ),
        })
    })?;
    let id = machine.recording().graph.at(object).expect("it was just loaded");
    Ok(Action::Said(if enter {
        hold_monitor(machine, thread, id, object, path.base)?;
        text!(
            "Thread {me} locks {name}, which keeps it alive until it is unlocked.",
            "线程 {me} 锁住了 {name}，解锁之前它不会被回收。"
        )
    } else {
        release_monitor(machine, thread, id);
        text!("Thread {me} unlocks {name}.", "线程 {me} 释放了 {name} 的锁。")
    }))
}

fn hold_monitor(
    machine: &Machine,
    thread: &Thread,
    id: ObjectId,
    object: Address,
    by: Name,
) -> Result<(), Problem> {
    let monitors = &mut *machine.held_monitors.borrow_mut();
    if let Some((_, entries)) = monitors.held.get_mut(&id) {
        *entries += 1;
        return Ok(());
    }
    let most = machine.program.most_held_monitors;
    let index = match monitors.unused.entry(thread.id()).or_default().pop() {
        Some(index) => index,
        None if monitors.entries_taken < most => {
            monitors.entries_taken += 1;
            machine.variables.borrow_mut().new_entry(Some(thread.id()))
        }
        None => {
            return Err(by.span.wrong(text!(
                "At most {most} locks can be held at once.",
                "最多只能同时持有 {most} 把锁。"
            )));
        }
    };
    let root = Root { thread: Some(thread.id()), index };
    monitors.held.insert(id, (root, 1));
    thread.roots().set(index, object);
    let graph = &mut machine.recording().graph;
    let name = match graph[id].identity {
        Identity::Labelled { name, .. } => name,
        Identity::PartOf(..) | Identity::Class { .. } => by.id,
    };
    let binding = Binding { name, holder: Holder::HeldMonitor, target: Some(id) };
    graph.set_root(Location::Table(root), Some(binding));
    Ok(())
}

fn release_monitor(machine: &Machine, thread: &Thread, id: ObjectId) {
    let monitors = &mut *machine.held_monitors.borrow_mut();
    // With a barrier off, a stale copy's lock word can disagree with this table.
    let Some((root, entries)) = monitors.held.get_mut(&id) else { return };
    *entries -= 1;
    if let (root, 0) = (*root, *entries) {
        monitors.held.remove(&id);
        monitors.unused.entry(root.thread.unwrap_or(thread.id())).or_default().push(root.index);
        mutation::clear_root(machine, thread, Location::Table(root));
    }
}
