//! The mutator API as compiled code uses it: fast paths inline, and a blocking call for the rest.

use std::marker::PhantomData;

use heapglass_gc::FastPath;
use heapglass_heap::{Address, Class, Layout, OwnEntries};
use heapglass_runtime::threaded::block_on;
use heapglass_runtime::{BootClasses, Mutator, OutOfMemory, Placement};

use crate::barriers::{AnyBarriers, Barriers};
use crate::measurement::{Outcome, Recorder};

/// Enough for a frame at each level of the deepest tree.
pub const LOCALS: u32 = 128;

/// Without a Brooks pointer, which has no fast path.
const HEADER_SIZE: u32 = 8;

/// An `OutOfMemoryError` is pending on the thread.
pub struct Pending;
pub type Thrown<T = ()> = Result<T, Pending>;

/// Calls return null for `Pending`, because wasm passes a `Result` through memory.
#[inline(always)]
pub fn thrown_if_null(object: Address) -> Thrown<Address> {
    if object.is_null() { Err(Pending) } else { Ok(object) }
}

/// A local variable, and so a root. A function may use those from the one that it is given on.
#[derive(Clone, Copy)]
pub struct Local(pub u32);

impl Local {
    #[inline(always)]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// An address is good until the next allocation or safepoint.
#[derive(Clone, Copy)]
pub struct Program<'a, B = AnyBarriers> {
    pub mutator: &'a Mutator<Recorder>,
    locals: OwnEntries<'a, { LOCALS as usize }>,
    barriers: PhantomData<B>,
}

impl<'a, B: Barriers> Program<'a, B> {
    pub fn run<T>(
        mutator: &Mutator<Recorder>,
        body: impl FnOnce(Program<B>) -> Thrown<T>,
    ) -> Result<T, OutOfMemory> {
        let program =
            Program::<B> { mutator, locals: mutator.roots().frames(), barriers: PhantomData };
        assert!(program.fast_path() == mutator.fast_path());
        assert_eq!(program.layout().header_size, mutator.layout().header_size);
        let pending = &mutator.runtime.gc.observer.pending_exception;
        body(program).map_err(|Pending| pending.lock().take().expect("it was thrown"))
    }

    #[inline(always)]
    fn fast_path(self) -> FastPath {
        B::FAST_PATH.unwrap_or(self.mutator.fast_path())
    }

    #[inline(always)]
    pub fn layout(self) -> Layout {
        let layout = self.mutator.layout();
        if B::FAST_PATH.is_some() { Layout { header_size: HEADER_SIZE, ..layout } } else { layout }
    }

    pub fn classes(self) -> &'a BootClasses {
        &self.mutator.runtime.classes
    }

    pub fn define(self, reference_fields: u32, data_bytes: u32) -> Class {
        let spec = self.classes().instance_spec(0, reference_fields, data_bytes);
        let class = self.classes().define_in_image(self.mutator.runtime.heap(), spec);
        class.expect("the image has room for a few classes")
    }

    #[inline(always)]
    pub fn get(self, local: Local) -> Address {
        self.locals.get(local.0)
    }

    #[inline(always)]
    pub fn set(self, local: Local, object: Address) {
        self.locals.set(local.0, object);
    }

    /// Forgets the locals, as when their frames return.
    pub fn clear(self, first: Local, count: u32) {
        (first.0..first.0 + count).for_each(|local| self.set(Local(local), Address::NULL));
    }

    #[inline(always)]
    pub fn load(self, holder: Address, field: u32) -> Address {
        self.mutator.load_by(self.fast_path(), holder, self.layout().field(field))
    }

    #[inline(always)]
    pub fn store(self, holder: Address, field: u32, value: Address) {
        self.mutator.store_by(self.fast_path(), holder, self.layout().field(field), value);
    }

    /// `node` must be the newest object, as in a constructor.
    #[inline(always)]
    pub fn initialize(self, node: Address, children: [Address; 2]) {
        self.mutator.store_in_new_by(self.fast_path(), node, self.layout().field(0), children);
    }

    #[inline(always)]
    pub fn new_instance(self, class: Class) -> Thrown<Address> {
        match self.mutator.allocate_quickly_by(self.fast_path(), class) {
            Some(object) => Ok(object),
            None => self.allocate(class, 0),
        }
    }

    /// Keeps `live` good: only the slow path can move them, so only it spills them into `frame`.
    #[inline(always)]
    pub fn new_instance_keeping(
        self,
        class: Class,
        live: [Address; 2],
        frame: Local,
    ) -> Thrown<(Address, [Address; 2])> {
        if let Some(object) = self.mutator.allocate_quickly_by(self.fast_path(), class) {
            return Ok((object, live));
        }
        self.set(frame, live[0]);
        self.set(frame.next(), live[1]);
        Ok((self.allocate(class, 0)?, [self.get(frame), self.get(frame.next())]))
    }

    #[inline(always)]
    pub fn allocate(self, class: Class, length: u32) -> Thrown<Address> {
        thrown_if_null(self.allocate_or_null(class, length))
    }

    #[cold]
    #[inline(never)]
    fn allocate_or_null(self, class: Class, length: u32) -> Address {
        let allocated = match self.mutator.allocate_without_gc(class, length) {
            Some(object) => Ok(object),
            None => block_on(self.mutator.allocate(class, length, Placement::Anywhere)),
        };
        allocated.unwrap_or_else(|error| {
            *self.mutator.runtime.gc.observer.pending_exception.lock() = Some(error);
            Address::NULL
        })
    }

    #[inline(always)]
    pub fn safepoint(self) {
        if self.mutator.has_request() {
            self.check_suspend();
        }
    }

    /// Returns `live` as it is afterwards.
    #[inline(always)]
    pub fn safepoint_keeping(self, live: Address, spill: Local) -> Address {
        if !self.mutator.has_request() {
            return live;
        }
        self.set(spill, live);
        self.check_suspend();
        self.get(spill)
    }

    #[cold]
    #[inline(never)]
    fn check_suspend(self) {
        block_on(self.mutator.safepoint());
    }

    /// `work` returns its check value.
    pub fn timed(self, work: impl FnOnce() -> Thrown<u64>) -> Thrown<Outcome> {
        let started = self.mutator.runtime.now();
        let check = work()?;
        Ok(Outcome { check, nanos: self.mutator.runtime.now() - started })
    }
}
