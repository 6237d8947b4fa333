//! Irrational numbers compare and print exactly.

use std::cmp::Ordering::{Equal, Greater, Less};

use fastrand::Rng;
use pumpsynth_optimize::Surd;

fn surd(text: &str) -> Surd {
    text.parse().unwrap()
}

#[test]
fn close_numbers_are_told_apart_across_different_roots() {
    for (left, right, order) in [
        ("0 + 2*sqrt(2)", "0 + 1*sqrt(8)", Equal),
        ("1 + 1*sqrt(9/4)", "5/2", Equal),
        (
            "0 + 1*sqrt(2)",
            "1572584048032918633353217/1111984844349868137938112",
            Less,
        ),
        (
            "0 + 1*sqrt(1000000000000000000000000000001)",
            "0 + 1*sqrt(1000000000000000000000000000002)",
            Less,
        ),
        ("3 + -1*sqrt(2)", "-1 + 1*sqrt(6)", Greater),
    ] {
        let context = format!("{left} and {right}");
        assert_eq!(surd(left).cmp(&surd(right)), order, "{context}");
        assert_eq!(surd(right).cmp(&surd(left)), order.reverse(), "{context}");
    }
}

#[test]
fn order_and_approximation_agree_with_floats_where_floats_are_sure() {
    let mut rng = Rng::with_seed(2);
    let mut random = || {
        let a = rng.i32(-9..9);
        let b = rng.i32(-4..4);
        let c = rng.i32(0..30);
        let exact = surd(&format!("{a}/3 + {b}/2*sqrt({c})"));
        let float = f64::from(a) / 3.0 + f64::from(b) / 2.0 * f64::from(c).sqrt();
        (exact, float)
    };
    for _ in 0..1000 {
        let (left, x) = random();
        let (right, y) = random();
        let is_tie = (x - y).abs() < 1e-9;
        let order = if is_tie { Equal } else { x.total_cmp(&y) };
        assert_eq!(left.cmp(&right), order, "{left} and {right}");
        assert!((left.approximate() - x).abs() < 1e-12, "{left}");
        assert!(Surd::from(left.lower_approximation(3)) <= left);
        assert_eq!(surd(&left.to_string()), left);
    }
}

#[test]
fn equal_numbers_print_alike() {
    assert_eq!(surd("1 + -1/3*sqrt(18)").to_string(), "1 + -1*sqrt(2)");
    assert_eq!(surd("1 + -2*sqrt(1/2)").to_string(), "1 + -1*sqrt(2)");
}
