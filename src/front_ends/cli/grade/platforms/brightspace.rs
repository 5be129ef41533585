//! Brightspace: a folder `11-500 - Student A - Oct 3, 2025 1159 PM` for each attempt, or files with
//! that and ` - ` in front of their names. The numbers are the student's and the assignment's.

use super::{Attempt, Label, number, of_student};

/// How each month begins in English, Dutch, German, French, Spanish and Portuguese.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene"],
    &["feb", "fév", "fev"],
    &["mar", "maa", "mrt", "mär", "mrz"],
    &["apr", "avr", "abr"],
    &["may", "mei", "mai"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "out"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];

/// Between the name and the date, a group has the member who handed in.
pub fn label(name: &str) -> Option<Label> {
    let mut parts = name.split("- ").map(str::trim);
    let (id, assignment) = parts.next()?.split_once('-')?;
    number(id).and(number(assignment))?;
    let student = parts.next()?;
    let date = parts.find(|part| {
        let numbers = numbers(part);
        numbers.len() >= 3 && numbers.iter().any(|it| it.len() == 4 && it.starts_with("20"))
    })?;
    let attempt = Some(Attempt { time: time(date), date: date.to_string() });
    Some(Label { attempt, is_unmistakable: true, ..of_student(student, id) })
}

fn numbers(date: &str) -> Vec<&str> {
    date.split(|it: char| !it.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect()
}

/// The date is written as the teacher's account shows it, without the colon of the time.
fn time(date: &str) -> Option<Vec<u64>> {
    let lower = date.to_lowercase();
    let is_month = |starts: &&[&str]| {
        let mut words = lower.split(|it: char| !it.is_alphabetic());
        words.any(|word| starts.iter().any(|start| word.starts_with(start)))
    };
    let numbers = numbers(date);
    let (year, month, day, clock) = match (MONTHS.iter().position(is_month), &numbers[..]) {
        (Some(month), [day, year, clock @ ..]) if year.len() == 4 => {
            (year, month as u64 + 1, day, clock)
        }
        (None, [year, month, day, clock @ ..]) if year.len() == 4 => {
            (year, number(month)?, day, clock)
        }
        _ => return None,
    };
    let clock: Vec<u64> = clock.iter().map(|digits| number(digits)).collect::<Option<_>>()?;
    let (hour, minute, rest) = match clock[..] {
        [both, ref rest @ ..] if numbers[numbers.len() - clock.len()].len() > 2 => {
            (both / 100, both % 100, rest)
        }
        [hour, minute, ref rest @ ..] => (hour, minute, rest),
        _ => return None,
    };
    let letters = String::from_iter(lower.chars().filter(|it| it.is_alphabetic()));
    let hour = match () {
        _ if letters.ends_with("pm") || letters.contains(['下', '後', '후']) => hour % 12 + 12,
        _ if letters.ends_with("am") || letters.contains(['上', '前', '전']) => hour % 12,
        _ => hour,
    };
    Some([&[number(year)?, month, number(day)?, hour, minute], rest].concat())
}
