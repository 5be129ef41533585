//! Names of files that are not in UTF-8. A zip archive does not say which code page they are in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, SHIFT_JIS, WINDOWS_1252};

/// The bytes from 0x80 on in code page 850, which has the accented letters of code page 437 too.
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// The names in one archive or folder, which share their code page.
pub fn decoded(names: &[&[u8]]) -> Vec<String> {
    let legacy = Vec::from_iter(names.iter().copied().filter(|it| str::from_utf8(it).is_err()));
    let encoding = guess(&legacy.join(&b'\n'));
    let decode = |name: &&[u8]| match (str::from_utf8(name), encoding) {
        (Ok(name), _) => name.to_string(),
        (_, Some(encoding)) => encoding.decode_without_bom_handling(name).0.into_owned(),
        (_, None) => String::from_iter(name.iter().map(|&byte| in_cp850(byte))),
    };
    names.iter().map(decode).collect()
}

fn in_cp850(byte: u8) -> char {
    byte.checked_sub(0x80).and_then(|at| CP850.chars().nth(at.into())).unwrap_or(byte.into())
}

/// `None` for code page 850, in which Windows zips in Western Europe. Being unknown on the web, it
/// is unknown to the detector.
fn guess(names: &[u8]) -> Option<&'static Encoding> {
    let words = names.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    let words = Vec::from_iter(words.filter(|word| !word.is_ascii()));
    let high = names.iter().filter(|byte| !byte.is_ascii()).count();
    let is_latin = 2 * high < words.iter().map(|word| word.len()).sum();
    let reads_well = |decode: fn(u8) -> char| {
        words.iter().all(|word| is_word(&Vec::from_iter(word.iter().map(|&byte| decode(byte)))))
    };
    // Where `/` stands between folders, a backslash can only be the second byte of a character.
    let is_double =
        names.contains(&b'/') && names.windows(2).any(|it| !it[0].is_ascii() && it[1] == b'\\');
    if is_latin && reads_well(in_cp850) {
        return None;
    } else if is_latin && reads_well(char::from) {
        return Some(WINDOWS_1252);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(names, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    if is_double && encoding.is_single_byte() {
        return Some(SHIFT_JIS);
    }
    // Where DOS has its small accented letters, Windows has hardly any letter.
    let is_dos = names.iter().any(|byte| (0x81..=0x97).contains(byte));
    (!is_dos || !encoding.is_single_byte() || encoding == IBM866).then_some(encoding)
}

/// All letters, and no accented capital after a small letter.
fn is_word(word: &[char]) -> bool {
    let is_odd =
        |pair: &[char]| pair[0].is_lowercase() && pair[1].is_uppercase() && !pair[1].is_ascii();
    word.iter().all(|letter| letter.is_alphabetic()) && !word.windows(2).any(is_odd)
}
