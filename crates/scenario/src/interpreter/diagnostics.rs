//! What a run has to tell its author.

use heapglass_language::{Problem, Warning};

use crate::recording::ObjectId;

/// A failing expectation in a loop would otherwise fill the memory with messages.
const MAX_PROBLEMS: usize = 20;

#[derive(Default)]
pub struct Diagnostics {
    /// The first decides the exit code.
    pub problems: Vec<Problem>,
    pub warnings: Vec<Warning>,
    pub expectations_checked: u64,
    /// The objects that an `expect lost` has named, whose loss is no failure.
    pub(super) expected_losses: Vec<ObjectId>,
}

impl Diagnostics {
    pub(crate) fn add(&mut self, problem: Problem) {
        if self.problems.len() < MAX_PROBLEMS && !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }
}
