//! A file's bytes, plain or gzipped, through one buffer.

use std::io::{self, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use super::{Error, MAX_FILE_BYTES};

/// The most that can be taken at once.
pub(super) const BUFFER_BYTES: usize = 256 * 1024;

pub(super) struct Input<'a> {
    source: Box<dyn Read + 'a>,
    pub is_gzipped: bool,
    buffer: Box<[u8]>,
    /// `buffer[next..end]` is read but not yet taken.
    next: usize,
    end: usize,
    /// The offset of `buffer[0]` in the dump.
    base: u64,
}

impl<'a> Input<'a> {
    pub fn new(mut file: impl Read + 'a) -> Result<Self, Error> {
        let mut magic = Vec::new();
        file.by_ref().take(2).read_to_end(&mut magic).map_err(Error::Io)?;
        let is_gzipped = magic == [0x1F, 0x8B];
        let whole = io::Cursor::new(magic).chain(file);
        // HotSpot compresses each block as a gzip member of its own.
        let source: Box<dyn Read> =
            if is_gzipped { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) };
        let buffer = vec![0; BUFFER_BYTES].into();
        Ok(Self { source, is_gzipped, buffer, next: 0, end: 0, base: 0 })
    }

    #[inline]
    pub fn position(&self) -> u64 {
        self.base + self.next as u64
    }

    /// The next `count` bytes, or all that are left.
    pub fn peek(&mut self, count: usize) -> Result<&[u8], Error> {
        if self.end - self.next < count {
            self.refill(count)?;
        }
        Ok(&self.buffer[self.next..self.end.min(self.next + count)])
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&[u8], Error> {
        if self.end - self.next < count {
            self.refill(count)?;
            if self.end < count {
                return Err(self.cut_off());
            }
        }
        self.next += count;
        Ok(&self.buffer[self.next - count..self.next])
    }

    pub fn skip_to(&mut self, position: u64) -> Result<(), Error> {
        while self.position() < position {
            self.take((position - self.position()).min(BUFFER_BYTES as u64) as usize)?;
        }
        Ok(())
    }

    pub fn cut_off(&self) -> Error {
        Error::CutOff { at: self.base + self.end as u64 }
    }

    #[cold]
    fn refill(&mut self, wanted: usize) -> Result<(), Error> {
        self.buffer.copy_within(self.next..self.end, 0);
        (self.base, self.end, self.next) = (self.position(), self.end - self.next, 0);
        while self.end < wanted {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted => {}
                    ErrorKind::UnexpectedEof => return Err(self.cut_off()),
                    ErrorKind::InvalidInput | ErrorKind::InvalidData if self.is_gzipped => {
                        return Err(Error::Gzip { at: self.base + self.end as u64 });
                    }
                    _ => return Err(Error::Io(error)),
                },
            }
        }
        if self.base > MAX_FILE_BYTES { Err(Error::TooLarge) } else { Ok(()) }
    }
}
