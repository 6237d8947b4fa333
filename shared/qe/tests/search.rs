//! The sparse search against the solver of the elimination, on problems large enough for every
//! pivoting rule.

use pumpsynth_qe::{Affine, Budget, Formula, Int, PointSearch, is_satisfiable};

#[test]
fn both_agree_on_dense_degenerate_linear_programs() {
    let budget = Budget::unlimited();
    let mut random = fastrand::Rng::with_seed(11);
    // How many were empty, unbounded and bounded.
    let mut outcomes = [0; 3];
    for round in 0..60 {
        let size = 6 + round % 18;
        let mut form = || {
            Affine::new(
                (0..=size).map(|_| random.i32(-2..3).into()).collect(),
                Int::from(2),
            )
        };
        let condition = |index: usize| match index % 5 {
            0 => form().below(&0.into()),
            1 => Formula::any([form().at_most(&0.into()), form().equals(&1.into())]),
            _ => form().at_most(&0.into()),
        };
        let set = Formula::all((0..2 * size + 4).map(condition));
        let cost = form();
        let mut best = None;
        PointSearch::new(&set, &budget)
            .unwrap()
            .minimize(&cost, &mut best)
            .unwrap();

        let can_hold =
            |also: Formula| is_satisfiable(&Formula::all([set.clone(), also]), &budget).unwrap();
        assert_eq!(best.is_some(), can_hold(true.into()), "round {round}");
        let outcome = match &best {
            None => 0,
            Some(best) if best.value.is_none() => 1,
            Some(_) => 2,
        };
        outcomes[outcome] += 1;
        let Some(best) = best else { continue };
        assert_eq!(set.holds_at(&best.point), Some(true), "round {round}");
        match best.value.as_ref().map(Affine::from) {
            Some(value) => {
                assert!(!can_hold(cost.below(&value)), "round {round}");
                assert_eq!(
                    best.is_attained,
                    can_hold(cost.equals(&value)),
                    "round {round}"
                );
            }
            None => assert!(can_hold(cost.below(&i32::MIN.into())), "round {round}"),
        }
    }
    assert!(outcomes.iter().all(|count| *count >= 5), "{outcomes:?}");
}
