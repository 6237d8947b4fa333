//! Checking that some documents are all the shards of one search, and finding that search's model.

use std::collections::BTreeMap;

use num_traits::Signed;
use pumpsynth_optimize::{Shard, Summary};
use pumpsynth_qe::{Int, Rational};

use crate::merge::error::MergeError;
use crate::model::Model;
use crate::model::cycle::Start;
use crate::result::document::Document;

const MAX_MISSING_NAMED: usize = 20;

/// The document of one finished shard.
pub(super) struct ShardResult<'a> {
    /// What the caller calls it.
    pub(super) name: &'a str,
    pub(super) document: &'a Document,
    pub(super) shard: Shard,
    pub(super) search: &'a Summary,
}

impl<'a> ShardResult<'a> {
    fn new(name: &'a str, document: &'a Document) -> Result<ShardResult<'a>, MergeError> {
        match (document.shard, &document.search) {
            (Some(shard), Some(search)) if shard.index < shard.count => Ok(ShardResult {
                name,
                document,
                shard,
                search,
            }),
            _ => Err(MergeError::NotAPart(name.to_owned())),
        }
    }

    /// The first thing that shows two shards to be of different searches.
    fn difference_from(&self, other: &ShardResult<'_>) -> Option<&'static str> {
        let own = self.document;
        let others = other.document;
        if own.model.step() != others.model.step() {
            Some("step")
        } else if searched_model(own) != searched_model(others) {
            Some("model")
        } else if own.stable_set.is_some() != others.stable_set.is_some() {
            Some("way of numbering cells")
        } else if self.shard.count != other.shard.count {
            Some("number of parts")
        } else {
            None
        }
    }

    /// The error for something in it that recomputing does not confirm.
    pub(super) fn wrong(&self, what: &'static str) -> MergeError {
        MergeError::Wrong(self.name.to_owned(), what)
    }
}

/// The shards in order, if they are of one search and each is there once.
pub(super) fn complete_set(
    documents: &[(String, Document)],
) -> Result<Vec<ShardResult<'_>>, MergeError> {
    let mut by_index: BTreeMap<u32, ShardResult<'_>> = BTreeMap::new();
    let mut count = 0;
    for (name, document) in documents {
        let result = ShardResult::new(name, document)?;
        if let Some(other) = by_index.values().next()
            && let Some(what) = result.difference_from(other)
        {
            return Err(MergeError::Mismatched(
                other.name.to_owned(),
                name.clone(),
                what,
            ));
        }
        count = result.shard.count;
        let index = result.shard.index;
        if let Some(other) = by_index.insert(index, result) {
            return Err(MergeError::Repeated(
                index,
                other.name.to_owned(),
                name.clone(),
            ));
        }
    }
    let missing = (0..count).filter(|index| !by_index.contains_key(index));
    match short_list(missing) {
        Some(list) => Err(MergeError::Missing(count, list)),
        None => Ok(by_index.into_values().collect()),
    }
}

/// The first few of some numbers as text, if there are any.
fn short_list(mut numbers: impl Iterator<Item = u32>) -> Option<String> {
    let named = numbers.by_ref().take(MAX_MISSING_NAMED);
    let mut words: Vec<String> = named.map(|number| number.to_string()).collect();
    if numbers.next().is_some() {
        words.push("and more".into());
    }
    (!words.is_empty()).then(|| words.join(", "))
}

/// The model as it was submitted: a shard's own names only the start that won in that shard. `None`
/// if no `[cycle]` table gives the starts that the shard says were tried.
pub(super) fn searched_model(document: &Document) -> Option<Model> {
    if document.cycle_starts.is_empty() {
        return Some(document.model.clone());
    }
    let tried: Vec<Rational> = document
        .cycle_starts
        .iter()
        .map(|start| start.as_rational().cloned())
        .collect::<Option<_>>()?;

    // The starts were the changes of demand or price, or else the multiples of a step.
    let mut steps = vec![None];
    let period = document.model.period();
    let step = tried.get(1).unwrap_or(period);
    if step.is_positive() && (period / step).ceil() == Int::from(tried.len() as u64).into() {
        steps.push(Some(step.clone()));
    }
    let from_first = document.model.starting_at(&tried[0]);
    let mut candidates = steps.into_iter().map(|step| Model {
        start: Start::Best { step },
        ..from_first.clone()
    });
    candidates.find(|model| model.cycle_starts() == tried)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;

    #[test]
    fn the_search_for_the_best_start_is_recovered_from_its_winner() {
        for cycle in ["start = 'best'", "start = 'best', step = 4"] {
            let text = format!(
                "tank = {{ min = 0, max = 10 }}
                 pump = {{ rate = 2, activations = 1, min_on = 1, min_off = 1 }}
                 demand.segments = [{{ until = 3, rate = 1 }}, {{ until = 10, rate = 0 }}]
                 cycle = {{ {cycle} }}"
            );
            let model = Model::read(&Source::new(&text)).unwrap();
            let second_start_won = Document::blank(&model, 1);
            assert!(!second_start_won.model.seeks_best_start());
            assert_eq!(searched_model(&second_start_won), Some(model));
        }
    }

    #[test]
    fn a_long_list_is_cut_short() {
        assert_eq!(short_list(0..0), None);
        assert!(short_list(0..20).unwrap().ends_with("18, 19"));
        assert!(short_list(0..21).unwrap().ends_with("19, and more"));
    }
}
