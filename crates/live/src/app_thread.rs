//! An app's operations, on a real thread.

use std::collections::HashSet;

use heapglass_gc::Observer;
use heapglass_heap::{Address, Class, ReferenceKind};
use heapglass_language::apps::{App, Field, Operation, Shape, Variable};
use heapglass_runtime::{BOOT_CLASS_NAMES, Mutator, OutOfMemory, Placement, Runtime};
use indexmap::IndexSet;

pub struct AppThread<'a, O> {
    mutator: &'a Mutator<O>,
    node: Class,
    /// A variable's index is its root's.
    variables: IndexSet<Variable>,
}

impl<'a, O: Observer> AppThread<'a, O> {
    /// The scenario language's `Node`. Once for each runtime, before any thread starts.
    pub fn define_node(runtime: &Runtime<O>) -> Class {
        let spec = runtime.classes.instance_spec(BOOT_CLASS_NAMES.len() as u32, 4, 0);
        runtime.classes.define_in_image(runtime.heap(), spec).expect("the image space has room")
    }

    pub fn new(mutator: &'a Mutator<O>, node: Class) -> Self {
        Self { mutator, node, variables: IndexSet::new() }
    }

    /// After each operation, `goes_on` is told roughly how many bytes it allocated.
    pub async fn run(
        &mut self,
        app: App,
        seed: u64,
        rounds: u32,
        mut goes_on: impl AsyncFnMut(u32) -> bool,
    ) -> Result<(), OutOfMemory> {
        for op in app.operations(seed, rounds) {
            self.perform(op).await?;
            self.mutator.safepoint().await;
            let allocated = match op {
                Operation::New(_, Shape::Bytes(length)) => length,
                Operation::New(..) => 64,
                _ => 0,
            };
            if !goes_on(allocated).await {
                break;
            }
        }
        Ok(())
    }

    pub fn forget_everything(&mut self) {
        self.variables
            .drain(..)
            .zip(0..)
            .for_each(|(_, root)| self.mutator.roots().set(root, Address::NULL));
    }

    fn get(&self, variable: Variable) -> Address {
        self.mutator
            .roots()
            .get(self.variables.get_index_of(variable).expect("an app sets it first") as u32)
    }

    fn offset(&self, field: Field) -> u32 {
        let layout = self.mutator.runtime.heap().memory.layout;
        match field {
            Field::Left => layout.field(0),
            Field::Right => layout.field(1),
            Field::Next => layout.field(2),
            Field::Data => layout.field(3),
            Field::Element(index) => layout.element(index),
        }
    }

    async fn perform(&mut self, op: Operation) -> Result<(), OutOfMemory> {
        let mutator = self.mutator;
        let (variable, value) = match op {
            Operation::New(variable, shape) => (variable, self.allocate(shape).await?),
            Operation::Load(variable, holder, field) => {
                (variable, mutator.load(self.get(holder), self.offset(field)))
            }
            Operation::Get(variable, reference) => {
                (variable, mutator.get_referent(self.get(reference)).await)
            }
            Operation::Drop(variable) => (variable, Address::NULL),
            Operation::Store(holder, field, value) => {
                mutator.store(self.get(holder), self.offset(field), self.get(value));
                return Ok(());
            }
            // It is a thread of its own here.
            Operation::Finalize => return Ok(()),
            Operation::Fork => {
                mutator.fork().await.expect("what an app preloads is small");
                return Ok(());
            }
        };
        mutator.roots().set(self.variables.insert_full(variable).0 as u32, value);
        if let Operation::New(_, Shape::FinalizableNode) = op {
            mutator.register_finalizer(value).await?;
        }
        Ok(())
    }

    async fn allocate(&self, shape: Shape) -> Result<Address, OutOfMemory> {
        let (mutator, classes, anywhere) =
            (self.mutator, &self.mutator.runtime.classes, Placement::Anywhere);
        match shape {
            Shape::Node | Shape::FinalizableNode => mutator.allocate(self.node, 0, anywhere).await,
            Shape::Bytes(length) => mutator.allocate(classes.byte_array, length, anywhere).await,
            Shape::Array(length) => mutator.allocate(classes.object_array, length, anywhere).await,
            Shape::Text(length) => mutator.allocate_string(length, anywhere).await,
            Shape::Soft(referent) => {
                mutator.allocate_reference(ReferenceKind::Soft, self.get(referent), anywhere).await
            }
        }
    }

    /// How many objects the thread can reach by fields and elements, not counting a string's parts.
    pub fn count_reachable(&self) -> usize {
        let (mutator, layout) = (self.mutator, self.mutator.runtime.heap().memory.layout);
        let (mut seen, mut stack) =
            (HashSet::new(), Vec::from_iter(mutator.roots().roots().map(|it| it.1)));
        while let Some(object) = stack.pop() {
            if object.is_null() || !seen.insert(object) {
                continue;
            }
            let offsets: Vec<_> = match mutator.class_of(object) {
                class if class == self.node => (0..4).map(|index| layout.field(index)).collect(),
                class if class == mutator.runtime.classes.object_array => {
                    (0..mutator.length(object)).map(|index| layout.element(index)).collect()
                }
                _ => Vec::new(),
            };
            stack.extend(offsets.into_iter().map(|offset| mutator.load(object, offset)));
        }
        seen.len()
    }
}
