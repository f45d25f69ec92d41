//! Encodings, line ends and compression.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use shellcount_formats::read::Request;

use super::outcome;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_line_end_and_space_gives_the_same_complex() {
    for text in ["# Poincaré\n1 é\né 2\n", "# Poincaré\nK = [[1, é],\n [é, 2]]\n"] {
        for (end, space) in [("\n", " "), ("\r\n", "\u{a0}"), ("\r", " ")] {
            let text = text.replace('\n', end).replace(' ', space);
            let marked = format!("\u{feff}{text}");
            let mut files = vec![text.chars().map(|character| character as u8).collect::<Vec<_>>()];
            for text in [&text, &marked] {
                files.push(text.clone().into_bytes());
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            for file in files {
                let (start, rest) = file.split_at(7);
                for file in [gzip(&file), [gzip(start), gzip(rest)].concat(), file.clone()] {
                    assert_eq!(outcome(&file, Request::default()), "1 é|2 é", "{file:?}");
                }
            }
        }
    }
}

#[test]
fn names_that_look_alike_are_one_vertex() {
    for text in ["1 é\ne\u{301} 2", "1 é\n\u{feff}é\u{200b} ２", "1 \x1b[1;31mé\x1b[0m\u{2028}é\u{2009}2\x1a"]
    {
        assert_eq!(outcome(text, Request::default()), "1 é|2 é", "{text:?}");
    }
}

#[test]
fn latin_1_has_the_letters_that_windows_adds() {
    assert_eq!(outcome(b"\x8a \x9f\n\x9f \xff", Request::default()), outcome("Š Ÿ\nŸ ÿ", Request::default()));
}

#[test]
fn a_stray_byte_changes_no_name() {
    assert_eq!(outcome(b"1 \xc3\xa9 # \xe9\n\xc3\xa9 2", Request::default()), "1 é|2 é");
}

#[test]
fn what_is_not_text_is_refused_by_name() {
    let packed = gzip(b"1 2 3\n2 3 4\n");
    for (bytes, cause) in [
        (&packed[..packed.len() - 5], "gzip"),
        (b"PK\x03\x04...", "CSV"),
        (b"\xff\xfe1\x00 \x002", "UTF-16"),
        (b"1 2 3 4 5 6 7\n2 \x00 3", "line 2, column 3"),
    ] {
        let found = outcome(bytes, Request::default());
        assert!(found.starts_with('!') && found.contains(cause), "{found}");
    }
}
