//! Each field of one line, in plain words.

use heapglass_formats::logcat::{Event, EventKind, FRAME_US, Field, Log};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use crate::{causes, duration, findings, size};

#[derive(Clone, Debug, Serialize, TS)]
pub struct FieldExplanation {
    /// From the user's log.
    pub printed: String,
    pub meaning: Text,
}

pub fn explain_fields(log: &Log, index: usize) -> Vec<FieldExplanation> {
    let (event, origin) = (&log.events[index], &log.origins[index]);
    let mut fields = Vec::new();
    if let Some((pid, tid)) = log.processes[origin.process].pid.zip(origin.tid) {
        let meaning = if pid == tid {
            text!(
                "The process and the thread that logged this. The two are equal, so it is the main thread, which draws the screen.",
                "打印这一行的进程和线程。两者相同，说明这是负责绘制界面的主线程。"
            )
        } else {
            text!(
                "The process and the thread that logged this. It is not the main thread.",
                "打印这一行的进程和线程。它不是主线程。"
            )
        };
        fields.push(FieldExplanation { printed: format!("{pid} {tid}"), meaning });
    }
    fields.extend(log.fields(index).into_iter().map(|(field, printed)| FieldExplanation {
        printed: printed.into(),
        meaning: meaning(field, printed, event),
    }));
    fields
}

fn meaning(field: Field, printed: &str, event: &Event) -> Text {
    let sized = |bytes: Option<i64>| size(bytes.unwrap_or(0));
    let (used, footprint) = (sized(event.used_bytes), sized(event.footprint_bytes));
    match field {
        Field::Headline => headline(printed, event),
        Field::Cause => causes::cause(event),
        Field::Collector => causes::collector(event),
        Field::Freed => freed(event),
        Field::LargeFreed => {
            let (objects, bytes) =
                (event.los_freed_objects.unwrap_or(0), sized(event.los_freed_bytes));
            text!(
                "Large objects freed: {objects}, with {bytes} in all. They are primitive arrays and strings of 12 KB or more, each on pages of its own in the large-object space.",
                "释放了 {objects} 个大对象，共 {bytes}。大对象指不小于 12 KB 的基本类型数组和字符串，它们在大对象空间中各自独占内存页。"
            )
        }
        Field::PercentFree => text!(
            "How much of the heap's present size is free after the cycle. The runtime resizes the heap to keep some free, so this says little, until it nears 0% at the limit.",
            "回收后，堆的当前大小中有多少是空闲的。运行时会调整堆的大小来保留空闲，所以这个数平时意义不大；堆到达上限时它会接近 0%。"
        ),
        Field::Heap => text!(
            "{used} is still in use after the cycle: watch this figure for growth. {footprint} is the footprint, the heap's present size, which can rise up to the app's limit.",
            "回收后仍在使用 {used}：判断内存是否增长要看这个数。{footprint} 是堆的当前大小（footprint），它最多可以涨到应用的上限。"
        ),
        Field::External => text!(
            "Memory outside the heap for bitmaps and direct buffers: what is in use, and the amount at which a cycle runs for it.",
            "Bitmap 和直接缓冲区占用的堆外内存：已使用的量，以及触发回收的阈值。"
        ),
        Field::Pauses => pauses(event),
        Field::Total => total(event),
        Field::BlockedOn => text!(
            "The cause of the cycle or other heap work that it had to wait for. ART's record of that can be stale.",
            "它所等待的那次回收（或其他堆操作）的原因。ART 记录的这个值可能是过时的。"
        ),
        Field::Waited => {
            let waited = duration(event.blocked_us.unwrap_or(0));
            text!(
                "This one thread stood still for {waited}. A frame at 60 Hz has 16.7 ms.",
                "这一个线程停了 {waited}。60 Hz 下一帧是 16.7 ms。"
            )
        }
        Field::Requested => {
            let requested = sized(event.requested_bytes);
            text!(
                "The allocation that found no room: {requested}. A small one is only the last straw.",
                "找不到空间的那次分配：{requested}。如果它很小，那它只是压垮骆驼的最后一根稻草。"
            )
        }
        Field::OldFootprint if event.kind == EventKind::Clamp => {
            text!("The size that the growth rule asked for.", "按增长规则算出的堆大小。")
        }
        Field::OldFootprint => text!("The heap's size before.", "堆原来的大小。"),
        Field::NewFootprint if event.kind == EventKind::Clamp => {
            text!("The app's heap limit: {footprint}.", "应用的堆上限：{footprint}。")
        }
        Field::NewFootprint => {
            text!("The heap's new size: {footprint}.", "堆的新大小：{footprint}。")
        }
        Field::FreeBytes => text!(
            "What is free within the heap's present size, though perhaps not in one piece.",
            "堆的当前大小之内还空闲的字节数，但不一定是连续的。"
        ),
        Field::UntilOom => {
            text!("The app's heap limit, less what is in use.", "应用的堆上限减去已使用的量。")
        }
        Field::TargetFootprint => {
            text!("The heap's present size: {footprint}.", "堆的当前大小：{footprint}。")
        }
        Field::GrowthLimit => text!(
            "The most that this app's heap may be, in bytes. The device sets it, and `android:largeHeap` raises it.",
            "这个应用的堆最多能有多少字节。它由设备决定，`android:largeHeap` 可以提高它。"
        ),
        Field::Reason => findings::oom_reason(event.oom),
        Field::VmSize => text!(
            "The address space that the process has reserved, not the memory that it uses. It matters in a 32-bit process, which has 4 GB at most.",
            "进程预留的地址空间，而不是实际占用的内存。32 位进程最多只有 4 GB，这时它才值得关注。"
        ),
    }
}

fn headline(printed: &str, event: &Event) -> Text {
    match event.kind {
        EventKind::Gc => text!(
            "A mark-sweep cycle of early Dalvik, which gives no cause.",
            "早期 Dalvik 的一次标记-清除回收，没有给出原因。"
        ),
        EventKind::Blocked if printed.starts_with("Starting") => text!(
            "This thread is about to run a cycle itself, and does nothing else until it ends.",
            "这个线程即将亲自执行一次回收，结束之前什么也做不了。"
        ),
        EventKind::Blocked if printed.starts_with("Waiting") => text!(
            "A cycle is running, and this thread starts to wait for its end.",
            "有一次回收正在进行，这个线程开始等待它结束。"
        ),
        EventKind::Blocked => text!(
            "A thread needed the heap while a cycle was running, and waited for its end. The cycle was concurrent, but not for this thread.",
            "一个线程在回收进行期间需要用到堆，只好等回收结束。回收虽然是并发的，这个线程却被阻塞了。"
        ),
        EventKind::Grow => text!(
            "An allocation did not fit even after a cycle, so the heap grew. Dalvik says “frag case” every time, fragmented or not.",
            "回收之后仍然放不下这次分配，于是堆变大了。无论有没有碎片，Dalvik 都会打印“frag case”。"
        ),
        EventKind::Clamp => text!(
            "The heap would have grown past the app's limit, and was held to it. Little room is left, so cycles will come faster.",
            "堆本想增长到超过应用的上限，结果被限制在上限处。剩余空间不多，回收会越来越频繁。"
        ),
        EventKind::ClearSoft => text!(
            "Ordinary cycles and growing did not make room, so one more cycle runs that clears soft references. If that fails too, an OutOfMemoryError follows.",
            "普通回收和扩大堆都没能腾出空间，于是再执行一次会清除软引用的回收。如果还不行，接下来就是 OutOfMemoryError。"
        ),
        EventKind::Oom => text!(
            "A request for memory could not be met, and an error was thrown. The app crashes unless it is caught.",
            "一次内存请求无法满足，抛出了错误。如果没有被捕获，应用就会崩溃。"
        ),
    }
}

fn freed(event: &Event) -> Text {
    let Some(bytes) = event.freed_bytes else {
        return text!("The cycle freed less than 1 KB.", "这次回收释放的不到 1 KB。");
    };
    let amount = size(bytes);
    let mut words = match event.freed_objects {
        Some(objects) => text!(
            "Objects freed: {objects}, with {amount} in all.",
            "释放了 {objects} 个对象，共 {amount}。"
        ),
        None => text!("The cycle freed {amount}.", "这次回收释放了 {amount}。"),
    };
    if event.los_freed_bytes.is_some() {
        words.push(text!("Large objects are counted apart.", "大对象另行统计。"));
    }
    if bytes < 0 {
        words.push(text!(
            "It is negative because the copies took more room than the originals.",
            "它是负数，因为对象复制之后占用的空间比原来更大。"
        ));
    }
    words
}

fn pauses(event: &Event) -> Text {
    let (count, longest) = (event.pauses_us.len(), event.longest_pause_us().unwrap_or(0));
    let time = duration(longest);
    let mut words = match count {
        0 => return text!("The app was never stopped as a whole.", "应用没有被整体暂停过。"),
        1 => text!(
            "All of the app's threads were stopped once, for {time}.",
            "应用的所有线程被暂停了一次，用时 {time}。"
        ),
        _ => text!(
            "All of the app's threads were stopped {count} times, for {time} at the longest.",
            "应用的所有线程被暂停了 {count} 次，最长的一次 {time}。"
        ),
    };
    words.push(if longest > FRAME_US {
        text!(
            "That is longer than a frame at 60 Hz, which has 16.7 ms.",
            "这超过了 60 Hz 下一帧的 16.7 ms。"
        )
    } else {
        text!("A frame at 60 Hz has 16.7 ms.", "60 Hz 下一帧是 16.7 ms。")
    });
    words
}

fn total(event: &Event) -> Text {
    let time = duration(event.total_us.unwrap_or(0));
    let mut words = text!("The whole cycle took {time}.", "整次回收用时 {time}。");
    words.push(match event.plain_cause() {
        _ if event.used_bytes.is_none() => {
            text!("The app was stopped throughout.", "应用全程处于暂停状态。")
        }
        Some("Alloc" | "Explicit") => text!(
            "The thread that caused it waited for all of that, and the others only for the pauses.",
            "触发它的线程全程都在等待，其他线程只在暂停期间等待。"
        ),
        _ => text!("Outside the pauses, the app ran on.", "暂停以外的时间里，应用照常运行。"),
    });
    words
}
