//! Why a cycle ran: its cause, the ladder that it is a rung of, and the sizes before and after.

use heapglass_gc::{Cause, CollectorType, Request};
use heapglass_heap::android::{ForkCollection, NativeAccounting, Version};
use heapglass_language::Problem;
use heapglass_runtime::{Decision, Entry, GcActivity, NativeAction, Rung};
use heapglass_scenario::Run;
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use super::growth::{Growth, growth, initial_growth, size};
use crate::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Trigger {
    /// By a `gc TYPE` statement.
    Ordered,
    Explicit,
    ConcurrentStart,
    Allocation,
    Native,
    Transition,
    Compaction,
    BeforeFork,
    /// The fork's own work, which is no collection.
    Fork,
}

/// Why a cycle ran.
#[derive(Serialize, TS)]
pub struct CycleReason {
    pub cycle: usize,
    /// `ordered`, `allocation`, `concurrent-start` and so on.
    pub trigger: Trigger,
    /// The cause as logcat names it.
    pub art: Option<&'static str>,
    pub explanation: Text,
    /// `current` is the rung that this cycle is.
    pub ladder: Vec<RungView>,
    /// How the limit that it ran into was set, if it ran into one.
    pub before: Option<Growth>,
    /// `None` if the scenario ends first.
    pub after: Option<Growth>,
}

#[derive(Serialize, TS)]
pub struct RungView {
    /// `None` for the `OutOfMemoryError` at the top.
    pub rung: Option<Rung>,
    pub action: Text,
    pub outcome: Text,
    pub succeeded: bool,
    /// The rung that this cycle is.
    pub current: bool,
}

/// What held at a cycle's first step.
struct CycleStart {
    /// `None` for the fork.
    request: Option<Request>,
    /// How many cycles had finished.
    ordinal: u64,
    version: &'static Version,
    collector: CollectorType,
    line: u32,
    is_triggered: bool,
    is_on_daemon: bool,
    /// Whether an allocation may pass the footprint.
    may_overrun: bool,
    allocated: u64,
    footprint: u64,
    growth_limit: u64,
    /// The latest decision that can start a cycle.
    decision: Option<Decision>,
}

/// The decisions of one allocation's ladder, and which of them is about the cycle.
struct LadderRun {
    rungs: Vec<Decision>,
    current: usize,
}

impl CycleStart {
    fn of(run: &Run) -> Self {
        let (runtime, actor, line) = (run.machine.runtime(), run.actor(), run.line());
        let (cycles, version) =
            (&run.machine.recording().history.cycles, runtime.options.version());
        let starts_cycles = |it: &Decision| {
            matches!(it, Decision::ConcurrentStart { .. } | Decision::Native { .. })
        };
        Self {
            request: cycles.last().and_then(|cycle| Some(cycle.kind?.1)),
            ordinal: cycles.iter().filter(|cycle| cycle.report.is_some()).count() as u64,
            version,
            collector: runtime.collector(),
            line,
            is_triggered: runtime.activity() == GcActivity::Triggered,
            is_on_daemon: runtime.threads().iter().all(|thread| thread.name != actor),
            may_overrun: runtime.collector().is_concurrent() && version.allocates_past_footprint,
            allocated: runtime.heap().bytes_allocated(),
            footprint: runtime.target_footprint(),
            growth_limit: runtime.options.growth_limit().into(),
            decision: runtime
                .journal()
                .decisions
                .into_iter()
                .map(|it| it.decision)
                .rfind(starts_cycles),
        }
    }

    fn explain(&self, ladder: Option<&LadderRun>, precedes_fork: bool) -> (Trigger, Text) {
        let line = self.line;
        let Some(request) = self.request else {
            return (
                Trigger::Fork,
                text!(
                    "This is the fork of line {line}: it turns what the zygote has allocated into the zygote space, which every app shares.",
                    "这是第 {line} 行的 fork：它把 zygote 已分配的对象变成所有应用共享的 Zygote 空间。"
                ),
            );
        };
        if let Some(ladder) = ladder.filter(|_| !self.is_on_daemon)
            && let Decision::Ladder { requested, .. } = ladder.rungs[ladder.current]
        {
            return (Trigger::Allocation, self.failed_allocation(requested));
        }
        let is_native = matches!(request.cause, Cause::NativeAlloc | Cause::Alloc);
        match (&self.decision, request.cause) {
            (&Some(Decision::ConcurrentStart { allocated, threshold, .. }), _)
                if self.is_triggered =>
            {
                let (allocated, threshold) = (size(allocated), size(threshold));
                (
                    Trigger::ConcurrentStart,
                    text!(
                        "An allocation brought the heap to {allocated}, which reached the concurrent start of {threshold}. The GC daemon starts early, to finish before the heap is full.",
                        "一次分配使堆的使用量达到 {allocated}，触及并发回收阈值 {threshold}。GC 守护线程提前动手，争取在堆用满之前完成回收。"
                    ),
                )
            }
            (&Some(Decision::Native { native_bytes, pressure, threshold, action }), _)
                if self.is_triggered || is_native =>
            {
                (
                    Trigger::Native,
                    native_pressure([native_bytes, pressure, threshold], action, self.version),
                )
            }
            (_, Cause::Background | Cause::Explicit)
                if !self.is_on_daemon
                    && (request.cause == Cause::Background
                        || precedes_fork
                            && self.version.collection_before_fork
                                == ForkCollection::ExplicitBeforeEveryFork) =>
            {
                (
                    Trigger::BeforeFork,
                    text!(
                        "The zygote collects before the fork of line {line}, so that no garbage is handed to every app.",
                        "zygote 在第 {line} 行的 fork 之前先回收一次，免得把垃圾带给每个应用。"
                    ),
                )
            }
            (_, Cause::Explicit) => (
                Trigger::Explicit,
                text!(
                    "Line {line} asked for it outright, as Runtime.gc() does. The heap's size played no part.",
                    "第 {line} 行显式请求了回收，相当于调用 Runtime.gc()，与堆的大小无关。"
                ),
            ),
            (_, Cause::CollectorTransition) => (
                Trigger::Transition,
                text!(
                    "A collector transition fell due at line {line}. Those come when the app leaves or enters the foreground, or with `switch`.",
                    "执行到第 {line} 行时发生了回收器转换。应用切换前后台或执行 `switch` 时会这样。"
                ),
            ),
            (_, Cause::HomogeneousSpaceCompact) => (
                Trigger::Compaction,
                text!(
                    "A compaction fell due at line {line}. Mark-sweep leaves holes, which the runtime closes in the background, or with `compact`.",
                    "执行到第 {line} 行时进行了同构空间压缩。标记-清除会留下碎片，运行时在应用退到后台或执行 `compact` 时整理它们。"
                ),
            ),
            _ => {
                let (allocated, footprint) = (size(self.allocated), size(self.footprint));
                (
                    Trigger::Ordered,
                    text!(
                        "Line {line} ordered it from the GC daemon. The heap's size played no part: {allocated} were allocated, against a footprint of {footprint}.",
                        "第 {line} 行让 GC 守护线程执行这次回收，与堆的大小无关：当时已分配 {allocated}，目标堆大小为 {footprint}。"
                    ),
                )
            }
        }
    }

    fn failed_allocation(&self, requested: u64) -> Text {
        let (line, wanted) = (self.line, self.allocated + requested);
        let [request, allocated, footprint, limit] =
            [requested, self.allocated, self.footprint, self.growth_limit].map(size);
        let why = if wanted > self.growth_limit {
            text!("it would pass the growth limit of {limit}", "再分配就会超过增长上限 {limit}")
        } else if wanted > self.footprint && !self.may_overrun {
            text!(
                "it would pass the footprint of {footprint}",
                "再分配就会超过目标堆大小 {footprint}"
            )
        } else {
            text!(
                "the allocator could get no block or buffer to put it in",
                "分配器拿不到能容纳它的内存块或缓冲区"
            )
        };
        text!(
            "An allocation of {request} failed at line {line}: with {allocated} allocated, {why}. The thread climbs the ladder, and tries again after each rung.",
            "第 {line} 行分配 {request} 失败：当时已分配 {allocated}，{why}。线程于是逐级尝试下面的手段，每一级之后都重试分配。"; why
        )
    }
}

fn native_pressure(sizes: [u64; 3], action: NativeAction, version: &Version) -> Text {
    let [native, pressure, threshold] = sizes.map(size);
    let mut sentence = match version.native_accounting {
        NativeAccounting::Weighted => text!(
            "Java objects own {native} of native memory. Weighed together with the Java heap that makes {pressure}, against a threshold of {threshold}.",
            "Java 对象持有 {native} native 内存，与 Java 堆加权合计为 {pressure}，而阈值是 {threshold}。"
        ),
        _ => text!(
            "Java objects own {native} of native memory, which is over the threshold of {threshold}.",
            "Java 对象持有 {native} native 内存，超过了阈值 {threshold}。"
        ),
    };
    sentence.push(match action {
        NativeAction::RequestCycle => {
            text!("So the GC daemon is asked for a cycle.", "于是请求 GC 守护线程回收。")
        }
        NativeAction::Block => {
            text!("So the thread stops for a cycle.", "于是线程停下来等待回收。")
        }
    });
    sentence
}

impl LadderRun {
    /// A rung is written down as its cycle ends, so the cycle's own is the first one after it.
    fn around(run: &Run, ordinal: u64) -> Option<Self> {
        let mut entries = Vec::from(run.machine.runtime().journal().decisions);
        entries.retain(|it| {
            matches!(it.decision, Decision::Ladder { .. } | Decision::OutOfMemory { .. })
        });
        let at = entries.iter().position(|it| it.after_cycles == ordinal + 1)?;
        let Decision::Ladder { rung, .. } = entries[at].decision else { return None };
        let ends = |it: &Entry| !matches!(it.decision, Decision::Ladder { succeeded: false, .. });
        let first = entries[..at].iter().rposition(ends).map_or(0, |before| before + 1);
        let end = entries[at..].iter().position(ends).map_or(entries.len(), |last| at + last + 1);
        let rungs = entries.drain(first..end).map(|it| it.decision).collect();
        (!matches!(rung, Rung::Grow | Rung::NormalSpace))
            .then_some(Self { rungs, current: at - first })
    }

    fn goes_on(&self) -> bool {
        matches!(self.rungs.last(), Some(Decision::Ladder { succeeded: false, .. }))
    }

    fn views(&self) -> Vec<RungView> {
        let view = |(at, decision): (usize, &Decision)| {
            let (rung, succeeded, action, outcome) = match *decision {
                Decision::Ladder { rung, allocated, footprint, succeeded, .. } => {
                    let (allocated, footprint) = (size(allocated), size(footprint));
                    let verdict =
                        if succeeded { text!("Fits", "成功") } else { text!("Fails", "失败") };
                    let outcome = text!(
                        "{verdict}: {allocated} used, footprint {footprint}",
                        "{verdict}：已用 {allocated}，目标 {footprint}"; verdict
                    );
                    (Some(rung), succeeded, action(rung), outcome)
                }
                Decision::OutOfMemory { requested, allocated, growth_limit } => {
                    let [requested, allocated, limit] =
                        [requested, allocated, growth_limit].map(size);
                    let outcome = text!(
                        "No room for {requested}: {allocated} allocated, growth limit {limit}",
                        "放不下 {requested}：已用 {allocated}，增长上限 {limit}"
                    );
                    (None, false, text!("Throw OutOfMemoryError", "抛出 OutOfMemoryError"), outcome)
                }
                _ => return None,
            };
            Some(RungView { rung, action, outcome, succeeded, current: at == self.current })
        };
        self.rungs.iter().enumerate().filter_map(view).collect()
    }
}

fn action(rung: Rung) -> Text {
    match rung {
        Rung::Wait => text!("Wait for the running cycle", "等待正在进行的回收"),
        Rung::Sticky => text!("Run a sticky cycle", "执行 sticky 回收"),
        Rung::Partial => text!("Run a partial cycle", "执行 partial 回收"),
        Rung::Full => text!("Run a full cycle", "执行 full 回收"),
        Rung::Grow => text!("Let the heap grow", "允许堆增长"),
        Rung::ClearSoft => text!("Collect, clearing soft references", "回收并清除软引用"),
        Rung::Compact => text!("Compact the space", "压缩空间"),
        Rung::NormalSpace => text!("Try the allocation space instead", "改在分配空间中尝试"),
    }
}

/// The whole story of one of the outline's cycles, its end included. `None` if there is no such.
pub fn why_collected(session: &mut Session, cycle: usize) -> Result<Option<CycleReason>, Problem> {
    let cycles = &session.outline().cycles;
    let ends: Vec<_> = cycles.iter().map(|it| it.steps.last_step).collect();
    let Some(first_step) = cycles.get(cycle).map(|it| it.steps.first_step) else {
        return Ok(None);
    };
    let precedes_fork = cycles.get(cycle + 1).is_some_and(|next| next.role == "fork");
    // The fork keeps the sizes of the cycle before it; Dalvik's sets its own, by no formula.
    let follows_fork = cycle > 0 && cycles[cycle - 1].role == "fork";
    let previous = cycle.checked_sub(1 + usize::from(follows_fork));

    // From here on only forwards, so that the scenario is run once.
    let title = text!("Growth formula: how that limit was set", "增长公式：这个界限是怎么来的");
    let before = match previous {
        Some(previous) => growth(session.seek(ends[previous])?, title),
        None => Some(initial_growth(session.seek(0)?, title)),
    };
    let start = CycleStart::of(session.seek(first_step)?);
    let after = growth(
        session.seek(ends[cycle])?,
        text!("Growth formula: after this cycle", "增长公式：本次回收之后"),
    );
    let mut ladder = None;
    for &end in ends[cycle..].iter().filter(|_| start.request.is_some()) {
        ladder = LadderRun::around(session.seek(end + 1)?, start.ordinal);
        if !ladder.as_ref().is_some_and(LadderRun::goes_on) {
            break;
        }
    }

    let (trigger, explanation) = start.explain(ladder.as_ref(), precedes_fork);
    let met_limit = match trigger {
        Trigger::Allocation => !start.may_overrun,
        trigger => trigger == Trigger::ConcurrentStart,
    };
    let is_set_by_fork = start.version.sizes_active_heap_only && follows_fork;
    Ok(Some(CycleReason {
        cycle,
        trigger,
        art: start.request.map(|it| start.collector.gc_spec_name(it).unwrap_or(it.cause.name())),
        explanation,
        ladder: ladder.map_or(Vec::new(), |ladder| ladder.views()),
        before: before.filter(|_| met_limit && !is_set_by_fork),
        after,
    }))
}
