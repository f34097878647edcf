//! The program's statements, done through the mutator as a program would.

use std::cell::Cell;

use heapglass_gc::{Root, Safeguard};
use heapglass_heap::{Address, ClassKind};
use heapglass_language::{
    Holder, Integer, Mutation, Name, NameId, Path, Problem, Selector, Span, with_suggestion,
};
use heapglass_runtime::Mutator;

use super::variables::Meaning;
use super::{Machine, Outcome, allocate, finalizers, monitors, weaks};
use crate::recording::{Action, Binding, Location, ObjectId, Recorder, Referrer};

type Thread = Mutator<Recorder>;

pub(super) async fn mutate(
    machine: &Machine,
    thread: &Thread,
    mutation: &Mutation,
) -> Outcome<Action> {
    Ok(match mutation {
        Mutation::New(order) => allocate::new_objects(machine, thread, order).await?,
        Mutation::LoadClass(class, loader) => {
            Box::pin(allocate::load_class(machine, thread, *class, loader)).await?
        }
        Mutation::Get { name, reference } => {
            weaks::get(machine, thread, name.id, reference).await?
        }
        Mutation::Integer { name, value } => set_integer(machine, thread, name.id, value)?,
        Mutation::Hash(path) => weaks::hash(machine, thread, path).await?,
        Mutation::Lock { object, enter } => monitors::lock(machine, thread, object, *enter).await?,
        Mutation::Intern(path) => weaks::intern(machine, thread, path).await?,
        Mutation::Native { bytes, register, span } => {
            Box::pin(native(machine, thread, *span, *bytes, *register)).await?
        }
        Mutation::Bind { holder: Holder::Weak, name, value } => {
            weaks::bind_weakly(machine, thread, name.id, value).await?
        }
        Mutation::Store { holder, selector, value } => {
            store(machine, thread, holder, *selector, value)?
        }
        Mutation::Bind { holder, name, value } => {
            let value = bind(machine, thread, *holder, name.id, evaluate(machine, thread, value)?);
            Action::Bound { holder: *holder, name: name.id, value }
        }
        Mutation::Drop(names) => {
            names.iter().try_for_each(|&name| drop_variable(machine, thread, name))?;
            Action::Dropped(names.iter().map(|name| name.id).collect())
        }
    })
}

async fn native(
    machine: &Machine,
    thread: &Thread,
    span: Span,
    bytes: u64,
    register: bool,
) -> Outcome<Action> {
    if register {
        let stop = Cell::new(None);
        let run_finalization = async || {
            _ = finalizers::run_finalizers(machine, span)
                .await
                .map_err(|error| stop.set(Some(error)))
        };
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
    let total = machine.runtime().native_bytes();
    Ok(Action::Said(text!(
        "{total} bytes of native memory are now registered.",
        "现在共登记了 {total} 字节的 native 内存。"
    )))
}

fn set_integer(
    machine: &Machine,
    thread: &Thread,
    name: NameId,
    value: &Integer,
) -> Result<Action, Problem> {
    let value = match value {
        Integer::Literal(value) => *value,
        Integer::AddressOf(path) => evaluate(machine, thread, path)?.0,
    };
    let (location, _) = machine.variables.borrow_mut().declare(
        &machine.program,
        thread.id(),
        Holder::Integer,
        name,
    );
    if let Location::Table(root) = location {
        thread.roots().set_integer(root.index, value);
    }
    machine
        .recording()
        .graph
        .set_root(location, Some(Binding { name, holder: Holder::Integer, target: None }));
    let name = machine.program.text(name);
    Ok(Action::Said(text!(
        "The local {name} holds the integer {value:#x}. Only the frame's register map says that it is no reference.",
        "局部变量 {name} 保存整数 {value:#x}。只有栈帧的寄存器映射知道它不是引用。"
    )))
}

fn store(
    machine: &Machine,
    thread: &Thread,
    holder: &Path,
    selector: Selector,
    value: &Path,
) -> Result<Action, Problem> {
    let object = evaluate(machine, thread, holder)?;
    let offset = offset_of(machine, thread, object, selector)?;
    let address = evaluate(machine, thread, value)?;
    thread.store(object, offset, address);

    let recording = &mut *machine.recording();
    let (holder, value) =
        (recording.graph.at(object).expect("it was just loaded"), recording.graph.at(address));
    recording.graph.set_reference(holder, offset, value);
    recording.note_store(Referrer::Field(holder, offset), None, value);
    let dirtied_card =
        value.is_some() && !machine.runtime().gc.is_disabled(Safeguard::WriteBarrier);
    if dirtied_card {
        recording
            .pending
            .touch_card(machine.heap().cards.card_of(recording.graph[holder].address).begin);
    }
    Ok(Action::Stored { holder, offset, value, dirtied_card })
}

pub(super) fn bind(
    machine: &Machine,
    thread: &Thread,
    holder: Holder,
    name: NameId,
    object: Address,
) -> Option<ObjectId> {
    let (location, replaced) =
        machine.variables.borrow_mut().declare(&machine.program, thread.id(), holder, name);
    if let Some(replaced) = replaced {
        clear_root(machine, thread, replaced);
    }
    write_root(machine, thread, location, object);
    let recording = &mut *machine.recording();
    let target = recording.graph.at(object);
    recording.note_store(Referrer::Root(location), Some(name), target);
    recording.graph.set_root(
        location,
        Some(Binding { name, holder, target: target.filter(|_| holder != Holder::Weak) }),
    );
    target
}

fn drop_variable(machine: &Machine, thread: &Thread, name: Name) -> Result<(), Problem> {
    let location =
        machine.variables.borrow().find(&machine.recording().graph, thread.id(), name.id).next();
    if let Some(location) = location {
        clear_root(machine, thread, location);
        return Ok(());
    }
    let word = machine.program.text(name.id);
    let is_label = machine.recording().graph.labelled(name.id).is_some();
    Err(if is_label {
        name.span.wrong(text!("`{word}` has been dropped already.", "`{word}` 已经被 drop 过了。"))
    } else {
        unknown_name(machine, name)
    })
}

/// Drops the thread's locals, as when a method returns.
pub(super) fn drop_locals(machine: &Machine, thread: &Thread) {
    let is_own_local = |(location, binding): &(&Location, &Binding)| {
        location.thread() == Some(thread.id()) && binding.holder == Holder::LOCAL
    };
    let first = Location::Table(Root { thread: Some(thread.id()), index: 0 });
    let locals: Vec<_> = machine
        .recording()
        .graph
        .roots()
        .range(first..)
        .filter(is_own_local)
        .map(|it| *it.0)
        .collect();
    locals.into_iter().for_each(|local| clear_root(machine, thread, local));
}

pub(super) fn clear_root(machine: &Machine, thread: &Thread, location: Location) {
    write_root(machine, thread, location, Address::NULL);
    machine.recording().graph.set_root(location, None);
}

fn write_root(machine: &Machine, thread: &Thread, location: Location, object: Address) {
    match location {
        Location::Weak(index) => {
            machine.runtime().gc.system_weaks.jni_weak_globals.set(index, object)
        }
        Location::Static(index) => thread.store_static(machine.classes.main, index, object),
        Location::Table(root) => {
            machine.with_table(location, |table| table.set(root.index, object))
        }
    }
}

fn read_root(machine: &Machine, thread: &Thread, location: Location) -> Address {
    match location {
        Location::Weak(_) => unreachable!("no path starts at a weak root"),
        Location::Static(index) => thread.load_static(machine.classes.main, index),
        Location::Table(root) if root.thread == Some(thread.id()) => thread.roots().get(root.index),
        Location::Table(root) => {
            thread.load_root(machine.with_table(location, |table| table.get(root.index)))
        }
    }
}

pub(super) fn evaluate(
    machine: &Machine,
    thread: &Thread,
    path: &Path,
) -> Result<Address, Problem> {
    let load =
        |object, &selector| Ok(thread.load(object, offset_of(machine, thread, object, selector)?));
    path.selectors.iter().try_fold(load_named(machine, thread, path.base)?, load)
}

fn load_named(machine: &Machine, thread: &Thread, name: Name) -> Result<Address, Problem> {
    let word = machine.program.text(name.id);
    let meaning =
        machine.variables.borrow().resolve(&machine.recording().graph, thread.id(), name.id);
    match meaning {
        Some(Meaning::Variable(location))
            if machine.recording().graph.roots()[&location].holder == Holder::Integer =>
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
        Some(Meaning::Variable(location)) => Ok(read_root(machine, thread, location)),
        Some(Meaning::Label(id)) => load_labelled(machine, thread, name, id),
        None if word.eq_ignore_ascii_case("null") => Ok(Address::NULL),
        None => Err(unknown_name(machine, name)),
    }
}

pub(super) fn load_labelled(
    machine: &Machine,
    thread: &Thread,
    name: Name,
    id: ObjectId,
) -> Result<Address, Problem> {
    {
        // Where a load has no effect, walking a long chain would only take time.
        let recording = &mut *machine.recording();
        let loads_matter = recording.is_sabotaged
            || recording.history.running().is_some()
                && !machine.heap().allocation_space().is_swept();
        if !loads_matter && recording.graph.is_anchored(id) {
            return Ok(recording.graph[id].address);
        }
    }
    let route = machine.recording().graph.route_to(id);
    let found = route.and_then(|(root, offsets)| {
        // With a barrier disabled, a stale copy on the way can lead somewhere else.
        let mut expected = machine.recording().graph.roots()[&root].target;
        let mut object = read_root(machine, thread, root);
        for offset in offsets {
            expected = machine.recording().graph[expected?].reference(offset);
            object = thread.load(object, offset);
            (machine.recording().graph.at(object) == expected).then_some(())?;
        }
        Some(object)
    });
    found.ok_or_else(|| unreachable(machine, name, id))
}

fn unreachable(machine: &Machine, name: Name, id: ObjectId) -> Problem {
    let (word, recording) = (machine.program.text(name.id), machine.recording());
    if recording.graph[id].lost {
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

pub(super) fn unknown_name(machine: &Machine, name: Name) -> Problem {
    let (word, graph) = (machine.program.text(name.id), &machine.recording().graph);
    let known = graph.labels().map(|it| it.0).chain(graph.roots().values().map(|it| it.name));
    let known = known.map(|name| machine.program.text(name)).chain(["null"]);
    name.span.wrong(with_suggestion(
        text!("Nothing is called `{word}`.", "没有名为 `{word}` 的对象或变量。"),
        word,
        known,
    ))
}

fn offset_of(
    machine: &Machine,
    thread: &Thread,
    object: Address,
    selector: Selector,
) -> Result<u32, Problem> {
    let memory = &machine.heap().memory;
    let (Selector::Field(Name { span, .. }) | Selector::Element(_, span)) = selector;
    if object.is_null() {
        return Err(span.wrong(text!("What stands before this is null.", "它前面的值是 null。")));
    }
    let type_index = thread.class_of(object).type_index(memory);
    let (info, of) = (machine.classes.get(type_index), || {
        machine.classes.type_name(type_index, || thread.length(object))
    });
    match (selector, info.kind) {
        (Selector::Element(index, _), ClassKind::ObjectArray) if index < thread.length(object) => {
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
            let (word, fields) = (machine.program.text(name.id), &info.fields);
            let index = fields.get_index_of(word).filter(|_| info.is_writable);
            index
                .map(|index| memory.layout.field(index as u32))
                .ok_or_else(|| span.wrong(info.no_such_field(&of(), word)))
        }
    }
}
