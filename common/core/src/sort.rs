//! Sorting whose code is compiled once.
//!
//! The standard library makes some kilobytes of new code for each type and each comparison, which is slow to
//! optimise. So only the hot sorts use it directly. All sorts here are stable.

use std::cmp::Ordering;
use std::vec::IntoIter;

/// Up to this many items are sorted by insertion, which allocates nothing.
const MAX_INSERTED: usize = 12;

/// Sorts vertices, or other small numbers.
#[inline(never)]
pub fn numbers(numbers: &mut [u32]) {
    numbers.sort_unstable();
}

/// Sorts what an iterator yields.
pub trait Ascending: Iterator + Sized {
    /// The items in their own order.
    fn ascending(self) -> IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        let mut items = Vec::from_iter(self);
        by(&mut items, Ord::cmp);
        items.into_iter()
    }

    /// The items in the order of a key that is cheap to find.
    fn ascending_by<K: Ord>(self, key: impl Fn(&Self::Item) -> K) -> IntoIter<Self::Item> {
        let mut items = Vec::from_iter(self);
        by_key(&mut items, key);
        items.into_iter()
    }
}

impl<I: Iterator> Ascending for I {}

/// Sorts `items` by a key that is cheap to find.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// Sorts `items` by `compare`.
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= MAX_INSERTED {
        for mut at in 1..items.len() {
            while at > 0 && compare(&items[at - 1], &items[at]).is_gt() {
                items.swap(at - 1, at);
                at -= 1;
            }
        }
    } else {
        let sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
        permute(sources, &mut |a, b| items.swap(a, b));
    }
}

/// The numbers below `count`, sorted by `compare`.
#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Brings the item at `sources[place]` to each place, one cycle after another.
#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        while let source = std::mem::replace(&mut sources[place], place)
            && source != start
            && source != place
        {
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::proptest;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn it_agrees_with_the_stable_sort_of_the_standard_library(keys in vec(0..20_u8, 0..60)) {
            let mut items = Vec::from_iter(keys.into_iter().enumerate());
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.1);
            super::by_key(&mut items, |item| item.1);
            assert_eq!(items, expected);
        }
    }
}
