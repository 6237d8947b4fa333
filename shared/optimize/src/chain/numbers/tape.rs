//! Where lazy numbers keep their recipes: one list for each thread, which grows and shrinks like a
//! stack.
//!
//! A pass makes millions of numbers and keeps few. Writing them one after another, and dropping
//! them all at the end of a [`Scope`], costs far less than giving each its own allocation.
//!
//! Invariant: a recipe's operands stand before it, so cutting off the end of the list leaves all
//! the rest whole. A number that outlives its scope is a bug. It is caught by its stamp, which the
//! next entry in its place does not share, so it panics and never reads another's value.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::marker::PhantomData;
use std::num::NonZeroI64;

use super::fraction::{Fraction, Operation};

/// A thread that is between passes keeps room for so many entries.
const IDLE_CAPACITY: usize = 1 << 17;
/// The stamp of a small whole number, which needs no entry.
const WHOLE: u32 = 0;

thread_local! {
    static TAPE: RefCell<Tape> = const {
        RefCell::new(Tape { entries: Vec::new(), long: Vec::new(), stamp: WHOLE + 1 })
    };
}

struct Tape {
    entries: Vec<Entry>,
    /// The fractions that do not fit in an entry, each with its entry's position.
    long: Vec<(usize, Fraction)>,
    /// That of new entries. It changes whenever some are dropped.
    stamp: u32,
}

/// Plain words, so that making one is three stores and dropping it is free.
#[derive(Clone, Copy)]
struct Entry {
    stamp: u32,
    form: Form,
    words: [u64; 2],
}

/// What an entry's words are. A value takes the place of its recipe, so it is worked out once.
#[derive(Clone, Copy)]
enum Form {
    /// The handles of two operands.
    Recipe(Operation),
    /// A numerator and a denominator.
    Short,
    /// First a position in [`Tape::long`].
    Long,
}

/// Names an exact number on this thread. Equal handles name equal numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Handle {
    /// The stamp in the upper half. In the lower, the entry's position, or else the whole number.
    bits: u64,
    stays_on_its_thread: PhantomData<*const ()>,
}

impl Handle {
    #[inline]
    pub(super) const fn whole(number: i32) -> Handle {
        Handle::new(WHOLE, number.cast_unsigned())
    }

    #[inline]
    pub(super) fn as_whole(self) -> Option<i32> {
        (self.stamp() == WHOLE).then_some(self.bits as i32)
    }

    pub(super) fn exact(fraction: Fraction) -> Handle {
        match fraction.as_whole() {
            Some(number) => Handle::whole(number),
            None => TAPE.with_borrow_mut(|tape| tape.push_exact(fraction)),
        }
    }

    #[inline(never)]
    pub(super) fn recipe(operation: Operation, left: Handle, right: Handle) -> Handle {
        TAPE.with_borrow_mut(|tape| tape.push(Form::Recipe(operation), [left.bits, right.bits]))
    }

    /// The fraction, which is worked out on the first call.
    pub(super) fn value(self) -> Fraction {
        TAPE.with_borrow_mut(|tape| tape.value(self))
    }

    #[inline(never)]
    pub(super) fn compare(self, other: Handle) -> Ordering {
        TAPE.with_borrow_mut(|tape| tape.value(self).compare(&tape.value(other)))
    }

    #[inline]
    const fn new(stamp: u32, position: u32) -> Handle {
        Handle::from_bits((stamp as u64) << 32 | position as u64)
    }

    #[inline]
    const fn from_bits(bits: u64) -> Handle {
        Handle {
            bits,
            stays_on_its_thread: PhantomData,
        }
    }

    #[inline]
    fn stamp(self) -> u32 {
        (self.bits >> 32) as u32
    }

    #[inline]
    fn position(self) -> usize {
        self.bits as u32 as usize
    }
}

impl Tape {
    #[inline]
    fn push(&mut self, form: Form, words: [u64; 2]) -> Handle {
        let position = u32::try_from(self.entries.len()).expect("a pass fits in 96 GB");
        let stamp = self.stamp;
        self.entries.push(Entry { stamp, form, words });
        Handle::new(stamp, position)
    }

    fn push_exact(&mut self, fraction: Fraction) -> Handle {
        let handle = self.push(Form::Short, [0, 1]);
        self.write(handle.position(), &fraction);
        handle
    }

    #[inline(always)]
    fn write(&mut self, position: usize, fraction: &Fraction) {
        let entry = &mut self.entries[position];
        if let Fraction::Short(top, bottom) = *fraction {
            entry.form = Form::Short;
            entry.words = [top.cast_unsigned(), bottom.get().cast_unsigned()];
        } else {
            entry.form = Form::Long;
            entry.words[0] = self.long.len() as u64;
            self.long.push((position, fraction.clone()));
        }
    }

    #[inline(always)]
    fn value(&mut self, handle: Handle) -> Fraction {
        if let Some(number) = handle.as_whole() {
            return Fraction::whole(number);
        }
        let Entry { stamp, form, words } = self.entries[handle.position()];
        assert!(stamp == handle.stamp(), "a number outlived its scope");
        let [first, second] = words;
        match form {
            Form::Short => {
                let bottom = NonZeroI64::new(second.cast_signed()).expect("it is a denominator");
                Fraction::Short(first.cast_signed(), bottom)
            }
            Form::Long => self.long[first as usize].1.clone(),
            Form::Recipe(operation) => {
                let (left, right) = (Handle::from_bits(first), Handle::from_bits(second));
                self.work_out(handle.position(), operation, left, right)
            }
        }
    }

    #[inline(never)]
    fn work_out(&mut self, at: usize, operation: Operation, a: Handle, b: Handle) -> Fraction {
        let fraction = self.value(a).apply(operation, self.value(b));
        self.write(at, &fraction);
        fraction
    }
}

/// Dropping it drops every number that this thread has made since it began.
#[derive(Debug)]
pub(crate) struct Scope {
    /// The lengths of the tape's two lists when it began.
    entries: usize,
    long: usize,
    stays_on_its_thread: PhantomData<*const ()>,
}

impl Scope {
    pub(crate) fn begin() -> Scope {
        TAPE.with_borrow(|tape| Scope {
            entries: tape.entries.len(),
            long: tape.long.len(),
            stays_on_its_thread: PhantomData,
        })
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        TAPE.with_borrow_mut(|tape| {
            tape.entries.truncate(self.entries);
            tape.stamp = tape.stamp.wrapping_add(1).max(WHOLE + 1);
            // An older number may have been worked out meanwhile, and keeps its value.
            for (position, fraction) in tape.long.split_off(self.long.min(tape.long.len())) {
                if position < tape.entries.len() {
                    tape.write(position, &fraction);
                }
            }
            if tape.entries.is_empty() {
                tape.entries.shrink_to(IDLE_CAPACITY);
                tape.long.shrink_to_fit();
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_value_that_was_worked_out_in_a_scope_outlasts_it() {
        let power = |base: i32| {
            let square = |x| Handle::recipe(Operation::Multiply, x, x);
            square(square(Handle::whole(base)))
        };
        let older = power(i32::MAX);
        let scope = Scope::begin();
        assert!(power(i32::MAX - 1).compare(older).is_lt());
        drop(scope);
        assert!(power(i32::MIN).compare(older).is_gt());
        assert!(power(i32::MAX).compare(older).is_eq());
    }

    #[test]
    #[should_panic(expected = "outlived its scope")]
    fn a_dropped_number_is_never_read_as_the_one_in_its_place() {
        let third = || Handle::recipe(Operation::Divide, Handle::whole(1), Handle::whole(3));
        let scope = Scope::begin();
        let dropped = third();
        drop(scope);
        third().compare(dropped);
    }
}
