use std::io;

use heapglass_text::{Text, text};

use super::MAX_FILE_BYTES;

/// Why a file cannot be read. Offsets count bytes from the start, after any gzip is undone.
#[derive(Debug)]
pub enum Error {
    Foreign(Foreign),
    /// Printable ASCII.
    Version(String),
    CutOff {
        at: u64,
    },
    TooLarge,
    Damaged {
        at: u64,
        damage: Damage,
    },
    Gzip {
        at: u64,
    },
    Io(io::Error),
}

/// What a file is instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    Empty,
    Archive(&'static str),
    /// A heap dump in another format.
    OtherDump(&'static str),
    Text,
    /// It is hprof, but a CPU or allocation profile.
    NoHeap,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    IdSize(u32),
    RecordTag(u8),
    ValueType(u8),
    /// Something is longer than the record that holds it.
    Overrun,
}

impl Foreign {
    /// By a file's first bytes.
    pub(super) fn of(start: &[u8]) -> Self {
        let is_text = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
        match start {
            [] => Self::Empty,
            [b'P', b'K', 3, 4, ..] => Self::Archive("zip"),
            [b'7', b'z', 0xBC, 0xAF, ..] => Self::Archive("7z"),
            [b'R', b'a', b'r', b'!', ..] => Self::Archive("RAR"),
            [b'B', b'Z', b'h', ..] => Self::Archive("bzip2"),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Self::Archive("xz"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Archive("Zstandard"),
            [0x1F, 0x8B, ..] => Self::Archive("gzip"),
            _ if start.get(257..262) == Some(b"ustar") => Self::Archive("tar"),
            _ if start.get(2..20) == Some(b"portable heap dump") => Self::OtherDump("OpenJ9 PHD"),
            _ if start.starts_with(b"{\"snapshot\"") => Self::OtherDump("V8"),
            _ if start.starts_with(b"Android Native Heap Dump") => {
                Self::OtherDump("am dumpheap -n")
            }
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Self::Text,
            _ if start.iter().all(is_text) => Self::Text,
            _ => Self::Unknown,
        }
    }

    fn message(self) -> Text {
        match self {
            Self::Empty => text!(
                "The file is empty. `am dumpheap` can return before the dump is written: wait, and pull it again.",
                "文件是空的。`am dumpheap` 可能在转储写完之前就返回：请稍等片刻再重新拉取。"
            ),
            Self::Archive(format) => text!(
                "This is a {format} archive. Extract the .hprof file from it first.",
                "这是一个 {format} 压缩包。请先解压出其中的 .hprof 文件。"
            ),
            Self::OtherDump(format) => text!(
                "This heap dump is in another format ({format}), not hprof.",
                "这份堆转储是另一种格式（{format}），不是 hprof。"
            ),
            Self::Text => text!(
                "This is text, not a binary hprof heap dump.",
                "这是文本文件，不是二进制的 hprof 堆转储。"
            ),
            Self::NoHeap => text!(
                "This hprof file holds no objects. It is cut off before them, or is a profile without a heap dump.",
                "这个 hprof 文件里没有对象：它要么在对象数据之前就被截断了，要么只是一份不含堆转储的性能记录。"
            ),
            Self::Unknown => text!(
                "This is not an hprof heap dump: it does not begin with \"JAVA PROFILE\".",
                "这不是 hprof 堆转储：文件开头不是“JAVA PROFILE”。"
            ),
        }
    }
}

impl Damage {
    fn message(self) -> Text {
        match self {
            Self::IdSize(size) => text!(
                "ids are said to have {size} bytes, not 4 or 8",
                "ID 的长度写的是 {size} 字节，而不是 4 或 8"
            ),
            Self::RecordTag(tag) => {
                text!("no kind of record has the tag {tag:#04x}", "记录类型 {tag:#04x} 不存在")
            }
            Self::ValueType(tag) => {
                text!("{tag} is not a possible type of value", "值类型 {tag} 无效")
            }
            Self::Overrun => text!(
                "an entry is longer than the record that holds it",
                "某一项的长度超出了它所在的记录"
            ),
        }
    }
}

impl Error {
    /// In English and in Simplified Chinese.
    pub fn message(&self) -> Text {
        match self {
            Self::Foreign(foreign) => foreign.message(),
            Self::Version(version) => text!(
                "The format is \"{version}\". Only binary hprof 1.0.1 to 1.0.3 can be read.",
                "文件格式是“{version}”，只支持二进制的 hprof 1.0.1 到 1.0.3。"
            ),
            Self::CutOff { at } => text!(
                "The dump is cut off after {at} bytes. It may have been copied while it was still being written.",
                "转储在第 {at} 字节处被截断了，可能是还没写完就被复制了。"
            ),
            Self::TooLarge => {
                let most = MAX_FILE_BYTES >> 30;
                text!(
                    "The dump is too large: the most that can be read is {most} GiB, uncompressed.",
                    "转储太大：最多只能读取 {most} GiB（按解压后计）。"
                )
            }
            Self::Damaged { at, damage } => {
                let damage = damage.message();
                text!("The dump is damaged near byte {at}: {damage}.",  "转储在第 {at} 字节附近已损坏：{damage}。"; damage)
            }
            Self::Gzip { at } => text!(
                "The gzip data is damaged, after {at} bytes of the dump.",
                "gzip 数据已损坏（此前已解压出 {at} 字节）。"
            ),
            Self::Io(error) if error.kind() == io::ErrorKind::NotFound => text!(
                "The file has been changed, moved or deleted since it was opened. Open it again.",
                "文件在打开之后被改动、移动或删除了。请重新打开。"
            ),
            Self::Io(error) => {
                text!("The file cannot be read: {error}.", "无法读取文件：{error}。")
            }
        }
    }
}

impl From<Error> for Text {
    fn from(error: Error) -> Self {
        error.message()
    }
}
