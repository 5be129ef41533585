//! The colours of pictures, the same in every format.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Colour(pub u32);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// What a line or a text means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Silent,
    /// Where the system goes on outside the picture.
    Beyond,
    Marked,
    Deadlock,
    Current,
    Note,
}

/// What the inside of a shape means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    Paper,
    Box,
    Deadlock,
    Class(usize),
}

impl Fill {
    /// The green one.
    pub const SATISFYING: Fill = Fill::Class(2);
}

/// For the light theme and the dark one, each faint enough to write on. They repeat, so a class
/// always has its number too. `web/src/picture/palette.ts` has the same.
const CLASSES: [[u32; 2]; 16] = [
    [0x9fd3f5, 0x1d5478],
    [0xffc880, 0x7a4c12],
    [0xa5e0b0, 0x24603a],
    [0xf5b5d8, 0x7a2f58],
    [0xf7ef8a, 0x615c14],
    [0xc7b8f5, 0x4b3a8a],
    [0xd4b9a0, 0x5c4632],
    [0xc9ced4, 0x474e58],
    [0x6fdcd0, 0x0b6864],
    [0xff9f8f, 0x8f3226],
    [0xbfdc5a, 0x44690c],
    [0x93aeff, 0x2646a8],
    [0xe79cf2, 0x772a8f],
    [0xe0b93f, 0x40330a],
    [0xd9f7f2, 0x123a3d],
    [0xffe6d5, 0x45202f],
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

impl Theme {
    pub fn ink(self, ink: Ink) -> Colour {
        let colours = match ink {
            Ink::Plain => [0x1b1f24, 0xe3e7ed],
            Ink::Silent => [0x6f4bb8, 0xbba2f5],
            Ink::Beyond => [0xa6acb3, 0x7d8692],
            Ink::Marked => [0xd9480f, 0xff9a5c],
            Ink::Deadlock => [0xc01c28, 0xff8a8a],
            Ink::Current => [0x0b62d6, 0x7db4ff],
            Ink::Note => [0x59616b, 0xa2abb8],
        };
        Colour(colours[self as usize])
    }

    pub fn fill(self, fill: Fill) -> Colour {
        let colours = match fill {
            Fill::Paper => [0xffffff, 0x171b22],
            Fill::Box => [0xeef1f5, 0x2a303a],
            Fill::Deadlock => [0xfde3e1, 0x4a2025],
            Fill::Class(class) => CLASSES[class % CLASSES.len()],
        };
        Colour(colours[self as usize])
    }
}

impl Ink {
    pub fn line_width(self) -> f64 {
        match self {
            Ink::Marked | Ink::Current => 2.8,
            Ink::Deadlock => 2.0,
            _ => 1.3,
        }
    }
}
