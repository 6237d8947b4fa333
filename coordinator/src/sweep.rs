//! The points that a sweep takes from earlier ones.
//!
//! Each sweep has a problem of its own, and copies what it reuses. So deleting one takes nothing
//! from another, and a point that was cut short is tried again.

use std::collections::HashMap;

use prost::Message;
use pumpsynth_proto::latest::{Point, SubmitRequest, Sweep};
use pumpsynth_qe::{Budget, Stopped};

use crate::key::{Key, ProblemId, hash};
use crate::store::Store;

/// The release whose points can be reused.
pub(crate) const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// The final points of `earlier` sweeps that a request has too, by their numbers in the request.
pub(crate) fn reusable_points(
    store: &Store,
    request: &SubmitRequest,
    earlier: &[ProblemId],
    budget: &Budget,
) -> Result<Vec<(u32, Point)>, Stopped> {
    if earlier.is_empty() || request.sweep.is_none() {
        return Ok(Vec::new());
    }
    let mut wanted: HashMap<String, Vec<u32>> = HashMap::new();
    for (index, identity) in identities(request.clone()) {
        wanted.entry(identity).or_default().push(index);
    }
    let mut found = Vec::new();
    for problem in earlier {
        budget.check()?;
        if wanted.is_empty() {
            break;
        }
        // It may have been deleted since it was listed.
        let Ok(other) = store.message(&Key::Problem(problem.clone())) else {
            continue;
        };
        for (index, identity) in identities(other) {
            if wanted.contains_key(&identity)
                && let Ok(point) = store.message::<Point>(&Key::Pieces(problem.clone(), index))
                && point.is_final
            {
                let places = wanted.remove(&identity).unwrap_or_default();
                found.extend(places.into_iter().map(|place| (place, point.clone())));
            }
        }
    }
    Ok(found)
}

/// For each point, a hash of all that its result depends on.
fn identities(mut request: SubmitRequest) -> Vec<(u32, String)> {
    let Some(sweep) = &request.sweep.take() else {
        return Vec::new();
    };
    request.request_key.clear();
    request.file_name.clear();
    // It only decides whether a point is final.
    request.search.get_or_insert_default().timeout_millis = None;
    let flags = hash(&request.encode_to_vec());
    let models = Vec::from_iter(
        sweep
            .models
            .iter()
            .map(|model| hash(&model.encode_to_vec())),
    );
    let identity = |index: u32| {
        let model = &models[sweep.model_at(index)];
        let text = format!("{flags} {model} {:?}", sorted_settings(sweep, index));
        (index, hash(text.as_bytes()))
    };
    let points = sweep.checked_points().unwrap_or(0);
    (0..points).map(identity).collect()
}

fn sorted_settings(sweep: &Sweep, point: u32) -> Vec<(&str, &str)> {
    let values = sweep.values_at(point);
    let mut settings = Vec::from_iter(values.map(|(axis, value)| (axis.key.as_str(), value)));
    settings.sort_unstable();
    settings
}
