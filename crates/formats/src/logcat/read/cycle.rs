//! The line that ends a cycle, in each form that Dalvik and ART have given it.

use super::cursor::Cursor;
use crate::logcat::{Event, EventKind, Field};

/// `GC_CONCURRENT freed …`, from Android 2.2.
pub fn dalvik(cursor: &mut Cursor) -> Option<Event> {
    let cause = Some(cursor.field(Field::Cause, Cursor::name)?);
    if let Some(event) = cursor.attempt(counted) {
        return Some(Event { cause, ..event });
    }
    let mut event = Event { cause, ..Event::of(EventKind::Gc) };
    event.freed_bytes = cursor.field(Field::Freed, |it| {
        it.expect("freed")?;
        // The last two are how HTML and JSON quote it.
        let is_below = ["<", "&lt;", "\\u003c"].iter().any(|sign| it.eat(sign));
        it.size().map(|size| (!is_below).then_some(size))
    })?;
    cursor.expect(",")?;
    occupancy(cursor, &mut event)?;
    if cursor.field(Field::External, |it| it.expect("external").and_then(|()| pair(it))).is_some() {
        cursor.expect(",")?;
    }
    event.pauses_us = pauses(cursor, "+")?;
    // Before 4.1 there is no total. Half of one means that the line was cut.
    let rest = cursor.rest().trim_end_matches(' ');
    if rest.starts_with(", total") || rest.len() > 2 && ", total".starts_with(rest) {
        cursor.expect(",")?;
        event.total_us = Some(total(cursor)?);
    }
    Some(event)
}

/// `freed 281 objects / 10696 bytes in 225ms`, up to Android 2.2.
fn counted(cursor: &mut Cursor) -> Option<Event> {
    let (objects, bytes) = cursor.field(Field::Freed, |it| {
        it.expect("freed")?;
        Some((it.number_of("objects /")?, it.number_of("bytes")?))
    })?;
    let total = cursor.field(Field::Total, |it| it.expect("in").and_then(|()| it.duration()))?;
    Some(Event {
        freed_objects: Some(objects),
        freed_bytes: Some(bytes),
        total_us: Some(total),
        ..Event::of(EventKind::Gc)
    })
}

/// From `GC freed`, which is ART's, or the earliest Dalvik's.
pub fn unnamed_or_art(cursor: &mut Cursor) -> Option<Event> {
    let start = cursor.at;
    cursor.field(Field::Headline, |it| it.expect("GC"))?;
    if let Some(event) = cursor.attempt(counted) {
        return Some(event);
    }
    cursor.fields.clear();
    let mut event = Event::of(EventKind::Gc);
    name_cycle(cursor, start, &mut event);
    let counted_size = |it: &mut Cursor, words| {
        let (objects, bytes) = (it.number_of("(")?, it.size()?);
        it.expect(")").and_then(|()| it.expect(words))?;
        Some((Some(objects), Some(bytes)))
    };
    (event.freed_objects, event.freed_bytes) = cursor.field(Field::Freed, |it| {
        it.expect("freed")?;
        it.attempt(|it| counted_size(it, "AllocSpace objects"))
            .or_else(|| Some((None, Some(it.size().filter(|_| it.eat("AllocSpace bytes"))?))))
    })?;
    cursor.expect(",")?;
    (event.los_freed_objects, event.los_freed_bytes) =
        cursor.field(Field::LargeFreed, |it| counted_size(it, "LOS objects"))?;
    cursor.expect(",")?;
    occupancy(cursor, &mut event)?;
    event.pauses_us = pauses(cursor, ",")?;
    cursor.eat(",");
    event.total_us = Some(total(cursor)?);
    Some(event)
}

/// Reads backwards from `end`. A collector's words are in lower case and a cause is not, so one
/// that no list here knows is still read.
fn name_cycle(cursor: &mut Cursor, end: usize, event: &mut Event) {
    const MOST_WORDS: usize = 6;
    let text = cursor.text;
    let word_ending_at = |end: usize| {
        let before = text[..end].trim_end_matches(' ');
        let is_part = |byte: &u8| byte.is_ascii_alphabetic() || matches!(byte, b'+' | b'-');
        before.len() - before.bytes().rev().take(64).take_while(is_part).count()..before.len()
    };
    let (mut start, mut word) = (end, word_ending_at(end));
    let last = word.end;
    for _ in 0..MOST_WORDS {
        if word.is_empty() || text[word.clone()].contains(char::is_uppercase) {
            break;
        }
        (start, word) = (word.start, word_ending_at(word.start));
    }
    // What is left of a colour code may be glued on. A single capital is the line's priority.
    if let Some(capital) = text[word.clone()].find(char::is_uppercase)
        && word.len() - capital > 1
    {
        let cause = word.start + capital..word.end;
        event.cause = Some(text[cause.clone()].into());
        cursor.fields.push((Field::Cause, cause));
    }
    if start < end {
        event.collector = Some(text[start..last].split_whitespace().collect::<Vec<_>>().join(" "));
        cursor.fields.push((Field::Collector, start..last));
    }
}

fn pair(cursor: &mut Cursor) -> Option<(i64, i64)> {
    let first = cursor.size()?;
    cursor.expect("/")?;
    Some((first, cursor.size()?))
}

/// `49% free, 24MB/48MB,`
fn occupancy(cursor: &mut Cursor, event: &mut Event) -> Option<()> {
    event.percent_free = Some(cursor.field(Field::PercentFree, |it| it.number_of("% free"))?);
    cursor.eat(",");
    let (used, footprint) = cursor.field(Field::Heap, pair)?;
    (event.used_bytes, event.footprint_bytes) = (Some(used), Some(footprint));
    cursor.expect(",")
}

fn pauses(cursor: &mut Cursor, separator: &str) -> Option<Vec<i64>> {
    cursor.field(Field::Pauses, |it| {
        it.expect("paused")?;
        let mut pauses = Vec::from_iter(it.duration());
        while let Some(next) = it.attempt(|it| it.expect(separator).and_then(|()| it.duration())) {
            pauses.push(next);
        }
        // ART's total follows, and shows whether the line is whole. Dalvik's may not.
        let is_cut = separator == "+" && (pauses.is_empty() || it.rest().starts_with('+'));
        (!is_cut).then_some(pauses)
    })
}

fn total(cursor: &mut Cursor) -> Option<i64> {
    cursor.field(Field::Total, |it| it.expect("total").and_then(|()| it.duration()))
}
