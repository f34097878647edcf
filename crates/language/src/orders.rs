//! The arguments of the orders for the collector and the runtime.

use heapglass_gc::phase_info;
use heapglass_runtime::flags;

use crate::cursor::{Cursor, Parsed};
use crate::parser::Parser;
use crate::vocabulary::{CLEAR_SOFT, CYCLE_TYPES, PACES};
use crate::{Pace, Race, Span, StatementKind, StepGoal};

pub(crate) const MAX_SLEEP_SECONDS: u64 = 600;

impl Parser {
    pub(crate) fn step(&mut self, line: &mut Cursor) -> Parsed<StepGoal> {
        let Some(next) = line.rest.first() else { return Ok(StepGoal::Count(1)) };
        if !next.text.starts_with(|it: char| it.is_ascii_alphabetic()) {
            return line.number(u64::MAX).map(StepGoal::Count);
        }
        if line.one_of(&[("to", true), ("until", false)])? {
            let by_art_name = line.eat_any(&phase_info::art_names());
            return by_art_name
                .map_or_else(|| line.one_of(&phase_info::names()), Ok)
                .map(StepGoal::Phase);
        }
        line.require("scanned")?;
        line.name(&mut self.names).map(StepGoal::Scanned)
    }

    pub(crate) fn gc(&mut self, span: Span, line: &mut Cursor) -> Parsed<StatementKind> {
        let clear_soft = line.eat(CLEAR_SOFT);
        if clear_soft || line.rest.is_empty() {
            return Ok(StatementKind::ExplicitGc { clear_soft });
        }

        let word = line.rest[0].text.to_ascii_lowercase();
        let others = PACES.map(|word| (word, None));
        let first =
            line.one_of(&[&CYCLE_TYPES.map(|(word, it)| (word, Some(it)))[..], &others].concat())?;
        if word == "finish" {
            return Ok(StatementKind::Step(StepGoal::End));
        }
        let gc_type = first.map_or_else(|| line.one_of(&CYCLE_TYPES), Ok)?;
        let clear_soft = line.eat(CLEAR_SOFT);
        let pace = match &*word {
            "start" => Pace::StartOnly,
            "race" => {
                line.require("{")?;
                self.races.push(Race { opening: span, ..Race::default() });
                Pace::Race(self.races.len() - 1)
            }
            _ => Pace::ToTheEnd,
        };
        Ok(StatementKind::Gc { gc_type, clear_soft, pace })
    }

    pub(crate) fn schedule(&mut self, span: Span, line: &mut Cursor) -> Parsed<()> {
        let race = match self.outer.last().map(|(open, _)| &open.kind) {
            Some(&StatementKind::Gc { pace: Pace::Race(race), .. }) => Some(&mut self.races[race]),
            _ => None,
        };
        let Some(race) = race.filter(|race| race.schedule.is_none()) else {
            return Err(span.wrong(text!(
                "`schedule` belongs directly in a `gc race` block, once.",
                "`schedule` 只能直接写在 `gc race` 代码块里，而且只能写一次。"
            )));
        };
        let gaps = race.schedule.insert(vec![line.number(u64::MAX)?]);
        while !line.rest.is_empty() {
            gaps.push(line.number(u64::MAX)?);
        }
        Ok(())
    }
}

/// `300000`, or `3m` as in a flag.
pub(crate) fn byte_count(line: &mut Cursor) -> Parsed<u64> {
    let word = line.rest.first().map_or("", |token| &token.text);
    let bytes = word.parse().ok().or_else(|| flags::size(word).ok());
    let bytes: u32 = bytes.ok_or_else(|| {
        line.expected(text!("a size such as `300000` or `3m`", "一个大小，例如 `300000` 或 `3m`"))
    })?;
    line.rest = &line.rest[1..];
    Ok(bytes.into())
}

/// `5s` or `200ms`, in milliseconds.
pub(crate) fn duration(line: &mut Cursor) -> Parsed<u64> {
    let word = line.rest.first().map_or("", |token| &token.text);
    let (digits, unit) =
        word.strip_suffix("ms").map_or((word.strip_suffix('s'), 1000), |digits| (Some(digits), 1));
    let milliseconds = digits.and_then(|digits| digits.parse::<u64>().ok()?.checked_mul(unit));
    let milliseconds =
        milliseconds.filter(|&it| it <= MAX_SLEEP_SECONDS * 1000).ok_or_else(|| {
            line.expected(text!(
                "a time such as `5s` or `200ms`, up to {MAX_SLEEP_SECONDS}s",
                "一段时间，例如 `5s` 或 `200ms`，最长 {MAX_SLEEP_SECONDS}s"
            ))
        })?;
    line.rest = &line.rest[1..];
    Ok(milliseconds)
}
