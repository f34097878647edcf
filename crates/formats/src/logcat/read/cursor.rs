//! Words and figures, one after the other. Spaces never count, since pasting and wrapping change them.

use std::ops::Range;

use crate::logcat::Field;

/// Far above any real figure, and low enough that JavaScript holds it exactly.
const LARGEST: i128 = 1 << 50;

const SIZES: &[(&str, i128)] =
    &[("GB", 1 << 30), ("MB", 1 << 20), ("KB", 1 << 10), ("K", 1 << 10), ("B", 1)];
const NANOSECONDS: &[(&str, i128)] = &[
    ("ns", 1),
    ("us", 1000),
    ("µs", 1000),
    ("μs", 1000),
    ("ms", 1_000_000),
    ("sec", 1_000_000_000),
    ("s", 1_000_000_000),
];

pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    pub fields: Vec<(Field, Range<usize>)>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, fields: Vec::new() }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_spaces(&mut self) {
        self.at += self.rest().bytes().take_while(|&byte| byte == b' ').count();
    }

    /// Leaves everything as it was if `read` fails.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (at, fields) = (self.at, self.fields.len());
        let value = read(self);
        if value.is_none() {
            self.at = at;
            self.fields.truncate(fields);
        }
        value
    }

    /// An attempt that notes what it passed over as `field`.
    pub fn field<T>(
        &mut self,
        field: Field,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.attempt(|cursor| {
            cursor.skip_spaces();
            let start = cursor.at;
            let value = read(cursor)?;
            cursor.fields.push((field, start..cursor.at));
            Some(value)
        })
    }

    pub fn expect(&mut self, words: &str) -> Option<()> {
        self.attempt(|cursor| {
            words.chars().filter(|&letter| letter != ' ').try_for_each(|letter| {
                cursor.skip_spaces();
                cursor.rest().starts_with(letter).then(|| cursor.at += letter.len_utf8())
            })
        })
    }

    pub fn eat(&mut self, words: &str) -> bool {
        self.expect(words).is_some()
    }

    fn run_of(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.bytes().take_while(|&byte| belongs(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// A cause's name.
    pub fn name(&mut self) -> Option<String> {
        self.skip_spaces();
        let name = self.run_of(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        (1..=64).contains(&name.len()).then(|| name.into())
    }

    fn whole(&mut self) -> Option<i128> {
        let sign = if self.eat("-") { -1 } else { 1 };
        self.skip_spaces();
        let digits: u64 = self.run_of(|byte| byte.is_ascii_digit()).parse().ok()?;
        // ART prints a negative count as an unsigned one.
        Some(sign * i128::from(digits as i64))
    }

    pub fn number(&mut self) -> Option<i64> {
        self.attempt(|cursor| in_range(cursor.whole()?))
    }

    /// A number, and the words after it.
    pub fn number_of(&mut self, words: &str) -> Option<i64> {
        self.attempt(|cursor| cursor.number().filter(|_| cursor.eat(words)))
    }

    /// In the smallest of `units` times `per`, rounded to the nearest.
    fn quantity(&mut self, units: &[(&str, i128)], per: i128) -> Option<i64> {
        let (mut value, mut scale) = (i128::from(self.number()?), per);
        if self.rest().starts_with('.') {
            self.at += 1;
            let digits = self.run_of(|byte| byte.is_ascii_digit());
            let shift = 10i128.pow(u32::try_from(digits.len()).ok().filter(|&it| it <= 9)?);
            (value, scale) = (value * shift + digits.parse::<i128>().ok()?, scale * shift);
        }
        let (_, unit) = units.iter().find(|(name, _)| self.eat(name))?;
        in_range((value * unit + scale / 2).div_euclid(scale))
    }

    pub fn size(&mut self) -> Option<i64> {
        self.attempt(|cursor| cursor.quantity(SIZES, 1))
    }

    /// In microseconds. ART prints zero without a unit.
    pub fn duration(&mut self) -> Option<i64> {
        self.attempt(|cursor| cursor.quantity(NANOSECONDS, 1000).filter(|&it| it >= 0)).or_else(
            || {
                self.attempt(|cursor| {
                    cursor.number().filter(|&it| it == 0 && !cursor.rest().starts_with('.'))
                })
            },
        )
    }
}

fn in_range(value: i128) -> Option<i64> {
    (value.abs() <= LARGEST).then_some(value as i64)
}
