//! Lines of `adb shell getprop` or a `build.prop`, pasted into the set-up.

/// Reads such lines one after another.
#[derive(Default)]
pub(crate) struct Properties {
    has_begun: bool,
    /// `getprop` is in the middle of a value with line breaks.
    is_in_value: bool,
}

impl Properties {
    /// The key and value if this is such a line; both are empty for one that sets nothing.
    pub fn read<'a>(&mut self, line: &'a str) -> Option<(&'a str, &'a str)> {
        let line = line.trim();
        if self.is_in_value {
            self.is_in_value = !line.ends_with(']');
            return Some(("", ""));
        }
        let property = match line.strip_prefix('[').and_then(|rest| rest.split_once("]: [")) {
            Some((key, value)) => {
                self.is_in_value = !value.ends_with(']');
                (key, value.trim_end_matches(']'))
            }
            None if self.has_begun && line.starts_with("import /") => ("", ""),
            None => {
                let (key, value) = line
                    .split_once('=')
                    .map(|(key, value)| (key.trim_end(), value.trim_start()))?;
                // Nothing has been allocated yet, so no store could be meant; but `a.left = b` is
                // more likely a mistake than a property.
                let is_key = key.chars().all(|it| it.is_ascii_alphanumeric() || "._-".contains(it));
                let is_likely =
                    self.has_begun || key.starts_with("ro.") || key.matches('.').count() > 1;
                let is_statement = value.starts_with("new ") && !key.contains('.');
                (is_key
                    && is_likely
                    && !is_statement
                    && key.starts_with(|it: char| it.is_ascii_alphabetic()))
                .then_some((key, value))?
            }
        };
        self.has_begun = true;
        Some(property)
    }
}
