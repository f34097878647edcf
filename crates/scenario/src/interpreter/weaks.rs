//! What goes through weak access: `get`, weak roots, interning and hashes.

use heapglass_heap::{Address, ClassKind};
use heapglass_language::{Holder, NameId, Path, Problem};
use heapglass_runtime::Mutator;

use super::variables::Meaning;
use super::{Machine, Outcome, Stop, audit, mutation};
use crate::recording::{Action, Location, Recorder};

type Thread = Mutator<Recorder>;

/// A non-null object, and what to call it. The thread has weak access afterwards.
pub(super) async fn evaluate_object(
    machine: &Machine,
    thread: &Thread,
    path: &Path,
) -> Result<(Address, String), Problem> {
    thread.wait_for_weak_access().await;
    audit::repair_for_program(machine);
    non_null(machine, path, mutation::evaluate(machine, thread, path)?)
}

fn non_null(machine: &Machine, path: &Path, object: Address) -> Result<(Address, String), Problem> {
    let graph = &machine.recording().graph;
    let id = graph
        .at(object)
        .ok_or_else(|| path.base.span.wrong(text!("This is null.", "这个值是 null。")))?;
    Ok((object, machine.label(graph, id)))
}

/// Where the JNI weak global of this name is.
pub(super) fn weak_root(machine: &Machine, name: NameId) -> Option<Location> {
    match machine.variables.borrow().resolve(
        &machine.recording().graph,
        machine.current_thread.get(),
        name,
    )? {
        Meaning::Variable(location @ Location::Weak(_)) => Some(location),
        _ => None,
    }
}

pub(super) async fn get(
    machine: &Machine,
    thread: &Thread,
    name: NameId,
    reference: &Path,
) -> Outcome<Action> {
    let referent =
        match weak_root(machine, reference.base.id).filter(|_| reference.selectors.is_empty()) {
            Some(location) => {
                thread.wait_for_weak_access().await;
                thread.load_root(machine.peek_root(location))
            }
            None => {
                let (object, label) =
                    non_null(machine, reference, mutation::evaluate(machine, thread, reference)?)?;
                if !matches!(
                    thread.class_of(object).kind(&machine.heap().memory),
                    ClassKind::Reference(_)
                ) {
                    let message =
                        text!("`{label}` is not a reference object.", "`{label}` 不是引用对象。");
                    return Err(reference.base.span.wrong(message).into());
                }
                thread.get_referent(object).await
            }
        };
    machine.recording().graph.distrust_last_search();
    Ok(Action::Bound {
        holder: Holder::LOCAL,
        name,
        value: mutation::bind(machine, thread, Holder::LOCAL, name, referent),
    })
}

pub(super) async fn bind_weakly(
    machine: &Machine,
    thread: &Thread,
    name: NameId,
    value: &Path,
) -> Outcome<Action> {
    let (object, _) = evaluate_object(machine, thread, value).await?;
    Ok(Action::Bound {
        holder: Holder::Weak,
        name,
        value: mutation::bind(machine, thread, Holder::Weak, name, object),
    })
}

pub(super) async fn intern(machine: &Machine, thread: &Thread, path: &Path) -> Outcome<Action> {
    let (string, name) = evaluate_object(machine, thread, path).await?;
    if thread.class_of(string) != machine.runtime().classes.string {
        return Err(path
            .base
            .span
            .wrong(text!("`{name}` is not a string.", "`{name}` 不是字符串。"))
            .into());
    }
    thread.intern(string).map_err(|error| Stop::OutOfMemory(path.base.span, error))?;
    Ok(Action::Said(text!(
        "{name} is interned. The intern table holds it only weakly.",
        "{name} 进入了字符串常量池，常量池对它只持有弱引用。"
    )))
}

pub(super) async fn hash(machine: &Machine, thread: &Thread, path: &Path) -> Outcome<Action> {
    let (object, name) = evaluate_object(machine, thread, path).await?;
    let hash = thread.identity_hash(object);
    Ok(Action::Said(text!(
        "The identity hash of {name} is {hash:#x}. It stays the same wherever {name} moves.",
        "{name} 的 identity hash 是 {hash:#x}，无论 {name} 搬到哪里都不会变。"
    )))
}
