//! How far a long run has come. Every kind of run reports here, on whichever thread it runs.

use std::cell::RefCell;

use heapglass_text::Text;

/// Often enough for the slowest steps, which take a millisecond or so.
pub(crate) const STEPS_BETWEEN_REPORTS: u64 = 1024;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub line: u32,
    pub statements: u64,
    pub cycles: u64,
    /// Of whichever limit is nearest.
    pub percent_of_limit: u64,
}

impl Progress {
    pub fn sentence(self) -> Text {
        let Self { line, statements, cycles, percent_of_limit } = self;
        text!(
            "It is on line {line}, at {percent_of_limit}% of what one run may do (statements: {statements}, cycles: {cycles}).",
            "正在执行第 {line} 行：已执行 {statements} 条语句、{cycles} 次回收，达到单次运行上限的 {percent_of_limit}%。"
        )
    }
}

type Listener = Box<dyn FnMut(Progress)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// From now on, runs on this thread report to `listener`, many times a second.
pub fn listen(listener: impl FnMut(Progress) + 'static) {
    LISTENER.set(Some(Box::new(listener)));
}

pub(crate) fn report(progress: Progress) {
    LISTENER.with_borrow_mut(|listener| listener.iter_mut().for_each(|it| it(progress)));
}
