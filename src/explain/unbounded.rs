//! Relations between infinite systems, in words.
