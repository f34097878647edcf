//! Expectations. One that fails is noted, and the run goes on.

use heapglass_heap::ClassKind;
use heapglass_language::{Expectation, Name, Problem, Span};
use heapglass_text::Text;

use super::diagnostics::Diagnostics;
use super::{Machine, Outcome, Stop, mutation, weaks};
use crate::recording::{ObjectId, Recording};
use crate::{losses, out_of_memory};

/// Reachable or not. Here a label comes before a variable of the same name.
pub(super) fn object_named(machine: &Machine, name: Name) -> Result<ObjectId, Problem> {
    let found = {
        let graph = &machine.recording().graph;
        graph.labelled(name.id).or_else(|| {
            machine.variables.borrow().object(graph, machine.current_thread.get(), name.id)
        })
    };
    found.ok_or_else(|| mutation::unknown_name(machine, name))
}

pub(super) async fn expect(machine: &Machine, expectation: Expectation, names: &[Name]) -> Outcome {
    let is_weak_root = |name: &Name| {
        matches!(expectation, Expectation::Cleared)
            .then(|| weaks::weak_root(machine, name.id))
            .flatten()
    };
    if let Some(held) = names
        .iter()
        .find(|name| is_weak_root(name).is_some_and(|it| !machine.peek_root(it).is_null()))
    {
        let word = machine.program.text(held.id);
        conclude(
            machine,
            Some(held.span.failed(text!(
                "Expected `{word}` to be cleared, but it is not.",
                "预期 `{word}` 已被清除，但并没有。"
            ))),
        )
        .await;
        return Ok(());
    }
    let names: Vec<_> = names.iter().copied().filter(|name| is_weak_root(name).is_none()).collect();
    let objects =
        names.iter().map(|&name| object_named(machine, name)).collect::<Result<Vec<_>, _>>()?;
    if let Expectation::Lost = expectation {
        machine.diagnostics.borrow_mut().expected_losses.extend(&objects);
    }
    let failure = names.iter().enumerate().find_map(|(at, name)| {
        let before = at.checked_sub(1).map(|before| objects[before]);
        Some(name.span.failed(check(
            machine,
            &machine.recording(),
            expectation,
            objects[at],
            before,
        )?))
    });
    conclude(machine, failure).await;
    Ok(())
}

async fn conclude(machine: &Machine, failure: Option<Problem>) {
    machine.diagnostics.borrow_mut().expectations_checked += 1;
    let failed_on = machine.diagnostics.borrow().problems.first().map(|problem| problem.span.line);
    let sentence = match (&failure, failed_on) {
        (Some(problem), _) => problem.message.clone(),
        (None, Some(line)) => text!(
            "This expectation holds, but the run has already failed, on line {line}.",
            "这一条预期成立，但第 {line} 行已经失败了。"
        ),
        (None, None) => text!("The expectation holds.", "预期成立。"),
    };
    failure.into_iter().for_each(|problem| machine.diagnostics.borrow_mut().add(problem));
    machine.say(sentence).await;
}

/// What is wrong, if anything. `before` is the object named before this one.
fn check(
    machine: &Machine,
    recording: &Recording,
    expectation: Expectation,
    id: ObjectId,
    before: Option<ObjectId>,
) -> Option<Text> {
    let (object, name, cycles) =
        (&recording.graph[id], machine.label(&recording.graph, id), &recording.history.cycles);
    let moved = !cycles.is_empty() && object.moved_in as usize == cycles.len();
    match expectation {
        Expectation::Freed => (!object.freed).then(|| {
            text!(
                "Expected `{name}` to be freed, but it is live.",
                "预期 `{name}` 已被回收，但它仍然存活。"
            )
        }),
        Expectation::Lost => (!object.lost).then(|| {
            text!(
                "Expected `{name}` to be lost, but it is not.",
                "预期 `{name}` 已丢失，但它并没有丢失。"
            )
        }),
        Expectation::Moved => (!moved).then(|| {
            text!(
                "Expected the last cycle to move `{name}`, but it did not.",
                "预期上一次回收移动了 `{name}`，但并没有。"
            )
        }),
        Expectation::Enqueued => (!recording.enqueued.contains(&id)).then(|| {
            text!(
                "Expected `{name}` to be enqueued, but it is not.",
                "预期 `{name}` 已入队，但并没有。"
            )
        }),
        Expectation::Finalized => (!recording.finalized.contains(&id)).then(|| {
            text!(
                "Expected `{name}` to be finalized, but it is not.",
                "预期 `{name}` 已被终结，但并没有。"
            )
        }),
        Expectation::Cleared => {
            let mut is_cleared =
                matches!(machine.classes.get(object.type_index).kind, ClassKind::Reference(_));
            if object.freed {
                is_cleared &= recording.enqueued.contains(&id)
            } else {
                machine.peek_references(object, |_, referent| is_cleared &= referent.is_null())
            }
            (!is_cleared).then(|| {
                text!(
                    "Expected `{name}` to be a cleared reference, but it is not.",
                    "预期 `{name}` 是已被清除的引用，但并不是。"
                )
            })
        }
        Expectation::Scanned => {
            let position = |id| cycles.last()?.scanned.iter().position(|&it| it == id);
            match (position(id), before) {
                (None, _) => Some(text!(
                    "Expected the last cycle to scan `{name}`, but it did not.",
                    "预期上一次回收扫描了 `{name}`，但并没有。"
                )),
                (at, Some(before)) if at < position(before) => {
                    let other = machine.label(&recording.graph, before);
                    Some(text!(
                        "Expected `{name}` to be scanned after `{other}`, but it came before.",
                        "预期 `{name}` 在 `{other}` 之后被扫描，但它更早。"
                    ))
                }
                _ => None,
            }
        }
        _ if object.freed => Some(text!(
            "Expected `{name}` to be live, but it was freed.",
            "预期 `{name}` 仍然存活，但它已被回收。"
        )),
        Expectation::Live => None,
        Expectation::Unmoved => moved.then(|| {
            text!(
                "Expected `{name}` to stay, but the last cycle moved it.",
                "预期 `{name}` 留在原处，但上一次回收移动了它。"
            )
        }),
        Expectation::Space(wanted) => {
            let (wanted, actual) =
                (wanted.name(), machine.heap().space_of(object.address).name.name());
            (wanted != actual).then(|| {
                text!(
                    "Expected `{name}` in the {wanted} space, but it is in the {actual} space.",
                    "预期 `{name}` 位于 {wanted} 空间，但它位于 {actual} 空间。"
                )
            })
        }
        Expectation::Card(wanted) => {
            let (wanted, actual) = (wanted.name(), machine.heap().cards.get(object.address).name());
            (wanted != actual).then(|| {
                text!(
                    "Expected the card of `{name}` to be {wanted}, but it is {actual}.",
                    "预期 `{name}` 的卡是 {wanted}，但它是 {actual}。"
                )
            })
        }
    }
}

pub(super) async fn expect_oom(machine: &Machine, span: Span, outcome: Outcome) -> Outcome {
    match outcome {
        Err(Stop::Wrong(problem)) => return Err(problem.into()),
        Err(Stop::OutOfMemory(_, error)) => {
            machine.recording().line = span.line;
            machine.diagnostics.borrow_mut().expectations_checked += 1;
            let error = out_of_memory::describe(machine, &error);
            machine.say(text!("Caught {error}", "捕获到 {error}"; error)).await;
        }
        Ok(()) => {
            machine.recording().line = span.line;
            let message = text!(
                "Expected an OutOfMemoryError, but none was thrown.",
                "预期抛出 OutOfMemoryError，但并没有。"
            );
            conclude(machine, Some(span.failed(message))).await;
        }
    }
    Ok(())
}

pub(super) fn report_unexpected_losses(machine: &Machine) {
    let (recording, diagnostics) = (machine.recording(), &mut *machine.diagnostics.borrow_mut());
    let Diagnostics { problems, expected_losses: expected, .. } = diagnostics;
    if let Some(loss) = recording.lost.iter().find(|loss| !expected.contains(&loss.object)) {
        let (line, message) = (loss.line, losses::describe(machine, &recording.graph, loss));
        // A loss comes before whatever it then made go wrong.

        let at = problems.iter().take_while(|problem| problem.span.line < line).count();
        problems.insert(at, Span { line, ..Span::START }.failed(message));
    }
}
