//! Finding the runtime's messages in a line, whatever stands around them.

use std::ops::Range;

use super::cursor::Cursor;
use super::{cycle, oom};
use crate::logcat::{Event, EventKind, Field};

type Reader = fn(&mut Cursor) -> Option<Event>;

pub struct Message {
    pub event: Event,
    pub span: Range<usize>,
    pub fields: Vec<(Field, Range<usize>)>,
    /// The runtime wrote it, so the tag is the process's. Any tag may print a stack trace.
    pub is_from_runtime: bool,
}

pub enum Found {
    Message(Box<Message>),
    /// It begins like a message here, and goes on otherwise.
    Broken(usize),
}

/// What is left of a message that has lost its opening words.
const REMAINS: [&str; 12] = [
    "AllocSpace ",
    "LOS objects",
    "B, paused ",
    "K, paused ",
    "sweep GC",
    "copying GC",
    "compact GC",
    "GC_CONCURRENT",
    "GC_FOR_",
    "GC_EXPLICIT",
    "B until OOM",
    "lang.OutOfMemoryError ",
];

pub fn looks_like_gc(line: &str) -> bool {
    REMAINS.iter().any(|remains| line.contains(remains))
}

/// The first message.
pub fn find(line: &str) -> Option<Found> {
    let (at, read) = start(line, 0)?;
    let mut cursor = Cursor::new(line, at);
    let Some(event) = read(&mut cursor) else { return Some(Found::Broken(at)) };
    let start = cursor.fields.iter().map(|(_, span)| span.start).fold(at, usize::min);
    let is_from_runtime =
        !["OutOfMemoryError", "Failed"].iter().any(|it| line[at..].starts_with(it));
    let package = ["java.lang.", "Java.Lang."].into_iter().find(|it| line[..start].ends_with(it));
    let start = start - package.map_or(0, str::len);
    let (span, fields) = (start..cursor.at, cursor.fields);
    Some(Found::Message(Box::new(Message { event, span, fields, is_from_runtime })))
}

pub fn start(line: &str, from: usize) -> Option<(usize, Reader)> {
    (from..line.len()).find_map(|at| Some((at, reader_at(line, at)?)))
}

/// Every byte of the log passes here, so the first letter decides what is compared.
fn reader_at(line: &str, at: usize) -> Option<Reader> {
    let rest = &line.as_bytes()[at..];
    let starts = |words: &str| rest.starts_with(words.as_bytes());
    Some(match rest[0] {
        b'G' if starts("GC freed") => cycle::unnamed_or_art,
        b'G' if starts("GC_") && is_dalvik_cycle(rest) => cycle::dalvik,
        b'G' if starts("Grow heap") => grow_dalvik,
        b'G' if starts("Growing heap from") => grow_art,
        b'W' if starts("WAIT_FOR_CONCURRENT_GC") => blocked,
        b'W' if starts("WaitForGcToComplete b") => blocked,
        b'W' if starts("WaitForConcurrentGcToComplete b") => blocked,
        b'W' if starts("Waiting for a blocking") => blocking,
        b'S' if starts("Starting a blocking") => blocking,
        b'C' if starts("Clamp target") => clamp,
        b'F' if starts("Forcing collection of") => clear_soft,
        b'F' if starts("Failed to allocate a ") && rest.get(21)?.is_ascii_digit() => oom::error,
        b'T' if starts("Throwing OutOfMemoryError") => oom::error,
        b'O' if starts("OutOfMemoryError") && is_thrown(line, at) => oom::error,
        b'O' if starts("Out of memory on a") || starts("Out of external memory") => oom::dalvik,
        b'-' if starts("-byte external alloc") => oom::external,
        _ => return None,
    })
}

fn is_dalvik_cycle(rest: &[u8]) -> bool {
    let name =
        rest.iter().take(32).take_while(|&&it| it.is_ascii_uppercase() || it == b'_').count();
    rest[name..].starts_with(b" freed")
}

/// As opposed to named in a sentence, a `catch` or a stack frame.
fn is_thrown(line: &str, at: usize) -> bool {
    let after = &line[at + "OutOfMemoryError".len()..];
    let is_qualified = ["lang.", "Lang."].iter().any(|package| line[..at].ends_with(package));
    let ends_there = after.trim_start_matches(' ').is_empty()
        || [" (", " Failed to", " at ", "  ", "\"", "\\", "`"]
            .iter()
            .any(|it| after.starts_with(it));
    after.starts_with([':', '：']) || is_qualified && ends_there
}

fn blocked(cursor: &mut Cursor) -> Option<Event> {
    cursor.field(Field::Headline, |it| it.name().and_then(|_| it.expect("blocked")))?;
    // From Android 8: `blocked Alloc on HeapTrim for 9.405s`.
    let mut cause = cursor.attempt(|it| {
        let cause = it.field(Field::Cause, Cursor::name)?;
        it.field(Field::BlockedOn, |it| it.expect("on").and_then(|()| it.name()))?;
        Some(cause)
    });
    cursor.eat("for");
    let blocked_us = Some(cursor.field(Field::Waited, Cursor::duration)?);
    if cursor.eat("for cause") {
        cause = Some(cursor.field(Field::Cause, Cursor::name)?);
    }
    Some(Event { cause, blocked_us, ..Event::of(EventKind::Blocked) })
}

fn blocking(cursor: &mut Cursor) -> Option<Event> {
    cursor.field(Field::Headline, |it| {
        it.expect("Starting").or_else(|| it.expect("Waiting for"))?;
        it.expect("a blocking GC")
    })?;
    let cause = Some(cursor.field(Field::Cause, Cursor::name)?);
    Some(Event { cause, ..Event::of(EventKind::Blocked) })
}

/// Dalvik's `1464-byte allocation`, or ART's `28B allocation`.
fn request(cursor: &mut Cursor) -> Option<i64> {
    cursor.field(Field::Requested, |it| {
        it.number_of("-byte").or_else(|| it.size()).filter(|_| it.eat("allocation"))
    })
}

fn footprint(cursor: &mut Cursor, field: Field, word: &str) -> Option<i64> {
    cursor.field(field, |it| it.expect(word).and_then(|()| it.size()))
}

fn grow_dalvik(cursor: &mut Cursor) -> Option<Event> {
    cursor.field(Field::Headline, |it| it.expect("Grow heap (frag case)"))?;
    grown(cursor, "for")
}

fn grow_art(cursor: &mut Cursor) -> Option<Event> {
    cursor.field(Field::Headline, |it| it.expect("Growing heap"))?;
    footprint(cursor, Field::OldFootprint, "from")?;
    grown(cursor, "for a")
}

fn grown(cursor: &mut Cursor, before_request: &str) -> Option<Event> {
    let footprint_bytes = Some(footprint(cursor, Field::NewFootprint, "to")?);
    cursor.expect(before_request)?;
    Some(Event {
        footprint_bytes,
        requested_bytes: Some(request(cursor)?),
        ..Event::of(EventKind::Grow)
    })
}

fn clamp(cursor: &mut Cursor) -> Option<Event> {
    cursor.field(Field::Headline, |it| it.expect("Clamp target GC heap"))?;
    footprint(cursor, Field::OldFootprint, "from")?;
    let footprint_bytes = Some(footprint(cursor, Field::NewFootprint, "to")?);
    Some(Event { footprint_bytes, ..Event::of(EventKind::Clamp) })
}

fn clear_soft(cursor: &mut Cursor) -> Option<Event> {
    cursor.field(Field::Headline, |it| it.expect("Forcing collection of SoftReferences"))?;
    cursor.expect("for")?;
    Some(Event { requested_bytes: Some(request(cursor)?), ..Event::of(EventKind::ClearSoft) })
}
