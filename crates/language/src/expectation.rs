//! `expect`.

use crate::cursor::{Cursor, Parsed};
use crate::parser::Parser;
use crate::vocabulary::{cards, spaces};
use crate::{Expectation, Span, StatementKind};

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Names(Expectation),
    Space,
    Card,
    Oom,
}

pub(crate) const FORMS: [(&str, Form); 12] = [
    ("live", Form::Names(Expectation::Live)),
    ("freed", Form::Names(Expectation::Freed)),
    ("moved", Form::Names(Expectation::Moved)),
    ("unmoved", Form::Names(Expectation::Unmoved)),
    ("scanned", Form::Names(Expectation::Scanned)),
    ("lost", Form::Names(Expectation::Lost)),
    ("cleared", Form::Names(Expectation::Cleared)),
    ("enqueued", Form::Names(Expectation::Enqueued)),
    ("finalized", Form::Names(Expectation::Finalized)),
    ("space", Form::Space),
    ("card", Form::Card),
    ("oom", Form::Oom),
];

impl Parser {
    pub(crate) fn expectation(
        &mut self,
        span: Span,
        line: &mut Cursor,
    ) -> Parsed<Option<StatementKind>> {
        let (expectation, names) = match line.one_of(&FORMS)? {
            Form::Names(expectation) => (expectation, line.names(&mut self.names)?),
            Form::Space => {
                let name = line.name(&mut self.names)?;
                (Expectation::Space(line.one_of(&spaces())?), vec![name])
            }
            Form::Card => {
                let name = line.name(&mut self.names)?;

                (Expectation::Card(line.one_of(&cards())?), vec![name])
            }
            Form::Oom => {
                let before = self.block.last_mut().filter(|before| before.catches_oom.is_none());
                let alone = || {
                    span.wrong(text!(
                        "`expect oom` must follow the statement or loop that throws.",
                        "`expect oom` 必须紧跟在抛出异常的语句或循环之后。"
                    ))
                };
                before.ok_or_else(alone)?.catches_oom = Some(span);
                return Ok(None);
            }
        };
        Ok(Some(StatementKind::Expect(expectation, names)))
    }
}
