//! Steps, and the frames that show them.

use heapglass_present::Session;

use crate::*;

#[test]
fn going_back_shows_exactly_what_going_forward_did() {
    for (name, source) in
        scenario_files::sources().into_iter().filter(|it| it.0 != "out-of-memory.heap")
    {
        let mut session = Session::open(source, &RunOptions::default()).unwrap();
        let steps = session.outline().steps;
        let mut frame =
            |step| serde_json::to_value(view::frame(session.seek(step).unwrap())).unwrap();
        let forward: Vec<_> = (0..=steps).map(&mut frame).collect();
        for step in (0..=steps).rev().step_by(3) {
            assert_eq!(frame(step), forward[step as usize], "{name} at step {step}");
            assert_eq!(forward[step as usize]["step"], step);
            assert!(!forward[step as usize]["narration"]["zh"].as_str().unwrap().is_ascii());
        }
    }
}

#[test]
fn the_log_on_show_has_every_cycle_and_the_road_to_out_of_memory() {
    let log = last_frame("android 7; gc sticky; new Huge : int[2147483647]; expect oom").log;
    assert!(log[0].starts_with("Background sticky concurrent mark sweep GC freed"), "{log:?}");
    assert!(log.iter().any(|line| line.starts_with("Forcing collection of SoftReferences")));
    assert!(log.last().unwrap().starts_with("Throwing OutOfMemoryError"), "{log:?}");
}

#[test]
fn mark_sweep_shows_three_colours() {
    let frame = last_frame(
        "new A B C; A.left = B; B.left = C; drop B C; gc start full; step until scanned A",
    );
    let shown = ["A", "B", "C"]
        .map(|name| object(&frame, name))
        .map(|it| (it.colour.unwrap(), it.live_bit, it.mark_bit));
    assert_eq!(shown, [("black", true, true), ("grey", true, true), ("white", true, false)]);
    assert_eq!(frame.stacks[0].top, [object(&frame, "B").id]);
}

#[test]
fn a_sticky_cycle_binds_the_allocation_space() {
    let frame = last_frame("new Old; gc; new Young; gc start sticky; step to age-cards");
    assert!(
        frame.spaces.iter().any(|space| space.name == "allocation" && space.bound && !space.immune)
    );
    let shown = ["Old", "Young"].map(|name| object(&frame, name)).map(|it| (it.young, it.mark_bit));
    assert_eq!(shown, [(false, true), (true, false)]);
}

#[test]
fn a_copy_leaves_its_address_in_the_old_lock_word() {
    let mut run =
        start("collector cc; new A B; A.left = B; drop B; gc start full; step to mark-roots");
    run.finish();
    let frame = view::frame(&run);
    let (copy, old) = (object(&frame, "A"), object(&frame, "A").forwarded_from.unwrap());
    assert_eq!(view::memory(&run, old, old + 8).words[1], 0xC000_0000 | copy.address >> 2);
    assert_eq!((copy.lock_word, copy.colour), (0x1000_0000, Some("grey")));
    assert_eq!(copy.fields[0].value, object(&frame, "B").address);
    let regions = &frame.spaces.iter().find(|space| space.name == "allocation").unwrap().regions;
    assert_eq!(
        regions.iter().map(|it| it.region_type).collect::<Vec<_>>(),
        ["from-space", "to-space"]
    );
}

#[test]
fn the_read_barrier_copies_but_leaves_the_field() {
    let frame = last_frame(
        "collector cc; new A B; A.left = B; drop B; gc start full; step to mark-roots; let x = A.left",
    );
    assert_eq!(object(&frame, "A").fields[0].stale, Some("from-space"));
    let own = frame.stacks.iter().find(|stack| stack.title.en == "main's mark stack").unwrap();
    assert_eq!(own.top, ["A", "B"].map(|name| object(&frame, name).id));
}

#[test]
fn step_takes_exactly_that_many() {
    let step = |source: &str| last_frame(source).step;
    assert_eq!(step("new A; gc start full; step 5"), step("new A; gc start full") + 5);
    assert_eq!(step("new A; step 5; gc finish"), 1);
}

#[test]
fn a_pause_suspends_running_threads_and_leaves_the_others() {
    let frame = last_frame(
        "thread jni; native; thread parked; park; thread main; gc start full; step to pause",
    );
    let states: Vec<_> =
        frame.threads.iter().map(|it| (&*it.state, it.suspend_count, &*it.requests)).collect();
    let asked = &["suspend"][..];
    assert_eq!(states, [("Suspended", 1, asked), ("Native", 1, asked), ("Waiting", 1, asked)]);
}

#[test]
fn a_runnable_thread_marks_its_own_roots_and_the_collector_a_parked_ones() {
    let frames = frames("new Mine; thread other; new Theirs; park; thread main; gc full");
    let marker_of = |name: &str| {
        let marks =
            |frame: &&Frame| frame.narration.en.contains(&format!("holds {name}, which is marked"));
        frames.iter().find(marks).unwrap().actor.clone()
    };
    assert_eq!(["Mine", "Theirs"].map(marker_of), ["main", "GCDaemon"]);
}

#[test]
fn a_statement_waits_for_the_pause_and_no_longer() {
    for thread in ["", "thread late"] {
        let frames = frames(&format!("new A; gc start full; step to pause; {thread}; new B"));
        let resumed =
            frames.iter().position(|it| it.narration.en.starts_with("The pause is over")).unwrap();
        assert_eq!(frames.len() - 1 - resumed, 1 + usize::from(!thread.is_empty()));
    }
}

#[test]
fn the_end_of_a_pause_says_whether_threads_may_run() {
    for setup in crate::SETUPS.clone() {
        let frames = frames(&format!("{setup}; new A; gc full"));
        let ends = frames.iter().filter(|it| it.narration.en.starts_with("The pause is over"));
        let said = Vec::from_iter(ends.map(|frame| {
            let main = frame.threads.iter().find(|thread| thread.name == "main").unwrap();
            (frame.narration.en.contains("stays suspended"), main.suspend_count > 0)
        }));
        assert!(!said.is_empty() && said.iter().all(|(said, is)| said == is), "{setup}: {said:?}");
    }
}

#[test]
fn two_markers_steal_objects_and_cards() {
    let graph = "flags -XX:ConcGCThreads=1; new Head; repeat 40 {; new N Leaf; N.left = Leaf; N.next = Head.next; Head.next = N; }";
    let helper_took = |cycle: &str, step: &str| {
        frames(&format!("{graph}; drop N Leaf; {cycle}"))
            .iter()
            .any(|it| it.actor == "Marker 1" && it.narration.en.contains(step))
    };
    assert!(helper_took("gc full", "stole the work from marker 0"));
    assert!(helper_took("gc", "Scanned"));
    assert!(helper_took("gc sticky", "The card at"));
}

#[test]
fn the_mark_stack_grows_when_it_is_full() {
    let names: Vec<_> = (0..40).map(|index| format!("N{index}")).collect();
    let frames = frames(&format!("new {}; gc", names.join(" ")));
    let grown = frames.iter().filter_map(|it| it.narration.en.split("grew to ").nth(1));
    assert_eq!(grown.collect::<Vec<_>>(), ["32 entries.", "64 entries."]);
}

#[test]
fn a_scenario_that_does_not_parse_still_has_a_frame() {
    let mut session = Session::open("new A\nnwe B", &RunOptions::default()).unwrap();
    assert_eq!(
        (session.outline().steps, session.outline().problem.as_ref().unwrap().span.line),
        (0, 2)
    );
    assert!(view::frame(session.seek(9).unwrap()).objects.iter().all(|object| object.is_class));
    assert_eq!(session.state(0).unwrap().error.unwrap().line, 2);
}

#[test]
fn any_window_of_memory_can_be_asked_for() {
    let run = start("");
    for (begin, end) in [(0, 4096), (u32::MAX, u32::MAX), (1 << 20, u32::MAX), (1 << 20, 0)] {
        let window = view::memory(&run, begin, end);
        assert_eq!(window.words.len() as u32 * 4, window.end - window.begin);
        assert!(window.end - window.begin <= 1 << 20);
    }
}

#[test]
fn colours_last_until_the_dead_are_gone() {
    for collector in ["dalvik", "mc", "cmc"] {
        let frames = frames(&format!("collector {collector}; new Junk A; drop Junk; gc full"));
        let colours = |label| {
            let live = frames.iter().skip(2).map(|frame| object(frame, label));
            let mut colours: Vec<_> =
                live.filter(|it| it.state == "live").map(|it| it.colour).collect();
            colours.dedup();
            colours
        };
        assert_eq!(colours("Junk"), [None, Some("white")], "{collector}");
        assert_eq!(colours("A"), [None, Some("white"), Some("grey"), Some("black"), None]);
        assert_eq!(object(&frames[frames.len() - 2], "A").colour, Some("black"), "{collector}");
    }
}

#[test]
fn an_object_is_young_until_it_is_promoted() {
    for set_up in ["collector gss", "collector cmc; flags -Xgc:generational_cmc"] {
        let frame = last_frame(&format!("{set_up}; new Old; gc young; gc young; new Kid"));
        assert_eq!(["Old", "Kid"].map(|it| object(&frame, it).young), [false, true], "{set_up}");
    }
}

#[test]
fn the_finger_is_the_end_of_the_bitmap_word() {
    let frame = last_frame("collector dalvik; new A; gc start full; step until scanned A");
    let address = object(&frame, "A").address;
    assert_eq!((frame.walked, frame.finger), (Some(address + 8), Some(address / 256 * 256 + 256)));
}

#[test]
fn groups_count_every_object_and_reference_of_a_large_heap() {
    let list = |length| {
        format!("new Head; repeat {length} {{; new N; N.next = Head.next; Head.next = N; }}")
    };
    assert!(last_frame(&list(249)).groups.is_empty());
    let frame = last_frame(&format!("{}; gc start full; step until scanned N", list(1000)));
    let [group] = &frame.groups[..] else { panic!("one type in one space is one group") };
    assert_eq!((&*group.type_name, group.count, group.white, group.grey), ("Node", 999, 998, 1));
    let links: Vec<_> = frame.group_links.iter().map(|it| (it.from, it.to, it.count)).collect();
    assert_eq!(links, [(group.id, group.id, 998), (object(&frame, "N").id as i32, group.id, 1)]);
}

#[test]
fn each_step_is_in_the_lane_of_the_thread_that_took_it() {
    let source = "flags -XX:ConcGCThreads=1\nnew Head\nthread other\nrepeat 12 {\nnew N L\nN.left = L\nN.next = Head.next\nHead.next = N\n}\ngc full";
    let mut session = Session::open(source, &RunOptions::default()).unwrap();
    let lanes = &session.outline().lanes;
    let roles: Vec<_> = lanes.iter().map(|it| it.role).collect();
    assert_eq!(roles, ["mutator", "mutator", "daemon", "marker"]);
    let mut taken = Vec::new();
    for lane in lanes {
        let stretches = lane.program.iter().chain(&lane.collector);
        taken.extend(
            stretches.flat_map(|it| it.first_step..=it.last_step).map(|it| (it, lane.name.clone())),
        );
    }
    taken.sort();
    let actors = (1..=session.outline().steps).map(|it| (it, session.seek(it).unwrap().actor()));
    assert_eq!(taken, actors.collect::<Vec<_>>());
}

#[test]
fn the_lanes_of_a_long_run_stay_small() {
    let source = "repeat 30000 {\nthread a\nthread b\n}";
    let session = Session::open(source, &RunOptions::default()).unwrap();
    let outline = session.outline();
    assert!(outline.lane_slack > 0);
    assert!(outline.lanes.iter().map(|it| it.program.len()).sum::<usize>() <= 20_000);
}

#[test]
fn a_break_finds_an_object_freed_among_many() {
    let source = "collector ss\nrepeat 100 {\nnew N\n}\ndrop N\ngc full";
    let mut session = Session::open(source, &RunOptions::default()).unwrap();
    let start = session.outline().cycles[0].steps.first_step;
    let id = object(&view::frame(session.seek(start).unwrap()), "N").id;
    let step = session.next_touch(start, &[id]).unwrap().unwrap();
    let mut state = |step| object(&view::frame(session.seek(step).unwrap()), "N").state;
    assert_eq!([state(step - 1), state(step)], ["live", "freed"]);
    assert_eq!(session.next_touch(step, &[id]).unwrap(), None);
}

#[test]
fn a_long_run_reports_how_far_it_has_come() {
    let (sender, reports) = std::sync::mpsc::channel();
    heapglass_scenario::progress::listen(move |progress| _ = sender.send(progress));
    passing("new H; repeat 50000 {; new N; }");
    let reports = Vec::from_iter(reports.try_iter());
    assert!(reports.len() > 40 && reports.is_sorted_by_key(|it| it.statements));
    assert_eq!(reports.last().map(|it| (it.line, it.percent_of_limit)), Some((3, 1)));
}
