//! Working with fractions without dividing, because reducing them is what costs time.

use num_integer::Integer;
use num_traits::One;
use pumpsynth_qe::{Int, Rational};

/// A point's common denominator, then its coordinates times that. Throughout the crate such a
/// list is called `z`, and stands for the point `z[1..] / z[0]`.
pub(crate) fn homogeneous(point: &[Rational]) -> Vec<Int> {
    let scale = point
        .iter()
        .fold(Int::one(), |scale, x| scale.lcm(x.denom()));
    let mut z = Vec::with_capacity(point.len() + 1);
    z.push(scale.clone());
    z.extend(point.iter().map(|x| &scale / x.denom() * x.numer()));
    z
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fraction;

    #[test]
    fn a_point_is_written_over_its_least_common_denominator() {
        let z = homogeneous(&[fraction(1, 4), fraction(-5, 6)]);
        assert_eq!(z, [12, 3, -10].map(Int::from));
    }
}
