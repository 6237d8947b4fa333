//! A chain that is small enough to solve by hand, for the unit tests.
//!
//! The cycle lasts 10. The supply's rate is 1 and the draw's is 1/2, and the stock must stay from 0
//! to 8. There is at most one run, and a run or a rest lasts at least 1. The price is 3 until time
//! 6, and 1 from then on. The target is [2, 4].
//!
//! From a start v the stock is empty at time 2v, so the run must begin by then. It must last 7 - v
//! to reach the target. It is cheapest as late as it can be:
//!
//! | Starts | On | Off | Cost | What stops it from being later |
//! |---|---|---|---|---|
//! | 2 to 3 | 2v | 7 + v | 19 - 5v | The wall of the switch on |
//! | 3 to 4 | 3 + v | 10 | 7 - v | The end of the cycle |

use pumpsynth_qe::Budget;

use super::solved::Solved;
use super::switches::{Request, Switches};
use crate::chain::numbers::testing::{polyline, rational};
use crate::chain::{Chain, Side};

pub(super) fn chain() -> Chain {
    let side = |limit: &[[i32; 2]], extreme: i32| Side {
        rate: rational(1),
        limit: polyline(limit),
        extreme: rational(extreme),
        drawn: rational(5),
    };
    Chain {
        period: rational(10),
        runs: 1,
        min_on: rational(1),
        min_off: rational(1),
        latest: rational(10),
        range: [0, 8].map(rational),
        sides: [side(&[[0, 0], [10, 5]], 5), side(&[[0, 8], [10, 13]], 8)],
        price: polyline(&[[0, 0], [6, 18], [10, 22]]),
        ..Chain::default()
    }
}

/// The switches of [`chain`], or of a variant with the same sides.
pub(super) fn switches(chain: &Chain) -> Switches {
    let switches = with_request(chain, |request| {
        Switches::new(chain, request, &Budget::unlimited())
    });
    switches.unwrap().unwrap()
}

/// The whole pass for one of those.
pub(super) fn solved(chain: &Chain) -> Solved {
    let solved = with_request(chain, |request| {
        super::solve(chain, request, &Budget::unlimited())
    });
    solved.unwrap().unwrap()
}

fn with_request<T>(chain: &Chain, answer: impl FnOnce(&Request<'_>) -> T) -> T {
    // A switch on needs x ≥ t/2. A switch off needs x ≤ 8 + t/2, which is y ≥ t/2 - 8.
    let on = polyline(&[[0, 0], [10, 5]]);
    let off = polyline(&[[0, -8], [10, -3]]);
    let target = [2, 4].map(rational);
    let request = Request {
        walls: [&on, &off],
        price: &chain.price,
        target: target.each_ref(),
        starts: target.each_ref(),
        assumed_start: &target[0],
    };
    answer(&request)
}
