use heapglass_present::view;
use heapglass_present::view::ObjectWords;

use crate::{CMS_7, every_form, object, open};

const END: u64 = u64::MAX;

fn words(form: &str, program: &str, label: &str) -> ObjectWords {
    let session = &mut open(form, program);
    let id = object(session, END, label).id;
    view::object_words(session.seek(END).unwrap(), id).unwrap()
}

#[test]
fn runs_are_read_from_their_headers() {
    let program = "new A B C; new Pages : Object[2000]; new Big : byte[600]; drop B; gc; new D";
    let frame = view::frame(open(CMS_7, program).seek(END).unwrap());
    let runs = &frame.spaces.iter().find(|it| it.allocator == "rosalloc").unwrap().runs;
    let facts: Vec<_> = runs
        .iter()
        .map(|it| (it.slot_size, it.slots, it.slots - it.free_slots, it.thread_local))
        .collect();
    assert_eq!(facts, [(24, 166, 3, true), (1024, 7, 1, false)]);
}

#[test]
fn a_tlab_ends_at_its_thread_s_last_object() {
    for form in ["collector cc", "collector cmc"] {
        let session = &mut open(form, "new A; thread worker; new B C");
        let last = object(session, END, "C");
        let spaces = view::frame(session.seek(END).unwrap()).spaces;
        let tlabs = spaces.iter().find_map(|it| it.tlabs.as_ref()).unwrap();
        assert_eq!(
            (tlabs.len(), &*tlabs[1].thread, tlabs[1].top),
            (2, "worker", last.address + last.size)
        );
    }
}

#[test]
fn the_map_accounts_for_every_byte_at_every_step() {
    let program =
        "new A B; new L : byte[50000]; fork; new C D; new E : Object[900]; A.left = C; drop D; gc";
    for form in every_form() {
        let session = &mut open(form, program);
        for step in 0..=session.outline().steps {
            let run = session.seek(step).unwrap();
            let (frame, map) = (view::frame(run), view::heap_map(run));
            let bytes: u32 =
                frame.objects.iter().filter(|it| it.state == "live").map(|it| it.size).sum();
            let cells = || map.spaces.iter().flat_map(|space| &space.cells);
            assert_eq!(cells().map(|cell| cell.filled).sum::<u32>(), bytes, "{form}, step {step}");
            assert!(map.spaces.iter().all(|space| space.cells.len() <= 96));
            assert!(
                frame
                    .objects
                    .iter()
                    .all(|it| view::object_words(run, it.id).is_some() == (it.state == "live"))
            );
        }
    }
}

#[test]
fn words_are_named_and_the_lock_word_s_fields_cover_it() {
    let answer = words("collector cc\nandroid 14", "new A B; A.right = B; lock A; lock A", "A");
    let names: Vec<_> = answer.words.iter().map(|word| &*word.name.en).collect();
    assert_eq!(names, ["class", "lock word", "left", "right", "next", "data"]);
    assert_eq!(answer.words[3].target.as_ref().unwrap().label, "B");
    let bits: String = answer.lock_word.iter().map(|field| &*field.bits).collect();
    assert_eq!(bits, format!("{:032b}", answer.words[1].value));
    let meanings: Vec<_> = answer.lock_word.iter().map(|field| &*field.meaning.en).collect();
    assert_eq!(
        meanings,
        ["thin lock", "unused", "not grey: unreached, or scanned", "1", "thread 1"]
    );
    assert_eq!(words("", "new A; hash A", "A").lock_word[0].meaning.en, "hashed");
}

#[test]
fn an_old_copy_s_lock_word_holds_the_new_address() {
    let program = "new A; gc start full; step until scanned A";
    let address = object(&mut open("collector ss", program), END, "A").address;
    let old = words("collector ss", program, "A").old_lock_word.unwrap();
    assert_eq!((&*old[0].bits, u32::from_str_radix(&old[1].bits, 2)), ("11", Ok(address >> 2)));
}
