use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

/// Lines and columns count from 1; columns and lengths are in code points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct Span {
    pub line: u32,
    pub column: u32,
    pub length: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum ProblemKind {
    /// The scenario is wrong.
    Input,
    /// An expectation failed, an object was lost, or an `OutOfMemoryError` went uncaught.
    Failure,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Problem {
    /// `input`: the scenario is wrong. `failure`: an expectation, a loss or an uncaught OOM.
    pub kind: ProblemKind,
    #[serde(flatten)]
    pub span: Span,
    pub message: Text,
}

/// Something that runs, and is probably not what its author meant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Warning {
    #[serde(flatten)]
    pub span: Span,
    pub message: Text,
}

impl Span {
    /// For what is wrong with the scenario as a whole.
    pub const START: Self = Self { line: 1, column: 1, length: 0 };

    pub fn wrong(self, message: Text) -> Problem {
        Problem { kind: ProblemKind::Input, span: self, message }
    }

    pub fn failed(self, message: Text) -> Problem {
        Problem { kind: ProblemKind::Failure, span: self, message }
    }

    pub fn warning(self, message: Text) -> Warning {
        Warning { span: self, message }
    }

    pub fn through(self, last: Span) -> Span {
        Span { length: last.column + last.length - self.column, ..self }
    }
}

/// Adds "Did you mean …?" if `word` is a slip of the finger away from one of `known`.
pub fn with_suggestion<'a>(
    mut message: Text,
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Text {
    let (word, length) = (word.to_ascii_lowercase(), word.chars().count());
    let tolerance = [2, 6].iter().filter(|&&from| length >= from).count();
    let near = known.into_iter().filter(|it| it.chars().count().abs_diff(length) <= tolerance);
    let distances = near.map(|it| (strsim::osa_distance(&word, &it.to_ascii_lowercase()), it));
    if let Some((_, likely)) = distances.filter(|it| it.0 <= tolerance).min_by_key(|it| it.0) {
        message.push(text!("Did you mean `{likely}`?", "是想写 `{likely}` 吗？"));
    }
    message
}
