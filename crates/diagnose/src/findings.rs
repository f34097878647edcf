//! A finding as sentences: what the lines show, and what to do about it.

use heapglass_formats::logcat::{Evidence, Finding, FindingKind, OomReason};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use crate::{duration, size};

#[derive(Clone, Debug, Serialize, TS)]
pub struct FindingExplanation {
    pub title: Text,
    pub message: Text,
    pub advice: Text,
}

pub fn explain_finding(finding: &Finding) -> FindingExplanation {
    let (title, advice) = title_and_advice(finding.kind);
    FindingExplanation { title, message: message(finding), advice }
}

/// The events to quote, of which `count` must be 2 or more. A rise is shown from end to end.
pub fn chief_support(finding: &Finding, count: usize) -> Vec<usize> {
    let events = &finding.events;
    if finding.kind == FindingKind::Growth && events.len() > count {
        return (0..count).map(|it| events[it * (events.len() - 1) / (count - 1)]).collect();
    }
    events.iter().copied().take(count).collect()
}

fn title_and_advice(kind: FindingKind) -> (Text, Text) {
    match kind {
        FindingKind::Oom => (
            text!("Out of memory", "内存不足（OOM）"),
            text!(
                "The stack trace shows who asked last, which need not be who holds the memory. A heap dump taken shortly before shows that.",
                "堆栈只能说明最后是谁在申请内存，它未必是占着内存的一方。在出错前不久抓一份堆转储就能看出来。"
            ),
        ),
        FindingKind::Fragmentation => (
            text!("The heap is fragmented", "堆存在碎片"),
            text!(
                "Allocate large buffers once and reuse them, or split them into smaller ones. If the heap was all but full as well, mend that first.",
                "大缓冲区尽量只分配一次并复用，或者拆成较小的几块。如果堆同时也快满了，请先解决这个问题。"
            ),
        ),
        FindingKind::Growth => (
            text!("The heap keeps growing", "堆在持续增长"),
            text!(
                "This is not proof of a leak. Repeat the same action a few times, take a heap dump, and see what retains the most.",
                "这还不能证明存在泄漏。请把同一个操作重复几次，再抓一份堆转储，看看谁保留的内存最多。"
            ),
        ),
        FindingKind::LargeObjectChurn => (
            text!("Large objects are churning", "大对象内存抖动"),
            text!(
                "Look for buffers, decoded images or long strings that are made anew for each frame or request, and reuse them.",
                "找一找每一帧或每次请求都会重新创建的缓冲区、解码后的图片或长字符串，改为复用。"
            ),
        ),
        FindingKind::Churn => (
            text!("Short-lived objects are churning", "内存抖动"),
            text!(
                "Record allocations with a profiler, and look at what runs for each frame or list item.",
                "用 Profiler 记录内存分配，重点看每一帧或每个列表项都会执行的代码。"
            ),
        ),
        FindingKind::LongPauses => (
            text!("Stalls longer than a frame", "超过一帧的停顿"),
            text!(
                "Threads wait when they allocate faster than the collector frees, or when the heap is near its limit. A long pause can also be a thread that was slow to stop, on a busy device.",
                "分配快过回收，或者堆接近上限时，线程就得等待。设备繁忙时某个线程迟迟停不下来，也会拉长暂停。"
            ),
        ),
        FindingKind::ExplicitGc => (
            text!("Explicit collections", "显式 GC"),
            text!(
                "If your code or a library calls `System.gc()`, remove the call. The framework, `dumpsys meminfo` and leak detectors cause a few as well, which is normal.",
                "如果是你的代码或某个库调用了 `System.gc()`，请去掉它。系统框架、`dumpsys meminfo` 和泄漏检测工具也会触发少量显式 GC，这是正常的。"
            ),
        ),
    }
}

pub fn oom_reason(reason: Option<OomReason>) -> Text {
    match reason.unwrap_or(OomReason::Unstated) {
        OomReason::HeapFull => text!(
            "The heap was at its limit, and cycles could not free enough.",
            "堆已到达上限，回收也腾不出足够的空间。"
        ),
        OomReason::HugeRequest => text!(
            "One request was very large: here the stack trace does name the culprit.",
            "有一次请求特别大：这种情况下，堆栈指向的就是问题所在。"
        ),
        OomReason::Fragmented => text!(
            "Enough bytes were free, but not in one piece.",
            "空闲的字节数足够，但不是连续的。"
        ),
        OomReason::NotFragmented => text!(
            "The message blames fragmentation, but the free block that it names is large enough. Most likely the heap was all but full.",
            "消息把原因归为碎片，但它给出的空闲块其实足够大。更可能的原因是堆几乎满了。"
        ),
        OomReason::Thread => text!(
            "A thread could not be started. That is about the number of threads, file descriptors or address space, and not about the Java heap.",
            "无法创建线程。问题出在线程数、文件描述符或地址空间，与 Java 堆无关。"
        ),
        OomReason::External => text!(
            "Bitmaps or direct buffers, which lay outside the heap before Android 3, passed the limit that they shared with it.",
            "Android 3 之前，Bitmap 和直接缓冲区位于堆外，但与堆共用一个上限；这次超过了这个上限。"
        ),
        OomReason::Unstated => {
            text!("The line does not say what ran out.", "这一行没有说明耗尽的是什么。")
        }
    }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

fn within(span_us: Option<i64>) -> Text {
    span_us.map(duration).map_or_else(Text::default, |span| text!(" in {span}", " {span} 内的"))
}

fn message(finding: &Finding) -> Text {
    let count = finding.events.len();
    let (lines, cycles) = (counted(count, "line"), counted(count, "cycle"));
    match finding.evidence {
        Evidence::Oom { ref reasons, largest_request } => {
            let mut words = text!(
                "An OutOfMemoryError is reported on {lines}.",
                "有 {count} 行报告了 OutOfMemoryError。"
            );
            if let Some(request) = largest_request.map(size) {
                words.push(text!(
                    "The largest request that failed was {request}.",
                    "失败的请求中最大的是 {request}。"
                ));
            }
            let stated = reasons.iter().filter(|&&reason| reason != OomReason::Unstated);
            stated.for_each(|&reason| words.push(oom_reason(Some(reason))));
            words
        }
        Evidence::Fragmentation { is_inferred: false } => text!(
            "An allocation failed though enough bytes were free: no one piece was large enough.",
            "空闲的字节数足够，分配却失败了：没有一块连续的空间放得下它。"
        ),
        Evidence::Fragmentation { is_inferred: true } => text!(
            "An allocation failed just after a cycle that left more than enough free. Dalvik never moves objects, so the free memory was most likely in pieces.",
            "上一次回收刚留下了足够多的空闲内存，分配却失败了。Dalvik 从不移动对象，所以这些空闲内存多半是零碎的。"
        ),
        Evidence::Growth { from, to, span_us, is_only_young } => {
            let (from, to, span) = (size(from), size(to), within(span_us));
            let mut words = text!(
                "What stays in use rose from {from} to {to}, over {cycles}{span}.",
                "回收后仍在使用的内存在{span} {count} 次回收中从 {from} 涨到了 {to}。"; span
            );
            if is_only_young {
                words.push(text!(
                    "The rise is in young cycles, which leave old garbage, so a full one may yet free it.",
                    "增长出现在只处理年轻对象的回收中，它们不清理老的垃圾，所以一次 Full 回收也许还能释放它们。"
                ));
            }
            words
        }
        Evidence::Churn { cycles, freed, freed_large, used, span_us } => {
            let (each, share) =
                (size(freed / cycles as i64), (freed_large as f64 * 100.0 / freed as f64).round());
            let mut words = match span_us.map(duration) {
                Some(span) => text!(
                    "{cycles} cycles in {span} freed {each} each, on average.",
                    "{span} 内发生了 {cycles} 次回收，平均每次释放 {each}。"
                ),
                None => text!(
                    "{cycles} cycles in a row freed {each} each, on average.",
                    "连续 {cycles} 次回收，平均每次释放 {each}。"
                ),
            };
            if finding.kind == FindingKind::LargeObjectChurn {
                words.push(text!(
                    "Large objects were {share}% of that.",
                    "其中 {share}% 是大对象。"
                ));
            }
            if let Some(used) = used.map(size) {
                words.push(text!(
                    "What stays in use is level, near {used}.",
                    "回收后仍在使用的内存稳定在 {used} 左右。"
                ));
            }
            if span_us.is_none() {
                words.push(text!(
                    "The lines have no times: if these cycles were minutes apart, they are harmless.",
                    "这些行没有时间戳：如果这些回收相隔几分钟，那就无关紧要。"
                ));
            }
            words
        }
        Evidence::LongPauses { longest_pause_us, longest_wait_us, on_main_thread } => {
            let mut words = text!(
                "Threads stood still for longer than a frame (16.7 ms) on {lines}.",
                "有 {count} 行显示线程停顿超过了一帧（16.7 ms）。"
            );
            if let Some(pause) = longest_pause_us.map(duration) {
                words.push(text!(
                    "The longest pause of all threads was {pause}.",
                    "所有线程一起暂停，最长 {pause}。"
                ));
            }
            if let Some(wait) = longest_wait_us.map(duration) {
                words.push(text!(
                    "The longest wait of one thread was {wait}.",
                    "单个线程等待回收，最长 {wait}。"
                ));
            }
            if on_main_thread > 0 {
                words.push(text!(
                    "The main thread logged {on_main_thread} of them.",
                    "其中 {on_main_thread} 行来自主线程。"
                ));
            }
            words
        }
        Evidence::ExplicitGc { total_us } => {
            let total = duration(total_us);
            text!(
                "Code asked for {cycles}, and its threads waited {total} in all.",
                "代码主动请求了 {count} 次回收，发起请求的线程共等待了 {total}。"
            )
        }
    }
}
