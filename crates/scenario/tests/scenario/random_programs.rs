//! Seeded random programs and schedules, with the checker on after every step.

mod author;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use author::{Author, FIELDS};
use heapglass_gc::Safeguard;
use heapglass_language::ProblemKind;
use heapglass_scenario::Rule;
use serde_json::json;

use crate::*;

/// The soak gives one in this many to a broken collector.
const BROKEN_ONE_IN: u64 = 10;
/// And one in this many to the checker, which takes most of a run's time.
const CHECKED_ONE_IN: usize = 4;

/// Program `n` has seed `n`, and the `n`th set-up in turn.
fn for_each_program(disables: bool, test: impl Fn(&str, Author) + Sync) {
    let broken = soak_size().map_or(1500, |all| all / BROKEN_ONE_IN);
    let count = if disables { broken } else { soak_size().map_or(2500, |all| all - broken) };
    in_parallel(count, |seed| {
        let setup = SETUPS[seed as usize % SETUPS.len()];
        test(&format!("seed {seed} under {setup}"), Author::write(setup, seed, disables));
        if (seed + 1).is_multiple_of(50_000) {
            println!("{} of {count} programs", seed + 1);
        }
    });
    println!("{count} programs passed");
}

/// `None` after a panic. Some runs are also drawn at every seventh step, which no state may upset.
fn try_to_finish(source: &str, check: bool) -> Option<Run> {
    let finish = || {
        let mut run = Run::start(&lines(source), &RunOptions { check, ..CHECKED }).ok()?;
        while run.advance() {
            if source.len().is_multiple_of(50) && run.step().is_multiple_of(7) {
                _ = (view::frame(&run), report::state(&run));
            }
        }
        Some(run)
    };
    catch_unwind(AssertUnwindSafe(finish)).ok().flatten()
}

/// If the run panics or `is_wrong`, fails with as few lines as still do the same.
fn finished(source: &str, context: &str, is_wrong: impl Fn(&Run) -> bool) -> Run {
    let check = soak_size().is_none() || source.len().is_multiple_of(CHECKED_ONE_IN);
    let why = match try_to_finish(source, check) {
        Some(run) if !is_wrong(&run) => return run,
        run => run.map(|run| run.problems()),
    };
    let fails = |lines: &[&str]| {
        let source = lines.join("\n");
        Run::start(&source, &CHECKED).is_ok()
            && try_to_finish(&source, check).map_or(why.is_none(), |run| {
                is_wrong(&run)
                    && run.problems().first().is_none_or(|it| it.kind == ProblemKind::Failure)
            })
    };
    let source = lines(source);
    let mut kept: Vec<_> = source.lines().collect();
    for (count, at) in [1, 3, 4, 1]
        .into_iter()
        .flat_map(|count| (0..source.lines().count()).rev().map(move |at| (count, at)))
    {
        let shorter = kept.get(at + count..).map(|rest| [&kept[..at], rest].concat());
        kept = shorter.filter(|it| fails(it)).unwrap_or(kept);
    }
    let problems = try_to_finish(&kept.join("\n"), check).map(|run| run.problems());
    panic!("{context}: {problems:#?}\n{}", kept.join("\n"))
}

const SETTLE: &str =
    "gc full clear-soft; finalize; gc full clear-soft; finalize; gc full clear-soft";

#[test]
fn what_is_reachable_stays_whole_and_the_rest_is_freed() {
    for_each_program(false, |name, author| {
        let run =
            finished(&format!("{}{SETTLE}", author.source), name, |run| !run.problems().is_empty());
        let context = format!("{name}:\n{}", author.source);
        assert_eq!(run.mismatches(), [""; 0], "{context}");

        let state = serde_json::to_value(report::state(&run)).unwrap();
        let (all, json) =
            (0..author.objects.len(), |index: usize| &state["objects"][format!("O{index}")]);
        let live: BTreeSet<_> = all.clone().filter(|&it| json(it)["state"] == "live").collect();
        let must_live = author.reachable_from(all.filter(|&it| json(it)["space"] == "image"));
        assert!(live.is_superset(&must_live), "{context}");

        // Otherwise more may live on: what a dead zygote object holds, a class that is never
        // unloaded, or what Android 4.4 has cached for an image object.
        let is_old = !author.setup.contains("android 7")
            && ["dalvik", "ms"].iter().any(|it| author.setup.contains(it));
        let is_exact = !author.source.contains("fork")
            && !(is_old && (author.has_image_object || author.plugin_loader.is_some()));
        assert!(live == must_live || !is_exact, "{context}");

        let label = |target: Option<usize>| json!(target.map(|it| format!("O{it}")));
        for (object, json) in must_live.iter().map(|&it| (&author.objects[it], json(it))) {
            for (field, &target) in FIELDS.iter().zip(object.fields.iter().flatten()) {
                assert_eq!(json["refs"][field], label(target), "{context}");
            }
            if is_exact || object.referent.is_none_or(|it| must_live.contains(&it)) {
                assert_eq!(
                    json["refs"]["referent"],
                    label(object.referent.filter(|it| must_live.contains(it))),
                    "{context}"
                );
            }
            assert_eq!(
                (json["hash"].is_u64(), json["locked_by"] == "main"),
                (object.is_hashed, object.is_locked),
                "{context}"
            );
        }
    });
}

#[test]
fn a_broken_collector_loses_objects_but_the_heap_stays_sound() {
    let (losses, lost_classes) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for_each_program(true, |name, author| {
        // A program stops at the first lost object that it names; leave those statements out.
        let mut statements: Vec<_> = author.source.lines().collect();
        let ending =
            Safeguard::NAMES.map(|it| format!("enable {}; ", it.0)).concat() + "gc; gc; new Last";
        let run = loop {
            let run = finished(&format!("{}\n{ending}", statements.join("\n")), name, |run| {
                report::state(run)
                    .violations
                    .iter()
                    .any(|it| matches!(it.rule, Rule::Walkable | Rule::ByteCounts))
            });
            match run.problems().iter().find(|problem| problem.span.length > 0) {
                Some(stop) => _ = statements.remove(stop.span.line as usize - 1),
                None => break run,
            }
        };
        // Such a run ends where it is, and must still be fit to look at.
        if run.problems().iter().any(|it| it.message.en.starts_with("The class `Plugin")) {
            for object in view::frame(&run).objects {
                _ = (
                    view::object_words(&run, object.id),
                    view::memory(&run, object.address, object.address + 64),
                );
            }
            _ = (view::heap_map(&run), report::state(&run));
            lost_classes.fetch_add(1, Relaxed);
            return;
        }
        assert_eq!(run.mismatches(), [""; 0], "{name}:\n{}", statements.join("\n"));
        assert!(
            view::frame(&run)
                .objects
                .iter()
                .flat_map(|it| &it.fields)
                .all(|field| field.stale.is_none()),
            "{name}"
        );
        losses.fetch_add(report::state(&run).lost.len(), Relaxed);
    });
    assert!(losses.into_inner() > 0 && lost_classes.into_inner() > 0);
}
