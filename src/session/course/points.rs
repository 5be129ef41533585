//! What a check is worth.

use std::fmt;
use std::iter::Sum;

use serde_json::Value;

const PARTS: u64 = 100;

/// In hundredths, so that sums are exact.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

impl Points {
    pub const NONE: Points = Points(0);
    pub const ONE: Points = Points(PARTS);

    /// `2`, `0.5` or `1.25`.
    pub fn read(text: &str) -> Option<Points> {
        let (whole, decimals) = text.split_once('.').unwrap_or((text, "0"));
        let whole: u16 = if whole.is_empty() && text.len() > 1 { 0 } else { whole.parse().ok()? };
        let is_short = decimals.len() <= 2 && decimals.bytes().all(|byte| byte.is_ascii_digit());
        let hundredths: u64 = format!("{decimals:0<2}").parse().ok().filter(|_| is_short)?;
        Some(Points(u64::from(whole) * PARTS + hundredths))
    }

    /// `1 point`, `1.5 points`.
    pub fn counted(self) -> String {
        format!("{self} point{}", if self == Points::ONE { "" } else { "s" })
    }

    pub fn json(self) -> Value {
        match self.0 % PARTS {
            0 => (self.0 / PARTS).into(),
            _ => (self.0 as f64 / PARTS as f64).into(),
        }
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.json().fmt(f)
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Points>>(all: I) -> Points {
        Points(all.map(|points| points.0).sum())
    }
}
