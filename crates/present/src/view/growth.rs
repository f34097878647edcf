//! The growth formula, with the numbers that the journal has for one cycle.

use heapglass_gc::GcType;
use heapglass_heap::android::IdealFree;
use heapglass_heap::space::Allocator;
use heapglass_runtime::Decision;
use heapglass_scenario::Run;
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

#[derive(Serialize, TS)]
pub struct Growth {
    pub title: Text,
    /// `rule` is the formula in words, and `sum` the same with its numbers.
    pub terms: Vec<Term>,
    pub remark: Option<Text>,
}

/// One line of the sum.
#[derive(Serialize, TS)]
#[ts(rename = "GrowthTerm")]
pub struct Term {
    pub key: &'static str,
    pub name: Text,
    /// In words, and then with the numbers.
    pub rule: Option<Text>,
    pub sum: Option<String>,
    pub bytes: u64,
    pub size: String,
}

/// Fine enough that the parts of a sum can be seen to add up.
pub(super) fn size(bytes: u64) -> String {
    let in_units = |shift: u32, parts: f64, unit| {
        format!("{}\u{a0}{unit}", (bytes as f64 / f64::from(1 << shift) * parts).round() / parts)
    };
    match bytes {
        0..1024 => in_units(0, 1.0, "B"),
        _ if bytes < 10 << 20 && !bytes.is_multiple_of(1 << 20) => in_units(10, 10.0, "KiB"),
        _ => in_units(20, 100.0, "MiB"),
    }
}

impl Term {
    fn given(key: &'static str, name: Text, bytes: u64) -> Self {
        Self { key, name, rule: None, sum: None, bytes, size: size(bytes) }
    }

    fn from(self, rule: Text, sum: String) -> Self {
        Self { rule: Some(rule), sum: Some(sum), ..self }
    }

    fn footprint(bytes: u64) -> Self {
        Self::given("footprint", text!("Target footprint", "目标堆大小"), bytes)
    }

    fn concurrent_start(start: u64, footprint: u64) -> Self {
        Self::given("concurrent-start", text!("Concurrent start", "并发回收阈值"), start).from(
            text!("footprint − headroom", "目标堆大小 − 提前量"),
            format!("{} − {}", size(footprint), size(footprint.saturating_sub(start))),
        )
    }
}

/// `run` is at step 0.
pub(super) fn initial_growth(run: &Run, title: Text) -> Growth {
    let (runtime, footprint) = (run.machine.runtime(), run.machine.runtime().target_footprint());
    let start = runtime.concurrent_start().map(|it| Term::concurrent_start(it, footprint));
    let rule = Some(text!("at first, -Xms", "初始值为 -Xms"));
    let terms = [Term { rule, ..Term::footprint(footprint) }].into_iter().chain(start).collect();
    Growth { title, terms, remark: None }
}

/// `None` unless a collection has ended with this step.
pub(super) fn growth(run: &Run, title: Text) -> Option<Growth> {
    let (runtime, heap) = (run.machine.runtime(), run.machine.heap());
    let gc_type = run.machine.recording().history.cycles.last()?.report.as_ref()?.request.gc_type;
    let journal = runtime.journal();
    let resize =
        journal.decisions.iter().rfind(|it| matches!(it.decision, Decision::Resize { .. }));
    let Decision::Resize {
        allocated,
        target_utilization: utilization,
        min_free,
        max_free,
        multiplier,
        old_footprint,
        footprint,
        concurrent_start,
        next_type,
    } = resize?.decision
    else {
        return None;
    };
    let scaled = |bytes: u64| (bytes as f64 * multiplier) as u64;
    let (times, by) = if multiplier == 1.0 {
        (String::new(), Text::default())
    } else {
        (format!(" × {multiplier}"), text!(", times the foreground multiplier", "，再乘以前台倍数"))
    };
    let mut terms = vec![Term::given("allocated", text!("Still allocated", "仍在使用"), allocated)];
    let (mut rule, mut sum, unlimited);
    if gc_type == GcType::Sticky {
        let room = scaled(max_free);
        terms.push(
            Term::given("room", text!("Most free room", "空闲上限"), room).from(
                text!("max free{by}", "max free{by}"; by),
                format!("{}{times}", size(max_free)),
            ),
        );
        unlimited = old_footprint.min(allocated + room).max(allocated);
        rule = text!(
            "after a sticky cycle it only shrinks, and never below what is allocated",
            "sticky 回收之后只会缩小，但不低于仍在使用的量"
        );
        let [allocated, old, room] = [allocated, old_footprint, room].map(size);
        sum = format!("max({allocated}, min({old}, {allocated} + {room}))");
    } else {
        let version = heap.config.version();
        let sized = match heap.allocation_space().allocator() {
            Allocator::DlMalloc(malloc) if version.sizes_active_heap_only => {
                malloc.lock().bytes_charged()
            }
            _ => allocated,
        };
        if sized != allocated {
            terms.push(Term::given(
                "active",
                text!("Of that, in the active heap", "其中位于活动堆"),
                sized,
            ));
        }
        let ideal = version.ideal_free.bytes(sized, utilization);
        let rounding = match version.ideal_free {
            IdealFree::QuotientInWholeKib => {
                text!(", dividing in whole KiB", "，商按整 KiB 取")
            }
            IdealFree::Quotient | IdealFree::Product => Text::default(),
        };
        let room = scaled(ideal).min(scaled(max_free)).max(scaled(min_free));
        terms.push(Term::given("ideal", text!("Ideal free room", "理想空闲量"), ideal).from(
            text!("allocated ÷ target utilization − allocated{rounding}", "使用量 ÷ 目标利用率 − 使用量{rounding}"; rounding),
            format!("{0} ÷ {utilization} − {0}", size(sized)),
        ));
        terms.push(Term::given("room", text!("Free room", "实际空闲量"), room).from(
            text!("kept between min free and max free{by}", "限制在 min free 与 max free 之间{by}"; by),
            format!("clamp({}, {}, {}){times}", size(ideal), size(min_free), size(max_free)),
        ));
        unlimited = allocated + room;
        rule = text!("allocated + free room", "使用量 + 空闲量");
        sum = format!("{} + {}", size(allocated), size(room));
    }
    let limit = u64::from(runtime.options.growth_limit());
    if unlimited > limit {
        rule = text!("{rule}, cut to the growth limit", "{rule}，但不超过增长上限"; rule);
        sum = format!("min({sum}, {})", size(limit));
    }
    terms.push(Term::footprint(footprint).from(rule, sum));
    terms.extend(concurrent_start.map(|start| Term::concurrent_start(start, footprint)));
    let remark = (runtime.collector().gc_types().len() > 1).then(|| {
        text!(
            "The runtime plans a {next_type} cycle next.",
            "运行时计划下一次做 {next_type} 回收。"
        )
    });
    Some(Growth { title, terms, remark })
}
