//! What each phase is called, and what it is for.

use heapglass_gc::Phase;

use crate::Text;
use crate::ledger::CycleRecord;

pub(crate) struct PhaseInfo {
    phase: Phase,
    /// For `step to`.
    name: &'static str,
    /// The function in ART's source.
    pub art: &'static str,
    title: [&'static str; 2],
    purpose: [&'static str; 2],
}

const PAUSE: &str = "pause";

const fn phase(
    phase: Phase,
    [name, art]: [&'static str; 2],
    title: [&'static str; 2],
    purpose: [&'static str; 2],
) -> PhaseInfo {
    PhaseInfo { phase, name, art, title, purpose }
}

#[rustfmt::skip]
const PHASES: &[PhaseInfo] = &[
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
        "Regions that are new or under 75% live become from-space; the others will be marked in place. An explicit cycle evacuates them all.",
        "新分配的、或存活率低于 75% 的 region 成为 from-space，其余的原地标记。显式回收则会疏散全部 region。"]),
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
];

impl PhaseInfo {
    pub fn of(phase: Phase) -> &'static Self {
        PHASES.iter().find(|info| info.phase == phase).expect("every phase is in the table")
    }

    pub fn title(&self) -> Text {
        Text { en: self.title[0].into(), zh: self.title[1].into() }
    }

    pub fn purpose(&self) -> Text {
        Text { en: self.purpose[0].into(), zh: self.purpose[1].into() }
    }
}

/// What may follow `step to`, each with itself as its value.
pub(crate) fn names() -> Vec<(&'static str, &'static str)> {
    let names: indexmap::IndexSet<_> = PHASES.iter().map(|info| info.name).chain([PAUSE]).collect();
    names.into_iter().map(|name| (name, name)).collect()
}

/// ART's names, each with ours.
pub(crate) fn art_names() -> Vec<(&'static str, &'static str)> {
    PHASES.iter().map(|info| (info.art, info.name)).collect()
}

pub(crate) fn has_reached(cycle: &CycleRecord, name: &str) -> bool {
    match name {
        PAUSE => cycle.is_paused(),
        _ => cycle.phases.iter().any(|&(phase, ..)| PhaseInfo::of(phase).name == name),
    }
}
