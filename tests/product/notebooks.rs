//! Recording, converting and publishing notebooks.
