//! Which process a line belongs to, though pids are used again and names are cut short.

use std::collections::HashMap;

use super::cursor::Cursor;
use super::header;
use crate::logcat::Process;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Pid(u32),
    Name(String),
    Unknown,
}

struct Running {
    index: usize,
    /// The name is taken from the process's own lines.
    name: Option<String>,
}

#[derive(Default)]
pub struct Processes {
    pub all: Vec<Process>,
    running: HashMap<Key, Running>,
    /// The full names that the system has given for pids that have no event yet.
    announced: HashMap<u32, String>,
}

impl Processes {
    pub fn index_of(&mut self, pid: Option<u32>, name: Option<String>) -> usize {
        let key = pid.map(Key::Pid).or(name.clone().map(Key::Name)).unwrap_or(Key::Unknown);
        // A tag is 15 letters from near the end of the name.
        let agree = |a: &String, b: &String| a.contains(b) || b.contains(a);
        if let Some(running) = self.running.get_mut(&key)
            && running.name.as_ref().zip(name.as_ref()).is_none_or(|(a, b)| agree(a, b))
        {
            running.name = running.name.take().or(name.clone());
            let known = &mut self.all[running.index].name;
            if name.as_ref().map(String::len) > known.as_ref().map(String::len) {
                *known = name;
            }
            return running.index;
        }
        let announced = pid.and_then(|pid| self.announced.remove(&pid));
        self.all.push(Process { pid, name: announced.or(name.clone()), ..Process::default() });
        self.running.insert(key, Running { index: self.all.len() - 1, name });
        self.all.len() - 1
    }

    /// Follows what ActivityManager, Android Studio and a crash say about processes.
    pub fn notice(&mut self, line: &str) {
        if let Some((pid, name)) = started(line) {
            self.end(pid, name);
            self.announced.extend(header::name(name).map(|name| (pid, name)));
        } else if let Some((pid, name)) = ended(line) {
            self.end(pid, name);
        } else if let Some((pid, name)) = crashed(line)
            && let Some(name) = header::name(name)
        {
            match self.running.get(&Key::Pid(pid)) {
                Some(running) => self.all[running.index].name = Some(name),
                None => drop(self.announced.insert(pid, name)),
            }
        }
    }

    fn end(&mut self, pid: u32, name: &str) {
        self.running.remove(&Key::Pid(pid));
        self.running.remove(&Key::Name(name.into()));
        self.announced.remove(&pid);
    }
}

fn after<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    // `contains` is much the faster, and nearly every line fails it.
    text.contains(words).then(|| text.split_once(words))?.map(|it| it.1)
}

fn pid(text: &str) -> Option<u32> {
    Cursor::new(text, 0).number()?.try_into().ok()
}

fn first_name(text: &str) -> &str {
    text.split([' ', '/', ',']).next().unwrap_or("")
}

fn studio<'a>(line: &'a str, words: &str) -> Option<(u32, &'a str)> {
    let rest = after(line, words)?;
    Some((pid(rest)?, first_name(after(rest, "for package ")?)))
}

fn started(line: &str) -> Option<(u32, &str)> {
    let Some(rest) = after(line, "Start proc ") else { return studio(line, "PROCESS STARTED (") };
    match pid(rest) {
        Some(pid) => Some((pid, first_name(after(rest, ":")?))),
        // Before Android 5.1.
        None => Some((pid(after(rest, "pid=")?)?, first_name(rest))),
    }
}

fn ended(line: &str) -> Option<(u32, &str)> {
    if !line.contains(") has died") {
        return studio(line, "PROCESS ENDED (");
    }
    let rest = after(line, "Process ")?;
    Some((pid(after(rest, "(pid ")?)?, first_name(rest)))
}

fn crashed(line: &str) -> Option<(u32, &str)> {
    Some((pid(after(line, ", PID: ")?)?, first_name(after(line, "Process: ")?)))
}
