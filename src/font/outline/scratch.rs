//! Lists whose memory is handed on from one glyph to the next.
//!
//! Drawing a part takes dozens of lists of some kilobytes. The allocator is slow to find room for
//! those among the outlines that are kept, and the room that it finds is not in the processor's cache.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// The bytes in the largest list that is kept, and the lists of one type that a thread keeps. They
/// are enough for a dense ideograph, and keep one huge glyph from holding on to its memory.
const LARGEST: usize = 1 << 18;
const MOST: usize = 16;

thread_local! {
    /// For each type of item `T`, a `Vec<Vec<T>>` of empty lists.
    static SPARE: RefCell<Vec<(TypeId, Box<dyn Any>)>> = RefCell::default();
}

/// A `Vec` that leaves its memory to the next one of its type on this thread.
#[derive(Debug)]
pub(super) struct Scratch<T: 'static>(Vec<T>);

fn with_spare<T: 'static, R>(action: impl FnOnce(&mut Vec<Vec<T>>) -> R) -> R {
    SPARE.with_borrow_mut(|spare| {
        let known = spare.iter().position(|(item, _)| *item == TypeId::of::<T>());
        let index = known.unwrap_or_else(|| {
            spare.push((TypeId::of::<T>(), Box::new(Vec::<Vec<T>>::new())));
            spare.len() - 1
        });
        action(spare[index].1.downcast_mut().expect("lists are kept by their type"))
    })
}

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self(with_spare(Vec::pop).unwrap_or_default())
    }
}

impl<T: Clone> Scratch<T> {
    pub fn filled(value: T, length: usize) -> Self {
        let mut list = Self::default();
        list.resize(length, value);
        list
    }
}

impl<T> FromIterator<T> for Scratch<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::default();
        list.extend(items);
        list
    }
}

impl<T> Drop for Scratch<T> {
    fn drop(&mut self) {
        if self.0.capacity() * size_of::<T>() <= LARGEST {
            self.0.clear();
            with_spare(|spare| {
                if spare.len() < MOST {
                    spare.push(std::mem::take(&mut self.0));
                }
            });
        }
    }
}

impl<T> Deref for Scratch<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Scratch<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
