//! The syntax tree.

use heapglass_gc::{GcType, RootKind, Safeguard};
use heapglass_heap::{Card, ReferenceKind, SpaceName};
use heapglass_runtime::{HeapTask, RuntimeOptions, ThreadState};
use indexmap::IndexSet;

use crate::{Span, Warning};

/// What the caller decides, rather than the text.
#[derive(Clone, Copy, Default)]
pub struct Choice<'a> {
    pub collector: Option<&'a str>,
    pub seed: u64,
    /// Set-up that is for another collector is no error.
    pub skips_what_does_not_apply: bool,
}

pub struct Program {
    pub options: RuntimeOptions,
    /// Every label, local, root, thread, class and field name; a `NameId` is an index.
    pub names: IndexSet<String>,
    /// `Node` first.
    pub classes: Vec<ClassDeclaration>,
    /// Which of them a loader defines. The others are in the image space from the start.
    pub loaded_classes: IndexSet<usize>,
    /// The statics of the class `Main`.
    pub statics: IndexSet<NameId>,
    pub finalizers: Vec<Vec<Statement>>,
    /// In the order of their lines.
    pub races: Vec<Race>,
    /// Some statement breaks the collector on purpose.
    pub disables: bool,
    /// Each thread's table has room for this many roots of held monitors.
    pub most_held_monitors: u32,
    pub warnings: Vec<Warning>,
    /// What a finalizer calls its object.
    pub this: NameId,
    pub statements: Vec<Statement>,
}

impl Program {
    pub fn text(&self, name: NameId) -> &str {
        &self.names[name.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub id: NameId,
    pub span: Span,
}

pub struct ClassDeclaration {
    pub name: Name,
    pub fields: IndexSet<NameId>,
    pub data_bytes: u32,
}

#[derive(Debug)]
pub enum Type {
    /// An index into `Program::classes`.
    Declared(usize),
    Object,
    ByteArray(u32),
    IntArray(u32),
    ObjectArray(u32),
    String(u32),
    Reference(ReferenceKind, Path),
    ClassLoader,
}

#[derive(Debug)]
pub struct NewObjects {
    pub names: Vec<Name>,
    pub of: Type,
    /// The allocation, non-moving or image space.
    pub space: SpaceName,
    pub finalizable: bool,
    /// An index into `Program::finalizers`.
    pub finalizer: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Selector {
    Field(Name),
    Element(u32, Span),
}

/// `A`, `A.left[3]`, or `null` where no object has that name.
#[derive(Clone, Debug)]
pub struct Path {
    pub base: Name,
    pub selectors: Vec<Selector>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Static,
    Root(RootKind),
    /// A JNI weak global.
    Weak,
    /// A local that is no reference, whatever it looks like.
    Integer,
    /// The frame that has locked the object. No statement can name it.
    HeldMonitor,
}

impl Holder {
    pub const LOCAL: Self = Self::Root(RootKind::JavaFrame);

    pub fn name(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::Weak => "jni-weak",
            Self::Integer => "int",
            Self::HeldMonitor => "lock",
            Self::Root(kind) => kind.name(),
        }
    }
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
    /// Where the `expect oom` that follows it stands.
    pub catches_oom: Option<Span>,
}

#[derive(Debug)]
pub enum StatementKind {
    Mutate(Mutation),
    Repeat(u64, Vec<Statement>),
    Thread(Name),
    /// `park`, `native` and `unpark`, for the named thread or the current one.
    SetState(Option<Name>, ThreadState),
    Fork,
    ExplicitGc {
        clear_soft: bool,
    },
    SystemGc,
    RunFinalization,
    Gc {
        gc_type: GcType,
        clear_soft: bool,
        pace: Pace,
    },
    Step(StepGoal),
    Process(ProcessEvent),
    SetDisabled(Safeguard, bool),
    Expect(Expectation, Vec<Name>),
}

#[derive(Debug)]
pub enum Mutation {
    New(NewObjects),
    /// An index into `Program::classes`, and the loader.
    LoadClass(usize, Path),
    Store {
        holder: Path,
        selector: Selector,
        value: Path,
    },
    /// `let` and `root`.
    Bind {
        holder: Holder,
        name: Name,
        value: Path,
    },
    /// `let name = get reference`.
    Get {
        name: Name,
        reference: Path,
    },
    Integer {
        name: Name,
        value: Integer,
    },
    Drop(Vec<Name>),
    Hash(Path),
    Lock {
        object: Path,
        enter: bool,
    },
    Intern(Path),
    /// Registers or frees this many native bytes.
    Native {
        bytes: u64,
        register: bool,
        span: Span,
    },
}

#[derive(Debug)]
pub enum Integer {
    Literal(u32),
    AddressOf(Path),
}

#[derive(Clone, Copy, Debug)]
pub enum ProcessEvent {
    /// In milliseconds.
    Sleep(u64),
    Finalize,
    InBackground(bool),
    Track(bool),
    Task(HeapTask),
}

#[derive(Debug)]
pub enum Pace {
    ToTheEnd,
    StartOnly,
    /// An index into `Program::races`.
    Race(usize),
}

#[derive(Default)]
pub struct Race {
    /// From `gc` to the opening brace.
    pub opening: Span,
    pub body: Vec<Statement>,
    /// The collector's steps before each statement, if the text gives them.
    pub schedule: Option<Vec<u64>>,
}

#[derive(Debug)]
pub enum StepGoal {
    Count(u64),
    /// A phase's name in lower case, or `pause`.
    Phase(&'static str),
    Scanned(Name),
    End,
}

#[derive(Clone, Copy, Debug)]
pub enum Expectation {
    Live,
    Freed,
    Moved,
    Unmoved,
    Scanned,
    Lost,
    Cleared,
    Enqueued,
    Finalized,
    Space(SpaceName),
    Card(Card),
}
