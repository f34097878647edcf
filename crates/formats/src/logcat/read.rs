//! A log's text into events, in one pass.
//!
//! `message` finds what the runtime wrote by its opening words, so no layout of the line has to be
//! known. `header` and `context` then make what they can of the text before it.

mod context;
mod cursor;
mod cycle;
mod header;
mod message;
mod oom;
mod processes;
mod time;

use std::borrow::Cow;
use std::ops::Range;

use context::Context;
use message::{Found, Message};
use processes::Processes;
use time::{Clock, DAY};

use super::{EventKind, Field, Log, Origin, Unreadable};

/// How much of a line is kept on each side of its message.
const MARGIN: usize = 300;
/// Over how many further lines a wrapped message may run.
const MOST_WRAPS: usize = 3;

impl Log {
    pub fn read(text: &str) -> Self {
        let mut reader = Reader::default();
        let mut lines = text.split_terminator(if text.contains('\n') { '\n' } else { '\r' });
        while let Some(raw) = lines.next() {
            reader.log.lines += 1;
            let wraps = reader.read_line(&clean(raw), lines.clone());
            reader.context.pass(raw);
            reader.log.lines += lines.by_ref().take(wraps).count();
        }
        reader.finish()
    }

    /// The parts of an event's text that can be explained, from left to right.
    pub fn fields(&self, event: usize) -> Vec<(Field, &str)> {
        let text = &self.origins[event].text;
        let Some(Found::Message(message)) = message::find(text) else { return Vec::new() };
        message.fields.into_iter().map(|(field, span)| (field, &text[span])).collect()
    }
}

#[derive(Default)]
struct Reader<'a> {
    log: Log,
    context: Context<'a>,
    processes: Processes,
    clock: Clock,
}

impl<'a> Reader<'a> {
    /// Returns how many of the following lines were part of this one.
    fn read_line(&mut self, line: &str, following: impl Iterator<Item = &'a str>) -> usize {
        // A line holds several messages where a paste has lost the breaks.
        let (mut from, mut broken) = (0, None);
        while let Some(found) = message::find(&line[from..]) {
            match found {
                Found::Message(message) => {
                    let length = message.span.end;
                    self.add(&line[from..], *message);
                    from += length;
                }
                Found::Broken(at) => {
                    broken = Some(from..from + at);
                    from += at + 1;
                    // Only the last message of a line can go on in the next.
                    if message::start(line, from).is_some() {
                        self.give_up(line, broken.take());
                    }
                }
            }
        }
        if let Some(before) = &broken
            && let Some(wraps) = self.read_wrapped(&line[before.start..], following)
        {
            return wraps;
        }
        if broken.is_some() {
            self.give_up(line, broken);
        } else if from == 0 && message::looks_like_gc(line) {
            self.give_up(line, Some(0..0));
        } else if from == 0 {
            self.processes.notice(line);
        }
        0
    }

    fn read_wrapped(
        &mut self,
        start: &str,
        following: impl Iterator<Item = &'a str>,
    ) -> Option<usize> {
        let mut joined = start.to_owned();
        for (index, next) in following.take(MOST_WRAPS).enumerate() {
            let next = clean(shorten(next, 2 * MARGIN));
            // The figures of a header or of another message must not complete this one.
            if message::start(&next, 0).is_some() || header::Header::read(&next).stamp.is_some() {
                return None;
            }
            if joined.ends_with(',') {
                joined.push(' ');
            }
            joined += next.trim_start_matches([' ', '>']);
            if let Some(Found::Message(message)) = message::find(&joined) {
                self.add(&joined, *message);
                return Some(index + 1);
            }
        }
        None
    }

    fn give_up(&mut self, line: &str, before: Option<Range<usize>>) {
        let (number, Range { start, end }) = (self.log.lines, before.unwrap_or_default());
        if self.log.unreadable.last().is_none_or(|last| last.line != number) {
            let text = shorten(&line[margin_before(line, end).max(start)..], 3 * MARGIN);
            self.log.unreadable.push(Unreadable { line: number, text: text.trim().into() });
        }
    }

    fn add(&mut self, line: &str, Message { event, span, is_from_runtime, .. }: Message) {
        let header = self.context.header(&line[..span.start]);
        let name = header.package.or(header.tag.filter(|_| is_from_runtime));
        // A stack trace that names no process repeats the error that the runtime has just logged.
        let is_echo = (header.pid, &name, is_from_runtime) == (None, &None, false)
            && self.log.events.last().is_some_and(|last| {
                last.kind == EventKind::Oom
                    && event.requested_bytes.is_none_or(|it| Some(it) == last.requested_bytes)
            });
        let process = match self.log.origins.last() {
            Some(last) if is_echo => last.process,
            _ => self.processes.index_of(header.pid, name),
        };
        self.processes.all[process].events.push(self.log.events.len());
        let tail = shorten(&line[span.end..], MARGIN);
        let end = span.end + if message::start(tail, 0).is_some() { 0 } else { tail.len() };
        let before = line[margin_before(line, span.start)..span.start].trim_start();
        self.log.events.push(event);
        self.log.origins.push(Origin {
            line: self.log.lines,
            process,
            tid: header.tid,
            elapsed_us: header.stamp.as_ref().map(|stamp| self.clock.micros(stamp)),
            time: header.stamp.map(|stamp| stamp.printed),
            text: line[span.start - before.len()..end].trim_end().into(),
            message_start: before.len(),
        });
    }

    fn finish(self) -> Log {
        let mut log = Log { processes: self.processes.all, ..self.log };
        let start = log.origins.iter().filter_map(|it| it.elapsed_us).min().unwrap_or(0);
        log.start_us = start.rem_euclid(DAY);
        log.origins.iter_mut().flat_map(|it| &mut it.elapsed_us).for_each(|time| *time -= start);
        for process in &mut log.processes {
            let time = |event: &usize| log.origins[*event].elapsed_us;
            let Some(mut last) = process.events.iter().find_map(time) else { continue };
            let mut cycles =
                process.events.iter().filter(|&&it| log.events[it].kind == EventKind::Gc);
            process.is_timed = cycles.all(|it| time(it).is_some());
            if process.is_timed {
                // A line without a time stays behind the one before it.
                let mut timed = Vec::with_capacity(process.events.len());
                for event in &process.events {
                    last = time(event).unwrap_or(last);
                    timed.push((last, *event));
                }
                timed.sort_unstable();
                process.events = timed.into_iter().map(|it| it.1).collect();
            }
        }
        log
    }
}

/// At most `length` bytes.
fn shorten(text: &str, length: usize) -> &str {
    (0..=length.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or("")
}

fn margin_before(line: &str, at: usize) -> usize {
    (at.saturating_sub(MARGIN)..at).find(|&it| line.is_char_boundary(it)).unwrap_or(at)
}

/// Without colour codes, and with nothing left that could steer a terminal or reorder text.
fn clean(line: &str) -> Cow<'_, str> {
    let line = line.trim_end_matches('\r');
    if line.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
        return line.into();
    }
    let (mut cleaned, mut letters) = (String::with_capacity(line.len()), line.chars().peekable());
    while let Some(letter) = letters.next() {
        match letter {
            '\x1b' if letters.next_if_eq(&'[').is_some() => {
                while letters.next_if(|it| matches!(it, '0'..='?')).is_some() {}
                letters.next_if(char::is_ascii_alphabetic);
            }
            '\u{feff}' | '\u{200b}' => {}
            _ if letter.is_whitespace() => cleaned.push(' '),
            '\0'..='\x1f'
            | '\x7f'..='\u{9f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}' => {
                cleaned.push(char::REPLACEMENT_CHARACTER);
            }
            _ => cleaned.push(letter),
        }
    }
    cleaned.into()
}
