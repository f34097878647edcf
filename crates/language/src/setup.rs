//! `collector`, `android`, `scale`, `barrier` and `flags`, into the runtime's options.

use heapglass_gc::{CollectorType, Configuration, ReadBarrier};
use heapglass_heap::Scale;
use heapglass_runtime::flags::{self, FlagError};
use heapglass_runtime::{RuntimeOptions, properties};
use heapglass_text::Text;

use crate::cursor::{Cursor, Parsed, quoted};
use crate::lexer::Token;
use crate::vocabulary::SCALES;
use crate::{Choice, Span, with_suggestion};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SetupKeyword {
    Collector,
    Android,
    Scale,
    Barrier,
    LargeHeap,
    Flags,
}

#[derive(Default)]
pub(crate) struct Setup {
    collector: Option<Token>,
    android: Option<Token>,
    scale: Option<Scale>,
    barrier: Option<(Span, ReadBarrier)>,
    large_heap: bool,
    /// True for one that a property has set, which is left out where it does not apply.
    flags: Vec<(Token, bool)>,
}

pub fn collector_named(name: &str) -> Result<CollectorType, Text> {
    CollectorType::from_name(name).ok_or_else(|| {
        let built = CollectorType::names();
        let (word, list) = (quoted(name), Text::list(&Vec::from_iter(built.iter().map(|it| format!("`{it}`"))), built.len()));
        let message = text!("There is no collector {word}; there are {list}.", "没有名为 {word} 的回收器，目前有 {list}。"; list);
        with_suggestion(message, name, built)
    })
}

impl Setup {
    /// `line` holds the words after the keyword, split at white space.
    pub fn read(&mut self, keyword: SetupKeyword, line: &mut Cursor) -> Parsed<()> {
        let mut word =
            |what| line.rest.split_off_first().cloned().ok_or_else(|| line.expected(what));
        match keyword {
            SetupKeyword::Collector => {
                self.collector = Some(word(text!("a collector", "回收器的名字"))?)
            }
            SetupKeyword::Android => self.android = Some(word(text!("a version", "版本号"))?),
            SetupKeyword::LargeHeap => self.large_heap = true,
            SetupKeyword::Flags => {
                let first = word(text!("a flag such as `-Xmx4m`", "一个参数，例如 `-Xmx4m`"))?;
                self.flags.extend(
                    [first]
                        .iter()
                        .chain(std::mem::take(&mut line.rest))
                        .map(|flag| (flag.clone(), false)),
                );
            }
            SetupKeyword::Barrier => {
                self.barrier = Some((line.span(), line.one_of(&ReadBarrier::NAMES)?))
            }
            SetupKeyword::Scale => {
                self.scale = Some(line.one_of(&SCALES)?);
            }
        }
        line.finish()
    }

    pub fn set_property(&mut self, key: &str, value: &str, span: Span) {
        self.flags
            .extend(properties::flag_for(key, value).map(|text| (Token { text, span }, true)));
    }

    pub fn options(&self, choice: Choice) -> Parsed<RuntimeOptions> {
        let by_flag =
            self.flags.iter().rev().find_map(|(flag, _)| flags::chosen_collector(&flag.text));
        let collector = match (choice.collector, &self.collector) {
            (Some(name), _) => {
                collector_named(name).map_err(|message| Span::START.wrong(message))?
            }
            (None, Some(word)) => {
                collector_named(&word.text).map_err(|message| word.span.wrong(message))?
            }
            (None, None) => by_flag.unwrap_or(CollectorType::DEFAULT),
        };
        let (versions, is_strict) = (collector.versions(), !choice.skips_what_does_not_apply);
        let android = self
            .android
            .as_ref()
            .and_then(|word| versions.iter().find(|it| it.name() == word.text));
        let is_known = |word: &Token| {
            CollectorType::named().flat_map(|it| it.versions()).any(|it| it.name() == word.text)
        };
        if let Some(word) =
            self.android.as_ref().filter(|word| android.is_none() && (is_strict || !is_known(word)))
        {
            let (name, version) = (collector.name(), quoted(&word.text));
            let names: Vec<_> = versions.iter().map(|it| it.name().to_owned()).collect();
            let list = Text::list(&names, names.len());
            let mut message = text!(
                "There is no `{name}` for Android {version} here, only for {list}.",
                "这里没有 Android {version} 的 `{name}`，只有 {list} 的。"; list
            );
            message.push(collectors_of(&word.text));
            return Err(word.span.wrong(message));
        }
        let mut options = RuntimeOptions::new(
            collector,
            *android.unwrap_or(&versions[0]),
            self.scale.unwrap_or(Scale::Toy),
        );
        options.large_heap = self.large_heap;
        match self.barrier {
            Some((_, barrier)) if collector.spec().read_barriers.len() > 1 => {
                options.read_barrier = barrier
            }
            Some((span, _)) if is_strict => {
                return Err(span.wrong(text!(
                    "Only `cc` has a choice of read barrier.",
                    "只有 `cc` 可以选择读屏障。"
                )));
            }
            _ => {}
        }
        for (flag, is_property) in &self.flags {
            match flags::apply(&mut options, &flag.text) {
                Err(FlagError::NotInThisRuntime) if *is_property || !is_strict => {}
                Err(FlagError::BelowMinimumSize(_)) if !is_strict => {}
                result => result.map_err(|error| flag.span.wrong(explain(error, &flag.text)))?,
            }
        }
        if let Err(name) = flags::finish(&mut options) {
            let (flag, _) = self
                .flags
                .iter()
                .rfind(|(flag, _)| flags::value_of(&flag.text, name).is_some())
                .expect("a default is never too large");
            let (word, maximum) = (quoted(&flag.text), options.capacity / 1024);
            return Err(flag.span.wrong(text!(
                "{word} is more than the maximum heap size, -Xmx{maximum}k.",
                "{word} 超过了堆的最大值 -Xmx{maximum}k。"
            )));
        }
        Ok(options)
    }
}

/// The lines that would go with `android VERSION`.
fn collectors_of(version: &str) -> Text {
    let has_it = |it: &CollectorType| it.versions().iter().any(|it| it.name() == version);
    let lines = CollectorType::named().filter(has_it);
    let lines: Vec<_> = lines.map(|it| format!("`collector {}`", it.name())).collect();
    if lines.is_empty() {
        return text!("Choose one of those versions.", "请从这些版本中选择。");
    }
    let (en, zh) = (lines.join(", "), lines.join("、"));
    text!(
        "For Android {version}, write one of {en}.",
        "要使用 Android {version}，请写上 {zh} 之一。"
    )
}

fn explain(error: FlagError, flag: &str) -> Text {
    let word = quoted(flag);
    match error {
        FlagError::Unknown => {
            let name = flag.find('=').map_or(flag, |at| &flag[..=at]);
            let name = name.split(|it: char| it.is_ascii_digit()).next().unwrap_or(name);
            with_suggestion(
                text!("Unknown flag {word}.", "未知的参数 {word}。"),
                name,
                flags::FLAGS.map(|it| it.0),
            )
        }
        FlagError::NotASize => text!(
            "{word} needs a size: digits and then k, m or g, making a multiple of 1024.",
            "{word} 需要一个大小：数字后面跟 k、m 或 g，且必须是 1024 的倍数。"
        ),
        FlagError::AboveMaximumSize => {
            text!("{word} is too large: the most is 1g.", "{word} 太大了，最大是 1g。")
        }
        FlagError::BelowMinimumSize(least) => text!(
            "{word} is too small for Dalvik: the least is {least}m.",
            "{word} 对 Dalvik 来说太小了，最小是 {least}m。"
        ),
        FlagError::NotInRange(least, most) => text!(
            "{word} needs a number from {least} to {most}.",
            "{word} 需要 {least} 到 {most} 之间的数。"
        ),
        FlagError::NotOneOf(values) => {
            let (en, zh) = (values.join(", "), values.join("、"));
            text!("{word} needs one of {en}.", "{word} 的取值应为 {zh} 之一。")
        }
        FlagError::NotInThisRuntime => text!(
            "{word} is not a flag of this collector and Android version.",
            "{word} 不适用于这个回收器和 Android 版本。"
        ),
    }
}

/// The statements that choose `configuration`, a line each.
pub fn setup_for(Configuration { collector, android, read_barrier }: Configuration) -> String {
    let mut lines = vec![format!("collector {}", collector.name())];
    if android != collector.versions()[0] {
        lines.push(format!("android {}", android.name()));
    }
    let barrier = ReadBarrier::NAMES.iter().find(|it| Some(it.1) == read_barrier);
    lines.extend(barrier.map(|(name, _)| format!("barrier {name}")));
    lines.extend(collector.spec().enabled_by.map(|option| format!("flags -Xgc:{option}")));
    lines.join("\n")
}
