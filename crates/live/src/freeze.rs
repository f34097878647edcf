//! Holding every thread still, so that the heap can be read.
//!
//! Collectors have no safepoints, so the collecting thread stops itself where a phase begins: its
//! helpers are idle there. The mutators are then suspended as for any pause.

use heapglass_gc::{Event, Monitor, Phase};
use heapglass_runtime::threaded::block_on;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Request {
    #[default]
    Run,
    Freeze,
    /// Only a phase's start will do, even if that means waiting for a cycle.
    FreezeAtPhase,
}

#[derive(Default)]
struct State {
    request: Request,
    is_collecting: bool,
    is_paused: bool,
    /// The collecting thread waits here until this is taken back.
    is_held: bool,
}

/// Where the collecting thread is held.
#[derive(Default)]
pub(crate) struct Gate(Monitor<State>);

/// The collector stands still.
pub(crate) struct Standstill {
    /// In a pause of its own, so that the mutators are suspended already.
    pub in_pause: bool,
}

impl Gate {
    /// On the collecting thread. True if it was held.
    pub fn pass(&self, event: Event) -> bool {
        let is_held = self.0.update(|state| {
            match event {
                Event::CycleStarted { .. } | Event::ForkStarted => state.is_collecting = true,
                Event::CycleFinished(_) | Event::ForkFinished => state.is_collecting = false,
                Event::Paused => state.is_paused = true,
                Event::Resumed => state.is_paused = false,
                _ => {}
            }
            state.is_held = match event {
                Event::CycleStarted { .. } | Event::ForkStarted => state.request == Request::Freeze,
                Event::Phase(phase) => state.request != Request::Run && can_stop_before(phase),
                _ => false,
            };
            state.is_held
        });
        if is_held {
            block_on(self.0.wait_until(|state| !state.is_held));
        }
        is_held
    }

    pub fn close(&self) {
        self.0.update(|state| state.request = Request::Freeze);
    }

    pub fn open(&self) {
        self.0.update(|state| (state.request, state.is_held) = (Request::Run, false));
    }

    pub fn open_until_next_phase(&self) {
        self.0.update(|state| (state.request, state.is_held) = (Request::FreezeAtPhase, false));
    }

    /// Once this has said so, it stays true until the gate is opened.
    pub fn standstill(&self) -> Option<Standstill> {
        self.0.read(|state| {
            let is_still =
                state.is_held || state.request == Request::Freeze && !state.is_collecting;
            is_still.then_some(Standstill { in_pause: state.is_paused })
        })
    }
}

/// The flip begins after its pause is reported over, but before the threads are let go. In the
/// other two, concurrent mark-compact's pages are missing, and there is nothing to read.
fn can_stop_before(phase: Phase) -> bool {
    !matches!(phase, Phase::FlipThreadRoots | Phase::UpdateReferences | Phase::CompactPages)
}
