//! The colours of pictures, the same in every format.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Colour(pub u32);

impl Colour {
    pub const WHITE: Colour = Colour(0xffffff);
    pub const BOX: Colour = Colour(0xeef1f5);
    pub const DEADLOCK: Colour = Colour(0xfde3e1);

    /// Pale enough to write on, and told apart at a glance.
    pub const CLASSES: [Colour; 8] = [
        Colour(0x9fd3f5),
        Colour(0xffc880),
        Colour(0xa5e0b0),
        Colour(0xf5b5d8),
        Colour(0xf7ef8a),
        Colour(0xc7b8f5),
        Colour(0xd4b9a0),
        Colour(0xc9ced4),
    ];

    pub fn of_class(class: usize) -> Colour {
        Colour::CLASSES[class % Colour::CLASSES.len()]
    }
}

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

impl Ink {
    pub fn colour(self) -> Colour {
        Colour(match self {
            Ink::Plain => 0x1b1f24,
            Ink::Silent => 0x6f4bb8,
            Ink::Beyond => 0xa6acb3,
            Ink::Marked => 0xd9480f,
            Ink::Deadlock => 0xc01c28,
            Ink::Current => 0x0b62d6,
            Ink::Note => 0x59616b,
        })
    }

    pub fn line_width(self) -> f64 {
        match self {
            Ink::Marked | Ink::Current => 2.8,
            Ink::Deadlock => 2.0,
            _ => 1.3,
        }
    }
}
