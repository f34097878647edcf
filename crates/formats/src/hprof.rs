//! Heap dumps in the binary hprof format, 1.0.1 to 1.0.3, as HotSpot, Dalvik and ART write them.
//!
//! [`Reader`] streams a file's [`Record`]s through one fixed buffer. It links nothing: a record
//! may name a class or a string that comes later, or never.

mod error;
mod input;
mod reader;
mod record;

pub use error::{Damage, Error, Foreign};
pub use reader::{Header, MAX_FILE_BYTES, Reader};
pub use record::{ClassDump, Field, HeapId, Id, Record, RootKind, Value, ValueType};

/// A class's name as Java source has it. HotSpot writes `[Ljava/lang/String;` and `[C`.
pub fn source_name(name: &str) -> String {
    let element = name.trim_start_matches('[');
    let dimensions = name.len() - element.len();
    let element = match element {
        _ if dimensions == 0 => element,
        "Z" => "boolean",
        "C" => "char",
        "F" => "float",
        "D" => "double",
        "B" => "byte",
        "S" => "short",
        "I" => "int",
        "J" => "long",
        _ => element.strip_prefix('L').and_then(|it| it.strip_suffix(';')).unwrap_or(element),
    };
    element.replace('/', ".") + &"[]".repeat(dimensions)
}

#[cfg(test)]
mod tests {
    use super::source_name;

    #[test]
    fn names_read_as_in_source_whichever_runtime_wrote_them() {
        let written = ["java/util/Map$Entry", "[[Ljava/lang/String;", "[J", "int[]", "I"];
        let read = ["java.util.Map$Entry", "java.lang.String[][]", "long[]", "int[]", "I"];
        assert_eq!(written.map(source_name), read);
    }
}
