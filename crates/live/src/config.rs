//! A run's settings, into the runtime's options.

use std::ops::RangeInclusive;

use heapglass_gc::CollectorType;
use heapglass_heap::{KIB, MIB};
use heapglass_language::apps::App;
use heapglass_language::{Choice, collector_named, parse};
use heapglass_runtime::{RuntimeOptions, flags};
use heapglass_text::Text;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const THREADS: RangeInclusive<usize> = 1..=4;
const HEAP_MIB: RangeInclusive<usize> = 8..=256;
/// Room for what the zygote preloads, and for copies that fit nowhere else.
const MIN_NON_MOVING_MIB: u32 = 8;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct LiveConfig {
    pub collector: String,
    /// The collector's default, if `None`.
    #[serde(default)]
    #[ts(optional)]
    pub android: Option<String>,
    /// 1 to 4.
    pub mutators: usize,
    /// 1 to 4, the GC daemon included.
    pub markers: usize,
    /// 8 to 256. The workload keeps about a quarter of it reachable.
    #[serde(rename = "heapMiB")]
    pub heap_mib: usize,
    /// As in a scenario's `flags` statement. They override Live's own.
    #[serde(default)]
    #[ts(as = "Option<String>", optional)]
    pub flags: String,
    pub seed: u64,
    /// One of the apps, in place of the self-checking trees.
    #[serde(default)]
    #[ts(optional)]
    pub app: Option<String>,
}

/// What would come of starting with some settings.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LiveCheck {
    pub problem: Option<Text>,
    /// The limit in force, which a flag may have set in place of `heap_mib`.
    pub growth_limit: Option<u32>,
    /// The flags that size the heap, as they would be. Empty if there is a problem.
    pub sizing: Vec<String>,
}

fn as_flag_value(bytes: u32) -> String {
    if bytes.is_multiple_of(MIB) {
        format!("{}m", bytes / MIB)
    } else {
        format!("{}k", bytes / KIB)
    }
}

impl LiveConfig {
    pub fn check(&self) -> LiveCheck {
        match self.runtime_options() {
            Err(problem) => {
                LiveCheck { problem: Some(problem), growth_limit: None, sizing: Vec::new() }
            }
            Ok(options) => {
                let sizes = [
                    ("-Xms", options.initial_size()),
                    ("-XX:HeapGrowthLimit=", options.growth_limit()),
                    ("-XX:HeapMinFree=", options.min_free),
                    ("-XX:HeapMaxFree=", options.max_free),
                ];
                let sizes = sizes.map(|(flag, bytes)| format!("{flag}{}", as_flag_value(bytes)));
                let utilization =
                    format!("-XX:HeapTargetUtilization={}", options.target_utilization);
                LiveCheck {
                    problem: None,
                    growth_limit: Some(options.growth_limit()),
                    sizing: sizes.into_iter().chain([utilization]).collect(),
                }
            }
        }
    }

    pub(crate) fn app(&self) -> Result<Option<App>, Text> {
        let named = |name: &String| {
            let app = App::NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
            app.ok_or_else(|| text!("There is no app `{name}`.", "没有名为 `{name}` 的应用。"))
        };
        self.app.as_ref().map(named).transpose()
    }

    pub(crate) fn runtime_options(&self) -> Result<RuntimeOptions, Text> {
        let collector = collector_named(&self.collector)?;
        for (name, range, value) in [
            ("mutators", THREADS, self.mutators),
            ("markers", THREADS, self.markers),
            ("heapMiB", HEAP_MIB, self.heap_mib),
        ] {
            let (least, most) = (range.start(), range.end());
            if !range.contains(&value) {
                return Err(text!(
                    "{name} must be from {least} to {most}, not {value}",
                    "{name} 必须在 {least} 到 {most} 之间，不能是 {value}"
                ));
            }
        }
        self.flags
            .split_whitespace()
            .try_for_each(|flag| refuse_if_chosen_elsewhere(flag, collector))?;

        // Live's defaults follow from the limit, which the user's flags may change.
        let limited = self.parse_flags(collector, "")?;
        check_sizes(&limited)?;
        let limit = limited.growth_limit() / MIB * MIB;
        // Phones set these too: the runtime's own would run a large heap's cycles back to back.
        let [initial, min_free, max_free] = [2, 16, 4].map(|part| as_flag_value(limit / part));
        let mut defaults =
            format!("-Xms{initial} -XX:HeapMinFree={min_free} -XX:HeapMaxFree={max_free}");
        // Android 7's concurrent copying checks the whole heap in every cycle, and its pauses show
        // that. Android 14's does so only in debug builds.
        if !limited.version().copying_always_verifies {
            defaults += " -Xgc:nopostverify";
        }
        Ok(RuntimeOptions {
            markers: self.markers,
            is_zygote: self.app()? == Some(App::StartUp),
            ..self.parse_flags(collector, &defaults)?
        })
    }

    /// By the scenario language, so that a flag means the same and is refused in the same words.
    fn parse_flags(
        &self,
        collector: CollectorType,
        defaults: &str,
    ) -> Result<RuntimeOptions, Text> {
        let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let android = one_line(self.android.as_deref().unwrap_or(collector.versions()[0].name()));
        let source = format!(
            "collector {}\nandroid {android}\nscale device\nflags -Xmx{}m {defaults} {}",
            collector.name(),
            self.heap_mib,
            one_line(&self.flags),
        );
        Ok(parse(&source, Choice::default()).map_err(|problem| problem.message)?.options)
    }
}

fn refuse_if_chosen_elsewhere(flag: &str, collector: CollectorType) -> Result<(), Text> {
    if ["-XX:ParallelGCThreads=", "-XX:ConcGCThreads="]
        .iter()
        .any(|it| flags::value_of(flag, it).is_some())
    {
        return Err(text!(
            "Set the number of marker threads in their menu, not with `{flag}`.",
            "请在菜单里选择标记线程数，不要使用 `{flag}`。"
        ));
    }
    // To Dalvik, the names of mark-sweep's two forms only say whether it has a GC thread.
    let is_for_dalvik = collector.versions()[0].version().has_dalvik_flags
        && flag.to_lowercase().contains("concurrent");
    match flags::chosen_collector(flag) {
        Some(chosen) if chosen.name() != collector.name() && !is_for_dalvik => Err(text!(
            "Choose the collector at the top of the page, not with `{flag}`.",
            "请在页面顶部选择回收器，不要使用 `{flag}`。"
        )),
        _ => Ok(()),
    }
}

fn check_sizes(options: &RuntimeOptions) -> Result<(), Text> {
    let (least, most) = (*HEAP_MIB.start() as u32, *HEAP_MIB.end() as u32);
    for (flag, bytes) in
        [("-Xmx", options.capacity), ("-XX:HeapGrowthLimit=", options.growth_limit())]
    {
        if !(least * MIB..=most * MIB).contains(&bytes) {
            let value = as_flag_value(bytes);
            return Err(text!(
                "In Live the heap must be from {least}m to {most}m, so `{flag}{value}` cannot be used.",
                "实时模式的堆必须在 {least}m 到 {most}m 之间，所以不能使用 `{flag}{value}`。"
            ));
        }
    }
    if options.non_moving_capacity < MIN_NON_MOVING_MIB * MIB {
        return Err(text!(
            "In Live `-XX:NonMovingSpaceCapacity=` must be {MIN_NON_MOVING_MIB}m or more.",
            "在实时模式下，`-XX:NonMovingSpaceCapacity=` 至少要有 {MIN_NON_MOVING_MIB}m。"
        ));
    }
    Ok(())
}
