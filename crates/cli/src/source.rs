//! A file's bytes into text, however an editor saved them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, GB18030, UTF_8, UTF_16BE, UTF_16LE};
use heapglass_language::{MAX_SOURCE_BYTES, Problem, ProblemKind, Span};
use heapglass_text::Text;

pub fn display_name(path: &Path) -> String {
    if path == Path::new("-") {
        "<stdin>".into()
    } else {
        crate::diagnostic::printable(&path.to_string_lossy())
    }
}

/// A problem with the command's input as a whole.
pub fn refusal(message: String) -> Problem {
    Problem { kind: ProblemKind::Input, span: Span::START, message: Text::verbatim(message) }
}

/// Stops one byte past `limit`.
pub fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, Problem> {
    let name = display_name(path);
    let input: io::Result<Box<dyn Read>> = if path == Path::new("-") {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|it| Box::new(it) as _)
    };
    let mut bytes = Vec::new();
    input
        .and_then(|input| input.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| refusal(format!("Cannot read {name}: {error}.")))?;
    Ok(bytes)
}

pub fn decode_gbk(bytes: &[u8]) -> String {
    GB18030.decode_without_bom_handling(bytes).0.into_owned()
}

pub fn read(path: &Path) -> Result<String, Problem> {
    let (name, bytes) = (display_name(path), read_bytes(path, MAX_SOURCE_BYTES)?);
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(refusal(format!(
            "{name} is over {} MiB, the most that a scenario may be.",
            MAX_SOURCE_BYTES >> 20
        )));
    }
    decode(&bytes).ok_or_else(|| {
        refusal(format!("{name} is not text in UTF-8, UTF-16 or GBK. Save it as UTF-8."))
    })
}

fn decode(bytes: &[u8]) -> Option<String> {
    let zeros_at = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (candidates, text): (&[&Encoding], _) = match Encoding::for_bom(bytes) {
        Some((marked, length)) => (&[marked], &bytes[length..]),
        // Keywords are ASCII, so UTF-16 without its mark has zeros on one side.
        None if zeros_at(1) > zeros_at(0) => (&[UTF_16LE], bytes),
        None if zeros_at(0) > 0 => (&[UTF_16BE], bytes),
        None => (&[UTF_8, GB18030], bytes),
    };
    let decoded = candidates
        .iter()
        .find_map(|it| it.decode_without_bom_handling_and_without_replacement(text))?;
    (!decoded.contains('\0')).then(|| decoded.into_owned())
}
