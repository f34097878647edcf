//! Any moment of a scenario. The text and a step number are all the state there is, so going
//! back means running again.

use std::rc::Rc;

use heapglass_language::{Problem, Program, parse};
use heapglass_scenario::recording::ObjectId;
use heapglass_scenario::{Run, RunOptions};

use crate::report::{State, state};
use crate::view::{Outline, advance_to_touch};

pub struct Session {
    program: Rc<Program>,
    seed: u64,
    /// `None` only while it is replaced: the old heap goes before the new one is reserved.
    run: Option<Run>,
    outline: Outline,
}

impl Session {
    /// A scenario that cannot start shows an empty heap, and its outline has the problem.
    /// Fails only if not even that heap can be reserved.
    pub fn open(source: &str, options: &RunOptions) -> Result<Self, Problem> {
        let start = |source, choice| Run::of(Rc::new(parse(source, choice)?), options.seed);
        let (mut run, refusal) = match start(source, options.choice()) {
            Ok(run) => (run, None),
            Err(problem) => (start("", Default::default())?, Some(problem)),
        };
        let outline = Outline::of(&mut run, source, options, refusal);
        Ok(Self {
            program: run.machine.program.clone(),
            seed: options.seed,
            run: Some(run),
            outline,
        })
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// The run at `step`, or at its last.
    pub fn seek(&mut self, step: u64) -> Result<&Run, Problem> {
        let step = step.min(self.outline.steps);
        let mut run = match self.run.take().filter(|run| run.step() <= step) {
            Some(run) => run,
            None => Run::of(self.program.clone(), self.seed)?,
        };
        while run.step() < step && run.advance() {}
        if step == self.outline.steps {
            run.finish();
        }
        Ok(self.run.insert(run))
    }

    /// The first step after `step` that is about one of `objects`, which are ids from a frame.
    pub fn next_touch(&mut self, step: u64, objects: &[u32]) -> Result<Option<u64>, Problem> {
        self.seek(step)?;
        Ok(self.run.as_mut().and_then(|run| advance_to_touch(run, objects).then(|| run.step())))
    }

    /// What tells the object `id` from all others in an edited text too, where its id may differ.
    pub fn identity_of(&mut self, id: u32) -> Result<Option<String>, Problem> {
        let machine = &self.seek(u64::MAX)?.machine;
        let graph = &machine.recording().graph;
        Ok(((id as usize) < graph.objects_ever()).then(|| machine.full_label(graph, ObjectId(id))))
    }

    pub fn id_of(&mut self, identity: &str) -> Result<Option<u32>, Problem> {
        let machine = &self.seek(u64::MAX)?.machine;
        let graph = &machine.recording().graph;
        let mut ids = 0..graph.objects_ever() as u32;
        Ok(ids.find(|&id| machine.full_label(graph, ObjectId(id)) == identity))
    }

    pub fn state(&mut self, step: u64) -> Result<State, Problem> {
        let mut state = state(self.seek(step)?);
        if step >= self.outline.steps {
            state.error = self.outline.problem.as_ref().map(Into::into);
        }
        Ok(state)
    }
}
