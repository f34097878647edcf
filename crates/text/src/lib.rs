//! Internal: a sentence for users, in both languages.

use std::fmt;

use serde::Serialize;
use ts_rs::TS;

/// A sentence for users, in English and Simplified Chinese. Never markup.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct Text {
    pub en: String,
    pub zh: String,
}

/// Two format strings. Names after the semicolon are `Text`s, and give each string its language.
#[macro_export]
macro_rules! text {
    ($en:literal, $zh:literal $(,)?) => {
        $crate::Text::format(format_args!($en), format_args!($zh))
    };
    ($en:literal, $zh:literal; $($part:ident),+ $(,)?) => {
        $crate::Text {
            en: { $(let $part = &$part.en;)+ format!($en) },
            zh: { $(let $part = &$part.zh;)+ format!($zh) },
        }
    };
}

impl Text {
    /// This is for `text!`. One shared function keeps the engine's download small.
    #[inline(never)]
    pub fn format(en: fmt::Arguments, zh: fmt::Arguments) -> Self {
        Self { en: fmt::format(en), zh: fmt::format(zh) }
    }

    /// The same in both languages: a name, or code.
    pub fn verbatim(text: impl Into<String>) -> Self {
        let en = text.into();
        Self { zh: en.clone(), en }
    }

    /// Appends a sentence.
    pub fn push(&mut self, next: Text) {
        self.en.push(' ');
        self.en += &next.en;
        self.zh += &next.zh;
    }

    /// `A, B and C`, or with `total` above the number of names, `A, B and 7 more`.
    pub fn list(names: &[String], total: usize) -> Self {
        let more = total - names.len();
        let (en, zh) = (names.join(", "), names.join("、"));
        match names {
            _ if more > 0 => text!("{en} and {more} more", "{zh} 等 {total} 个对象"),
            [first @ .., last] if !first.is_empty() => {
                let (en, zh) = (first.join(", "), first.join("、"));
                text!("{en} and {last}", "{zh} 和 {last}")
            }
            _ => Self { en, zh },
        }
    }
}

/// From a table, which has the English first.
impl From<[&str; 2]> for Text {
    fn from([en, zh]: [&str; 2]) -> Self {
        Self { en: en.into(), zh: zh.into() }
    }
}
