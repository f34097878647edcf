//! Writes a random program, and keeps a model of what it means that shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use heapglass_gc::Safeguard;

use crate::lines;

pub const FIELDS: [&str; 3] = ["left", "right", "next"];

#[derive(Default)]
pub struct Object {
    /// `None` if the program cannot store into it.
    pub fields: Option<[Option<usize>; 3]>,
    /// What the runtime has it hold: an instance its class's loader, say.
    loader: Option<usize>,
    /// For a weak reference.
    pub referent: Option<usize>,
    pub is_hashed: bool,
    pub is_locked: bool,
}

pub struct Author {
    random: fastrand::Rng,
    pub setup: &'static str,
    pub source: String,
    /// Object `n` is called `On`.
    pub objects: Vec<Object>,
    roots: BTreeMap<String, usize>,
    /// The loader that last defined `Plugin`.
    pub plugin_loader: Option<usize>,
    pub has_image_object: bool,
}

impl Author {
    pub fn write(setup: &'static str, seed: u64, disables: bool) -> Self {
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
        // Most are short: they find as much, and leave less to shrink.
        let length = [10, 15, 20, 20, 30, 40, 60, 150][random.usize(..8)];
        let (has_image_object, fork_at) = (random.bool(), random.u32(..2 * length));
        let (objects, roots) = Default::default();
        let mut author =
            Self { random, setup, source, objects, roots, plugin_loader: None, has_image_object };
        if has_image_object {
            author.allocate(" in image", true);
        }
        for at in 0..length {
            match author.random.u32(..100) {
                _ if at == fork_at => author.say("fork"),
                0..6 if disables => {
                    let (verb, fault) =
                        (author.pick(&["disable", "enable"]), author.pick(&Safeguard::NAMES).0);
                    author.say(format!("{verb} {fault}"));
                }
                0..67 => author.mutate(),
                67..70 => author.race(),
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

    pub fn reachable_from(&self, also: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let locked = (0..self.objects.len()).filter(|&it| self.objects[it].is_locked);
        let roots = self.roots.values().copied().chain(locked).chain(also);
        let (mut seen, mut stack) = (BTreeSet::new(), Vec::from_iter(roots));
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
        if holders.len() < 2 || self.roots.is_empty() {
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
            16 | 17 => match self.plugin_loader.filter(|it| reachable.contains(it)) {
                Some(loader) => self.allocate(" : Plugin", true).loader = Some(loader),
                None => {
                    self.plugin_loader = Some(self.objects.len());
                    self.allocate(" : ClassLoader", false);
                    self.say(format!("load Plugin by O{}", self.objects.len() - 1));
                }
            },
            18..36 => {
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

    fn race(&mut self) {
        let gc_type = self.pick(&["sticky", "partial", "full"]);
        let gaps = [40, 4, 2, 8].map(|most| self.random.u32(..most).to_string());
        self.say(format!("gc race {gc_type} {{; schedule {}", gaps.join(" ")));
        (0..self.random.u32(1..6)).for_each(|_| self.mutate());
        self.say("}");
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
