use super::{decode, plain};

const TEXT: &str = "act café\nX = café . X\n";

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    let files = [
        TEXT.into(),
        marked.clone().into(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(TEXT, u16::to_le_bytes),
        utf_16(&TEXT.replace('\n', "\r\n"), u16::to_be_bytes),
        b"act caf\xe9\r\nX = caf\xe9 . X\r\n\x1a".to_vec(),
        TEXT.replace('\n', "\r").into(),
        TEXT.replace('\n', "\r\r\n").into(),
        TEXT.replace('é', "e\u{301}").into(),
    ];
    for file in files {
        assert_eq!(decode(&file).as_deref(), Ok(TEXT), "{file:?}");
    }
    assert_eq!(decode(b"").as_deref(), Ok(""));
}

#[test]
fn what_is_no_text_is_refused_at_its_line() {
    let marked = utf_16("\u{feff}act a\n", u16::to_le_bytes);
    let files = [
        (b"PK\x03\x04abc".to_vec(), 1, "Word"),
        (b"act a\n\0\0\0\0\x01\x02".to_vec(), 2, "binary"),
        (b"act a\n\xf3\x01\x02".to_vec(), 2, "binary"),
        ([TEXT.as_bytes(), b"act th\xe9\n"].concat(), 3, "0xE9"),
        ([TEXT.as_bytes(), &utf_16("a\n", u16::to_le_bytes)].concat(), 3, "mix"),
        ([&marked[..], b"x"].concat(), 2, "UTF-16"),
        ([&marked[..], b"\x00\xd8a\0"].concat(), 2, "UTF-16"),
        ([&marked[..], b"assert a ~ aa\n"].concat(), 2, "UTF-16"),
    ];
    for (file, line, word) in files {
        let error = decode(&file).unwrap_err();
        assert!(error.line == line && error.message.contains(word), "{file:?}: {error:?}");
    }
}

#[test]
fn pasted_text_becomes_what_was_typed() {
    let pasted = "S″\u{a0}= “ﬁn\u{ad}ish” ∗ S’\nf(1…n − 1) – cafe\u{200b}\u{301} — τ";
    assert_eq!(plain(pasted), "S'' = \"finish\" * S'\nf(1..n - 1) - café — τ");
}
