//! From bytes to characters: gzip, the encodings, and the many spellings of a space and of a line end.

use std::borrow::Cow;
use std::io::Read;
use std::str::Utf8Chunk;

use flate2::read::MultiGzDecoder;
use shellcount_core::limits::MAX_BYTES;
use shellcount_scan::characters::normalise;

use super::error::Fault;

/// How files that users may take for text begin, what they are, and what to do.
const NOT_TEXT: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "a workbook or a zip archive", "Save the sheet as CSV, or unpack the archive"),
    (b"\xd0\xcf\x11\xe0", "an Office document", "Save it as CSV or as plain text"),
    (b"%PDF-", "a PDF document", "Copy the facets to a text file"),
    (b"{\\rtf", "an RTF document", "Save it as plain text"),
    (b"\x93NUMPY", "a binary NumPy array", "Write it with numpy.savetxt"),
    (b"\xfd7zXZ\0", "an xz archive", "Unpack it first"),
    (b"\x28\xb5\x2f\xfd", "a zstd archive", "Unpack it first"),
    (b"BZh91AY", "a bzip2 archive", "Unpack it first"),
    (b">>planar_code", "plantri's binary code", "Run plantri with -a"),
    (b"\xff\xfe\0\0", "UTF-32", "Save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32", "Save it as UTF-8"),
];

/// All of `reader`, unless it is past the limit.
pub(super) fn read_all(reader: impl Read, fault: fn(std::io::Error) -> Fault) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(fault)?;
    if bytes.len() > MAX_BYTES { Err(Fault::TooManyBytes) } else { Ok(bytes) }
}

/// The characters of a file, with `\n` for every line end and ` ` for every space but a tab.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<String, Fault> {
    if bytes.starts_with(b"\x1f\x8b") {
        bytes = read_all(MultiGzDecoder::new(bytes.as_slice()), Fault::Gzip)?;
    }
    if let Some((_, kind, advice)) = NOT_TEXT.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Fault::NotText(kind, advice));
    }
    let text = match utf16_order(&bytes) {
        Some(unit) => {
            let (pairs, odd_byte) = bytes.as_chunks();
            let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>();
            text.ok().filter(|_| odd_byte.is_empty()).ok_or(Fault::Encoding("UTF-16"))?
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| mixed_with_latin1(error.as_bytes())),
    };
    Ok(normalise(text))
}

/// Without a mark, UTF-16 shows in the zero half of its digits, spaces and line ends.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if zeros(1) > start.len() / 8 + 4 * zeros(0) => Some(u16::from_le_bytes),
        _ if zeros(0) > start.len() / 8 + 4 * zeros(1) => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// As Windows has it, with letters and marks where the standard has control characters.
fn latin1(bytes: &[u8]) -> Cow<'_, str> {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let of_windows = |byte: u8| FROM_128.chars().nth(byte.checked_sub(128)?.into());
    bytes.iter().map(|&byte| of_windows(byte).unwrap_or(byte.into())).collect()
}

/// Latin-1 for the stray bytes of a text that is mostly UTF-8, and otherwise for each line that is not UTF-8.
/// So one old accent in a comment changes no name.
fn mixed_with_latin1(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let accents =
        |chunk: Utf8Chunk<'_>| chunk.valid().chars().filter(|character| !character.is_ascii()).count();
    if bytes.utf8_chunks().map(accents).sum::<usize>()
        > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
    {
        return bytes
            .utf8_chunks()
            .flat_map(|chunk| [Cow::Borrowed(chunk.valid()), latin1(chunk.invalid())])
            .collect();
    }
    let decode = |line| std::str::from_utf8(line).map_or_else(|_| latin1(line), Cow::Borrowed);
    bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r').map(decode).collect()
}
