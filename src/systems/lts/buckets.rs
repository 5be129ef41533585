//! Values grouped by a small key, in two flat arrays.

/// The result of a counting sort: for each key, its values in the order in which they came.
#[derive(Clone)]
pub struct Buckets<T> {
    offsets: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    /// `pairs` is called twice and must give the same keys, all below `key_count`, both times.
    pub fn new<I: Iterator<Item = (usize, T)>>(
        key_count: usize,
        pairs: impl Fn() -> I,
    ) -> Buckets<T> {
        let mut offsets = vec![0u32; key_count + 1];
        pairs().for_each(|(key, _)| offsets[key + 1] += 1);
        let mut total = 0;
        for offset in &mut offsets[1..] {
            total += std::mem::replace(offset, total);
        }
        let mut values = vec![T::default(); total as usize];
        pairs().for_each(|(key, value)| {
            values[offsets[key + 1] as usize] = value;
            offsets[key + 1] += 1;
        });
        Buckets { offsets, values }
    }

    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        self.span(key, key)
    }

    /// The values of all keys from `first` to `last`.
    #[inline]
    pub fn span(&self, first: usize, last: usize) -> &[T] {
        &self.values[self.offsets[first] as usize..self.offsets[last + 1] as usize]
    }
}
