//! The program's statements, done through the mutator as a program would.

use std::cell::Cell;

use heapglass_gc::{Fault, Root, RootTable};
use heapglass_heap::{Address, ClassKind};
use heapglass_runtime::Mutator;

use super::variables::Meaning;
use super::{Machine, Outcome};
use crate::ledger::{Action, Binding, Location, ObjectId, Place, Recorder};
use crate::problem::with_suggestion;
use crate::syntax::{Holder, Integer, Mutation, Name, NameId, Path, Selector};
use crate::{Problem, Span};

type Thread = Mutator<Recorder>;

impl Machine {
    pub(super) async fn mutate(&self, thread: &Thread, mutation: &Mutation) -> Outcome<Action> {
        Ok(match mutation {
            Mutation::New(order) => self.new_objects(thread, order).await?,
            Mutation::LoadClass(class, loader) => {
                Box::pin(self.load_class(thread, *class, loader)).await?
            }
            Mutation::Get { name, reference } => self.get(thread, name.id, reference).await?,
            Mutation::Integer { name, value } => self.set_integer(thread, name.id, value)?,
            Mutation::Hash(path) => self.hash(thread, path).await?,
            Mutation::Lock { object, enter } => self.lock(thread, object, *enter).await?,
            Mutation::Intern(path) => self.intern(thread, path).await?,
            Mutation::Native { bytes, register, span } => {
                Box::pin(self.native(thread, *span, *bytes, *register)).await?
            }
            Mutation::Bind { holder: Holder::Weak, name, value } => {
                self.bind_weakly(thread, name.id, value).await?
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

    async fn native(
        &self,
        thread: &Thread,
        span: Span,
        bytes: u64,
        register: bool,
    ) -> Outcome<Action> {
        if register {
            let stop = Cell::new(None);
            let run_finalization =
                async || _ = self.run_finalizers(span).await.map_err(|error| stop.set(Some(error)));
            thread.register_native_allocation(bytes, run_finalization).await;
            stop.take().map_or(Ok(()), Err)?;
        } else if let Err(registered) = thread.register_native_free(bytes) {
            return Err(span
                .wrong(text!(
                    "Only {registered} native bytes are registered.",
                    "只登记了 {registered} 字节的 native 内存。"
                ))
                .into());
        }
        let total = self.runtime().native_bytes();
        Ok(Action::Said(text!(
            "{total} bytes of native memory are now registered.",
            "现在共登记了 {total} 字节的 native 内存。"
        )))
    }

    fn set_integer(
        &self,
        thread: &Thread,
        name: NameId,
        value: &Integer,
    ) -> Result<Action, Problem> {
        let value = match value {
            Integer::Literal(value) => *value,
            Integer::AddressOf(path) => self.evaluate(thread, path)?.0,
        };
        let (location, _) =
            self.variables.borrow_mut().declare(&self.program, thread.id(), Holder::Integer, name);
        if let Location::Table(root) = location {
            thread.roots().set_integer(root.index, value);
        }
        self.ledger()
            .graph
            .set_root(location, Some(Binding { name, holder: Holder::Integer, target: None }));
        let name = self.program.text(name);
        Ok(Action::Said(text!(
            "The local {name} holds the integer {value:#x}. Only the frame's register map says that it is no reference.",
            "局部变量 {name} 保存整数 {value:#x}。只有栈帧的寄存器映射知道它不是引用。"
        )))
    }

    fn store(
        &self,
        thread: &Thread,
        holder: &Path,
        selector: Selector,
        value: &Path,
    ) -> Result<Action, Problem> {
        let object = self.evaluate(thread, holder)?;
        let offset = self.offset_of(thread, object, selector)?;
        let address = self.evaluate(thread, value)?;
        thread.store(object, offset, address);

        let ledger = &mut *self.ledger();
        let (holder, value) =
            (ledger.graph.at(object).expect("it was just loaded"), ledger.graph.at(address));
        ledger.graph.set_reference(holder, offset, value);
        ledger.note_store(Place::Field(holder, offset), None, value);
        let dirtied_card = value.is_some() && !self.runtime().gc.is_disabled(Fault::WriteBarrier);
        if dirtied_card {
            ledger
                .pending
                .touch_card(self.heap().cards.card_of(ledger.graph[holder].address).begin);
        }
        Ok(Action::Stored { holder, offset, value, dirtied_card })
    }

    pub(super) fn bind(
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
        let ledger = &mut *self.ledger();
        let target = ledger.graph.at(object);
        ledger.note_store(Place::Root(location), Some(name), target);
        ledger.graph.set_root(
            location,
            Some(Binding { name, holder, target: target.filter(|_| holder != Holder::Weak) }),
        );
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

    /// As a method returns.
    pub(super) fn drop_locals(&self, thread: &Thread) {
        let is_own_local = |(location, binding): &(&Location, &Binding)| {
            location.thread() == Some(thread.id()) && binding.holder == Holder::LOCAL
        };
        let first = Location::Table(Root { thread: Some(thread.id()), index: 0 });
        let locals: Vec<_> = self
            .ledger()
            .graph
            .roots()
            .range(first..)
            .filter(is_own_local)
            .map(|it| *it.0)
            .collect();
        locals.into_iter().for_each(|local| self.clear_root(thread, local));
    }

    pub(super) fn clear_root(&self, thread: &Thread, location: Location) {
        self.write_root(thread, location, Address::NULL);
        self.ledger().graph.set_root(location, None);
    }

    fn write_root(&self, thread: &Thread, location: Location, object: Address) {
        match location {
            Location::Weak(index) => {
                self.runtime().gc.system_weaks.jni_weak_globals.set(index, object)
            }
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
            Location::Weak(_) => unreachable!("no path starts at a weak root"),
            Location::Static(index) => thread.load_static(self.classes.main, index),
            Location::Table(root) if root.thread == Some(thread.id()) => {
                thread.roots().get(root.index)
            }
            Location::Table(root) => {
                thread.load_root(self.with_table(location, |table| table.get(root.index)))
            }
        }
    }

    pub(super) fn evaluate(&self, thread: &Thread, path: &Path) -> Result<Address, Problem> {
        let load =
            |object, &selector| Ok(thread.load(object, self.offset_of(thread, object, selector)?));
        path.selectors.iter().try_fold(self.load_named(thread, path.base)?, load)
    }

    fn load_named(&self, thread: &Thread, name: Name) -> Result<Address, Problem> {
        let word = self.program.text(name.id);
        let meaning = self.variables.borrow().resolve(&self.ledger().graph, thread.id(), name.id);
        match meaning {
            Some(Meaning::Variable(location))
                if self.ledger().graph.roots()[&location].holder == Holder::Integer =>
            {
                Err(name.span.wrong(text!(
                    "`{word}` is an integer, not a reference.",
                    "`{word}` 是整数，不是引用。"
                )))
            }
            Some(Meaning::Variable(Location::Weak(_))) => Err(name.span.wrong(text!(
                "`{word}` is weak: read it with `let x = get {word}`.",
                "`{word}` 是弱引用：请用 `let x = get {word}` 读取。"
            ))),
            Some(Meaning::Variable(location)) => Ok(self.read_root(thread, location)),
            Some(Meaning::Label(id)) => self.load_labelled(thread, name, id),
            None if word.eq_ignore_ascii_case("null") => Ok(Address::NULL),
            None => Err(self.unknown_name(name)),
        }
    }

    pub(super) fn load_labelled(
        &self,
        thread: &Thread,
        name: Name,
        id: ObjectId,
    ) -> Result<Address, Problem> {
        {
            // Where a load has no effect, walking a long chain would only take time.
            let ledger = &mut *self.ledger();
            let loads_matter = ledger.is_sabotaged
                || ledger.history.running().is_some() && !self.heap().allocation_space().is_swept();
            if !loads_matter && ledger.graph.is_anchored(id) {
                return Ok(ledger.graph[id].address);
            }
        }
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

    fn offset_of(
        &self,
        thread: &Thread,
        object: Address,
        selector: Selector,
    ) -> Result<u32, Problem> {
        let memory = &self.heap().memory;
        let (Selector::Field(Name { span, .. }) | Selector::Element(_, span)) = selector;
        if object.is_null() {
            return Err(
                span.wrong(text!("What stands before this is null.", "它前面的值是 null。"))
            );
        }
        let type_index = thread.class_of(object).type_index(memory);
        let (info, of) = (self.classes.get(type_index), || {
            self.classes.type_name(type_index, || thread.length(object))
        });
        match (selector, info.kind) {
            (Selector::Element(index, _), ClassKind::ObjectArray)
                if index < thread.length(object) =>
            {
                Ok(memory.layout.element(index))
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
            (Selector::Field(_), ClassKind::Reference(_)) => Err(span.wrong(text!(
                "A referent is read with `let x = get W`, and cannot be changed.",
                "被引用的对象要用 `let x = get W` 读取，而且不能修改。"
            ))),
            (Selector::Field(name), _) => {
                let (word, fields) = (self.program.text(name.id), &info.fields);
                let index = fields.get_index_of(word).filter(|_| info.is_writable);
                index
                    .map(|index| memory.layout.field(index as u32))
                    .ok_or_else(|| span.wrong(info.no_such_field(&of(), word)))
            }
        }
    }
}
