//! How a model's values are written in a result: under the keys of the model file, with every
//! number as a string. Each file in `tables/` has a `store` that uses these.
//!
//! A key that the first release did not have is written only where it is used. That release then
//! opens every result that it can read rightly, and refuses the others for their unknown keys.

use num_traits::Zero;
use pumpsynth_qe::{Rational, readable};
use serde_json::Value;

/// The table without its keys that have no value.
pub(super) fn without_nulls(mut table: Value) -> Value {
    if let Value::Object(keys) = &mut table {
        keys.retain(|_, value| !value.is_null());
    }
    table
}

pub(super) fn if_given(number: &Option<Rational>) -> Option<String> {
    number.as_ref().map(readable)
}

pub(super) fn unless_zero(number: &Rational) -> Option<String> {
    (!number.is_zero()).then(|| readable(number))
}

pub(super) fn unless_empty<T>(rows: &[T], store: fn(&T) -> Value) -> Option<Vec<Value>> {
    (!rows.is_empty()).then(|| rows.iter().map(store).collect())
}
