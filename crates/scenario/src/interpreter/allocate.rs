//! `new` and `load`: allocating, and telling the recording what came of it.

use heapglass_heap::{Address, Class, ClassKind, SpaceName};
use heapglass_language::{Holder, Name, NameId, NewObjects, Path, Problem, Span, Type};
use heapglass_runtime::{Mutator, Placement};

use super::classes::image_is_full;
use super::{Machine, Outcome, Stop, mutation};
use crate::recording::{Action, Few, Identity, ObjectId, Part, Recorder};

type Thread = Mutator<Recorder>;

pub(super) async fn new_objects(
    machine: &Machine,
    thread: &Thread,
    order: &NewObjects,
) -> Outcome<Action> {
    let mut allocated = Few::default();
    for &name in &order.names {
        let object = allocate(machine, thread, name.span, &order.of, order.space).await?;
        let id = label_object(machine, name.id, object);
        allocated.extend([id]);
        mutation::bind(machine, thread, Holder::LOCAL, name.id, object);
        if order.finalizable {
            machine.finalizers.bodies.borrow_mut().extend(order.finalizer.map(|body| (id, body)));
            let reference = thread
                .register_finalizer(object)
                .await
                .map_err(|error| Stop::OutOfMemory(name.span, error))?;
            let reference = track(machine, Identity::PartOf(id, Part::Finalizer), reference);
            machine.recording().graph.set_weak_reference(
                reference,
                machine.heap().memory.layout.zombie(),
                id,
            );
        }
    }
    Ok(Action::Allocated(allocated))
}

async fn allocate(
    machine: &Machine,
    thread: &Thread,
    span: Span,
    of: &Type,
    space: SpaceName,
) -> Outcome<Address> {
    let boot = &machine.runtime().classes;
    let placement =
        if space == SpaceName::NonMoving { Placement::NonMoving } else { Placement::Anywhere };
    let plain = match *of {
        Type::Declared(index) => machine.classes.declared[index].1.map(|class| (class, 0)),
        Type::Object => Some((boot.object, 0)),
        Type::ByteArray(length) => Some((boot.byte_array, length)),
        Type::IntArray(length) => Some((boot.int_array, length)),
        Type::ObjectArray(length) => Some((boot.object_array, length)),
        Type::String(length) => Some((boot.string, length)),
        Type::Reference(..) | Type::ClassLoader => None,
    };
    if space == SpaceName::Image {
        return Ok(allocate_in_image(machine, span, plain)?);
    }
    machine.has_allocated.set(true);
    let object = match (of, plain) {
        (&Type::String(length), _) => thread.allocate_string(length, placement).await,
        (_, Some((class, length))) => thread.allocate(class, length, placement).await,
        (Type::Reference(kind, referent), _) => {
            thread
                .allocate_reference(
                    *kind,
                    mutation::evaluate(machine, thread, referent)?,
                    placement,
                )
                .await
        }
        (&Type::Declared(index), _) => {
            thread
                .allocate_instance_of(loaded_class(machine, thread, index, span)?, placement)
                .await
        }
        _ => {
            thread
                .allocate_class_loader(machine.program.loaded_classes.len() as u32, placement)
                .await
        }
    };
    object.map_err(|error| Stop::OutOfMemory(span, error))
}

/// The class that a loader last defined for a declaration.
fn loaded_class(
    machine: &Machine,
    thread: &Thread,
    declaration: usize,
    span: Span,
) -> Result<Address, Problem> {
    let name = Name { span, ..machine.program.classes[declaration].name };
    let is_class =
        |id| machine.classes.get(machine.recording().graph[id].type_index).kind == ClassKind::Class;
    let labelled = machine.recording().graph.labelled(name.id);
    match labelled.filter(|&id| is_class(id)) {
        Some(class) => mutation::load_labelled(machine, thread, name, class),
        None => {
            let word = machine.program.text(name.id);
            Err(span.wrong(text!(
                "`{word}` is not loaded yet: `load {word} by …` comes first.",
                "`{word}` 还没有加载：请先执行 `load {word} by …`。"
            )))
        }
    }
}

fn allocate_in_image(
    machine: &Machine,
    span: Span,
    plain: Option<(Class, u32)>,
) -> Result<Address, Problem> {
    let not_plain = || {
        span.wrong(text!(
            "Only plain objects, arrays and strings can be in the image.",
            "只有普通对象、数组和字符串才能放在 image 中。"
        ))
    };
    let (class, length) = plain.ok_or_else(not_plain)?;
    if machine.has_allocated.get() || machine.recording().history.running().is_some() {
        return Err(span.wrong(text!(
            "The image is built before the program starts: put `new … in image` before every other `new` and any `gc start`.",
            "image 在程序启动之前就已生成：请把 `new … in image` 写在其他所有 `new` 和 `gc start` 之前。"
        )));
    }
    machine
        .runtime()
        .classes
        .allocate_in_image(machine.heap(), class, length)
        .ok_or_else(|| image_is_full(span))
}

fn label_object(machine: &Machine, name: NameId, object: Address) -> ObjectId {
    let identity = machine.recording().graph.next_labelled(name);
    track(machine, identity, object)
}

/// Enters a new object in the recording, with whatever the runtime has stored in it.
fn track(machine: &Machine, identity: Identity, object: Address) -> ObjectId {
    let id = machine.recording().graph.track(identity, &machine.heap().memory, object);
    adopt_references(machine, id);
    id
}

fn adopt_references(machine: &Machine, id: ObjectId) {
    let (mut stored, kind) =
        (Vec::new(), machine.classes.get(machine.recording().graph[id].type_index).kind);
    if kind != ClassKind::ObjectArray {
        machine.peek_references(&machine.recording().graph[id], |offset, value| {
            stored.extend((!value.is_null()).then_some((offset, value)))
        });
    }
    for (offset, value) in stored {
        let known = machine.recording().graph.at(value);
        let part = if kind == ClassKind::ClassLoader { Part::DexCache } else { Part::Characters };
        let target = known.unwrap_or_else(|| {
            // It was allocated a moment before, and may be on a page that is missing by now.
            machine
                .runtime()
                .collectors
                .touch_all(value.span(machine.heap().memory.layout.array_data));
            machine.recording().graph.track(
                Identity::PartOf(id, part),
                &machine.heap().memory,
                value,
            )
        });
        match kind {
            ClassKind::Reference(_) => {
                machine.recording().graph.set_weak_reference(id, offset, target)
            }
            _ => machine.recording().graph.set_reference(id, offset, Some(target)),
        }
    }
}

pub(super) async fn load_class(
    machine: &Machine,
    thread: &Thread,
    declaration: usize,
    loader: &Path,
) -> Outcome<Action> {
    let (name, span, layout) = (
        machine.program.classes[declaration].name.id,
        loader.base.span,
        machine.heap().memory.layout,
    );
    let object = mutation::evaluate(machine, thread, loader)?;
    if object.is_null() || thread.class_of(object) != machine.runtime().classes.class_loader {
        return Err(span
            .wrong(text!("This is not a `ClassLoader`.", "这不是一个 `ClassLoader`。"))
            .into());
    }
    let index =
        machine.program.loaded_classes.get_index_of(&declaration).expect("the parser saw it")
            as u32;
    if !thread.load(object, layout.element(index + 1)).is_null() {
        let word = machine.program.text(name);
        return Err(span
            .wrong(text!(
                "This loader has defined `{word}` already.",
                "这个加载器已经定义过 `{word}` 了。"
            ))
            .into());
    }
    let loader = machine.recording().graph.at(object).expect("it was just loaded");
    let class = thread.define_class(object, index, machine.classes.declared[declaration].0).await;
    let class = label_object(machine, name, class.map_err(|error| Stop::OutOfMemory(span, error))?);

    machine.recording().loaded_classes.insert(class);
    let graph = &mut machine.recording().graph;
    let dex_cache = graph[loader].reference(layout.element(0)).expect("a loader has a dex cache");
    graph.set_reference(loader, layout.element(index + 1), Some(class));
    graph.set_reference(dex_cache, layout.element(index), Some(class));
    Ok(Action::Defined { class, loader })
}
