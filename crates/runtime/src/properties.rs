//! The system properties from which Android's launcher makes the runtime's flags.

const FLAGS: [(&str, &str); 10] = [
    ("dalvik.vm.heapstartsize", "-Xms"),
    ("dalvik.vm.heapsize", "-Xmx"),
    ("dalvik.vm.heapgrowthlimit", "-XX:HeapGrowthLimit="),
    ("dalvik.vm.heapminfree", "-XX:HeapMinFree="),
    ("dalvik.vm.heapmaxfree", "-XX:HeapMaxFree="),
    ("dalvik.vm.heaptargetutilization", "-XX:HeapTargetUtilization="),
    ("dalvik.vm.foreground-heap-growth-multiplier", "-XX:ForegroundHeapGrowthMultiplier="),
    ("dalvik.vm.gctype", "-Xgc:"),
    ("dalvik.vm.backgroundgctype", "-XX:BackgroundGC="),
    ("dalvik.vm.finalizer-timeout-ms", "-XX:FinalizerTimeoutMs="),
];

/// `None` for a property that has nothing to do with the heap, or is not set.
pub fn flag_for(key: &str, value: &str) -> Option<String> {
    if (key, value) == ("ro.config.low_ram", "true") {
        return Some("-XX:LowMemoryMode".into());
    }
    let (_, flag) = FLAGS.iter().find(|(property, _)| *property == key && !value.is_empty())?;
    Some(format!("{flag}{value}"))
}
