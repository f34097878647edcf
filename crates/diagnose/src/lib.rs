//! Internal: a real app's log, put into words. `heapglass-formats` reads it and makes the findings.

#[macro_use]
extern crate heapglass_text;

mod causes;
mod fields;
mod findings;
mod scenarios;
pub mod view;

pub use fields::{FieldExplanation, explain_fields};
pub use findings::{FindingExplanation, chief_support, explain_finding};
use heapglass_formats::logcat::{EventKind, Log, MAX_LOG_BYTES, NotALog, Process, Unreadable};
use heapglass_text::Text;
pub use scenarios::{Demonstration, demonstration};

pub fn refusal(name: &str, why: NotALog) -> Text {
    let most = MAX_LOG_BYTES >> 20;
    match why {
        NotALog::TooLarge => text!(
            "{name} is over {most} MiB, the most that a log may be. Cut it to the process or the time that matters.",
            "{name} 超过了日志的大小上限 {most} MiB。请只保留相关的进程或时间段。"
        ),
        NotALog::Archive => text!(
            "{name} is a compressed archive. Unpack it, and open the text file inside.",
            "{name} 是压缩包。请先解压，再打开里面的文本文件。"
        ),
        NotALog::HeapDump => {
            text!("{name} is a heap dump, not a log.", "{name} 是堆转储，不是日志。")
        }
        NotALog::Binary => text!(
            "{name} is not text in UTF-8, UTF-16 or GBK. Save the log with `adb logcat -d > app.log`.",
            "{name} 不是 UTF-8、UTF-16 或 GBK 文本。请用 `adb logcat -d > app.log` 保存日志。"
        ),
    }
}

/// Why there is nothing to show, if no line of the log could be read as GC.
pub fn lack_of_events(name: &str, log: &Log) -> Option<Text> {
    if !log.events.is_empty() {
        return None;
    }
    Some(match log.unreadable.first() {
        Some(Unreadable { line, text }) => {
            // A backtick would end the quotation.
            let start: String = text.chars().take(160).filter(|&it| it != '`').collect();
            text!(
                "{name} has no GC line that can be read. Line {line} looks like one, but is cut short or in an unknown form: `{start}`",
                "{name} 里没有可以识别的 GC 行。第 {line} 行看起来与 GC 有关，但被截断了或格式未知：`{start}`"
            )
        }
        None if log.lines == 0 => text!("{name} is empty.", "{name} 是空的。"),
        None => text!(
            "{name} has no GC line. If it is an app's log, that proves little: ART prints only slow or explicit cycles.",
            "{name} 里没有 GC 行。如果它是应用的日志，这并不能说明应用没有问题：ART 只打印较慢的或显式触发的回收。"
        ),
    })
}

pub fn process_name(process: &Process) -> Text {
    match (&process.name, process.pid) {
        (Some(name), Some(pid)) => Text::verbatim(format!("{name} (pid {pid})")),
        (Some(name), None) => Text::verbatim(name),
        (None, Some(pid)) => Text::verbatim(format!("pid {pid}")),
        (None, None) => text!("no process named", "未标明进程"),
    }
}

/// What this log cannot show.
pub fn limits(log: &Log) -> Vec<Text> {
    let mut limits = vec![
        text!(
            "ART prints only slow or explicit cycles: a pause of 5 ms or more, a total over 100 ms, or a call of `System.gc()`. Many more may have run, so an empty log does not prove an app healthy.",
            "ART 只打印较慢的或显式触发的回收：暂停达到 5 ms、总耗时超过 100 ms，或者调用了 `System.gc()`。实际的回收次数可能多得多，所以日志干净并不代表应用没有问题。"
        ),
        text!(
            "Growth is not proof of a leak. A cache that fills looks the same, and only a heap dump shows what holds the objects.",
            "内存增长不等于内存泄漏。逐渐填满的缓存看起来也是这样，只有堆转储才能看出是谁持有这些对象。"
        ),
        text!(
            "Sizes are of the Java heap, and are rounded down as printed. Native memory is not in them, and from Android 8 that includes the pixels of bitmaps.",
            "这些大小只统计 Java 堆，而且打印时已向下取整。它们不含 Native 内存；从 Android 8 起，Bitmap 的像素也在 Native 内存里。"
        ),
    ];
    let mut cycles = log.events.iter().zip(&log.origins).filter(|it| it.0.kind == EventKind::Gc);
    if cycles.clone().any(|(_, origin)| origin.elapsed_us.is_none()) {
        limits.push(text!(
            "Without times, the lines do not show how often cycles ran. `adb logcat -v threadtime` prints them.",
            "没有时间戳的行看不出回收有多频繁。用 `adb logcat -v threadtime` 可以打印时间。"
        ));
    }
    let is_nameless = |process: usize| {
        log.processes[process].pid.is_none() && log.processes[process].name.is_none()
    };
    if cycles.any(|(_, origin)| is_nameless(origin.process)) {
        limits.push(text!(
            "Lines that name no process are taken as one. If they come from several, the trends mean nothing.",
            "没有标明进程的行被当作同一个进程。如果它们其实来自多个进程，趋势就没有意义。"
        ));
    }
    limits
}

/// In the log's own units, in which a KB is 1024 bytes.
pub fn size(bytes: i64) -> String {
    let units = [(30, "GB"), (20, "MB"), (10, "KB")];
    match units.into_iter().find(|(shift, _)| bytes.unsigned_abs() >= 1 << shift) {
        Some((shift, unit)) => format!("{} {unit}", decimal(bytes as f64 / (1u64 << shift) as f64)),
        None => format!("{bytes} B"),
    }
}

pub fn duration(micros: i64) -> String {
    let units = [(7200e6, 3600e6, "h"), (120e6, 60e6, "min"), (1e6, 1e6, "s"), (1e3, 1e3, "ms")];
    match units.into_iter().find(|(from, ..)| micros as f64 >= *from) {
        Some((_, per, unit)) => format!("{} {unit}", decimal(micros as f64 / per)),
        None => format!("{micros} µs"),
    }
}

fn decimal(value: f64) -> String {
    let text = format!("{value:.1}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}
