//! Seeded random programs, judged by a model that shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use heapglass_gc::{CollectorType, Fault};
use heapglass_heap::Android;

use crate::*;

const FIELDS: [&str; 3] = ["left", "right", "next"];

/// Writes a program, and keeps track of what it means.
struct Author {
    random: fastrand::Rng,
    source: String,
    /// Object `n` is called `On`; `None` if it holds no references.
    fields: Vec<Option<[Option<usize>; 3]>>,
    /// The first objects are in the image, and never die.
    in_image: usize,
    roots: BTreeMap<String, usize>,
}

impl Author {
    fn write(seed: u64, faults: bool) -> Self {
        let random = fastrand::Rng::with_seed(seed);
        let mut author = Self {
            random,
            source: String::new(),
            fields: Vec::new(),
            in_image: 0,
            roots: BTreeMap::new(),
        };
        let helpers = author.random.u32(..3);
        author.say(format!("flags -XX:ConcGCThreads={helpers} -Xms16k -XX:HeapMinFree=4k\nclass Wide left right next +300"));
        author.in_image = author.random.usize(..2);
        (0..author.in_image).for_each(|_| author.allocate(" in image", true));
        let fork_at = author.random.u32(..300);
        for at in 0..150 {
            match author.random.u32(..100) {
                _ if at == fork_at => author.say("fork"),
                0..3 if faults => {
                    let (verb, fault) =
                        (author.pick(&["disable", "enable"]), author.pick(&Fault::NAMES).0);
                    author.say(format!("{verb} {fault}"));
                }
                0..70 => author.mutate(),
                _ => author.order(),
            }
        }
        author
    }

    fn say(&mut self, line: impl AsRef<str>) {
        self.source += line.as_ref();
        self.source.push('\n');
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.random.usize(..from.len())].clone()
    }

    fn allocate(&mut self, of: &str, has_fields: bool) {
        let object = self.fields.len();
        self.say(format!("new O{object}{of}"));
        self.fields.push(has_fields.then_some([None; 3]));
        self.roots.insert(format!("O{object}"), object);
    }

    fn reachable_from(&self, starts: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let (mut seen, mut stack) = (BTreeSet::new(), Vec::from_iter(starts));
        while let Some(object) = stack.pop() {
            if seen.insert(object) {
                stack.extend(self.fields[object].iter().flatten().flatten());
            }
        }
        seen
    }

    fn reachable(&self) -> BTreeSet<usize> {
        self.reachable_from(self.roots.values().copied())
    }

    fn mutate(&mut self) {
        let reachable = Vec::from_iter(self.reachable());
        let holders: Vec<_> =
            reachable.iter().copied().filter(|&it| self.fields[it].is_some()).collect();
        match self.random.u32(..20) {
            _ if holders.len() < 2 => self.allocate("", true),
            0..4 => {
                let of = self.pick(&["", "", "", " : Wide", " in non-moving"]);
                self.allocate(of, true);
            }
            4 => {
                let of =
                    self.pick(&[" : byte[13000]", " : int[700]", " : String[30]", " : Object"]);
                self.allocate(of, false);
            }
            5..14 => {
                let (holder, field) = (self.pick(&holders), self.random.usize(..3));
                let value = (self.random.u32(..5) > 0).then(|| self.pick(&reachable));
                self.fields[holder].as_mut().unwrap()[field] = value;
                let value = value.map_or("null".into(), |it| format!("O{it}"));
                self.say(format!("O{holder}.{} = {value}", FIELDS[field]));
            }
            14 => {
                let (kind, object) = (
                    self.pick(&["local", "static", "jni-global", "monitor"]),
                    self.pick(&reachable),
                );
                let name = format!("r{}", self.source.len());
                self.say(format!("root {kind} {name} = O{object}"));
                self.roots.insert(name, object);
            }
            _ => {
                let name = self.pick(&Vec::from_iter(self.roots.keys().cloned()));
                self.say(format!("drop {name}"));
                self.roots.remove(&name);
            }
        }
    }

    fn order(&mut self) {
        let (gc_type, steps) =
            (self.pick(&["sticky", "sticky", "partial", "full"]), self.random.u32(1..12));
        let thread = self.pick(&["main", "one", "two"]);
        let line = match self.random.u32(..30) {
            0 => "gc".into(),
            1 => format!("gc {gc_type}"),
            2..6 => format!("gc start {gc_type}"),
            6..9 => format!("thread {thread}"),
            9 => format!("{}\nthread {thread}", self.pick(&["park", "native"])),
            _ => format!("step {steps}"),
        };
        self.say(line);
    }
}

/// `RANDOM_PROGRAMS=100000` makes a soak test of these.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("RANDOM_PROGRAMS").map_or(150, |count| count.parse().unwrap())
}

fn finished(source: &str, collector: CollectorType) -> Run {
    let mut run = Run::start(source, &with_collector(collector.name())).unwrap();
    run.finish();
    run
}

#[test]
fn what_is_reachable_stays_whole_and_the_rest_is_freed() {
    for seed in seeds() {
        let author = Author::write(seed, false);
        for collector in CollectorType::ALL {
            let run = finished(&format!("{}gc\n", author.source), collector);
            let context = format!("seed {seed} under {collector:?}:\n{}", author.source);
            assert_eq!((run.problems(), run.mismatches()), (vec![], vec![]), "{context}");

            let state = serde_json::to_value(run.state()).unwrap();
            let object = |index: usize| &state["objects"][format!("O{index}")];
            let never_collected = |&index: &usize| {
                object(index)["space"] == "image"
                    || object(index)["space"] == "zygote" && collector.gc_types().len() == 1
            };
            let immune = (0..author.fields.len()).filter(never_collected);
            let must_live = author.reachable_from(author.roots.values().copied().chain(immune));
            let live: BTreeSet<_> =
                (0..author.fields.len()).filter(|&it| object(it)["state"] == "live").collect();
            assert!(live.is_superset(&must_live), "{context}");
            // Android 4.4 can keep what an image object once pointed at: see image-cache-leak.heap.
            let may_leak = author.in_image > 0 && collector.versions()[0] == Android::KitKat;
            assert!(live == must_live || may_leak, "{context}");
            for &index in &must_live {
                for (field, target) in FIELDS.iter().zip(author.fields[index].iter().flatten()) {
                    assert_eq!(
                        object(index)["refs"][field],
                        serde_json::json!(target.map(|it| format!("O{it}"))),
                        "{context}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_broken_collector_loses_objects_but_the_heap_stays_sound() {
    let mut losses = 0;
    for seed in seeds() {
        let source = Author::write(seed, true).source;
        for collector in CollectorType::ALL {
            // A program stops at the first lost object that it names; leave those statements out.
            let mut lines: Vec<_> = source.lines().collect();
            let ending =
                Fault::NAMES.map(|it| format!("enable {}\n", it.0)).concat() + "gc\ngc\nnew Last";
            let run = loop {
                let run = finished(&format!("{}\n{ending}", lines.join("\n")), collector);
                match run.problems().iter().find(|problem| problem.span.length > 0) {
                    Some(stop) => _ = lines.remove(stop.span.line as usize - 1),
                    None => break run,
                }
            };
            assert_eq!(
                run.mismatches(),
                [""; 0],
                "seed {seed} under {collector:?}:\n{}",
                lines.join("\n")
            );
            losses += run.state().lost.len();
            assert!(
                run.frame()
                    .objects
                    .iter()
                    .flat_map(|it| &it.fields)
                    .all(|field| field.stale.is_none())
            );
        }
    }
    assert!(losses > 0);
}
