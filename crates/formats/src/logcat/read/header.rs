//! What stands before a message: its time, process and thread, in any tool's layout.

use super::time::Stamp;

/// No tool's header is longer. What follows is some other message's text.
const LONGEST: usize = 300;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub stamp: Option<Stamp>,
    pub pid: Option<u32>,
    pub tid: Option<u32>,
    pub package: Option<String>,
    pub tag: Option<String>,
}

impl Header {
    pub fn read(prefix: &str) -> Self {
        let (mut header, mut rest) = (Self::default(), super::shorten(prefix, LONGEST));
        if let Some((stamp, after)) = Stamp::find(rest) {
            // A build server puts its own time before the phone's.
            let is_next = |(second, beyond): &(Stamp, &str)| {
                after.len() - beyond.len() - second.printed.len() <= 4
            };
            let (stamp, after) = Stamp::find(after).filter(is_next).unwrap_or((stamp, after));
            (header.stamp, rest) = (Some(stamp), after);
        }
        header.read_columns(rest);
        header
    }

    /// Numbers and names, up to the priority. Without one, a number may be anything.
    fn read_columns(&mut self, text: &str) {
        let (mut numbers, mut package) = (Vec::new(), None);
        let mut rest = text;
        while let Some((word, after)) = next_word(rest) {
            let bare = word.trim_end_matches(':');
            if let Some((separator, at)) = glued_priority(word) {
                // `-v long` has its two ids before the priority.
                if numbers.len() > 1 {
                    self.take_ids(&numbers);
                }
                return self.read_tag_and_ids(
                    &rest[rest.len() - after.len() - word.len() + at..],
                    separator,
                );
            } else if is_priority(bare) {
                // Visual Studio has the pid after it, and a device's name before.
                let mut words = after.split(' ').filter(|it| !it.is_empty()).peekable();
                if numbers.len() < 2 && self.pid.is_none() && !word.ends_with(':') {
                    self.pid = words.next_if(|it| id(it).is_some()).and_then(id);
                }
                self.take_ids(&numbers);
                self.package = self.package.take().or(package.and_then(name));
                self.tag = words.next().and_then(|it| name(it.trim_end_matches(':')));
                return;
            } else if let Some((pid, tid, named)) = studio_ids(bare) {
                (self.pid, self.tid, self.package) = (Some(pid), Some(tid), named.and_then(name));
                package = None;
            } else if let Some(ids) = word.split_terminator(':').map(id).collect::<Option<Vec<_>>>()
            {
                numbers.extend(ids);
                package = None;
            } else if let Some(tag) = word.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                self.tag = name(tag);
            } else if bare.contains('.') || bare.starts_with("system_") {
                package = Some(bare);
            }
            rest = after;
        }
    }

    /// A third number is a uid, and comes first.
    fn take_ids(&mut self, numbers: &[u32]) {
        match *numbers {
            _ if self.pid.is_some() => {}
            [.., pid, tid] => (self.pid, self.tid) = (Some(pid), Some(tid)),
            [pid] => self.pid = Some(pid),
            [] => {}
        }
    }

    /// `art     (  352): `, `art: `, `art ( 1000:  352): ` with a uid, or after `I(`, `352:  360) `.
    fn read_tag_and_ids(&mut self, text: &str, separator: char) {
        let mut inside = Some(text);
        if separator == '/' {
            let ends = ["(", ": ", "﹕", " ]"].iter().filter_map(|end| text.find(end));
            let (tag, after) = text.split_at(ends.min().unwrap_or(text.len()));
            self.tag = name(tag.trim_matches([' ', ':']));
            inside = after.strip_prefix('(');
        }
        let Some((inside, _)) = inside.and_then(|it| it.split_once(')')) else { return };
        let ids: Vec<_> = inside.split(':').filter_map(|it| id(it.trim())).collect();
        self.take_ids(&ids[if separator == '/' { ids.len().saturating_sub(1) } else { 0 }..]);
    }
}

fn next_word(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start_matches(' ');
    (!text.is_empty()).then(|| text.split_at(text.find(' ').unwrap_or(text.len())))
}

fn is_priority(word: &str) -> bool {
    const NAMES: [&str; 8] =
        ["verbose", "debug", "info", "warn", "warning", "error", "fatal", "assert"];
    matches!(word, "V" | "D" | "I" | "W" | "E" | "F" | "A")
        || word.starts_with(char::is_uppercase)
            && NAMES.iter().any(|it| it.eq_ignore_ascii_case(word))
}

/// `I/tag` or `I(pid`, perhaps after a quotation's debris: the separator, and where the rest begins.
fn glued_priority(word: &str) -> Option<(char, usize)> {
    word.match_indices(['/', '(']).find_map(|(at, separator)| {
        let before = &word[..at];
        let priority =
            &before[before.trim_end_matches(|it: char| it.is_ascii_alphabetic()).len()..];
        let is_one = is_priority(priority) || priority.strip_prefix('m').is_some_and(is_priority);
        is_one.then_some((if separator == "/" { '/' } else { '(' }, at + 1))
    })
}

/// `9209-9228`, or `9209-9228/com.example.app`.
fn studio_ids(word: &str) -> Option<(u32, u32, Option<&str>)> {
    let (ids, package) = word.split_once('/').map_or((word, None), |(ids, it)| (ids, Some(it)));
    let (pid, tid) = ids.split_once('-')?;
    Some((id(pid)?, id(tid)?, package))
}

fn id(word: &str) -> Option<u32> {
    match word.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        // Not `+0800`, which `parse` would take.
        None => word.parse().ok().filter(|_| !word.starts_with('+')),
    }
}

/// `None` for a tag that many processes share.
pub fn name(word: &str) -> Option<String> {
    const SHARED: [&str; 6] = ["art", "main", "?", "System", "System.err", "System.out"];
    const FAMILIES: [&str; 5] = ["dalvikvm", "zygote", "usap", "app_process", "pid-"];
    let is_shared = SHARED.contains(&word)
        || FAMILIES.iter().any(|it| word.starts_with(it))
        || word.ends_with("initialized>");
    (!word.is_empty() && !is_shared && !is_priority(word)).then(|| super::shorten(word, 100).into())
}
