//! What goes through weak access: `get`, weak roots, interning and hashes.

use heapglass_heap::{Address, ClassKind};
use heapglass_runtime::Mutator;

use super::variables::Meaning;
use super::{Machine, Outcome, Stop};
use crate::Problem;
use crate::ledger::{Action, Location, Recorder};
use crate::syntax::{Holder, NameId, Path};

type Thread = Mutator<Recorder>;

impl Machine {
    /// A non-null object, and what to call it. The thread has weak access afterwards.
    pub(super) async fn evaluate_object(
        &self,
        thread: &Thread,
        path: &Path,
    ) -> Result<(Address, String), Problem> {
        thread.wait_for_weak_access().await;
        self.repair_for_program();
        self.non_null(path, self.evaluate(thread, path)?)
    }

    fn non_null(&self, path: &Path, object: Address) -> Result<(Address, String), Problem> {
        let graph = &self.ledger().graph;
        let id = graph
            .at(object)
            .ok_or_else(|| path.base.span.wrong(text!("This is null.", "这个值是 null。")))?;
        Ok((object, self.label(graph, id)))
    }

    /// Where the JNI weak global of this name is.
    pub(super) fn weak_root(&self, name: NameId) -> Option<Location> {
        match self.variables.borrow().resolve(
            &self.ledger().graph,
            self.current_thread.get(),
            name,
        )? {
            Meaning::Variable(location @ Location::Weak(_)) => Some(location),
            _ => None,
        }
    }

    pub(super) async fn get(
        &self,
        thread: &Thread,
        name: NameId,
        reference: &Path,
    ) -> Outcome<Action> {
        let referent = match self
            .weak_root(reference.base.id)
            .filter(|_| reference.selectors.is_empty())
        {
            Some(location) => {
                thread.wait_for_weak_access().await;
                thread.load_root(self.peek_root(location))
            }
            None => {
                let (object, label) =
                    self.non_null(reference, self.evaluate(thread, reference)?)?;
                if !matches!(
                    thread.class_of(object).kind(&self.heap().memory),
                    ClassKind::Reference(_)
                ) {
                    let message =
                        text!("`{label}` is not a reference object.", "`{label}` 不是引用对象。");
                    return Err(reference.base.span.wrong(message).into());
                }
                thread.get_referent(object).await
            }
        };
        self.ledger().graph.distrust_last_search();
        Ok(Action::Bound {
            holder: Holder::LOCAL,
            name,
            value: self.bind(thread, Holder::LOCAL, name, referent),
        })
    }

    pub(super) async fn bind_weakly(
        &self,
        thread: &Thread,
        name: NameId,
        value: &Path,
    ) -> Outcome<Action> {
        let (object, _) = self.evaluate_object(thread, value).await?;
        Ok(Action::Bound {
            holder: Holder::Weak,
            name,
            value: self.bind(thread, Holder::Weak, name, object),
        })
    }

    pub(super) async fn intern(&self, thread: &Thread, path: &Path) -> Outcome<Action> {
        let (string, name) = self.evaluate_object(thread, path).await?;
        if thread.class_of(string) != self.runtime().classes.string {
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

    pub(super) async fn hash(&self, thread: &Thread, path: &Path) -> Outcome<Action> {
        let (object, name) = self.evaluate_object(thread, path).await?;
        let hash = thread.identity_hash(object);
        Ok(Action::Said(text!(
            "The identity hash of {name} is {hash:#x}. It stays the same wherever {name} moves.",
            "{name} 的 identity hash 是 {hash:#x}，无论 {name} 搬到哪里都不会变。"
        )))
    }
}
