//! The ways to run that the table of collectors allows.

use heapglass_heap::Android;

use crate::{CollectorType, ReadBarrier};

/// One way in which a collector can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Configuration {
    pub collector: CollectorType,
    pub android: Android,
    /// `None` unless the collector has a choice.
    pub read_barrier: Option<ReadBarrier>,
}

impl Configuration {
    /// Every collector, in each of its versions and with each of its read barriers.
    pub fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for collector in CollectorType::all() {
            let barriers = match collector.spec().read_barriers {
                [] | [_] => vec![None],
                choice => choice.iter().copied().map(Some).collect(),
            };
            for &android in collector.versions() {
                all.extend(barriers.iter().map(|&read_barrier| Self {
                    collector,
                    android,
                    read_barrier,
                }));
            }
        }
        all
    }
}

#[test]
fn every_version_and_barrier_is_a_configuration() {
    assert_eq!(Configuration::all().len(), 17);
}
