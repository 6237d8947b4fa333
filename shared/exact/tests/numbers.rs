//! Machine words against big integers, and written numbers.

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, NumberError, approximate, parse_number, readable};

/// Mostly next to a power of two at which some path gives way to another.
fn near_overflow(rng: &mut Rng) -> BigInt {
    let bits = rng
        .choice([0, 0, 3, 31, 32, 53, 63, 64, 100, 126, 127, 127, 128, 200])
        .unwrap();
    let near = (BigInt::from(1) << bits) + rng.i32(-2..=2);
    let value: BigInt = if rng.u8(..4) == 0 {
        near * rng.u32(..)
    } else {
        near
    };
    if rng.bool() { -value } else { value }
}

#[test]
fn words_agree_with_big_integers_across_every_overflow() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let big: [BigInt; 4] = std::array::from_fn(|_| near_overflow(&mut rng));
        let ints = big.clone().map(Int::from);
        let [a, b, c, d] = &big;
        let [w, x, y, z] = &ints;
        let same = |ours: Int, theirs: BigInt| assert_eq!(ours, Int::from(theirs), "{big:?}");
        same(w + x, a + b);
        same(w - x, a - b);
        same(w * x, a * b);
        same(-w, -a);
        same(w.gcd(x), a.gcd(b));
        same(w.lcm(x), a.lcm(b));
        same(w.isqrt(), a.abs().sqrt());
        same(Int::cross(w, x, y, z), a * b - c * d);
        same(Int::dot(&ints[..2], &ints[2..]), a * c + b * d);
        assert_eq!((w.cmp(x), w.to_string()), (a.cmp(b), a.to_string()));
        if !b.is_zero() {
            same(w / x, a / b);
            same(w % x, a % b);
            same(w.div_floor(x), a.div_floor(b));
            let mut pair = [w * y, x * y];
            Int::reduce(&mut pair);
            same(pair[1].clone(), b / a.gcd(b) * c.signum());
        }
    }
}

#[test]
fn numbers_are_read_exactly() {
    for (text, fraction, shown) in [
        ("0.1", "1/10", "0.1"),
        ("-2.50", "-5/2", "-2.5"),
        ("+.5", "1/2", "0.5"),
        ("1e-3", "1/1000", "0.001"),
        ("2.5E2", "250", "250"),
        (" 1 / 3 ", "1/3", "1/3"),
        ("-0.1/4", "-1/40", "-0.025"),
        (
            "0.30000000000000004",
            "7500000000000001/25000000000000000",
            "0.30000000000000004",
        ),
    ] {
        let value = parse_number(text).unwrap();
        assert_eq!(
            (value.to_string().as_str(), readable(&value).as_str()),
            (fraction, shown)
        );
    }
    assert_eq!(approximate(&parse_number("1e90/3e80").unwrap()), 1e10 / 3.0);
}

#[test]
fn what_is_not_a_number_is_refused_with_the_cause() {
    for text in [
        "", ".", "-", "1e", "1,5", "1..2", "--1", "0x10", "1/2/3", "½",
    ] {
        assert_eq!(parse_number(text), Err(NumberError::Malformed), "{text}");
    }
    assert_eq!(parse_number("-NaN"), Err(NumberError::NotFinite));
    assert_eq!(parse_number("1/0"), Err(NumberError::ZeroDenominator));
    assert_eq!(
        parse_number("1e99999999999"),
        Err(NumberError::Exponent(100))
    );
    assert_eq!(
        parse_number(&"9".repeat(101)),
        Err(NumberError::TooLong(100))
    );
}
