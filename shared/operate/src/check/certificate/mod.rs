//! A controller's claims as an SMT-LIB script, for a solver that owes us nothing.
//!
//! The script defines the volume at *any* time under *any* errors straight from the model's
//! numbers, and asks for a counterexample to each claim. None of the solver's reasoning is in it.
//!
//! Safety is claimed twice: as the margin allows for errors, and under the plant's own errors. The
//! second is an induction over cycles. Its invariant comes from the proof, and is checked, not
//! assumed.
//!
//! | File | Writes |
//! |---|---|
//! | `plant` | The definitions of the plant, and the invariant |
//! | `piece` | The claims of each piece |
//! | `guard` | The guard's levels, and the claims that they keep the tank |
//! | `surge`, `waits` | Those claims under a bound on the draw, and the cases that all go through |
//! | `supply` | The flow that those claims count on |
//! | `terms` | The SMT-LIB terms that those are made of |

mod guard;
mod piece;
mod plant;
mod supply;
mod surge;
mod terms;
mod waits;

use pumpsynth_model::Model;
use pumpsynth_qe::readable;
use pumpsynth_qe::smtlib::number;

use self::piece::{Role, Scope};
use self::terms::{Roots, any, claim, in_v0, sum};
use super::comment::escape_for_comment;
use super::errors::{Uncovered, prove_with_overruns};
use crate::controller::Controller;
use crate::levels::LevelController;

impl Controller<'_> {
    /// A script whose every `check-sat` is `unsat` only if the controller is safe and costs what it
    /// claims. It says nothing about optimality.
    ///
    /// Unless [`Controller::covers_errors`] holds, it opens with a warning. If the margin is then
    /// below [`Model::error_bound`], it claims safety only as far as that margin allows for
    /// errors.
    pub fn certificate(&self) -> String {
        let model = self.model;
        let proof = prove_with_overruns(self);
        // Levels that do not fit their model have no curve to state.
        let levels = self.guard.filter(|levels| levels.spans(model.period()));
        let scope = Scope {
            has_errors: proof.is_ok() || model.thin_margin().is_none(),
            has_guard: model.guard().is_some() && levels.is_some(),
        };

        let mut definitions = plant::definitions(self);
        if scope.has_errors {
            definitions += &plant::invariant(model, proof.as_deref().ok());
        }

        let mut roots = Roots::default();
        let mut claims = cover_claim(self, &mut roots);
        claims += &value_claim(self, &mut roots);
        if let Some(demand) = model.guard() {
            match levels {
                Some(levels) => {
                    definitions += &guard::levels(levels);
                    definitions += &guard::silence(model);
                    claims += &guard::claims(model, demand, levels);
                }
                None => claims += &claim("the guard has levels", "true", "false"),
            }
        }
        for (title, role, pieces) in [
            ("Piece", Role::Interval, self.laws),
            ("Recovery piece", Role::Recovery, self.recovery),
        ] {
            for (number, piece) in (1..).zip(pieces) {
                let of_piece = piece::claims(self, piece, role, scope, &mut roots);
                claims += &format!("\n; {title} {number}.\n(push 1)\n{of_piece}(pop 1)\n");
            }
        }
        // Only now is it known which roots the claims use.
        definitions += &roots.declarations();

        let verdict = verdict(proof.err().as_deref(), scope);
        script(model, &verdict, &definitions, &claims)
    }
}

impl LevelController<'_> {
    /// A script whose every `check-sat` is `unsat` only if the guard keeps the tank, and the limits
    /// that it names. The table is not in it, since that holds for any.
    pub fn certificate(&self) -> String {
        self.as_filling(|filling| filling.guard_script())
    }

    fn guard_script(&self) -> String {
        let model = self.model;
        let [period, min, max] = [model.period(), &model.tank().min, &model.tank().max].map(number);
        let mut definitions = format!(
            "(define-fun period () Real {period})\n\
             (define-fun tank_min () Real {min})\n\
             (define-fun tank_max () Real {max})\n"
        );
        let claims = match model.guard().filter(|_| self.has_guard_in_order()) {
            Some(demand) => {
                definitions += &guard::levels(self.guard);
                guard::claims(model, demand, self.guard)
            }
            None => claim("the guard has levels", "true", "false"),
        };
        let verdict = "; Together they prove that the guard is safe under any table. \
                       They say nothing of this table's cost.";
        let mirror = model.pivot().map(|pivot| {
            format!(
                "\n; The plant is a well. Every volume, level and limit below is {} less the true one, so\n\
                 ; that the pumps raise it, and the inflow is the demand that lowers it.",
                readable(pivot)
            )
        });
        let verdict = verdict.to_owned() + &mirror.unwrap_or_default();
        script(model, &verdict, &definitions, &claims)
    }
}

fn script(model: &Model, verdict: &str, definitions: &str, claims: &str) -> String {
    let name = escape_for_comment(model.name().unwrap_or("unnamed"));
    format!(
        "; A certificate from pumpsynth for the model: {name}\n\
         ; Each question looks for a counterexample to one claim, \
           so every answer must be that there is none.\n\
         {verdict}\n\
         (set-logic QF_NRA)\n\
         {definitions}\n\
         {claims}"
    )
}

/// The comment that says what the script proves.
fn verdict(uncovered: Option<&Uncovered>, scope: Scope) -> String {
    match uncovered {
        None => "; Together they prove safety and cost, not optimality.".to_owned(),
        Some(uncovered) if scope.has_errors => format!(
            "; WARNING. {uncovered}\n\
             ; So expect a counterexample to a claim that begins \"under the stated errors\"."
        ),
        Some(uncovered) => format!(
            "; WARNING. {uncovered}\n\
             ; So this script claims only the cost, and that the margin is kept. \
               It does NOT prove safety."
        ),
    }
}

/// That the pieces cover the interval exactly once.
fn cover_claim(controller: &Controller<'_>, roots: &mut Roots) -> String {
    let mut counts = Vec::new();
    for piece in controller.laws {
        counts.push(format!("(ite {} 1 0)", roots.v0_in(&piece.span)));
    }
    let count = sum(counts);
    claim(
        "each start in the interval, and no other, has exactly one piece",
        "true",
        &format!("(and (<= L U) (= {count} (ite (<= L v0 U) 1 0)))"),
    )
}

/// That some piece costs the value at the worst start.
fn value_claim(controller: &Controller<'_>, roots: &mut Roots) -> String {
    let worst_start = roots.term(controller.worst_start);
    let value = roots.term(controller.value);
    let mut alternatives = Vec::new();
    for piece in controller.laws {
        // A value that is only approached is the cost at an open end.
        let mut span = piece.span.clone();
        if !controller.attained {
            span.from_closed = true;
            span.to_closed = true;
        }
        let is_in_piece = roots.v0_in(&span);
        let cost = in_v0(&piece.cost);
        alternatives.push(format!("(and {is_in_piece} (= {cost} {value}))"));
    }
    claim(
        "the value is reached or approached at the worst start",
        &format!("(= v0 {worst_start})"),
        &any(alternatives),
    )
}
