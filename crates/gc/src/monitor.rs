//! The only two ways in which a task gives way. Both drivers know nothing else.

use std::future::poll_fn;
use std::task::{Poll, Waker};

#[cfg(not(loom))]
use heapglass_heap::Lock;

#[cfg(loom)]
#[derive(Default)]
struct Lock<T>(loom::sync::Mutex<T>);

#[cfg(loom)]
impl<T> Lock<T> {
    fn new(value: T) -> Self {
        Self(loom::sync::Mutex::new(value))
    }

    fn lock(&self) -> loom::sync::MutexGuard<'_, T> {
        self.0.lock().expect("a model has failed")
    }
}

/// State under a lock, with a condition variable that is awaited rather than blocked on.
#[derive(Default)]
pub struct Monitor<T>(Lock<(T, Vec<Waker>)>);

impl<T> Monitor<T> {
    pub fn new(state: T) -> Self {
        Self(Lock::new((state, Vec::new())))
    }

    pub fn read<R>(&self, read: impl FnOnce(&T) -> R) -> R {
        read(&self.0.lock().0)
    }

    /// Changes the state and wakes everyone who waits on it.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let mut guard = self.0.lock();
        let result = change(&mut guard.0);
        let waiters = std::mem::take(&mut guard.1);
        drop(guard);
        waiters.into_iter().for_each(Waker::wake);
        result
    }

    /// Waits until `attempt` gives a value. Nobody is woken for what it changes, so it may only
    /// take what others wait for, never provide it.
    pub async fn wait_for<R>(&self, mut attempt: impl FnMut(&mut T) -> Option<R>) -> R {
        poll_fn(|context| {
            let (state, waiters) = &mut *self.0.lock();
            if let Some(result) = attempt(state) {
                return Poll::Ready(result);
            }
            // Not `will_wake`, which in some builds never knows a clone for its original.
            if !waiters.iter().any(|waiter| waiter.data() == context.waker().data()) {
                waiters.push(context.waker().clone());
            }
            Poll::Pending
        })
        .await
    }

    pub async fn wait_until(&self, condition: impl Fn(&T) -> bool) {
        self.wait_for(|state| condition(state).then_some(())).await;
    }
}

/// Returns to the driver once, ready to go on.
pub async fn yield_now() {
    let mut yielded = false;
    poll_fn(|context| {
        if std::mem::replace(&mut yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

#[cfg(test)]
mod tests {
    use std::task::Context;

    use super::*;

    /// The stepped driver polls a waiting task at every step.
    #[test]
    fn a_task_is_listed_once_however_often_it_is_polled() {
        let monitor = Monitor::new(false);
        let mut waiting = std::pin::pin!(monitor.wait_until(|&done| done));
        let mut poll = || waiting.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        assert!((0..100).all(|_| poll().is_pending()));
        assert_eq!(monitor.0.lock().1.len(), 1);
        monitor.update(|done| *done = true);
        assert!(poll().is_ready());
    }
}
