//! What happens to the process as a whole: time, foreground and background, changes of collector.

use heapglass_runtime::HeapTask;

use super::{Machine, Outcome};
use crate::syntax::ProcessEvent;
use crate::{Problem, Span, Text};

impl Machine {
    pub(super) async fn process_event(&self, span: Span, event: ProcessEvent) -> Outcome {
        let runtime = self.runtime();
        let sentence = match event {
            ProcessEvent::Sleep(milliseconds) => {
                self.finish_cycle().await;
                self.threads.sleep(milliseconds * 1_000_000);
                let seconds = milliseconds as f64 / 1000.0;
                text!("{seconds} s pass on the modelled clock.", "模拟时钟走过了 {seconds} 秒。")
            }
            ProcessEvent::InBackground(in_background) => {
                self.finish_cycle().await;
                let mut sentence = match in_background {
                    true => text!("The app is in the background.", "应用进入后台。"),
                    false => text!("The app is in the foreground.", "应用回到前台。"),
                };
                sentence.push(describe(runtime.update_process_state(in_background)));
                sentence
            }
            ProcessEvent::Track(on) => {
                runtime.track_allocations(on);
                match on {
                    true => text!(
                        "Every thread now allocates through the instrumented entry points.",
                        "所有线程改用带插桩的分配入口。"
                    ),
                    false => text!(
                        "Every thread is back on the plain entry points.",
                        "所有线程改回普通的分配入口。"
                    ),
                }
            }
            ProcessEvent::Task(task) => {
                self.finish_cycle().await;
                self.check_task(span, task)?;
                runtime.order(task).await;
                self.finish_cycle().await;
                let (collector, allocator) =
                    (runtime.collector().name(), runtime.allocator().name());
                text!(
                    "The collector is {collector}, and threads allocate by {allocator}.",
                    "现在的回收器是 {collector}，线程通过 {allocator} 分配。"
                )
            }
        };
        self.say(sentence).await;
        runtime.run_due_transition().await;
        if !matches!(event, ProcessEvent::Track(_)) {
            self.finish_cycle().await;
        }
        Ok(())
    }

    fn check_task(&self, span: Span, task: HeapTask) -> Result<(), Problem> {
        let (runtime, name) = (self.runtime(), self.runtime().collector().name());
        match task {
            HeapTask::Compact if !runtime.can_compact() => Err(span.wrong(text!(
                "Only `cms` and `ms` of Android 7 have homogeneous space compaction.",
                "只有 Android 7 的 `cms` 和 `ms` 才有同构空间压缩。"
            ))),
            HeapTask::ChangeCollector(to) if !runtime.possible_collectors().contains(&to) => {
                let to = to.name();
                Err(span.wrong(text!(
                    "A heap cannot change from `{name}` to `{to}`: only between `ms` and `cms`, and in Android 7 `ss`.",
                    "堆不能从 `{name}` 切换到 `{to}`：只能在 `ms`、`cms` 以及 Android 7 的 `ss` 之间切换。"
                )))
            }
            _ => Ok(()),
        }
    }
}

fn describe(planned: Option<(HeapTask, u64)>) -> Text {
    let Some((task, delay)) = planned else {
        return text!("No change to the heap is planned for that.", "堆不会因此发生变化。");
    };
    let what = match task {
        HeapTask::Collect(_) => text!("A full cycle", "一次 full 回收"),
        HeapTask::Compact => text!("Homogeneous space compaction", "同构空间压缩"),
        HeapTask::ChangeCollector(to) => {
            let to = to.name();
            text!("A change to {to}", "切换到 {to} ")
        }
    };
    match delay / 1_000_000_000 {
        0 => text!("{what} follows at once.", "{what}随即开始。"; what),
        seconds => {
            text!("{what} is due in {seconds} s: `sleep {seconds}s` to see it.", "{what}将在 {seconds} 秒后开始：用 `sleep {seconds}s` 来观察。"; what)
        }
    }
}
