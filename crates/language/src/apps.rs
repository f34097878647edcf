//! Seeded workloads that act like apps. Each is a stream of simple operations, which become
//! statements for the stepped driver, and which Live performs on a real thread.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum App {
    /// Rows of text come into view and leave it: small objects that die young.
    Scrolling,
    /// Large arrays, each behind a finalizable wrapper, of which a few are shown at a time.
    Bitmaps,
    /// Every activity registers a listener and never removes it.
    Leak,
    /// Entries that only soft references hold.
    SoftCache,
    /// The zygote preloads and forks; the app then hangs its own objects off the preloaded ones.
    StartUp,
}

pub type Variable = &'static str;

#[derive(Clone, Copy)]
pub enum Shape {
    Node,
    FinalizableNode,
    Bytes(u32),
    Text(u32),
    Array(u32),
    Soft(Variable),
}

#[derive(Clone, Copy)]
pub enum Field {
    Left,
    Right,
    Next,
    Data,
    Element(u32),
}

#[derive(Clone, Copy)]
pub enum Operation {
    New(Variable, Shape),
    Store(Variable, Field, Variable),
    Load(Variable, Variable, Field),
    Get(Variable, Variable),
    Drop(Variable),
    /// The finalizer daemon gets a turn.
    Finalize,
    Fork,
}

const ROWS_ON_SCREEN: u32 = 12;
const BITMAPS_ON_SCREEN: u32 = 4;
const CACHE_ENTRIES: u32 = 64;
const PRELOADED: u32 = 200;

impl App {
    pub const NAMES: [(&str, Self); 5] = [
        ("scrolling", Self::Scrolling),
        ("bitmaps", Self::Bitmaps),
        ("leak", Self::Leak),
        ("soft-cache", Self::SoftCache),
        ("start-up", Self::StartUp),
    ];

    pub fn operations(self, seed: u64, rounds: u32) -> impl Iterator<Item = Operation> {
        let mut random = fastrand::Rng::with_seed(seed);
        self.set_up()
            .into_iter()
            .chain((0..rounds).flat_map(move |round| self.round(round, &mut random)))
    }

    fn set_up(self) -> Vec<Operation> {
        use Field::*;
        use Operation::*;
        use Shape::*;
        match self {
            Self::Scrolling => vec![New("Screen", Array(ROWS_ON_SCREEN))],
            Self::Bitmaps => vec![New("Screen", Array(BITMAPS_ON_SCREEN))],
            Self::Leak => vec![New("Listeners", Node)],
            Self::SoftCache => vec![New("Cache", Array(CACHE_ENTRIES))],
            Self::StartUp => {
                let preload = |index| {
                    [
                        New("Scratch", Bytes(600)),
                        New("Resource", Node),
                        Store("Preloaded", Element(index), "Resource"),
                    ]
                };
                let preloading = [New("Preloaded", Array(PRELOADED))]
                    .into_iter()
                    .chain((0..PRELOADED).flat_map(preload));
                preloading.chain([Drop("Scratch"), Drop("Resource"), Fork]).collect()
            }
        }
    }

    fn round(self, round: u32, random: &mut fastrand::Rng) -> Vec<Operation> {
        use Field::*;
        use Operation::*;
        use Shape::*;
        match self {
            Self::Scrolling => vec![
                New("Builder", Bytes(random.u32(200..2000))),
                New("Title", Text(random.u32(10..80))),
                New("Row", Node),
                Store("Row", Data, "Title"),
                Store("Screen", Element(round % ROWS_ON_SCREEN), "Row"),
            ],
            Self::Bitmaps => vec![
                New("Buffer", Bytes(16 << 10)),
                New("Pixels", Bytes(random.u32(16..64) << 10)),
                New("Bitmap", FinalizableNode),
                Store("Screen", Element(random.u32(..BITMAPS_ON_SCREEN)), "Bitmap"),
                New("View", Node),
                Store("View", Data, "Pixels"),
                Store("Bitmap", Left, "View"),
                Finalize,
            ],
            Self::Leak => vec![
                New("Bundle", Bytes(random.u32(1000..8000))),
                New("Background", Bytes(random.u32(4000..12_000))),
                New("View", Node),
                Store("View", Data, "Background"),
                New("Activity", Node),
                Store("Activity", Left, "View"),
                Store("View", Right, "Activity"),
                Load("older", "Listeners", Next),
                Store("Activity", Next, "older"),
                Store("Listeners", Next, "Activity"),
            ],
            Self::SoftCache => vec![
                New("Value", Bytes(random.u32(4000..20_000))),
                New("Entry", Soft("Value")),
                Store("Cache", Element(round % CACHE_ENTRIES), "Entry"),
                Drop("Value"),
                Load("found", "Cache", Element(random.u32(..CACHE_ENTRIES.min(round + 1)))),
                Get("hit", "found"),
                Drop("hit"),
            ],
            Self::StartUp => vec![
                New("Scratch", Bytes(random.u32(500..4000))),
                New("State", Node),
                Load("shared", "Preloaded", Element(random.u32(..PRELOADED))),
                Store("shared", Data, "State"),
            ],
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Left => write!(f, ".left"),
            Self::Right => write!(f, ".right"),
            Self::Next => write!(f, ".next"),
            Self::Data => write!(f, ".data"),
            Self::Element(index) => write!(f, "[{index}]"),
        }
    }
}

/// Writes it as a statement.
impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Operation::New(name, Shape::Node) => write!(f, "new {name}"),
            Operation::New(name, Shape::FinalizableNode) => write!(f, "new {name} finalizable"),
            Operation::New(name, Shape::Bytes(length)) => write!(f, "new {name} : byte[{length}]"),
            Operation::New(name, Shape::Text(length)) => write!(f, "new {name} : String[{length}]"),
            Operation::New(name, Shape::Array(length)) => {
                write!(f, "new {name} : Object[{length}]")
            }
            Operation::New(name, Shape::Soft(referent)) => {
                write!(f, "new {name} : SoftReference({referent})")
            }
            Operation::Store(holder, field, value) => write!(f, "{holder}{field} = {value}"),
            Operation::Load(name, holder, field) => write!(f, "let {name} = {holder}{field}"),
            Operation::Get(name, reference) => write!(f, "let {name} = get {reference}"),
            Operation::Drop(name) => write!(f, "drop {name}"),
            Operation::Finalize => write!(f, "finalize"),
            Operation::Fork => write!(f, "fork"),
        }
    }
}
