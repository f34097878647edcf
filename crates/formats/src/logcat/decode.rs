//! A log's bytes into text. Unlike a scenario, a log is read in spite of stray or missing bytes:
//! apps log binary data, and logcat cuts long messages in the middle of a character.

use std::borrow::Cow;

pub const MAX_LOG_BYTES: usize = 256 << 20;

/// What a file is, if it is no log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotALog {
    TooLarge,
    Archive,
    HeapDump,
    Binary,
}

/// The host supplies `gbk`, since a browser has the tables already.
pub fn decode(bytes: &[u8], gbk: impl FnOnce(&[u8]) -> String) -> Result<Cow<'_, str>, NotALog> {
    let starts = |marks: &[&[u8]]| marks.iter().any(|mark| bytes.starts_with(mark));
    if starts(&[b"JAVA PROFILE 1."]) {
        return Err(NotALog::HeapDump);
    } else if starts(&[b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ"]) {
        return Err(NotALog::Archive);
    } else if bytes.len() > MAX_LOG_BYTES {
        return Err(NotALog::TooLarge);
    }
    let head = &bytes[..bytes.len().min(1 << 16)];
    // Most of a log is ASCII, which in UTF-16 has a zero on one side.
    let pairs =
        |is_ascii: fn(&[u8]) -> bool| head.chunks_exact(2).filter(|it| is_ascii(it)).count();
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest),
        _ if pairs(|it| it[0] != 0 && it[1] == 0) > head.len() / 4 => {
            utf16(bytes, u16::from_le_bytes).into()
        }
        _ if pairs(|it| it[0] == 0 && it[1] != 0) > head.len() / 4 => {
            utf16(bytes, u16::from_be_bytes).into()
        }
        _ if is_gbk(bytes) => gbk(bytes).into(),
        _ => String::from_utf8_lossy(bytes),
    };
    // A log that was rotated under its writer begins with zeros.
    let (mut letters, mut controls) = (0, 0);
    for letter in text.trim_matches('\0').chars().take(1 << 16) {
        letters += 1;
        controls += usize::from(letter.is_control() && !letter.is_whitespace() && letter != '\x1b');
    }
    if controls > 8 && controls > letters / 20 { Err(NotALog::Binary) } else { Ok(text) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Counts what only one of the two can read. A lone stray byte must not make it GBK, in which it
/// would swallow the letter after it.
fn is_gbk(bytes: &[u8]) -> bool {
    let (mut for_utf8, mut for_gbk, mut at) = (0, 0, 0);
    for chunk in bytes.utf8_chunks() {
        // GBK passes for two-byte UTF-8 often, and for three-byte seldom.
        for_utf8 += chunk.valid().bytes().filter(|&byte| byte >= 0xe0).count();
        at += chunk.valid().len();
        // The second is the small colon of old Android Studio.
        let pair = matches!(bytes[at..], [0xa1..=0xf7, 0xa1..=0xfe, ..] | [0xa9, 0x73, ..]);
        let is_cut = chunk.invalid().len() == 2 && bytes.get(at + 2).is_none_or(u8::is_ascii);
        for_gbk += usize::from(pair && !is_cut);
        at += chunk.invalid().len();
    }
    for_gbk > for_utf8
}
