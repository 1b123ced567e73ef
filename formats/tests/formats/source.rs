use std::io::Write;

use drupe_formats::{Compression, Compressor};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::dimacs::items;
use crate::{assert_refused, file, trickle};

pub type Compress = fn(&[u8]) -> Vec<u8>;

pub const COMPRESSORS: [(&str, Compress); 4] = [
    ("gzip", |plain| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(plain).unwrap();
        encoder.finish().unwrap()
    }),
    ("xz", |plain| {
        let options = lzma_rust2::XzOptions::with_preset(0);
        let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
        encoder.write_all(plain).unwrap();
        encoder.finish().unwrap()
    }),
    ("bzip2", |plain| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(plain).unwrap();
        encoder.finish().unwrap()
    }),
    ("zstd", |plain| compress_to_vec(plain, CompressionLevel::Fastest)),
];

/// It has no header, so only the compression can tell that it was cut.
fn formula() -> String {
    (1..20_000).map(|var| format!("{var} -{} 0\n", var * 7 % 1000 + 1)).collect()
}

#[test]
fn joined_streams_are_read_to_the_end() {
    let text = formula();
    let (first, second) = text.as_bytes().split_at(100_001);
    for (name, compress) in COMPRESSORS {
        let joined = [compress(first), compress(second)].concat();
        assert!(items(file(&joined)) == items(file(&text)), "{name}");
        assert!(items(trickle(&joined)) == items(file(&text)), "{name}");
    }
}

#[test]
fn a_cut_or_altered_stream_is_refused() {
    for (name, compress) in COMPRESSORS {
        let mut packed = compress(formula().as_bytes());
        for length in [8, packed.len() / 2, packed.len() - 1] {
            let error = items(file(&packed[..length])).unwrap_err();
            assert!(error.cause().contains(&format!("the {name} data is cut off")), "{error}");
        }
        let checksum = packed.len() - 3;
        packed[checksum] ^= 1;
        assert!(items(file(&packed)).is_err(), "{name}");
    }
}

#[test]
fn a_compression_bomb_is_refused() {
    let (_, gzip) = COMPRESSORS[0];
    let bomb = [gzip(b"c"), gzip(&vec![b' '; 1 << 20]).repeat(10_000)].concat();
    assert_refused(items(file(&bomb)), "f:1", "grows more than 500-fold");
}

#[test]
fn utf16_is_named() {
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> =
                format!("{mark}p cnf 0 0\r\n").encode_utf16().flat_map(order).collect();
            assert_refused(items(file(&bytes)), "f:1", "UTF-16");
        }
    }
}

const ENDINGS: [&str; 5] = ["f.gz", "f.xz", "f.lzma", "f.bz2", "f.cnf.ZST"];

fn compressed(name: &str, plain: &[u8]) -> Vec<u8> {
    let mut output = Compressor::new(Vec::new(), Compression::of_name(name.as_ref())).unwrap();
    output.write_all(plain).unwrap();
    output.finish().unwrap()
}

#[test]
fn an_output_is_compressed_as_its_name_says() {
    let text = formula();
    for name in ENDINGS {
        let packed = compressed(name, text.as_bytes());
        assert!(packed.len() < text.len() * 2 / 3, "{name}");
        assert!(items(trickle(&packed)) == items(file(&text)), "{name}");
        let nothing = compressed(name, b"");
        assert!(!nothing.is_empty() && crate::proof::steps(file(&nothing)).unwrap().1.is_empty());
    }
    assert_eq!(compressed("gz", b"plain"), b"plain");
}

#[test]
fn a_long_zstd_stream_keeps_all_its_frames() {
    let text = format!("1 0\nc{}\n2 0\n", "x".repeat(5 << 20));
    assert_eq!(items(file(&compressed("f.zst", text.as_bytes()))), items(file("1 0\n2 0\n")));
}

#[test]
fn missing_or_extra_bytes_get_a_plain_message() {
    for name in ENDINGS {
        let packed = compressed(name, formula().as_bytes());
        let longer = [&packed, &b"junk"[..]].concat();
        for broken in
            [&packed[..7], &packed[..packed.len() / 2], &packed[..packed.len() - 1], &longer]
        {
            let error = items(file(broken)).unwrap_err();
            assert!(error.cause().ends_with("broken, or other bytes follow it"), "{name}: {error}");
        }
    }
}

#[test]
fn an_archive_is_named() {
    let tar = [&b"cnf/a.cnf"[..], &[0; 248], b"ustar\0", &[0; 249], b"p cnf 0 0\n"].concat();
    for archive in [&b"PK\x03\x04\n\0"[..], b"7z\xbc\xaf\x27\x1c", &tar, &compressed("f.gz", &tar)]
    {
        for error in [items(trickle(archive)).err(), crate::proof::steps(file(archive)).err()] {
            let error = error.unwrap();
            assert!(error.is_unsupported() && error.cause().contains("archive"), "{error}");
        }
    }
}
