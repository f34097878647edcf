//! `OutOfMemoryError`, as the runtime logs it and as a stack trace prints it.

use super::cursor::Cursor;
use super::message;
use crate::logcat::{Event, EventKind, Field, OomReason};

/// An error's message has no fixed end. This is longer than any that ART writes.
const LONGEST_MESSAGE: usize = 600;

fn oom(reason: OomReason, requested_bytes: Option<i64>) -> Event {
    Event { oom: Some(reason), requested_bytes, ..Event::of(EventKind::Oom) }
}

/// `Out of memory on a 1464-byte allocation.`
pub fn dalvik(cursor: &mut Cursor) -> Option<Event> {
    let reason = cursor.field(Field::Headline, |it| {
        if it.eat("Out of memory") {
            Some(OomReason::Unstated)
        } else {
            it.expect("Out of external memory").map(|()| OomReason::External)
        }
    })?;
    cursor.expect("on a")?;
    Some(oom(reason, Some(cursor.field(Field::Requested, |it| it.number_of("-byte allocation"))?)))
}

/// `6291456-byte external allocation too large for this process.`
pub fn external(cursor: &mut Cursor) -> Option<Event> {
    cursor.at -=
        cursor.text[..cursor.at].bytes().rev().take(21).take_while(u8::is_ascii_digit).count();
    let requested = cursor.field(Field::Requested, |it| it.number_of("-byte"))?;
    cursor.field(Field::Headline, |it| it.expect("external allocation too large"))?;
    Some(oom(OomReason::External, Some(requested)))
}

/// From the error's name, or from its message where the name is missing.
pub fn error(cursor: &mut Cursor) -> Option<Event> {
    let named = cursor.field(Field::Headline, |it| {
        it.eat("Throwing");
        it.expect("OutOfMemoryError")
    });
    let punctuation = |it: char| matches!(it, ':' | ' ' | '"' | '\\' | '“' | '：');
    if named.is_some() {
        cursor.at = cursor.text.len() - cursor.rest().trim_start_matches(punctuation).len();
        cursor.eat("&quot;");
    }
    let event = if cursor.rest().starts_with("Failed to allocate a") {
        failed_allocation(cursor)?
    } else {
        let message = reason(cursor);
        let says = |words: &[&str]| words.iter().any(|it| message.contains(it));
        let reason = if says(&["pthread_create", "JNI Env", "native thread"]) {
            OomReason::Thread
        } else if says(&["bitmap size exceeds VM budget"]) {
            OomReason::External
        } else if says(&["would overflow", "exceeds the VM limit"]) {
            OomReason::HugeRequest
        } else if says(&["thrown while trying to"]) {
            OomReason::HeapFull
        } else {
            OomReason::Unstated
        };
        oom(reason, None)
    };
    cursor.eat("\\");
    cursor.eat("\"");
    cursor.field(Field::VmSize, |it| it.expect("(VmSize").and_then(|()| it.number_of("kB)")));
    Some(event)
}

fn failed_allocation(cursor: &mut Cursor) -> Option<Event> {
    cursor.expect("Failed to allocate a")?;
    let requested = cursor.field(Field::Requested, |it| it.number_of("byte allocation"))?;
    // Crash reporters shorten the message, so any of the rest may be missing.
    cursor.eat("with");
    cursor.field(Field::FreeBytes, |it| it.number_of("free bytes"));
    cursor.eat("and");
    let room = cursor.field(Field::UntilOom, |it| it.size().filter(|_| it.eat("until OOM")));
    cursor.eat(",");
    let footprint = cursor.field(Field::TargetFootprint, |it| {
        it.expect("target footprint").or_else(|| it.expect("max allowed footprint"))?;
        // Without the comma, the number may have been cut.
        it.number().filter(|_| it.rest().starts_with(','))
    });
    cursor.eat(",");
    let limit =
        cursor.field(Field::GrowthLimit, |it| it.expect("growth limit").and_then(|()| it.number()));
    cursor.eat(";");
    let rest = reason(cursor);
    // Before 8 the limit is not printed, and a heap was rarely over 256 MiB.
    let is_huge =
        requested >= limit.unwrap_or(256 << 20) / 10 && room.is_none_or(|it| it >= 1 << 20);
    let reason = match rest.contains("fragmentation") {
        true if would_have_fitted(rest, requested) => OomReason::NotFragmented,
        true => OomReason::Fragmented,
        false if is_huge => OomReason::HugeRequest,
        false => OomReason::HeapFull,
    };
    Some(Event { footprint_bytes: footprint, ..oom(reason, Some(requested)) })
}

fn would_have_fitted(message: &str, requested: i64) -> bool {
    const LARGEST: &str = "largest possible contiguous allocation";
    let largest =
        message.find(LARGEST).and_then(|at| Cursor::new(message, at + LARGEST.len()).number());
    largest.is_some_and(|largest| largest >= requested)
}

/// The rest of the message, up to its closing quote or the stack trace.
fn reason<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let text = cursor.field(Field::Reason, |it| {
        let rest = super::shorten(it.rest(), LONGEST_MESSAGE);
        let ends =
            ["\"", "\\", "”", "&quot;", "  ", "(VmSize"].iter().filter_map(|end| rest.find(end));
        // Where a paste has lost its line breaks, the next message keeps room for its header.
        let ends = ends.chain(
            message::start(rest, 0)
                .map(|(at, _)| super::shorten(rest, at.saturating_sub(120)).len()),
        );
        let text = rest[..ends.min().unwrap_or(rest.len())].trim_end();
        it.at += text.len();
        (!text.is_empty()).then_some(text)
    });
    text.unwrap_or("")
}
