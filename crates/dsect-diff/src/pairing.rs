//! Decides which old item is which new one, by the surest key first.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

pub(super) struct Pairing<'a, T> {
    old: &'a [T],
    new: &'a [T],
    /// For each new item, the position of its old one.
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a, T> Pairing<'a, T> {
    pub(super) fn new(old: &'a [T], new: &'a [T]) -> Self {
        Self { old, new, partners: vec![None; new.len()], is_taken: vec![false; old.len()] }
    }

    /// Pairs the items that are still single and have equal keys, in their order.
    pub(super) fn by_key<K: Hash + Eq>(&mut self, key: impl Fn(&'a T) -> Option<K>) {
        self.by_keys(&key, &key);
    }

    /// The same, with a key for each side.
    pub(super) fn by_keys<K: Hash + Eq>(
        &mut self,
        old_key: impl Fn(&'a T) -> Option<K>,
        new_key: impl Fn(&'a T) -> Option<K>,
    ) {
        let mut waiting: HashMap<K, VecDeque<usize>> = HashMap::new();
        for (index, item) in self.old.iter().enumerate().filter(|&(index, _)| !self.is_taken[index])
        {
            if let Some(key) = old_key(item) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        for (item, partner) in
            self.new.iter().zip(&mut self.partners).filter(|(_, partner)| partner.is_none())
        {
            *partner = new_key(item).and_then(|key| waiting.get_mut(&key)?.pop_front());
            partner.inspect(|&index| self.is_taken[index] = true);
        }
    }

    /// The position of the old item that is the new one at `index`.
    pub(super) fn partner(&self, index: usize) -> Option<usize> {
        self.partners[index]
    }

    pub(super) fn removed(&self) -> impl Iterator<Item = &'a T> {
        self.old
            .iter()
            .zip(&self.is_taken)
            .filter(|(_, is_taken)| !**is_taken)
            .map(|(item, _)| item)
    }

    /// Each new item, after its old one if it has one.
    pub(super) fn in_new_order(&self) -> impl Iterator<Item = (Option<&'a T>, &'a T)> {
        self.partners.iter().map(|partner| partner.map(|index| &self.old[index])).zip(self.new)
    }
}
