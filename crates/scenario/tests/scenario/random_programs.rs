//! Seeded random programs, judged by a model that shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use heapglass_gc::Fault;
use serde_json::json;

use crate::*;

const FIELDS: [&str; 3] = ["left", "right", "next"];

#[derive(Default)]
struct Object {
    /// `None` if the program cannot store into it.
    fields: Option<[Option<usize>; 3]>,
    /// What the runtime has it hold: an instance its class's loader, say.
    loader: Option<usize>,
    /// For a weak reference.
    referent: Option<usize>,
    is_hashed: bool,
    is_locked: bool,
}

/// Writes a program, and keeps track of what it means.
struct Author {
    random: fastrand::Rng,
    setup: &'static str,
    source: String,
    /// Object `n` is called `On`.
    objects: Vec<Object>,
    roots: BTreeMap<String, usize>,
    /// The loader that last defined `Plugin`.
    plugin_loader: Option<usize>,
    has_image_object: bool,
    has_faults: bool,
}

impl Author {
    fn write(setup: &'static str, seed: u64, has_faults: bool) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        // Dalvik has one marker, and takes no first footprint under 1m.
        let flags = if setup.contains("dalvik") {
            String::new()
        } else {
            format!("-Xms16k -XX:ConcGCThreads={}", random.u32(..3))
        };
        let source = lines(&format!(
            "{setup}; flags -XX:HeapMinFree=4k -XX:HeapMaxFree=64k {flags}; \
             class Wide left right next +300; class Plugin left right next; "
        ));
        let (has_image_object, fork_at) = (random.bool(), random.u32(..300));
        let (objects, roots) = Default::default();
        let mut author = Self {
            random,
            setup,
            source,
            objects,
            roots,
            plugin_loader: None,
            has_image_object,
            has_faults,
        };
        if has_image_object {
            author.allocate(" in image", true);
        }
        for at in 0..150 {
            match author.random.u32(..100) {
                _ if at == fork_at => author.say("fork"),
                0..3 if has_faults => {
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
        self.source += &lines(line.as_ref());
        self.source.push('\n');
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.random.usize(..from.len())].clone()
    }

    fn allocate(&mut self, of: &str, has_fields: bool) -> &mut Object {
        let object = self.objects.len();
        self.say(format!("new O{object}{of}"));
        self.roots.insert(format!("O{object}"), object);
        self.objects.push(Object { fields: has_fields.then_some([None; 3]), ..Object::default() });
        &mut self.objects[object]
    }

    fn reachable_from(&self, also: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let (mut seen, mut stack) =
            (BTreeSet::new(), Vec::from_iter(self.roots.values().copied().chain(also)));
        while let Some(index) = stack.pop() {
            if seen.insert(index) {
                let object = &self.objects[index];
                stack.extend(object.fields.iter().flatten().flatten().chain(&object.loader));
            }
        }
        seen
    }

    fn mutate(&mut self) {
        let reachable = Vec::from_iter(self.reachable_from(std::iter::empty()));
        let holders: Vec<_> =
            reachable.iter().copied().filter(|&it| self.objects[it].fields.is_some()).collect();
        if holders.len() < 2 {
            self.allocate("", true);
            return;
        }
        let (any, holder) = (self.pick(&reachable), self.pick(&holders));
        match self.random.u32(..50) {
            0..8 => {
                let of = self.pick(&["", "", "", " : Wide", " in non-moving"]);
                self.allocate(of, true);
            }
            8..10 => {
                let of = self.pick(&[" : byte[13000]", " : int[700]", " : Object[300]", " : String[30]", " : Object"]);
                self.allocate(of, false);
            }
            10..12 => {
                let place = self.pick(&["", "", " in non-moving"]);
                self.allocate(&format!(" : WeakReference(O{any}){place}"), false).referent = Some(any);
            }
            // What these keep alive for a while is gone again by the end.
            12 => self.say(format!("new F finalizable {{; new G; G.left = this; }}; F.left = O{any}; root jni-weak w = F; new S : SoftReference(F); let got = get S; let got = get w; drop F S got")),
            13 => self.say("finalize"),
            14 => {
                self.say(format!("hash O{any}"));
                self.objects[any].is_hashed = true;
            }
            15 => {
                self.say(format!("thread main; lock O{any}"));
                self.objects[any].is_locked = true;
            }
            16 | 17 if !self.has_faults => match self.plugin_loader.filter(|it| reachable.contains(it)) {
                Some(loader) => self.allocate(" : Plugin", true).loader = Some(loader),
                None => {
                    self.plugin_loader = Some(self.objects.len());
                    self.allocate(" : ClassLoader", false);
                    self.say(format!("load Plugin by O{}", self.objects.len() - 1));
                }
            },
            16..36 => {
                let (field, value) = (self.random.usize(..3), (self.random.u32(..5) > 0).then_some(any));
                self.objects[holder].fields.as_mut().unwrap()[field] = value;
                self.say(format!("O{holder}.{} = {}", FIELDS[field], value.map_or("null".into(), |it| format!("O{it}"))));
            }
            36..38 => {
                let (kind, name) = (self.pick(&["local", "static", "jni-global", "monitor"]), format!("r{}", self.source.len()));
                // A referent that is strongly reachable cannot have been cleared.
                match self.objects[any].referent.filter(|it| reachable.contains(it)) {
                    Some(referent) => self.say(format!("let {name} = get O{any}; expect live O{referent}")),
                    None => self.say(format!("root {kind} {name} = O{any}")),
                }
                self.roots.insert(name, self.objects[any].referent.filter(|it| reachable.contains(it)).unwrap_or(any));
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
        let line = match self.random.u32(..32) {
            0 => "gc".into(),
            1 | 2 => format!("gc {gc_type}"),
            3..7 => format!("gc start {gc_type}"),
            7..10 => format!("thread {thread}"),
            10 => format!("{}; thread {thread}", self.pick(&["park", "native"])),
            11 if self.setup.contains("ms; android 7") => self
                .pick(&[
                    "switch ss",
                    "switch ms",
                    "switch cms; compact",
                    "background; sleep 5s",
                    "foreground",
                ])
                .into(),
            _ => format!("step {steps}"),
        };
        self.say(line);
    }
}

/// Each seed under each set-up. `RANDOM_PROGRAMS=10000` makes a soak test of these.
fn authors(has_faults: bool) -> impl Iterator<Item = (String, Author)> {
    let seeds = 0..std::env::var("RANDOM_PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let each = move |seed| {
        SETUPS.map(|setup| {
            (format!("seed {seed} under {setup}"), Author::write(setup, seed, has_faults))
        })
    };
    seeds.flat_map(each)
}

/// Looks at every seventh step too, which no state of the heap may upset.
fn finished(source: &str, context: &str, look: bool) -> Run {
    let run = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let mut run = start(source);
        while run.advance() {
            if look && run.step().is_multiple_of(7) {
                _ = (run.frame(), run.state());
            }
        }
        run
    }));
    run.unwrap_or_else(|_| panic!("{context}:\n{source}"))
}

const SETTLE: &str =
    "gc full clear-soft; finalize; gc full clear-soft; finalize; gc full clear-soft";

#[test]
fn what_is_reachable_stays_whole_and_the_rest_is_freed() {
    for (name, author) in authors(false) {
        let run =
            finished(&format!("{}{SETTLE}", author.source), &name, name.starts_with("seed 1 "));
        let context = format!("{name}:\n{}", author.source);
        assert_eq!((run.problems(), run.mismatches()), (vec![], vec![]), "{context}");

        let state = serde_json::to_value(run.state()).unwrap();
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
    }
}

#[test]
fn a_broken_collector_loses_objects_but_the_heap_stays_sound() {
    let mut losses = 0;
    for (name, author) in authors(true) {
        // A program stops at the first lost object that it names; leave those statements out.
        let mut statements: Vec<_> = author.source.lines().collect();
        let ending =
            Fault::NAMES.map(|it| format!("enable {}; ", it.0)).concat() + "gc; gc; new Last";
        let run = loop {
            let run = finished(
                &format!("{}\n{ending}", statements.join("\n")),
                &name,
                name.starts_with("seed 1 "),
            );
            match run.problems().iter().find(|problem| problem.span.length > 0) {
                Some(stop) => _ = statements.remove(stop.span.line as usize - 1),
                None => break run,
            }
        };
        assert_eq!(run.mismatches(), [""; 0], "{name}:\n{}", statements.join("\n"));
        assert!(
            run.frame().objects.iter().flat_map(|it| &it.fields).all(|field| field.stale.is_none()),
            "{name}"
        );
        losses += run.state().lost.len();
    }
    assert!(losses > 0);
}
