//! `new`, stores, `let`, `root` and `drop`: done through the mutator, as a program would.

use heapglass_gc::{Fault, RootTable};
use heapglass_heap::{
    ARRAY_DATA_OFFSET, Address, Class, ClassKind, HEADER_SIZE, REFERENCE_SIZE, SpaceName,
};
use heapglass_runtime::{BootClasses, Mutator, Placement};

use super::classes::image_is_full;
use super::variables::Meaning;
use super::{Machine, Outcome, Stop};
use crate::ledger::{Action, Binding, Few, Identity, Location, ObjectId, Recorder};
use crate::problem::with_suggestion;
use crate::syntax::{Holder, Mutation, Name, NameId, Path, Selector, Type};
use crate::{Problem, Span};

type Thread = Mutator<Recorder>;

impl Machine {
    pub(super) async fn mutate(&self, thread: &Thread, mutation: &Mutation) -> Outcome<Action> {
        Ok(match mutation {
            Mutation::New { names, of, space } => {
                let mut allocated = Few::default();
                for &name in names {
                    let object = self.allocate(thread, name.span, *of, *space).await?;
                    allocated.extend([self.label_object(name.id, object)]);
                    self.bind(thread, Holder::LOCAL, name.id, object);
                }
                Action::Allocated(allocated)
            }
            Mutation::Store { holder, selector, value } => {
                self.store(thread, holder, *selector, value)?
            }
            Mutation::Bind { holder, name, value } => {
                let value = self.bind(thread, *holder, name.id, self.evaluate(thread, value)?);
                Action::Bound { holder: *holder, name: name.id, value }
            }
            Mutation::Drop(names) => {
                names.iter().try_for_each(|&name| self.drop_variable(thread, name))?;
                Action::Dropped(names.iter().map(|name| name.id).collect())
            }
        })
    }

    async fn allocate(
        &self,
        thread: &Thread,
        span: Span,
        of: Type,
        space: SpaceName,
    ) -> Outcome<Address> {
        let boot = &self.runtime().classes;
        let (class, length) = match of {
            Type::Declared(index) => (self.classes.declared[index], 0),
            Type::Object => (boot.object, 0),
            Type::ByteArray(length) => (boot.byte_array, length),
            Type::IntArray(length) => (boot.int_array, length),
            Type::ObjectArray(length) => (boot.object_array, length),
            Type::String(length) => (boot.string, length),
        };
        if space == SpaceName::Image {
            return Ok(self.allocate_in_image(span, class, length)?);
        }
        self.has_allocated.set(true);
        let placement =
            if space == SpaceName::NonMoving { Placement::NonMoving } else { Placement::Anywhere };
        let object = match of {
            Type::String(length) => thread.allocate_string(length, placement).await,
            _ => thread.allocate(class, length, placement).await,
        };
        object.map_err(|error| Stop::OutOfMemory(span, error))
    }

    fn allocate_in_image(&self, span: Span, class: Class, length: u32) -> Result<Address, Problem> {
        if self.has_allocated.get() || self.ledger().history.running().is_some() {
            return Err(span.wrong(text!(
                "The image is built before the program starts: put `new … in image` before every other `new` and any `gc start`.",
                "image 在程序启动之前就已生成：请把 `new … in image` 写在其他所有 `new` 和 `gc start` 之前。"
            )));
        }
        self.runtime()
            .classes
            .allocate_in_image(self.heap(), class, length)
            .ok_or_else(|| image_is_full(span))
    }

    fn label_object(&self, name: NameId, object: Address) -> ObjectId {
        let (memory, graph) = (&self.heap().memory, &mut self.ledger().graph);
        let identity = graph.next_labelled(name);
        let id = graph.track(identity, memory.class_of(object), object, memory.size_of(object));
        let class = memory.class_of(object);
        if class == self.runtime().classes.string && class.kind(memory) == ClassKind::Instance {
            let offset = BootClasses::STRING_VALUE_OFFSET;
            let value = memory.load(object.slot(offset));
            let value = graph.track(
                Identity::CharactersOf(id),
                memory.class_of(value),
                value,
                memory.size_of(value),
            );
            graph.set_reference(id, offset, Some(value));
        }
        id
    }

    fn store(
        &self,
        thread: &Thread,
        holder: &Path,
        selector: Selector,
        value: &Path,
    ) -> Result<Action, Problem> {
        let object = self.evaluate(thread, holder)?;
        let offset = self.offset_of(object, selector)?;
        if self.heap().memory.class_of(object) == self.runtime().classes.string {
            return Err(holder
                .base
                .span
                .wrong(text!("A string cannot be changed.", "字符串是不可修改的。")));
        }
        let address = self.evaluate(thread, value)?;
        thread.store(object, offset, address);

        let ledger = &mut *self.ledger();
        let (holder, value) =
            (ledger.graph.at(object).expect("it was just loaded"), ledger.graph.at(address));
        ledger.graph.set_reference(holder, offset, value);
        let dirtied_card = value.is_some() && !self.runtime().gc.is_disabled(Fault::WriteBarrier);
        if dirtied_card {
            ledger.pending.touch_card(self.heap().cards.card_of(object).begin);
        }
        Ok(Action::Stored { holder, offset, value, dirtied_card })
    }

    fn bind(
        &self,
        thread: &Thread,
        holder: Holder,
        name: NameId,
        object: Address,
    ) -> Option<ObjectId> {
        let (location, replaced) =
            self.variables.borrow_mut().declare(&self.program, thread.id(), holder, name);
        if let Some(replaced) = replaced {
            self.clear_root(thread, replaced);
        }
        self.write_root(thread, location, object);
        let graph = &mut self.ledger().graph;
        let target = graph.at(object);
        graph.set_root(location, Some(Binding { name, holder, target }));
        target
    }

    fn drop_variable(&self, thread: &Thread, name: Name) -> Result<(), Problem> {
        let location =
            self.variables.borrow().find(&self.ledger().graph, thread.id(), name.id).next();
        if let Some(location) = location {
            self.clear_root(thread, location);
            return Ok(());
        }
        let word = self.program.text(name.id);
        let is_label = self.ledger().graph.labelled(name.id).is_some();
        Err(match is_label {
            true => name
                .span
                .wrong(text!("`{word}` has been dropped already.", "`{word}` 已经被 drop 过了。")),
            false => self.unknown_name(name),
        })
    }

    fn clear_root(&self, thread: &Thread, location: Location) {
        self.write_root(thread, location, Address::NULL);
        self.ledger().graph.set_root(location, None);
    }

    fn write_root(&self, thread: &Thread, location: Location, object: Address) {
        match location {
            Location::Static(index) => thread.store_static(self.classes.main, index, object),
            Location::Table(root) => {
                self.with_table(location, |table| table.set(root.index, object))
            }
        }
    }

    pub(super) fn with_table<R>(
        &self,
        location: Location,
        access: impl FnOnce(&RootTable) -> R,
    ) -> R {
        match location.thread() {
            Some(thread) => access(self.threads.get(thread).mutator.roots()),
            None => access(&self.runtime().gc.roots),
        }
    }

    fn read_root(&self, thread: &Thread, location: Location) -> Address {
        match location {
            Location::Static(index) => thread.load_static(self.classes.main, index),
            Location::Table(root) if root.thread == Some(thread.id()) => {
                thread.roots().get(root.index)
            }
            Location::Table(root) => {
                thread.load_root(self.with_table(location, |table| table.get(root.index)))
            }
        }
    }

    fn evaluate(&self, thread: &Thread, path: &Path) -> Result<Address, Problem> {
        let load = |object, &selector| Ok(thread.load(object, self.offset_of(object, selector)?));
        path.selectors.iter().try_fold(self.load_named(thread, path.base)?, load)
    }

    fn load_named(&self, thread: &Thread, name: Name) -> Result<Address, Problem> {
        let word = self.program.text(name.id);
        let meaning = self.variables.borrow().resolve(&self.ledger().graph, thread.id(), name.id);
        let id = match meaning {
            Some(Meaning::Variable(location)) => return Ok(self.read_root(thread, location)),
            Some(Meaning::Label(id)) => id,
            None if word.eq_ignore_ascii_case("null") => return Ok(Address::NULL),
            None => return Err(self.unknown_name(name)),
        };
        let route = self.ledger().graph.route_to(id);
        let found = route.and_then(|(root, offsets)| {
            // With a barrier disabled, a stale copy on the way can lead somewhere else.
            let mut expected = self.ledger().graph.roots()[&root].target;
            let mut object = self.read_root(thread, root);
            for offset in offsets {
                expected = self.ledger().graph[expected?].reference(offset);
                object = thread.load(object, offset);
                (self.ledger().graph.at(object) == expected).then_some(())?;
            }
            Some(object)
        });
        found.ok_or_else(|| self.unreachable(name, id))
    }

    fn unreachable(&self, name: Name, id: ObjectId) -> Problem {
        let (word, ledger) = (self.program.text(name.id), self.ledger());
        if ledger.graph[id].lost {
            return name.span.failed(text!(
                "`{word}` is lost: the collector reclaimed it while the program could still reach it.",
                "`{word}` 已丢失：程序还能访问到它时，回收器就把它回收了。"
            ));
        }
        name.span.wrong(text!(
            "The program cannot reach `{word}`: no path leads to it from a root.",
            "程序已无法访问 `{word}`：从任何根出发都到不了它（不可达）。"
        ))
    }

    pub(super) fn unknown_name(&self, name: Name) -> Problem {
        let (word, graph) = (self.program.text(name.id), &self.ledger().graph);
        let known = graph.labels().map(|it| it.0).chain(graph.roots().values().map(|it| it.name));
        let known = known.map(|name| self.program.text(name)).chain(["null"]);
        name.span.wrong(with_suggestion(
            text!("Nothing is called `{word}`.", "没有名为 `{word}` 的对象或变量。"),
            word,
            known,
        ))
    }

    fn offset_of(&self, object: Address, selector: Selector) -> Result<u32, Problem> {
        let memory = &self.heap().memory;
        let (Selector::Field(Name { span, .. }) | Selector::Element(_, span)) = selector;
        if object.is_null() {
            return Err(
                span.wrong(text!("What stands before this is null.", "它前面的值是 null。"))
            );
        }
        let class = memory.class_of(object);
        let of = || self.classes.type_of(memory, object);
        match (selector, class.kind(memory)) {
            (Selector::Element(index, _), ClassKind::ObjectArray)
                if index < memory.length(object) =>
            {
                Ok(ARRAY_DATA_OFFSET + index * REFERENCE_SIZE)
            }
            (Selector::Element(index, _), ClassKind::ObjectArray) => {
                let of = of();
                Err(span.wrong(text!(
                    "Index {index} is out of bounds for `{of}`.",
                    "下标 {index} 超出了 `{of}` 的范围。"
                )))
            }
            (Selector::Element(..), _) => {
                let of = of();
                Err(span.wrong(text!(
                    "`{of}` has no elements that hold references; only `Object[N]` has.",
                    "`{of}` 没有可以存放引用的元素，只有 `Object[N]` 才有。"
                )))
            }
            (Selector::Field(name), kind) => {
                let (word, fields) = (self.program.text(name.id), self.classes.fields(class));
                let index = fields.get_index_of(word).filter(|_| kind == ClassKind::Instance);
                index.map(|index| HEADER_SIZE + index as u32 * REFERENCE_SIZE).ok_or_else(|| {
                    let of = of();
                    let message =
                        text!("`{of}` has no field `{word}`.", "`{of}` 没有字段 `{word}`。");
                    span.wrong(with_suggestion(
                        message,
                        word,
                        fields.iter().map(|it| &**it).filter(|&it| it != word),
                    ))
                })
            }
        }
    }
}
