//! Why a cycle ran, and which collector ran it.

use heapglass_formats::logcat::Event;
use heapglass_text::Text;

pub fn cause(event: &Event) -> Text {
    match (event.cause.as_deref().unwrap_or(""), event.plain_cause().unwrap_or("")) {
        ("GC_BEFORE_OOM", _) => text!(
            "The last try before an OutOfMemoryError: a full cycle that clears soft references too.",
            "抛出 OutOfMemoryError 之前的最后一次尝试：一次 Full 回收，连软引用也会清除。"
        ),
        (_, "Alloc") => text!(
            "An allocation found no room. The thread that made it stands still until there is some.",
            "一次分配找不到空间。发起分配的线程会一直等到腾出空间为止。"
        ),
        (_, "Background") => text!(
            "The heap came near its target size, so the GC thread set to work while the app ran on. This is the normal cause, and does not mean that the app was in the background.",
            "堆接近目标大小，GC 线程便在应用继续运行的同时开始回收。这是最正常的原因，并不表示应用处于后台。"
        ),
        (_, "Explicit") => text!(
            "Code asked for a cycle, with `System.gc()` or `Runtime.gc()`. The framework and memory tools do that too.",
            "有代码通过 `System.gc()` 或 `Runtime.gc()` 主动请求回收。系统框架和内存工具也会这样做。"
        ),
        (_, "NativeAlloc" | "NativeAllocBlocking") => text!(
            "Native memory grew, such as the pixels of bitmaps. It is freed only when the Java objects that own it are collected.",
            "Native 内存（例如 Bitmap 的像素）增长了。只有持有它的 Java 对象被回收，这部分内存才会释放。"
        ),
        (_, "GC_EXTERNAL_ALLOC") => text!(
            "A bitmap or a direct buffer needed room. Before Android 3 they lay outside the heap, but counted against its limit.",
            "Bitmap 或直接缓冲区需要空间。Android 3 之前它们位于堆外，但计入堆的上限。"
        ),
        (_, "CollectorTransition") => text!(
            "The app went to the background or came back, and the runtime compacts the heap or changes collector then.",
            "应用切到了后台或回到了前台，运行时会趁机整理堆或更换回收器。"
        ),
        (_, "HomogeneousSpaceCompact") => text!(
            "The heap is copied to close its gaps. That is done when the app is out of sight, or as a last resort before an OutOfMemoryError.",
            "把堆复制一遍以消除空隙。这发生在应用不可见时，或作为 OutOfMemoryError 之前的最后手段。"
        ),
        (_, "GC_HPROF_DUMP_HEAP" | "Hprof") => text!("A heap dump was taken.", "正在生成堆转储。"),
        (_, "HeapTrim") => text!(
            "Not a cycle: the runtime gives unused pages back to the system, and no cycle may run meanwhile.",
            "这不是回收：运行时正把空闲的内存页还给系统，期间不能进行回收。"
        ),
        (_, "DisableMovingGc") => text!(
            "Not a cycle: native code wants a direct pointer into an array, so objects must not move.",
            "这不是回收：Native 代码要直接访问数组的内存，因此对象不能移动。"
        ),
        (
            _,
            "ProfileSaver"
            | "JitCodeCache"
            | "ClassLinker"
            | "Instrumentation"
            | "Debugger"
            | "AddRemoveAppImageSpace"
            | "SystemWeakHolder"
            | "ObjectsAllocated"
            | "RunEmptyCheckpoint",
        ) => text!(
            "Not a cycle: this part of the runtime has work that cannot overlap with one.",
            "这不是回收：运行时的这个部分有不能与回收同时进行的工作。"
        ),
        _ => text!(
            "What asked for the collector. This name is not one that Heapglass knows.",
            "请求回收的一方。Heapglass 不认识这个名称。"
        ),
    }
}

pub fn collector(event: &Event) -> Text {
    let name = event.collector.as_deref().unwrap_or("");
    let mut words = if name.contains("concurrent mark compact") {
        text!(
            "Marks what is reachable, then slides it together page by page, both while the app runs. The default of recent Android.",
            "先标记可达对象，再逐页把它们挪到一起，两步都与应用并发进行。这是较新 Android 的默认回收器。"
        )
    } else if name.contains("concurrent copying") {
        text!(
            "Copies what is reachable out of sparse regions while the app runs, behind a read barrier. The default from Android 8.",
            "借助读屏障，在应用运行的同时把可达对象从稀疏的 Region 中复制出来。从 Android 8 起成为默认回收器。"
        )
    } else if name.contains("concurrent mark sweep") {
        text!(
            "Marks what is reachable, mostly while the app runs, and frees the rest where it lies. Nothing moves. The default of Android 5 to 7.",
            "标记可达对象（大部分与应用并发），再就地释放其余对象，不移动任何对象。这是 Android 5 到 7 的默认回收器。"
        )
    } else if name.contains("semispace") {
        text!(
            "Stops the app, and copies what is reachable into an empty space.",
            "暂停应用，把可达对象复制到一块空的空间里。"
        )
    } else if name.contains("mark compact") {
        text!(
            "Stops the app, marks what is reachable and slides it together.",
            "暂停应用，标记可达对象，再把它们挪到一起。"
        )
    } else if name.contains("mark sweep") {
        text!(
            "Stops the app, marks what is reachable and frees the rest where it lies.",
            "暂停应用，标记可达对象，再就地释放其余对象。"
        )
    } else {
        return text!("A collector that Heapglass does not know.", "Heapglass 不认识这个回收器。");
    };
    words.push(if event.is_young() {
        text!(
            "This cycle looked only at objects allocated lately, so old garbage stays.",
            "这一次只检查最近分配的对象，所以老的垃圾还留着。"
        )
    } else if name.contains("partial") {
        text!(
            "This cycle covered all but the zygote space, which apps share.",
            "这一次的范围是各应用共享的 Zygote 空间以外的全部对象。"
        )
    } else {
        text!("This cycle covered young and old objects alike.", "这一次同时回收年轻对象和老对象。")
    });
    words
}
