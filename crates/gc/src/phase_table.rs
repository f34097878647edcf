//! Each phase's names, and a sentence on what it is for.

use heapglass_heap::Android;

use crate::phase_info::{PhaseInfo, Variant, phase};
use crate::{CollectorType, Phase, Reclaim};

#[rustfmt::skip]
pub(crate) const PHASES: &[PhaseInfo] = &[
    phase(Phase::BindBitmaps, ["bind-bitmaps", "BindBitmaps"], ["Bind bitmaps", "绑定位图"], [
        "Spaces outside this cycle's scope use their live bitmap as their mark bitmap, so all that is live there counts as marked.",
        "不在本次回收范围内的空间直接把存活位图当作标记位图，其中存活的对象全都视为已标记。"]),
    phase(Phase::AgeCards, ["age-cards", "ProcessCards"], ["Age cards", "老化卡表"], [
        "The cards age, so that a store from now on can be told from an earlier one. Dirty image and zygote cards enter their mod-union table first.",
        "卡表老化一级，这样此后的写入就能和之前的区分开。image 和 zygote 空间的脏卡会先记入各自的 mod-union 表。"]),
    phase(Phase::SwapStacks, ["swap-stacks", "SwapStacks"], ["Swap stacks", "交换分配栈"], [
        "The allocation stack becomes the live stack. Whatever is allocated from now on outlives this cycle.",
        "分配栈变成存活栈。此后分配的对象不会在本次回收中被释放。"]),
    phase(Phase::MarkRoots, ["mark-roots", "MarkRoots"], ["Mark roots", "标记根"], [
        "Tracing starts from the roots: each thread's, then the runtime's.",
        "从根开始追踪：先是各线程的根，再是运行时的根。"]),
    phase(Phase::MarkModUnion, ["mod-union", "UpdateAndMarkModUnion"], ["Mod-union tables", "mod-union 表"], [
        "Immune spaces are not traced. Their mod-union tables list the cards that may point out of them.",
        "免疫空间不会被追踪。可能指向外部的卡都记在它们的 mod-union 表里。"]),
    phase(Phase::MarkLiveStack, ["mark-live-stack", "MarkAllocStack"], ["Set live bits", "设置存活位"], [
        "Objects on the live stack get their live bit, not a mark bit. That is what lets the sweep find the dead among them.",
        "存活栈上的对象得到存活位，而不是标记位。正因如此，清除阶段才能找出其中的垃圾。"]),
    phase(Phase::ScanAgedCards, ["scan-cards", "ScanGrayObjects"], ["Scan aged cards", "扫描老化的卡"], [
        "The mark stack is discarded: any marked object that points at a young one lies on an aged or dirty card, so those are scanned instead.",
        "标记栈被清空：凡是指向年轻对象的已标记对象都位于老化卡或脏卡上，所以改为扫描这些卡。"]),
    phase(Phase::Mark, ["mark", "ProcessMarkStack"], ["Trace", "追踪"], [
        "Grey objects are popped from the mark stack and scanned until none is left.",
        "不断从标记栈弹出灰色对象并扫描，直到栈空。"]),
    phase(Phase::RemarkRoots, ["remark", "ReMarkRoots"], ["Re-mark roots", "重新标记根"], [
        "Roots have no barrier and may have changed, so all are marked again.",
        "根没有写屏障，期间可能已经改变，所以要全部重新标记。"]),
    phase(Phase::ScanDirtyCards, ["dirty-cards", "RecursiveMarkDirtyObjects"], ["Scan dirty cards", "扫描脏卡"], [
        "A dirty card means a store since the cards were aged. A black object there may now point at a white one.",
        "脏卡表示卡表老化之后又发生过写入，那里的黑色对象现在可能指向白色对象。"]),
    phase(Phase::Remark, ["final-mark", "ProcessMarkStack"], ["Finish tracing", "完成追踪"], [
        "What the roots and cards have just greyed is traced. After that, nothing reachable is white.",
        "追踪刚才由根和脏卡置灰的对象。完成之后，可达的对象都不再是白色。"]),
    phase(Phase::UnmarkNewObjects, ["unmark", "UnMarkObjectNonNull"], ["Unmark new objects", "取消新对象的标记"], [
        "Objects born during the cycle give up any mark bit, so that they stay young.",
        "回收期间诞生的对象会被清掉标记位，从而保持年轻。"]),
    phase(Phase::Sweep, ["sweep", "Sweep"], ["Sweep", "清除"], [
        "The sweep frees each object that has a live bit but no mark bit.",
        "清除阶段释放每个有存活位却没有标记位的对象。"]),
    phase(Phase::SweepLiveStack, ["sweep", "SweepArray"], ["Sweep the live stack", "清除存活栈"], [
        "Only young objects can die in a sticky cycle, so only the live stack is searched for unmarked ones.",
        "sticky 回收中只有年轻对象会死亡，所以只在存活栈里查找未标记的对象。"]),
    phase(Phase::SwapBitmaps, ["swap-bitmaps", "SwapBitmaps"], ["Swap bitmaps", "交换位图"], [
        "The marks become the live bits, and the mark bitmaps are unbound and cleared for next time.",
        "标记位成为新的存活位；标记位图解除绑定并清零，留待下次使用。"]),

    phase(Phase::Initialize, ["initialize", "InitializePhase"], ["Initialize", "初始化"], [
        "The image and zygote spaces are immune: their objects neither move nor die, but their fields are updated.",
        "image 和 zygote 是免疫空间：其中的对象不会移动也不会死亡，但字段会被更新。"]),
    phase(Phase::Flip, ["flip", "FlipCallback"], ["Choose from-space", "选定 from-space"], [
        "The regions to evacuate become from-space: the new ones, in a full cycle those under 75% live too, and all if it is explicit. The others stay in place.",
        "要疏散的 region 成为 from-space：新分配的；full 回收再加上存活率低于 75% 的；显式回收则是全部。其余的留在原地。"]),
    phase(Phase::FlipThreadRoots, ["flip-roots", "FlipThreadRoots"], ["Flip thread roots", "翻转线程根"], [
        "Before it runs again, each thread gives up its TLAB and points its roots at to-space. From then on it never holds a from-space address.",
        "每个线程恢复运行之前，先交还 TLAB 并把自己的根指向 to-space。此后它再也不会持有 from-space 的地址。"]),
    phase(Phase::MarkRuntimeRoots, ["mark-roots", "VisitNonThreadRoots"], ["Mark runtime roots", "标记运行时的根"], [
        "The roots that belong to no thread are marked while the program runs.",
        "在程序运行的同时，标记不属于任何线程的根。"]),
    phase(Phase::GreyImmuneObjects, ["grey-immune", "ImmuneSpaceObjVisitor"], ["Grey immune objects", "免疫对象置灰"], [
        "Android 7 greys every image and zygote object, since any of them may point into from-space.",
        "Android 7 会把 image 和 zygote 中的每个对象都置灰，因为它们都可能指向 from-space。"]),
    phase(Phase::Copy, ["mark", "ProcessMarkStack"], ["Copy", "复制"], [
        "Grey objects are scanned and what they point at is copied. A thread that loads from a grey object copies too, onto its own mark stack.",
        "扫描灰色对象并复制它们指向的对象。线程从灰色对象读取引用时也会自己复制，并压入自己的标记栈。"]),
    phase(Phase::SharedMarkStack, ["shared-stack", "SwitchToSharedMarkStackMode"], ["Shared mark stack", "共享标记栈"], [
        "The threads hand in their mark stacks for good, and share one from now on.",
        "各线程交出自己的标记栈，此后共用同一个。"]),
    phase(Phase::ExclusiveMarkStack, ["exclusive-stack", "SwitchToGcExclusiveMarkStackMode"], ["Exclusive mark stack", "独占标记栈"], [
        "No grey object is left for a thread to meet, so the mark stack is the collector's alone.",
        "线程已经不可能再遇到灰色对象，标记栈由回收器独占。"]),
    phase(Phase::DisableMarking, ["disable-marking", "DisableMarking"], ["Stop marking", "结束标记"], [
        "The read barrier is switched off, and a checkpoint waits for every thread to leave it.",
        "关闭读屏障，并通过 checkpoint 等待所有线程退出屏障。"]),
    phase(Phase::VerifyNoFromSpace, ["verify", "VerifyNoFromSpaceReferences"], ["Verify", "校验"], [
        "Android 7 stops the world once more to check that nothing points into from-space.",
        "Android 7 会再暂停一次，确认已经没有引用指向 from-space。"]),
    phase(Phase::CountLiveBytes, ["live-bytes", "ComputeUnevacFromSpaceLiveRatio"], ["Count live bytes", "统计存活字节"], [
        "Each unevacuated region's marked objects are added up. The next cycle decides by that whether to evacuate it.",
        "累加每个未疏散 region 中已标记对象的大小，下一次回收据此决定是否疏散它。"]),
    phase(Phase::ClearFromSpace, ["clear-from-space", "ClearFromSpace"], ["Clear from-space", "清空 from-space"], [
        "From-space regions are freed whole. The garbage in them is never even looked at.",
        "from-space 的 region 被整块释放，其中的垃圾甚至不会被访问。"]),
    phase(Phase::WhitenObjects, ["whiten", "ClearBlackPtrs"], ["Whiten", "恢复白色"], [
        "Objects that were marked in place have black in their lock word. It is reset for the next cycle.",
        "原地标记的对象在 lock word 里留有黑色，现在把它复位，留待下次回收。"]),

    phase(Phase::CompactZygote, ["compact-zygote", "ZygoteCompactingCollector"], ["Compact the zygote", "压缩 zygote"], [
        "Survivors are packed into the gaps of the non-moving space and then onto its end, so that apps share as few pages as possible.",
        "存活对象先填入 non-moving 空间的空隙，再接在它的末尾，让各应用共享的页尽可能少。"]),
    phase(Phase::CreateZygoteSpace, ["create-zygote-space", "CreateZygoteSpace"], ["Create the zygote space", "创建 zygote 空间"], [
        "The space is cut after its last page in use. The lower part, with its bitmaps, is now the zygote space; the rest starts empty.",
        "在最后一个已用页之后把空间切开：低地址部分连同位图成为 zygote 空间，其余部分从空开始。"]),

    phase(Phase::PreClean, ["pre-clean", "PreCleanCards"], ["Pre-clean", "预清理"], [
        "While the program still runs, the cards age again and the roots and aged cards are marked again, which leaves less for the pause.",
        "趁程序还在运行，再次老化卡表，并重新标记根和老化的卡，好让暂停期间少做一些。"]),
    phase(Phase::ProcessReferences, ["references", "ProcessReferences"], ["Process references", "处理引用"], [
        "Strong marking is done. In order: soft referents may be kept, soft and weak references cleared, finalizable objects revived, phantom references cleared.",
        "强引用已标记完毕。依次处理：酌情保留软引用的对象，清除软引用和弱引用，复活待终结的对象，清除虚引用。"]),
    phase(Phase::UnloadClasses, ["unload-classes", "CleanupClassLoaders"], ["Unload classes", "卸载类"], [
        "The runtime holds class loaders only weakly. One that nothing marked has no class with an instance left.",
        "运行时对类加载器只持有弱引用。没有被标记的加载器，它的类也不再有任何实例。"]),

    phase(Phase::CopyLiveBits, ["copy-live-bits", "dvmMarkImmuneObjects"], ["Copy immune live bits", "复制免疫存活位"], [
        "What this cycle may not free has its live bits copied into the mark bitmap. Dalvik has no mod-union table: the walk will scan all of it.",
        "本次不回收的对象，其存活位被复制到标记位图。Dalvik 没有 mod-union 表，遍历时会把它们全部扫描一遍。"]),
    phase(Phase::ClearCards, ["clear-cards", "dvmClearCardTable"], ["Clear cards", "清空卡表"], [
        "From now on, a dirty card means a store during this cycle.",
        "从现在起，脏卡就表示本次回收期间发生过写入。"]),
    phase(Phase::FingerWalk, ["finger", "dvmHeapBitmapScanWalk"], ["Walk the bitmap", "遍历位图"], [
        "Marked objects are scanned in address order. One that is marked ahead of the finger will be met anyway; only one behind it is pushed.",
        "按地址顺序扫描已标记的对象。在 finger 前方被标记的对象稍后自然会遇到，只有落在它后方的才压栈。"]),

    phase(Phase::PrepareToSpace, ["to-space", "BindBitmaps"], ["Prepare to-space", "准备 to-space"], [
        "Threads give up their buffers. Dirty cards go into the tables that remember them, and the card table is wiped.",
        "各线程交还分配缓冲区。脏卡记入相应的表，然后整个卡表被清空。"]),
    phase(Phase::RememberedSets, ["remembered-sets", "UpdateAndMarkReferences"], ["Remembered sets", "记忆集"], [
        "Old objects are not traced. The cards in their remembered set are; one that no longer points at a young object is dropped.",
        "老对象不会被追踪，只扫描记忆集里的卡；不再指向年轻对象的卡会被移出。"]),
    phase(Phase::Evacuate, ["mark", "ProcessMarkStack"], ["Copy", "复制"], [
        "Copies are popped and scanned, last in first out, and what they point at is copied in turn.",
        "按后进先出的顺序弹出副本并扫描，再复制它们指向的对象。"]),
    phase(Phase::SwapSemiSpaces, ["swap-spaces", "SwapSemiSpaces"], ["Swap the spaces", "交换半区"], [
        "From-space is emptied whole, and to-space becomes the allocation space.",
        "from-space 被整个清空，to-space 成为新的分配空间。"]),

    phase(Phase::AssignAddresses, ["assign-addresses", "CalculateObjectForwardingAddresses"], ["Assign new addresses", "分配新地址"], [
        "In address order, each marked object is given the next free place, which goes in its lock word.",
        "按地址顺序，为每个已标记的对象安排下一个空位，并把新地址写进它的 lock word。"]),
    phase(Phase::UpdateReferences, ["update-references", "UpdateReferences"], ["Update references", "更新引用"], [
        "Every reference is rewritten to its target's new address, before anything has moved.",
        "在任何对象移动之前，先把每个引用改写成目标的新地址。"]),
    phase(Phase::Slide, ["slide", "MoveObject"], ["Slide", "滑动"], [
        "The objects slide down over the gaps, in order, and get their lock words back.",
        "对象依次向低地址滑动以填补空隙，并取回各自的 lock word。"]),

    phase(Phase::AllocateBlack, ["allocate-black", "MarkingPause"], ["Start black allocation", "开始黑色分配"], [
        "The top is rounded up to a page. Whatever is allocated above it is black: live without being marked.",
        "分配指针向上对齐到页。此后在它之上分配的对象都是黑色的：无需标记就算存活。"]),
    phase(Phase::PrepareCompaction, ["prepare", "PrepareForCompaction"], ["Sum the live words", "累计存活字"], [
        "Each 512-byte chunk gets the live bytes before it. That and the live-words bitmap give any object's new address.",
        "为每个 512 字节的块算出它之前的存活字节数。再配合存活字位图，就能得到任何对象的新地址。"]),
    phase(Phase::Remap, ["remap", "KernelPreparation"], ["Move the pages aside", "移走页面"], [
        "The space's pages move to a from-space alias. Every object now has its new address, on a page that is not there yet.",
        "空间的页被移到 from-space 别名处。每个对象都有了新地址，只是所在的页还不存在。"]),
    phase(Phase::CompactPages, ["compact", "CompactMovingSpace"], ["Compact pages", "逐页整理"], [
        "While the program runs, the pages are built from the highest down. A thread that touches a missing one builds it itself.",
        "在程序运行的同时，从最高地址开始逐页构建。线程碰到还不存在的页，就自己来构建。"]),
    phase(Phase::Promote, ["promote", "FinishPhase"], ["Promote", "晋升"], [
        "Mid joins old, and young becomes mid. An old object that points at a younger one gets a dirty card.",
        "中生代并入老年代，新生代成为中生代。指向更年轻对象的老对象，其卡被标脏。"]),

    phase(Phase::MeasureRegions, ["measure", "MarkingPhase"], ["Measure regions", "测量 region"], [
        "A first trace, with no copying and no barrier, sums each region's live bytes, and notes which objects point into another region.",
        "先做一遍不复制、不用屏障的追踪，累计每个 region 的存活字节，并记下哪些对象指向别的 region。"]),
    phase(Phase::GreyDirtyImmuneObjects, ["grey-immune", "GrayAllDirtyImmuneObjects"], ["Grey dirty immune objects", "脏免疫对象置灰"], [
        "Only an image or zygote object on a card that has been dirty can point into from-space. Those are greyed, so that loads from them take the barrier.",
        "只有位于曾经变脏的卡上的 image 或 zygote 对象才可能指向 from-space。把它们置灰，读取它们时就会经过读屏障。"]),
    phase(Phase::ScanOldObjects, ["scan-cards", "ScanDirtyObject"], ["Scan old objects", "扫描老对象"], [
        "Objects that are marked already are not traced again. Only those are scanned that may point at what moves, as their cards or inter-region bits say.",
        "已经有标记的对象不再追踪，只扫描其中可能指向待移动对象的那些：由卡或跨 region 位指出。"]),
    phase(Phase::ScanImmuneObjects, ["scan-immune", "ScanImmuneObject"], ["Scan immune objects", "扫描免疫对象"], [
        "The grey immune objects are scanned, and after a checkpoint made white again.",
        "扫描灰色的免疫对象，经过一次 checkpoint 之后再把它们恢复成白色。"]),
];

const fn variant(
    phase: Phase,
    applies: fn(CollectorType, Android) -> bool,
    art: &'static str,
    purpose: Option<[&'static str; 2]>,
) -> Variant {
    Variant { phase, applies, art, purpose }
}

fn in_dalvik(_: CollectorType, android: Android) -> bool {
    android == Android::Dalvik
}

fn since_14(_: CollectorType, android: Android) -> bool {
    android >= Android::UpsideDownCake
}

fn in_cmc(collector: CollectorType, _: Android) -> bool {
    collector.spec().reclaim == Reclaim::CompactByPage
}

#[rustfmt::skip]
pub(crate) const VARIANTS: &[Variant] = &[
    variant(Phase::MarkRoots, in_dalvik, "dvmHeapMarkRootSet", Some([
        "The roots are marked but not pushed: the walk of the bitmap will come to them.",
        "标记根，但不压栈：遍历位图时自然会遇到它们。"])),
    variant(Phase::Mark, in_dalvik, "processMarkStack", Some([
        "The finger is past the end, so the objects that were marked behind it are popped and scanned.",
        "finger 已走到尽头，现在弹出并扫描那些在它后方被标记的对象。"])),
    variant(Phase::RemarkRoots, in_dalvik, "dvmHeapReMarkRootSet", None),
    variant(Phase::ScanDirtyCards, in_dalvik, "scanGrayObjects", Some([
        "A dirty card means a store since the first pause. A black object there may now point at a white one.",
        "脏卡表示第一次暂停之后又发生过写入，那里的黑色对象现在可能指向白色对象。"])),
    variant(Phase::Remark, in_dalvik, "processMarkStack", None),
    variant(Phase::ProcessReferences, in_dalvik, "dvmHeapProcessReferences", None),
    variant(Phase::SwapBitmaps, in_dalvik, "dvmHeapSourceSwapBitmaps", Some([
        "The marks become the live bits before the sweep, so that what is allocated during it is safe.",
        "清除之前先让标记位成为存活位，这样清除期间分配的对象就是安全的。"])),
    variant(Phase::Sweep, in_dalvik, "dvmHeapSweepUnmarkedObjects", Some([
        "The sweep frees each object that had a live bit before the swap and has none now.",
        "清除阶段释放每个交换前有存活位、现在却没有的对象。"])),
    variant(Phase::Sweep, |collector, _| !collector.collects_zygote(), "Sweep", Some([
        "In the spaces that do not move, the sweep frees each object that has a live bit but no mark bit.",
        "在不移动的空间里，清除阶段释放每个有存活位却没有标记位的对象。"])),
    variant(Phase::CreateZygoteSpace, in_dalvik, "dvmHeapSourceStartupBeforeFork", None),
    variant(Phase::AgeCards, |_, android| android >= Android::Nougat, "ProcessCards", Some([
        "Dirty image and zygote cards enter their mod-union table. The other cards age in a sticky cycle, and are otherwise cleared.",
        "image 和 zygote 空间的脏卡记入各自的 mod-union 表。其余的卡在 sticky 回收中老化，否则直接清空。"])),
    variant(Phase::SwapStacks, |_, android| android == Android::Nougat, "SwapStacks", Some([
        "Android 7 swaps the stacks only now, so what was allocated during marking can die in this cycle. Threads give up their runs.",
        "Android 7 到这时才交换两个栈，所以标记期间分配的对象也可能在本次回收中死亡。各线程交还自己的 run。"])),
    variant(Phase::RemarkRoots, |collector, _| collector == CollectorType::ConcurrentCopying, "(not in ART)", Some([
        "Under Brooks barriers a load marks nothing, so the roots may hold white objects, and are marked again.",
        "Brooks 屏障下读取不做标记，根可能持有白色对象，所以要重新标记。"])),
    variant(Phase::UpdateReferences, in_cmc, "CompactionPause", Some([
        "References from outside the space are rewritten now. Those inside it are rewritten as each page is built.",
        "空间之外的引用现在就改写；空间之内的引用则在构建每一页时改写。"])),
    variant(Phase::ScanOldObjects, in_cmc, "ScanOldGenObjects", Some([
        "Old objects keep their marks and are not traced. Only those on aged or dirty cards can point at younger ones.",
        "老对象保留原有的标记，不再追踪。只有位于老化卡或脏卡上的才可能指向更年轻的对象。"])),
    variant(Phase::VerifyNoFromSpace, since_14, "VerifyNoFromSpaceReferences", Some([
        "A check that nothing points into from-space. Android 14 makes it only in debug builds.",
        "检查是否还有引用指向 from-space。Android 14 只在调试版本中做这项检查。"])),
    variant(Phase::CountLiveBytes, since_14, "ClearFromSpace", Some([
        "The unevacuated regions stay, with the live bytes that marking has summed.",
        "未疏散的 region 留在原处，存活字节数已在标记时累计好。"])),
];
