//! A quadratic in floats that knows how wrong it can be.

/// Within `error` of some exact quadratic, after the roundings of any one method below, for every
/// argument of the magnitude that the error was made for. See [`crate::patch`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parabola {
    /// The coefficients of 1, v and v².
    pub(crate) coefficients: [f64; 3],
    pub(crate) error: f64,
}

impl Parabola {
    #[inline]
    pub(crate) fn at(&self, v: f64) -> f64 {
        let [c0, c1, c2] = self.coefficients;
        (c2 * v + c1) * v + c0
    }

    /// A proven lower bound between `from` and `to`.
    #[inline]
    pub(crate) fn floor(&self, from: f64, to: f64) -> f64 {
        let [_, c1, c2] = self.coefficients;
        let ends = self.at(from).min(self.at(to));
        let dips = 2.0 * c2 * from + c1 < 0.0 && 2.0 * c2 * to + c1 > 0.0 && c2 > 0.0;
        (if dips {
            ends.min(self.at(-c1 / (2.0 * c2)))
        } else {
            ends
        }) - self.error
    }

    /// A proven upper bound between `from` and `to`.
    #[inline]
    pub(crate) fn ceiling(&self, from: f64, to: f64) -> f64 {
        -Parabola {
            coefficients: self.coefficients.map(|c| -c),
            error: self.error,
        }
        .floor(from, to)
    }

    /// Whether it is proven to lie strictly above `other` between `from` and `to`.
    #[inline]
    pub(crate) fn is_above(&self, other: &Parabola, from: f64, to: f64) -> bool {
        let coefficients =
            [0, 1, 2].map(|power| self.coefficients[power] - other.coefficients[power]);
        Parabola {
            coefficients,
            error: self.error + other.error,
        }
        .floor(from, to)
            > 0.0
    }
}
