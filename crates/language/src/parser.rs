//! Lines into statements, and blocks of them.

use std::collections::BTreeMap;

use heapglass_gc::Safeguard;
use heapglass_runtime::{HeapTask, RuntimeOptions, ThreadState};
use indexmap::IndexSet;

use crate::apps::App;
use crate::cursor::{Cursor, Parsed, intern, quoted};
use crate::java_hints::hint_for;
use crate::lexer::{self, Comments, Piece, Token};
use crate::orders::{byte_count, duration};
use crate::properties::Properties;
use crate::setup::{Setup, SetupKeyword, collector_named};
use crate::values::{Temporaries, is_at_constructor};
use crate::vocabulary::{ON_OR_OFF, SETUP_KEYWORDS, keywords};
use crate::{
    Choice, ClassDeclaration, Holder, Mutation, Name, NameId, NewObjects, Pace, Problem,
    ProcessEvent, Program, Race, Span, Statement, StatementKind, Warning, with_suggestion,
};

pub const MAX_SOURCE_BYTES: usize = 32 << 20;
pub(crate) const MAX_NESTING: usize = 32;
const MAX_WARNINGS: usize = 20;
const MAX_HELD_MONITORS: u64 = 1 << 20;

const DEFAULT_ROUNDS: u64 = 1000;
/// Of all workloads together, since each round is written out as statements.
const MAX_ROUNDS: u64 = 50_000;

#[derive(Default)]
pub(crate) struct Parser {
    pub names: IndexSet<String>,
    pub classes: Vec<ClassDeclaration>,
    pub loaded_classes: IndexSet<usize>,
    pub statics: IndexSet<NameId>,
    /// The names that were last declared as roots other than locals, for `name = value`.
    pub named_roots: BTreeMap<NameId, Holder>,
    pub temporaries: Temporaries,
    warnings: Vec<Warning>,
    disables: bool,
    /// How often a `lock` statement may run.
    locks: u64,
    pub finalizers: Vec<Vec<Statement>>,
    pub races: Vec<Race>,
    setup: Setup,
    properties: Properties,
    comments: Comments,
    seed: u64,
    rounds: u64,
    has_fork: bool,
    /// The statements of the innermost open block.
    pub block: Vec<Statement>,
    /// Each open block's own statement, and what came before it.
    pub outer: Vec<(Statement, Vec<Statement>)>,
}

pub fn parse(source: &str, choice: Choice) -> Parsed<Program> {
    if source.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(Span::START.wrong(text!(
            "A scenario may be at most {limit} MiB.",
            "场景最大只能有 {limit} MiB。"
        )));
    }
    let mut parser = Parser { seed: choice.seed, ..Parser::default() };
    let fields = ["left", "right", "next", "data"].map(|field| intern(&mut parser.names, field));
    let name = Name { id: intern(&mut parser.names, "Node"), span: Span::START };
    parser.classes.push(ClassDeclaration { name, fields: fields.into(), data_bytes: 0 });

    let read = lexer::source_lines(source)
        .zip(1..)
        .try_for_each(|(line, number)| parser.line(line, number));
    // Set-up comes first in the text, and so do its errors.
    let options = parser.setup.options(choice)?;
    read?;
    if let Some(open) = parser.comments.open {
        return Err(
            open.wrong(text!("This comment has no closing `*/`.", "这段注释缺少结尾的 `*/`。"))
        );
    }
    if let Some((open, _)) = parser.outer.last() {
        return Err(open
            .span
            .wrong(text!("This block has no closing `}}`.", "这个代码块缺少结尾的 `}}`。")));
    }
    let this = intern(&mut parser.names, "this");
    let most_held_monitors = parser.locks.min(MAX_HELD_MONITORS) as u32;
    let Parser {
        finalizers,
        races,
        names,
        classes,
        loaded_classes,
        statics,
        disables,
        warnings,
        has_fork: is_zygote,
        block: statements,
        ..
    } = parser;
    // A name can be a local, an integer and a root of another kind at once.
    let root_capacity = 3 * names.len() as u32 + most_held_monitors;
    let verify_young_cycles = disables || options.postverify;
    let options = RuntimeOptions { is_zygote, root_capacity, verify_young_cycles, ..options };
    Ok(Program {
        options,
        names,
        classes,
        loaded_classes,
        statics,
        finalizers,
        races,
        disables,
        most_held_monitors,
        warnings,
        this,
        statements,
    })
}

impl Parser {
    fn line(&mut self, text: &str, number: u32) -> Parsed<()> {
        if let Some((key, value)) =
            (self.block.is_empty() && self.outer.is_empty() && self.comments.open.is_none())
                .then(|| self.properties.read(text))
                .flatten()
        {
            self.setup.set_property(
                key,
                value,
                Span { line: number, column: 1, length: text.chars().count() as u32 },
            );
            return Ok(());
        }
        let code = self.comments.code_of(text, number);
        lexer::statements(&code, number).try_for_each(|piece| self.tokens(&piece.tokens(), piece))
    }

    fn tokens(&mut self, tokens: &[Token], piece: Piece) -> Parsed<()> {
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return Ok(()) };
        let span = first.span.through(last.span);
        let mut line = Cursor::new(tokens);
        let kind = if self.is_at_declaration(tokens) {
            self.declaration(&mut line).map(Some)
        } else if starts_an_assignment(tokens) {
            self.assignment_or_call(&mut line)
        } else if let Some(keyword) = set_up_keyword(&mut line) {
            return self.set_up(keyword, first, &piece.raw_words());
        } else {
            line.rest = &tokens[1..];
            self.statement(first, span, &mut line)
        };
        let kind = kind.and_then(|kind| line.finish().map(|()| kind));
        let kind = kind.map_err(|problem| hint_for(tokens).unwrap_or(problem))?;
        let opens_block = last.text == "{";
        if opens_block && self.temporaries.are_in_use() {
            return Err(span.wrong(text!(
                "Give the referent a name on a line of its own first.",
                "请先用单独的一行给被引用的对象起个名字。"
            )));
        }
        match self.with_temporaries(span, kind) {
            Some(kind) => self.add(Statement { span, kind, catches_oom: None }, opens_block),
            None => Ok(()),
        }
    }

    fn add(&mut self, statement: Statement, opens_block: bool) -> Parsed<()> {
        let Statement { span, ref kind, .. } = statement;
        let is_finalizer = |kind: &StatementKind| {
            matches!(
                kind,
                StatementKind::Mutate(Mutation::New(NewObjects { finalizer: Some(_), .. }))
            )
        };
        let is_the_programs = matches!(
            kind,
            StatementKind::Mutate(_)
                | StatementKind::Repeat(..)
                | StatementKind::Expect(..)
                | StatementKind::Process(ProcessEvent::Sleep(_))
        );
        if !is_the_programs && self.outer.iter().any(|(open, _)| is_finalizer(&open.kind)) {
            return Err(span.wrong(text!(
                "A finalizer can hold only the program's own statements, `sleep` and `expect`.",
                "终结器里只能写程序自身的语句、`sleep` 和 `expect`。"
            )));
        }
        if !opens_block {
            self.block.push(statement);
        } else if self.outer.len() < MAX_NESTING {
            self.outer.push((statement, std::mem::take(&mut self.block)));
        } else {
            return Err(span.wrong(text!(
                "Blocks nest at most {MAX_NESTING} deep.",
                "代码块最多嵌套 {MAX_NESTING} 层。"
            )));
        }
        Ok(())
    }

    fn set_up(&mut self, keyword: SetupKeyword, first: &Token, words: &[Token]) -> Parsed<()> {
        if !self.block.is_empty() || !self.outer.is_empty() {
            let word = quoted(&first.text);
            return Err(first.span.wrong(text!(
                "{word} must come before every other statement.",
                "{word} 必须写在其他所有语句之前。"
            )));
        }
        let mut line = Cursor::new(words);
        // A bare flag has no keyword.
        if first.text != "-" {
            line.require(&first.text)?;
        }
        self.setup.read(keyword, &mut line)
    }

    /// `None` for a line that leaves nothing to run.
    fn statement(
        &mut self,
        first: &Token,
        span: Span,
        line: &mut Cursor,
    ) -> Parsed<Option<StatementKind>> {
        let mut set_state = |line: &mut Cursor, state| {
            let thread = (!line.rest.is_empty()).then(|| line.name(&mut self.names)).transpose()?;
            Ok(StatementKind::SetState(thread, state))
        };
        Ok(Some(match &*first.text.to_ascii_lowercase() {
            "park" => set_state(line, ThreadState::Waiting)?,
            "native" => set_state(line, ThreadState::Native)?,
            "unpark" => set_state(line, ThreadState::Runnable)?,
            "}" => return self.close_block(span).map(|()| None),
            "class" => return self.class(line).map(|()| None),
            "expect" => return self.expectation(span, line),
            "new" if is_at_constructor(line) => return self.discard_new(line),
            "new" => StatementKind::Mutate(Mutation::New(self.new_objects(line)?)),
            "load" => StatementKind::Mutate(self.load_class(line)?),
            "int" => StatementKind::Mutate(self.integer(line)?),
            "hash" => StatementKind::Mutate(Mutation::Hash(self.path(line)?)),
            word @ ("lock" | "unlock") => {
                self.locks = self.locks.saturating_add(self.most_runs_from_here());
                let object = self.path(line)?;
                StatementKind::Mutate(Mutation::Lock { object, enter: word == "lock" })
            }
            "sleep" => StatementKind::Process(ProcessEvent::Sleep(duration(line)?)),
            word @ ("background" | "foreground") => {
                StatementKind::Process(ProcessEvent::InBackground(word == "background"))
            }
            "track" => StatementKind::Process(ProcessEvent::Track(line.one_of(&ON_OR_OFF)?)),
            "compact" => StatementKind::Process(ProcessEvent::Task(HeapTask::Compact)),
            "switch" => {
                let name = line.name(&mut self.names)?;
                let to = collector_named(&self.names[name.id.0 as usize])
                    .map_err(|why| name.span.wrong(why))?;
                StatementKind::Process(ProcessEvent::Task(HeapTask::ChangeCollector(to)))
            }
            "let" => self.local(line)?,
            "root" => self.root(line)?,
            "drop" => StatementKind::Mutate(Mutation::Drop(line.names(&mut self.names)?)),
            "thread" => StatementKind::Thread(line.name(&mut self.names)?),
            "repeat" => {
                let count = line.number(u64::MAX)?;
                line.require("{")?;
                StatementKind::Repeat(count, Vec::new())
            }
            "fork" => {
                self.has_fork = true;
                StatementKind::Fork
            }
            "gc" => self.gc(span, line)?,
            "schedule" => return self.schedule(first.span, line).map(|()| None),
            "step" => StatementKind::Step(self.step(line)?),
            "disable" => {
                self.disables = true;
                StatementKind::SetDisabled(line.one_of(&Safeguard::NAMES)?, true)
            }
            "enable" => StatementKind::SetDisabled(line.one_of(&Safeguard::NAMES)?, false),
            "finalize" => StatementKind::Process(ProcessEvent::Finalize),
            "intern" => StatementKind::Mutate(Mutation::Intern(self.path(line)?)),
            word @ ("register-native" | "free-native") => StatementKind::Mutate(Mutation::Native {
                span: line.span(),
                bytes: byte_count(line)?,
                register: word == "register-native",
            }),
            "workload" => return self.workload(span, line).map(|()| None),
            _ => return Err(unknown_statement(first)),
        }))
    }

    /// How often a statement at this place can run. A finalizer runs once for each of its objects.
    fn most_runs_from_here(&self) -> u64 {
        let rounds = |(open, _): &(Statement, _)| match &open.kind {
            StatementKind::Repeat(count, _) => *count,
            StatementKind::Mutate(Mutation::New(new)) => new.names.len() as u64,
            _ => 1,
        };
        self.outer.iter().map(rounds).fold(1, u64::saturating_mul)
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(warning);
        }
    }

    fn close_block(&mut self, span: Span) -> Parsed<()> {
        let unopened =
            || span.wrong(text!("This `}}` closes no block.", "这个 `}}` 没有对应的代码块。"));
        let (mut statement, before) = self.outer.pop().ok_or_else(unopened)?;
        let inner = std::mem::replace(&mut self.block, before);
        match &mut statement.kind {
            StatementKind::Repeat(_, body) => *body = inner,
            StatementKind::Gc { pace: Pace::Race(race), .. } => self.races[*race].body = inner,
            StatementKind::Mutate(Mutation::New(NewObjects { finalizer: Some(index), .. })) => {
                self.finalizers[*index] = inner
            }
            _ => unreachable!("nothing else opens a block"),
        }
        self.block.push(statement);
        Ok(())
    }

    /// Writes an app's operations out as one block, all of it at `span`.
    fn workload(&mut self, span: Span, line: &mut Cursor) -> Parsed<()> {
        let app = line.one_of(&App::NAMES)?;
        let rounds = if line.rest.is_empty() { DEFAULT_ROUNDS } else { line.number(MAX_ROUNDS)? };
        self.rounds += rounds;
        if self.rounds > MAX_ROUNDS {
            return Err(span.wrong(text!(
                "A scenario's workloads have at most {MAX_ROUNDS} rounds in all.",
                "一个场景中所有 workload 合计最多 {MAX_ROUNDS} 轮。"
            )));
        }
        let body = app.operations(self.seed, rounds as u32).map(|operation| operation.to_string());
        for statement in ["repeat 1 {".into()].into_iter().chain(body).chain(["}".into()]) {
            for piece in lexer::statements(&Vec::from_iter(statement.chars()), span.line) {
                let mut tokens = piece.tokens();
                tokens.iter_mut().for_each(|token| token.span = span);
                self.tokens(&tokens, piece)?;
            }
        }
        Ok(())
    }
}

/// No word is reserved, so the second token decides.
pub(crate) fn starts_an_assignment(tokens: &[Token]) -> bool {
    tokens.get(1).is_some_and(|second| matches!(&*second.text, "." | "[" | "="))
}

pub(crate) fn set_up_keyword(line: &mut Cursor) -> Option<SetupKeyword> {
    line.eat_any(&SETUP_KEYWORDS).or(line.is_at("-").then_some(SetupKeyword::Flags))
}

fn unknown_statement(first: &Token) -> Problem {
    let word = quoted(&first.text);
    let message = text!("{word} does not start a statement.", "{word} 不是一条语句的开头。");
    first.span.wrong(with_suggestion(message, &first.text, keywords()))
}
