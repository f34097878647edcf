//! Layouts in which a message's header stands on earlier lines.

use super::header::{self, Header};
use super::time::Stamp;

/// Android Studio indents the further lines of a message to its column.
const CONTINUATION: &str = "                ";

#[derive(Default)]
pub struct Context<'a> {
    /// The last line that began at the margin.
    opening: &'a str,
    /// The `[ … ]` of `logcat -v long`, until the empty line that ends its message.
    long: Option<&'a str>,
    /// The keys so far of an entry in Android Studio's `.logcat` file, which is JSON.
    entry: Header,
    seconds: Option<i64>,
}

impl<'a> Context<'a> {
    /// Takes each line, after its messages have been read.
    pub fn pass(&mut self, line: &'a str) {
        let trimmed = line.trim();
        if trimmed.is_empty() {
            self.long = None;
        } else if let Some((key, value)) = json_pair(trimmed) {
            self.take(key, value);
        } else if trimmed.contains("[ ") && trimmed.ends_with(" ]") {
            self.long = Some(trimmed);
        } else if !line.starts_with(CONTINUATION) {
            self.opening = line;
        }
    }

    fn take(&mut self, key: &str, value: &str) {
        let name = || header::name(&super::clean(value));
        match key {
            "header" => (self.entry, self.seconds) = (Header::default(), None),
            "pid" => self.entry.pid = value.parse().ok(),
            "tid" => self.entry.tid = value.parse().ok(),
            "applicationId" | "processName" => {
                self.entry.package = name().or(self.entry.package.take())
            }
            "seconds" => self.seconds = value.parse().ok(),
            "nanos" => {
                let time = self.seconds.zip(value.parse().ok());
                self.entry.stamp =
                    time.and_then(|(seconds, nanos)| Stamp::of_epoch(seconds, nanos));
            }
            _ => {}
        }
    }

    pub fn header(&self, prefix: &str) -> Header {
        if prefix.trim_start().starts_with("\"message\"") {
            return self.entry.clone();
        }
        let own = Header::read(prefix);
        let earlier = match self.long {
            _ if own.pid.is_some() || own.stamp.is_some() || own.package.is_some() => return own,
            Some(long) => long,
            None if prefix.starts_with(CONTINUATION) && own.tag.is_none() => self.opening,
            None => return own,
        };
        Header::read(&super::clean(super::shorten(earlier, 400)))
    }
}

fn json_pair(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.strip_prefix('"')?.split_once("\":")?;
    Some((key, value.trim_matches([' ', '"', ','])))
}
