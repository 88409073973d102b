use limiar_input::decode;

use crate::assert_says;

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "title = \"Ácaros na plantação\"\n[parameters]\n";
    for end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let file = format!("{mark}{}", text.replace('\n', end));
            assert_eq!(decode(file.as_bytes()).unwrap(), text);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = file.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes).unwrap(), text);
            }
        }
    }
}

#[test]
fn code_pages_are_recognised() {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, text) in [
        (WINDOWS_1252, "Dia;População de ácaros\n1;2\n"),
        (WINDOWS_1252, "t;n\n1;1\u{a0}234\n"),
        (WINDOWS_1252, "T (°C);µ\n"),
        (WINDOWS_1250, "Dzień;Liczebność mszyc na łodydze\n"),
        (WINDOWS_1251, "День;Численность клещей\n"),
        (SHIFT_JIS, "調査日,ハダニの個体数\n"),
    ] {
        assert_eq!(decode(&encoding.encode(text).0).unwrap(), text);
    }
}

#[test]
fn what_is_not_text_is_refused() {
    assert_says(
        decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        &["not a text file"],
    );
    assert_says(decode(b"\xef\xbb\xbfa\nb\xff"), &["line 2", "UTF-8"]);
    assert_says(
        decode(&vec![0; limiar_input::MAX_FILE_BYTES + 1]),
        &["limit of 256 MiB"],
    );
}
