//! `test --update` changes only the bytes of output blocks.

use crate::*;

type Encoder<'a> = dyn Fn(&str) -> Vec<u8> + 'a;

fn updated(bytes: &[u8]) -> (Ran, Vec<u8>) {
    let folder = folder(&[]);
    let path = folder.path().join("n.md");
    std::fs::write(&path, bytes).unwrap();
    (acplab(folder.path(), &["test", "--update", "n.md"]), std::fs::read(path).unwrap())
}

#[test]
fn the_encoding_the_line_breaks_and_the_prose_stay() {
    let notebook = |first: &str, second: &str, third: &str| {
        format!(
            "# Cafe\u{301}  \n\nWord\u{b}breaks\u{2028}here\n\n```acp\n1 + 1\n```  \n\n\n```output\n{first}\n```\n\
             \n- A list\n\n  ```acp\n  2 + 2\n  ```{second}\n\n> ```acp\n> act a\n> ```{third}\n\nThe end\u{1a}"
        )
    };
    let old = notebook("3", "", "\n>\n> ```output\n> stale\n> ```");
    let new = notebook("2", "\n\n  ```output\n  4\n  ```", "");
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let forms: [&Encoder; 6] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| wide(&format!("\u{feff}{text}"), u16::to_le_bytes),
        &|text| wide(text, u16::to_be_bytes),
        // Cyrillic in Windows-1251, which reads as Windows-1252.
        &|text| {
            let ascii = text.replace(|it: char| !it.is_ascii(), "");
            [b"\xd7\xe0\xe9\n\n", ascii.as_bytes()].concat()
        },
    ];
    for form in forms {
        let (ran, bytes) = updated(&form(&old));
        ran.ends(0, &["recorded again"]);
        assert_eq!(bytes, form(&new), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn in_doubt_nothing_is_written() {
    let open = "```acp\n1 + 1\n```\n\n```output\n2\n\nProse.\n";
    for (bytes, why) in [
        (open.into(), "line 5: the code block that begins here is not closed"),
        (format!("{open}\n```acp\n3\n```\n").into(), "line 5: the code block"),
        (format!("{open}\n```\nplain\n```\n\nMore.\n").into(), "is not closed"),
        ("```acp\n1 + 1\n".into(), "line 1: the code block"),
        (b"\xd7\xe0\xe9\n\n```acp\nact a\ntable a\n```\n".to_vec(), "save it as UTF-8"),
    ] {
        let (ran, after) = updated(&bytes);
        ran.ends(2, &[why]);
        assert_eq!(after, bytes);
    }
}

#[test]
fn a_change_made_during_the_run_is_kept() {
    let (ran, after) = updated(b"```acp\n6 * 7\nsave \"n.md\"\n```\n");
    ran.ends(2, &["was changed while it ran"]);
    assert!(after.starts_with(b"# A session"));
}
