//! What happens to the process as a whole: time, finalization, foreground and background, changes of collector.

use heapglass_language::{Problem, ProcessEvent, Span};
use heapglass_runtime::{Decision, HeapTask};
use heapglass_text::Text;

use super::{Machine, Outcome, collector, finalizers};

pub(super) async fn process_event(machine: &Machine, span: Span, event: ProcessEvent) -> Outcome {
    let runtime = machine.runtime();
    let sentence = match event {
        ProcessEvent::Sleep(milliseconds) => return sleep(machine, span, milliseconds).await,
        ProcessEvent::Finalize if finalizers::run_finalizers(machine, span).await? => return Ok(()),
        ProcessEvent::Finalize => {
            text!("No finalizer is waiting to run.", "没有等待执行的终结器。")
        }
        ProcessEvent::InBackground(in_background) => {
            collector::finish_cycle(machine).await;
            let mut sentence = if in_background {
                text!("The app is in the background.", "应用进入后台。")
            } else {
                text!("The app is in the foreground.", "应用回到前台。")
            };
            sentence.push(describe(runtime.update_process_state(in_background)));
            sentence
        }
        ProcessEvent::Track(on) => {
            runtime.track_allocations(on);
            if on {
                text!(
                    "Every thread now allocates through the instrumented entry points.",
                    "所有线程改用带插桩的分配入口。"
                )
            } else {
                text!(
                    "Every thread is back on the plain entry points.",
                    "所有线程改回普通的分配入口。"
                )
            }
        }
        ProcessEvent::Task(task) => {
            collector::finish_cycle(machine).await;
            check_task(machine, span, task)?;
            runtime.order(task).await;
            collector::finish_cycle(machine).await;
            let (collector, allocator) = (runtime.collector().name(), runtime.allocator().name());
            text!(
                "The collector is {collector}, and threads allocate by {allocator}.",
                "现在的回收器是 {collector}，线程通过 {allocator} 分配。"
            )
        }
    };
    machine.say(sentence).await;
    if let ProcessEvent::InBackground(_) = event {
        run_due_heap_tasks(machine).await;
    }
    Ok(())
}

async fn run_due_heap_tasks(machine: &Machine) {
    while machine.runtime().order_due_heap_task().await {
        collector::finish_cycle(machine).await;
        // A task that collects ends with a resize instead.
        if let Some(Decision::Trim { released }) = machine.runtime().last_decision() {
            machine.say(text!(
                "The heap trimmer hands {released} bytes of wholly free pages back to the system.",
                "堆修剪守护线程把 {released} 字节完全空闲的页交还给系统。"
            ))
            .await;
        }
    }
}

/// The daemons do whatever falls due meanwhile, each thing at its time.
async fn sleep(machine: &Machine, span: Span, milliseconds: u64) -> Outcome {
    let (runtime, seconds) = (machine.runtime(), milliseconds as f64 / 1000.0);
    collector::finish_cycle(machine).await;
    machine
        .say(text!("{seconds} s pass on the modelled clock.", "模拟时钟走过 {seconds} 秒。"))
        .await;
    let end = runtime.now() + milliseconds * 1_000_000;
    loop {
        finalizers::run_finalizers(machine, span).await?;
        let due = runtime.next_heap_task_at().filter(|&due| due <= end);
        machine.threads.sleep(due.unwrap_or(end).saturating_sub(runtime.now()));
        if let Some(type_index) = runtime.check_finalizer_watchdog() {
            let (class, limit) = (
                &machine.classes.get(type_index).name,
                runtime.options.finalizer_timeout / 1_000_000_000,
            );
            let error = format!(
                "java.util.concurrent.TimeoutException: {class}.finalize() timed out after {limit} seconds"
            );
            return Err(span
                .failed(text!(
                    "The watchdog kills the process: {error}",
                    "看门狗杀死了进程：{error}"
                ))
                .into());
        }
        if due.is_none() {
            return Ok(());
        }
        run_due_heap_tasks(machine).await;
    }
}

fn check_task(machine: &Machine, span: Span, task: HeapTask) -> Result<(), Problem> {
    let (runtime, name) = (machine.runtime(), machine.runtime().collector().name());
    match task {
        HeapTask::Compact if !runtime.can_compact() => Err(span.wrong(text!(
            "Only `cms` and `ms` of Android 7 have homogeneous space compaction.",
            "只有 Android 7 的 `cms` 和 `ms` 才有同构空间压缩。"
        ))),
        HeapTask::ChangeCollector(to) if !runtime.can_change_to(to) => {
            let to = to.name();
            Err(span.wrong(text!(
                "A heap cannot change from `{name}` to `{to}`: only between `ms` and `cms`, and in Android 7 `ss`.",
                "堆不能从 `{name}` 切换到 `{to}`：只能在 `ms`、`cms` 以及 Android 7 的 `ss` 之间切换。"
            )))
        }
        _ => Ok(()),
    }
}

fn describe(planned: Option<(HeapTask, u64)>) -> Text {
    let Some((task, delay)) = planned else {
        return text!("No change to the heap is planned for that.", "堆不会因此发生变化。");
    };
    let what = match task {
        HeapTask::Trim => text!("A trim", "一次堆修剪"),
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
