//! Where in a script its questions are asked.

use std::ops::Range;

use pumpsynth_qe::smtlib::{Dialogue, Located, Request, State, Step};

/// The place of one question. It is the same in every reading of the script.
#[derive(Debug)]
pub(super) struct Question {
    /// The position of its check among the steps. With none, it is asked at the script's end.
    check: Option<usize>,
    /// From its check to its last request.
    pub(super) span: Range<usize>,
}

impl Question {
    /// One for each check. An objective that no check has seen is asked about at the end, if it is
    /// still in scope.
    pub(super) fn find_all(script: &Dialogue, text_length: usize) -> Vec<Question> {
        let mut asked: Vec<Question> = Vec::new();
        for (position, step) in script.steps.iter().enumerate() {
            match step.value {
                Step::Check(_) => asked.push(Question {
                    check: Some(position),
                    span: step.span.clone(),
                }),
                Step::Request(_) => {
                    let question = asked.last_mut().expect("a request follows a check");
                    question.span.end = step.span.end;
                }
                _ => {}
            }
        }

        let unchecked = script.objectives_outside(&Question::states(&asked, script));
        let at_end = script.context(&script.end).objectives;
        if let Some(objective) = at_end
            .iter()
            .find(|objective| unchecked.contains(&objective.span))
        {
            asked.push(Question {
                check: None,
                span: objective.span.start..text_length,
            });
        }
        asked
    }

    /// What is in scope at each of some questions.
    pub(super) fn states(asked: &[Question], script: &Dialogue) -> Vec<State> {
        asked
            .iter()
            .map(|question| question.state(script))
            .collect()
    }

    /// What is in scope at it.
    pub(super) fn state(&self, script: &Dialogue) -> State {
        match self.check.map(|check| &script.steps[check].value) {
            Some(Step::Check(state)) => *state,
            _ => script.end,
        }
    }

    /// The requests after its check, such as `get-model`.
    pub(super) fn requests(&self, script: &Dialogue) -> Vec<Request> {
        let Some(check) = self.check else {
            return vec![];
        };
        let is_own = |step: &&Located<Step>| step.span.start < self.span.end;
        let request = |step: &Located<Step>| match &step.value {
            Step::Request(request) => Some(request.clone()),
            _ => None,
        };
        script.steps[check..]
            .iter()
            .take_while(is_own)
            .filter_map(request)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Budget;

    use super::*;

    #[test]
    fn an_objective_after_the_last_check_is_one_more_question() {
        let text = "(declare-const x Real) (check-sat) (get-model) (minimize x) (assert (> x 0))";
        let script = Dialogue::read(text, &Budget::unlimited()).unwrap();
        let asked = Question::find_all(&script, text.len());
        assert_eq!(asked.len(), 2);
        assert_eq!(&text[asked[0].span.clone()], "(check-sat) (get-model)");
        assert_eq!(asked[0].requests(&script).len(), 1);
        assert_eq!(asked[1].check, None);
        assert_eq!(asked[1].span.end, text.len());
    }
}
