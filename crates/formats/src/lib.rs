//! Internal: the text that Android's runtimes write. Plain data; it depends on nothing here.

pub mod logcat;
