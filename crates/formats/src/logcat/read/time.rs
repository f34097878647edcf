//! Timestamps, most of which lack a year and some a date, put on one line of time.

const SECOND: i64 = 1_000_000;
const HOUR: i64 = 3600 * SECOND;
pub const DAY: i64 = 24 * HOUR;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    pub printed: String,
    year: Option<i64>,
    month_and_day: Option<(i64, i64)>,
    /// Since midnight; or, without `is_clock`, since 1970 or since the boot.
    micros: i64,
    is_clock: bool,
}

impl Stamp {
    pub fn of_epoch(seconds: i64, nanos: i64) -> Option<Self> {
        let is_sound = (0..1 << 36).contains(&seconds) && (0..1_000_000_000).contains(&nanos);
        is_sound.then(|| Self {
            printed: format!("{seconds}.{:03}", nanos / 1_000_000),
            micros: seconds * SECOND + nanos / 1000,
            ..Self::default()
        })
    }

    /// The first in `text`, and what follows it.
    pub fn find(text: &str) -> Option<(Self, &str)> {
        let mut colons = text.match_indices(':');
        colons.find_map(|(at, _)| Self::clock(text, at)).or_else(|| Self::seconds(text))
    }

    /// `[[2020-]11-19 ]13:51:24[.322]`, from its first colon.
    fn clock(text: &str, colon: usize) -> Option<(Self, &str)> {
        let (mut before, hour) = digits_before(&text[..colon], 2)?;
        let two = |at: usize| text.get(at..at + 2).filter(|it| is_digits(it))?.parse::<i64>().ok();
        let (minute, second) = (two(colon + 1)?, two(colon + 4)?);
        if text.as_bytes()[colon + 3] != b':' || hour > 23 || minute > 59 || second > 60 {
            return None;
        }
        let (fraction, rest) = fraction(&text[colon + 6..]);
        let micros = hour * HOUR + (minute * 60 + second) * SECOND + fraction;
        let mut stamp = Self { micros, is_clock: true, ..Self::default() };
        let part = |text, longest| digits_before(str::strip_suffix(text, ['-', '/'])?, longest);
        if let Some((earlier, day)) = digits_before(before.trim_end_matches([' ', 'T', '_']), 2)
            && let Some((earlier, month)) = part(earlier, 2)
            && (1..=12).contains(&month)
            && (1..=31).contains(&day)
        {
            let year = part(earlier, 4).filter(|(_, year)| *year >= 1970);
            (stamp.month_and_day, stamp.year) = (Some((month, day)), year.map(|it| it.1));
            before = year.map_or(earlier, |it| it.0);
        }
        stamp.printed = text[before.len()..text.len() - rest.len()].into();
        Some((stamp, rest))
    }

    /// `-v epoch` and `-v monotonic`.
    fn seconds(text: &str) -> Option<(Self, &str)> {
        let start = text.trim_start_matches([' ', '[', '>']);
        let start = start.trim_start_matches(|it: char| it.is_ascii_lowercase());
        let whole = start.bytes().take_while(u8::is_ascii_digit).count();
        let (micros, rest) = fraction(&start[whole..]);
        let printed = &start[..start.len() - rest.len()];
        let stamp = Self::of_epoch(start[..whole].parse().ok()?, micros * 1000)?;
        (printed.len() > whole + 3 && rest.starts_with([' ', ']']))
            .then(|| (Self { printed: printed.into(), ..stamp }, rest))
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn digits_before(text: &str, longest: usize) -> Option<(&str, i64)> {
    let before = text.trim_end_matches(|it: char| it.is_ascii_digit());
    let digits = &text[before.len()..];
    Some((before, digits.parse().ok().filter(|_| digits.len() <= longest)?))
}

/// In microseconds.
fn fraction(text: &str) -> (i64, &str) {
    let Some(after) = text.strip_prefix(['.', ',']) else { return (0, text) };
    let length = after.bytes().take_while(u8::is_ascii_digit).count();
    let padded = after[..length].bytes().chain(std::iter::repeat(b'0')).take(6);
    let micros = padded.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    (micros, if length == 0 { text } else { &after[length..] })
}

/// Supplies what a stamp leaves out, from the stamp before it.
#[derive(Default)]
pub struct Clock {
    last: Option<i64>,
    /// The day on which the year in progress began, and whether it has shown a 29 February.
    new_year: i64,
    is_leap: bool,
}

impl Clock {
    pub fn micros(&mut self, stamp: &Stamp) -> i64 {
        let micros = match (stamp.year, stamp.month_and_day) {
            _ if !stamp.is_clock => stamp.micros,
            (Some(year), Some(date)) => {
                let leap_days = |year: i64| year / 4 - year / 100 + year / 400;
                self.new_year = (year - 1970) * 365 + leap_days(year - 1) - leap_days(1969);
                self.is_leap = leap_days(year) > leap_days(year - 1);
                self.on(date, stamp)
            }
            (None, Some(date)) => self.in_nearest_year(date, stamp),
            (_, None) => {
                // Buffers and threads put lines a little out of order, also across midnight.
                let earliest = self.last.map_or(0, |last| last - 2 * HOUR);
                earliest + (stamp.micros - earliest).rem_euclid(DAY)
            }
        };
        self.last = Some(micros);
        micros
    }

    fn on(&self, (month, day): (i64, i64), stamp: &Stamp) -> i64 {
        const BEFORE: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        let day = BEFORE[month as usize - 1] + i64::from(self.is_leap && month > 2) + day - 1;
        (self.new_year + day) * DAY + stamp.micros
    }

    fn in_nearest_year(&mut self, date: (i64, i64), stamp: &Stamp) -> i64 {
        self.is_leap |= date == (2, 29);
        match self.last.map_or(0, |last| (self.on(date, stamp) - last) / DAY) {
            ..=-183 => {
                self.new_year += 365 + i64::from(self.is_leap);
                self.is_leap = date == (2, 29);
            }
            364.. => (self.new_year, self.is_leap) = (self.new_year - 365, false),
            _ => {}
        }
        self.on(date, stamp)
    }
}
