//! An `OutOfMemoryError`, and why Android throws it if the heap seems to have room.

use heapglass_formats::logcat::{Fragmentation, OomMessage};
use heapglass_heap::MainSpace;
use heapglass_heap::android::OomDetail;
use heapglass_runtime::OutOfMemory;
use heapglass_text::Text;

use crate::interpreter::Machine;

pub(crate) fn describe(machine: &Machine, error: &OutOfMemory) -> Text {
    match reason(machine, error.message()) {
        Some(why) => {
            text!("{error}. Android fails here too: {why}", "{error}。Android 在这里同样会失败：{why}"; why)
        }
        None => Text::verbatim(error.to_string()),
    }
}

fn reason(machine: &Machine, message: &OomMessage) -> Option<Text> {
    let &OomMessage { requested, allocated, growth_limit, .. } = message;
    let (heap, free) = (machine.heap(), growth_limit.saturating_sub(allocated));
    if requested > free {
        return None;
    }
    let (zygote, rest) =
        (heap.zygote_space().reserved().size(), heap.allocation_space().reserved().size());
    if heap.config.main_space == MainSpace::DlMalloc
        && zygote > 0
        && allocated + requested > rest.into()
    {
        return Some(text!(
            "the fork gave {zygote} bytes of the heap to the zygote space for good, dead objects included. That leaves the app {rest}.",
            "fork 把堆中的 {zygote} 字节永久划给了 zygote 空间，其中的对象即使死亡也不会让出空间，应用只剩 {rest} 字节。"
        ));
    }
    match (message.fragmentation.as_ref()?, heap.allocation_space().regions()) {
        (Fragmentation::Bytes { .. } | Fragmentation::Regions { .. }, Some(regions)) => {
            let (size, left) = (regions.region_size(), regions.free_for_mutators());
            let used = regions.regions().len();
            Some(text!(
                "it hands out whole regions of {size} bytes, and keeps half of them free for copying. {used} are taken, however full they are, which leaves the app {left}, and a large object needs them in a row.",
                "内存按整个 region（{size} 字节）分配，而且必须留出一半供复制使用。已有 {used} 个被占用（不论是否装满），应用还能用 {left} 个，而大对象需要连续的 region。"
            ))
        }
        // ART's own message names the other causes, but Dalvik's error has no message.
        _ => (heap.config.version().oom_message == OomDetail::None).then(|| {
            text!(
                "{free} bytes are free, but no single free block is large enough.",
                "虽然还有 {free} 字节空闲，但没有一块足够大的连续内存。"
            )
        }),
    }
}
