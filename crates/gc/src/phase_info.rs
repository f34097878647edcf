//! What each phase is called, and what it is for.

use heapglass_heap::Android;
use heapglass_text::Text;

use crate::phase_table::{PHASES, VARIANTS};
use crate::{CollectorType, Phase};

#[derive(Clone, Copy)]
pub struct PhaseInfo {
    phase: Phase,
    /// For `step to`.
    name: &'static str,
    /// The function in ART's source.
    pub art: &'static str,
    title: [&'static str; 2],
    purpose: [&'static str; 2],
}

/// What `step to` calls any pause.
pub const PAUSE: &str = "pause";

pub(crate) const fn phase(
    phase: Phase,
    [name, art]: [&'static str; 2],
    title: [&'static str; 2],
    purpose: [&'static str; 2],
) -> PhaseInfo {
    PhaseInfo { phase, name, art, title, purpose }
}

/// Where a collector or version does a phase in a way of its own.
pub(crate) struct Variant {
    pub phase: Phase,
    pub applies: fn(CollectorType, Android) -> bool,
    pub art: &'static str,
    pub purpose: Option<[&'static str; 2]>,
}

impl PhaseInfo {
    fn usual(phase: Phase) -> Self {
        *PHASES.iter().find(|info| info.phase == phase).expect("every phase is in the table")
    }

    pub fn of(phase: Phase, collector: CollectorType, android: Android) -> Self {
        let usual = Self::usual(phase);
        let variant =
            VARIANTS.iter().find(|it| it.phase == phase && (it.applies)(collector, android));
        variant.map_or(usual, |it| Self {
            art: it.art,
            purpose: it.purpose.unwrap_or(usual.purpose),
            ..usual
        })
    }

    pub fn title(&self) -> Text {
        self.title.into()
    }

    pub fn purpose(&self) -> Text {
        self.purpose.into()
    }
}

/// What may follow `step to`, each with itself as its value.
pub fn names() -> Vec<(&'static str, &'static str)> {
    let names: indexmap::IndexSet<_> = PHASES.iter().map(|info| info.name).chain([PAUSE]).collect();
    names.into_iter().map(|name| (name, name)).collect()
}

/// ART's names, each with ours.
pub fn art_names() -> Vec<(&'static str, &'static str)> {
    let variants = VARIANTS.iter().map(|it| (it.art, PhaseInfo::usual(it.phase).name));
    PHASES.iter().map(|info| (info.art, info.name)).chain(variants).collect()
}

/// Whether `step to NAME` stops at `phase`.
pub fn has_name(phase: Phase, name: &str) -> bool {
    PhaseInfo::usual(phase).name == name
}
