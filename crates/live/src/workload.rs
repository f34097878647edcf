//! A mutator that does what a concurrent collector must cope with, and can tell if it has not.
//!
//! Each thread keeps a table of small trees. It replaces them, swaps them between pages of the
//! table (which hides white objects behind black ones), makes garbage, and walks trees that other
//! threads have published (which makes threads race to copy them). Every node carries a tag that
//! follows from its root's, so a freed, stale or misplaced node shows.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;

use heapglass_gc::Observer;
use heapglass_heap::{Address, Class, KIB};
use heapglass_runtime::{BOOT_CLASS_NAMES, Mutator, Placement, Runtime, ThreadState};

/// A node's fields; the tag is no reference.
const LEFT: u32 = 0;
const RIGHT: u32 = 1;
const TAG: u32 = 2;
const NODES_PER_TREE: u32 = 15;
/// What dlmalloc charges for a tree; in a region it is less.
const TREE_BYTES: u32 = NODES_PER_TREE * 32;
const TREES_PER_PAGE: u32 = 64;
const PUBLISHED_TREES: u32 = 16;
const LARGE_ARRAY_BYTES: u32 = 16 * KIB;
/// The thread's roots: its table, then the nodes of the tree being built, numbered as in a heap.
const TABLE: u32 = 0;
const TREE: u32 = 1;

/// What the mutators share with each other and with whoever started them.
pub struct Workload {
    node: Class,
    pages_per_thread: u32,
    /// `None` runs flat out.
    operations_per_second: Option<u64>,
    seed: u64,
    nodes_kept: AtomicU64,
    stopping: AtomicBool,
}

#[derive(Debug)]
pub struct Verdict {
    pub objects_checked: u64,
    pub damage: Option<String>,
}

impl Workload {
    /// Each thread keeps `live_bytes` reachable, and if paced allocates about `bytes_per_second`.
    pub fn new(
        runtime: &Runtime<impl Observer>,
        live_bytes: u32,
        bytes_per_second: Option<u32>,
        seed: u64,
    ) -> Self {
        Self {
            node: runtime
                .classes
                .define_in_image(
                    runtime.heap(),
                    runtime.classes.instance_spec(BOOT_CLASS_NAMES.len() as u32, 2, 8),
                )
                .expect("the image space has room"),
            pages_per_thread: (live_bytes / TREE_BYTES / TREES_PER_PAGE).max(2),
            operations_per_second: bytes_per_second.map(|bytes| (2 * bytes / TREE_BYTES).into()),
            seed,
            nodes_kept: AtomicU64::new(0),
            stopping: AtomicBool::new(false),
        }
    }

    /// In the threads' tables, all of which `run` checks at its end.
    pub(crate) fn nodes_kept(&self) -> u64 {
        self.nodes_kept.load(Relaxed)
    }

    pub fn stop(&self) {
        self.stopping.store(true, Relaxed);
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.stopping.load(Relaxed)
    }

    /// Works until stopped, counting in `operations`, and then checks every tree.
    pub async fn run<O: Observer>(&self, mutator: &Mutator<O>, operations: &AtomicU64) -> Verdict {
        let random = fastrand::Rng::with_seed(self.seed ^ u64::from(mutator.id().0) << 32);
        let mut worker =
            Worker { workload: self, mutator, random, tags: Vec::new(), objects_checked: 0 };
        let damage = worker.run(operations).await.err();
        Verdict { objects_checked: worker.objects_checked, damage }
    }
}

/// Holds a thread to a rate of work.
pub(crate) struct Pace {
    /// When the work so far should be done, by the runtime's clock.
    due: u64,
}

impl Pace {
    const SHORTEST_SLEEP: u64 = 1_000_000;
    /// Time lost beyond this, as to a freeze, is not made up for.
    const LONGEST_BACKLOG: u64 = 100_000_000;

    pub fn new(mutator: &Mutator<impl Observer>) -> Self {
        Self { due: mutator.runtime.now() }
    }

    /// For work that should have taken `nanos`. Sleeps as a parked thread.
    pub async fn spend(&mut self, mutator: &Mutator<impl Observer>, nanos: u64) {
        let now = mutator.runtime.now();
        self.due = (self.due + nanos).max(now.saturating_sub(Self::LONGEST_BACKLOG));
        if self.due >= now + Self::SHORTEST_SLEEP {
            mutator.block(ThreadState::Waiting).await;
            std::thread::sleep(Duration::from_nanos(self.due - now));
            mutator.become_runnable().await;
        }
    }
}

struct Worker<'a, O> {
    workload: &'a Workload,
    mutator: &'a Mutator<O>,
    random: fastrand::Rng,
    /// The tag of the tree that should be in each slot.
    tags: Vec<u32>,
    objects_checked: u64,
}

fn node_tag(tree_tag: u32, node: u32) -> u32 {
    tree_tag ^ (node - 1).wrapping_mul(0x9E37_79B9)
}

impl<O: Observer> Worker<'_, O> {
    async fn run(&mut self, operations: &AtomicU64) -> Result<(), String> {
        self.fill_table().await;
        let mut pace = Pace::new(self.mutator);
        let mut done = 0;
        while !self.workload.is_stopping() {
            self.operate().await?;
            done += 1;
            operations.store(done, Relaxed);
            self.mutator.safepoint().await;
            if let (Some(rate), 0) = (self.workload.operations_per_second, done % 64) {
                pace.spend(self.mutator, 64 * 1_000_000_000 / rate).await;
            }
        }
        self.objects_checked = 0;
        for slot in 0..self.tags.len() as u32 {
            self.check(self.tree_in(slot), self.tags[slot as usize])?;
            self.mutator.safepoint().await;
        }
        Ok(())
    }

    /// Other threads can take all that a cycle frees, but the live data always fits: try again.
    async fn allocate(&self, class: Class, length: u32) -> Address {
        loop {
            if let Ok(object) = self.mutator.allocate(class, length, Placement::Anywhere).await {
                return object;
            }
        }
    }

    async fn fill_table(&mut self) {
        let (mutator, array) = (self.mutator, self.mutator.runtime.classes.object_array);
        mutator.roots().set(TABLE, self.allocate(array, self.workload.pages_per_thread).await);
        for page in 0..self.workload.pages_per_thread {
            let trees = self.allocate(array, TREES_PER_PAGE).await;
            mutator.store(mutator.roots().get(TABLE), self.element(page), trees);
            for slot in page * TREES_PER_PAGE..(page + 1) * TREES_PER_PAGE {
                self.tags.push(0);
                self.replace(slot).await;
                mutator.safepoint().await;
            }
            self.workload.nodes_kept.fetch_add((TREES_PER_PAGE * NODES_PER_TREE).into(), Relaxed);
        }
    }

    async fn operate(&mut self) -> Result<(), String> {
        let (mutator, shared) = (self.mutator, &self.mutator.runtime.gc.roots);
        let [slot, other] = [(); 2].map(|()| self.random.u32(..self.tags.len() as u32));
        let published = self.random.u32(..PUBLISHED_TREES);
        match self.random.u32(..1000) {
            0..2 => {
                self.allocate(mutator.runtime.classes.byte_array, LARGE_ARRAY_BYTES).await;
            }
            2..60 => self.replace(slot).await,
            60..440 => _ = self.build(0).await,
            440..520 => {
                let (tree, other_tree) = (self.tree_in(slot), self.tree_in(other));
                self.put(slot, other_tree);
                self.put(other, tree);
                self.tags.swap(slot as usize, other as usize);
            }
            520..540 => shared.set(published, self.tree_in(slot)),
            540..700 => {
                let tree = mutator.load_root(shared.get(published));
                if !tree.is_null() {
                    self.check(tree, mutator.read_word(tree, self.field(TAG)))?;
                }
            }
            _ => self.check(self.tree_in(slot), self.tags[slot as usize])?,
        }
        Ok(())
    }

    fn element(&self, index: u32) -> u32 {
        self.mutator.runtime.heap().memory.layout.element(index)
    }

    fn field(&self, index: u32) -> u32 {
        self.mutator.runtime.heap().memory.layout.field(index)
    }

    fn page_of(&self, slot: u32) -> Address {
        self.mutator.load(self.mutator.roots().get(TABLE), self.element(slot / TREES_PER_PAGE))
    }

    fn tree_in(&self, slot: u32) -> Address {
        self.mutator.load(self.page_of(slot), self.element(slot % TREES_PER_PAGE))
    }

    fn put(&self, slot: u32, tree: Address) {
        self.mutator.store(self.page_of(slot), self.element(slot % TREES_PER_PAGE), tree);
    }

    async fn replace(&mut self, slot: u32) {
        let tag = self.random.u32(..);
        self.put(slot, self.build(tag).await);
        self.tags[slot as usize] = tag;
    }

    async fn new_node(&self, tag: u32, node: u32) -> Address {
        let object = self.allocate(self.workload.node, 0).await;
        self.mutator.write_word(object, self.field(TAG), node_tag(tag, node));
        self.mutator.roots().set(node, object);
        object
    }

    /// Half of the trees are built from the leaves up, by a constructor's stores, which order nothing.
    async fn build(&self, tag: u32) -> Address {
        let (mutator, roots) = (self.mutator, self.mutator.roots());
        if tag.is_multiple_of(2) {
            for node in TREE..=NODES_PER_TREE {
                let object = self.new_node(tag, node).await;
                if node != TREE {
                    let side = if node % 2 == 0 { LEFT } else { RIGHT };
                    mutator.store(roots.get(node / 2), self.field(side), object);
                }
            }
        } else {
            for node in (TREE..=NODES_PER_TREE).rev() {
                let object = self.new_node(tag, node).await;
                if 2 * node < NODES_PER_TREE {
                    let children = [roots.get(2 * node), roots.get(2 * node + 1)];
                    mutator.store_in_new_by(
                        mutator.fast_path(),
                        object,
                        self.field(LEFT),
                        children,
                    );
                }
            }
        }
        let tree = roots.get(TREE);
        (TREE..=NODES_PER_TREE).for_each(|node| roots.set(node, Address::NULL));
        tree
    }

    fn check(&mut self, tree: Address, tag: u32) -> Result<(), String> {
        self.check_node(tree, tag, TREE)
    }

    fn check_node(&mut self, object: Address, tag: u32, node: u32) -> Result<(), String> {
        let is_right = if node > NODES_PER_TREE {
            object.is_null()
        } else {
            !object.is_null()
                && self.mutator.class_of(object) == self.workload.node
                && self.mutator.read_word(object, self.field(TAG)) == node_tag(tag, node)
        };
        if !is_right {
            return Err(format!(
                "node {node} of the tree tagged {tag:#x} is not what was stored: it is at {object}"
            ));
        }
        if node <= NODES_PER_TREE {
            self.objects_checked += 1;
            self.check_node(self.mutator.load(object, self.field(LEFT)), tag, 2 * node)?;
            self.check_node(self.mutator.load(object, self.field(RIGHT)), tag, 2 * node + 1)?;
        }
        Ok(())
    }
}
