use heapglass_present::view::{CycleReason, Growth, Trigger};
use heapglass_present::{Session, view};
use heapglass_runtime::Rung;

use crate::{CMS_7, every_form, open};

fn reasons(session: &mut Session) -> Vec<CycleReason> {
    let cycles = session.outline().cycles.len();
    assert!(view::why_collected(session, cycles).unwrap().is_none());
    (0..cycles).map(|cycle| view::why_collected(session, cycle).unwrap().unwrap()).collect()
}

fn triggers(form: &str, program: &str) -> Vec<Trigger> {
    reasons(&mut open(form, program)).iter().map(|it| it.trigger).collect()
}

fn term(growth: &Growth, key: &str) -> Option<u64> {
    growth.terms.iter().find(|term| term.key == key).map(|term| term.bytes)
}

#[test]
fn each_cause_is_told_apart() {
    use Trigger::*;
    for form in every_form() {
        assert_eq!(triggers(form, "new A; gc full; gc"), [Ordered, Explicit], "{form}");
        let forking = triggers(form, "new A; gc; fork");
        let expected: &[_] =
            if form.contains("dalvik") { &[Explicit, Fork] } else { &[Explicit, BeforeFork, Fork] };
        assert_eq!(forking, expected, "{form}");
    }
    assert_eq!(triggers(CMS_7, "compact; switch ss"), [Compaction, Transition]);
    assert_eq!(triggers("collector cmc", "background"), [Transition]);
    for form in ["collector dalvik", "collector cms", CMS_7, "collector ss", "collector cmc"] {
        assert_eq!(triggers(form, "register-native 200m; gc finish"), [Native], "{form}");
    }
}

#[test]
fn a_background_cycle_names_the_threshold_and_where_it_came_from() {
    let all = reasons(&mut open(CMS_7, "repeat 60 {; new A : byte[100000]; }; gc finish"));
    assert!(all.len() > 1 && all.iter().all(|it| it.trigger == Trigger::ConcurrentStart));
    assert!(all[0].explanation.en.contains("concurrent start of 1920\u{a0}KiB"));
    let start = |growth: &Option<Growth>| term(growth.as_ref().unwrap(), "concurrent-start");
    assert_eq!(start(&all[0].before), Some(1920 << 10));
    assert_eq!(start(&all[1].before), start(&all[0].after));
}

#[test]
fn every_cycle_of_a_ladder_shows_all_of_it_and_its_own_rung() {
    let program = "new A : Object[700000]; new B : Object[700000]; expect oom";
    let all = reasons(&mut open("collector ms\nflags -Xmx4m", program));
    let rungs = |it: &CycleReason| it.ladder.iter().map(|it| it.rung).collect::<Vec<_>>();
    let own = |it: &CycleReason| it.ladder.iter().find(|it| it.current).unwrap().rung;
    let [partial, full, grow, soft] =
        [Rung::Partial, Rung::Full, Rung::Grow, Rung::ClearSoft].map(Some);
    assert!(all.iter().all(|it| it.trigger == Trigger::Allocation));
    assert_eq!(rungs(&all[0]), [partial, full, grow]);
    assert!(
        all[0].ladder[2].succeeded && all[0].explanation.en.contains("footprint of 2\u{a0}MiB")
    );
    let last = &all[all.len() - 1];
    assert!(rungs(last).ends_with(&[partial, full, grow, soft, None]));
    assert_eq!(rungs(last), rungs(&all[2]));
    assert_eq!([&all[0], &all[1], last].map(own), [partial, full, soft]);
    assert!(last.explanation.en.contains("growth limit of 4\u{a0}MiB"));
}

/// The footprint is the journal's, and the terms before it are worked out for the page.
#[test]
fn the_formula_adds_up_to_the_footprint_that_the_runtime_chose() {
    let program = "new Z : Object[9000]; fork; gc; new A : Object[200001]; gc; \
                   new B : Object[900000]; gc; gc sticky; drop A B; background; gc; gc sticky";
    for form in every_form() {
        let flags =
            "flags -Xmx6m -XX:HeapMinFree=256k -XX:HeapMaxFree=1m -XX:HeapTargetUtilization=0.7";
        let mut old_footprint = 0;
        let all = reasons(&mut open(&format!("{form}\n{flags}"), program));
        for growth in all.iter().filter_map(|it| it.after.as_ref()) {
            let [allocated, room, footprint] =
                ["allocated", "room", "footprint"].map(|key| term(growth, key).unwrap());
            let expected = match term(growth, "ideal") {
                Some(_) => allocated + room,
                None => (allocated + room).min(old_footprint).max(allocated),
            };
            assert_eq!(footprint, expected.min(6 << 20), "{form}");
            old_footprint = footprint;
        }
        assert!(old_footprint > 0);
    }
}

#[test]
fn a_cycle_that_never_ends_has_no_sizes_after_it() {
    assert!(reasons(&mut open("", "gc; gc start full"))[1].after.is_none());
}
