//! A controller's claims as an SMT-LIB script, for a solver that owes us nothing.
//!
//! The script defines the volume at *any* time under *any* errors straight from the model's numbers,
//! and asks for a counterexample to each claim. None of the solver's reasoning is in it.

use num_traits::Zero;
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::smtlib::{apply, number};
use pumpsynth_qe::{Int, Rational, readable};

use crate::export::harmless;
use crate::{Controller, Law, Limit, Margin};

const HELPERS: &str = "\
(define-fun earlier ((a Real) (b Real)) Real (ite (<= a b) a b))
; How much of the time from a to b has passed at time t.
(define-fun passed ((a Real) (b Real)) Real (- (earlier t b) (earlier t a)))
(define-fun within ((x Real) (limit Real)) Bool (and (<= (- limit) x) (<= x limit)))
; A flow from a to b adds its rate times this to the integral of the volume over the cycle.
(define-fun stay ((a Real) (b Real)) Real (* (- b a) (- period (* (/ 1 2) (+ a b)))))
";

fn sum(terms: impl IntoIterator<Item = String>) -> String {
    apply("+", "0", terms.into_iter().collect())
}

fn all(terms: impl IntoIterator<Item = String>) -> String {
    apply("and", "true", terms.into_iter().collect())
}

/// A question that is unsatisfiable exactly if `given` implies `holds`.
fn claim(words: &str, given: &str, holds: &str) -> String {
    format!("; Claim: {words}.\n(push 1)\n(assert {given})\n(assert (not {holds}))\n(check-sat)\n(pop 1)\n")
}

fn polynomial([c0, c1, c2]: &[Rational; 3], x: &str) -> String {
    let square = if c2.is_zero() { String::new() } else { format!(" (* {} {x} {x})", number(c2)) };
    format!("(+ {} (* {} {x}){square})", number(c0), number(c1))
}

/// The square roots that the script has had to name.
#[derive(Default)]
struct Roots(Vec<Int>);

impl Roots {
    fn term(&mut self, value: &Surd) -> String {
        let (a, Some((b, c))) = value.parts() else { return number(value.parts().0) };
        if !self.0.contains(c) {
            self.0.push(c.clone());
        }
        format!("(+ {} (* {} root{c}))", number(a), number(b))
    }

    fn contains(&mut self, span: &Span, x: &str) -> String {
        let [first, second] = [span.from_closed, span.to_closed].map(|closed| if closed { "<=" } else { "<" });
        format!("(and ({first} {} {x}) ({second} {x} {}))", self.term(&span.from), self.term(&span.to))
    }
}

impl Controller<'_> {
    /// A script whose every `check-sat` is `unsat` exactly if the controller is safe and costs what it
    /// claims. It says nothing about optimality.
    pub fn certificate(&self) -> String {
        let mut roots = Roots::default();
        let mut claims = self.overall_claims(&mut roots);
        for (index, law) in self.laws.iter().enumerate() {
            claims += &format!("\n; Piece {}.\n(push 1)\n{}(pop 1)\n", index + 1, self.claims_of(law, &mut roots));
        }
        let root = |c: &Int| {
            format!("(declare-const root{c} Real)\n(assert (and (> root{c} 0) (= (* root{c} root{c}) {c})))\n")
        };
        format!(
            "; A certificate from pumpsynth for the model: {}\n\
             ; Each question looks for a counterexample to one claim, so every answer must be that there is none.\n\
             ; Together they prove safety and cost, not optimality.\n\
             (set-logic QF_NRA)\n{}{}\n{claims}",
            harmless(self.model.name().unwrap_or("unnamed")),
            self.plant(),
            roots.0.iter().map(root).collect::<String>()
        )
    }

    fn plant(&self) -> String {
        let model = self.model;
        let mut text = String::new();
        if !model.cycle_start().is_zero() {
            text += &format!(
                "; Times count from the reading, at {} on the model's clock.\n",
                readable(model.cycle_start())
            );
        }
        for (name, value) in [
            ("tank_min", &model.tank.min),
            ("tank_max", &model.tank.max),
            ("period", model.period()),
            ("L", self.low),
            ("U", self.high),
        ] {
            text += &format!("(define-fun {name} () Real {})\n", number(value));
        }
        text += "; The reading, the true start volume less the reading, and any time in the cycle.\n";
        text += &format!("(declare-const v0 Real)\n(declare-const misread Real)\n(declare-const t Real)\n{HELPERS}");
        text + &self.demand() + &self.limits() + &self.tariff()
    }

    fn demand(&self) -> String {
        let mut text =
            "; What each segment has drawn by time t. Its rate may vary freely between its limits.\n".to_owned();
        let mut allowed = vec![];
        let mut drawn = vec![];
        let mut nominal = vec![];
        let mut start = "0".to_owned();
        for (index, segment) in self.model.demand_from_reading().iter().enumerate() {
            let end = number(&segment.until);
            let [least, most] =
                self.model.demand_range(segment).map(|rate| format!("(* {} (passed {start} {end}))", number(&rate)));
            text += &format!("(declare-const drawn{index} Real)\n");
            allowed.push(format!("\n  (<= {least} drawn{index} {most})"));
            drawn.push(format!("drawn{index}"));
            nominal.push(format!("\n  (* {} (stay {start} {end}))", number(&segment.rate)));
            start = end;
        }
        text + &format!(
            "(define-fun allowed () Bool (and (<= 0 t period) {}))\n(define-fun drawn () Real {})\n\
             ; What the nominal demand takes from the integral of the volume.\n\
             (define-fun drawn_area () Real {})\n",
            all(allowed),
            sum(drawn),
            sum(nominal)
        )
    }

    fn limits(&self) -> String {
        let holds = |limit: &Limit| {
            let min = limit.min.iter().map(|min| format!("(<= {} volume)", number(min)));
            let max = limit.max.iter().map(|max| format!("(<= volume {})", number(max)));
            format!("\n  (=> (<= {} t {}) {})", number(&limit.from), number(&limit.until), all(min.chain(max)))
        };
        let always = "(<= tank_min volume tank_max)".to_owned();
        let limits = self.model.limits_from_reading();
        format!(
            "; Whether a volume is allowed at time t.\n(define-fun in_tank ((volume Real)) Bool {})\n",
            all([always].into_iter().chain(limits.iter().map(holds)))
        )
    }

    fn tariff(&self) -> String {
        let bands = self.model.tariff_from_reading();
        let Some(power) = self.model.pump.power.as_ref().filter(|_| !bands.is_empty()) else { return String::new() };
        let mut terms = vec![];
        let mut start = "0".to_owned();
        for band in &bands {
            let end = number(&band.until);
            terms.push(format!("\n  (* {} (- (earlier x {end}) (earlier x {start})))", number(&band.price)));
            start = end;
        }
        format!(
            "; What it would cost in energy to run the pump from the reading until time x.\n\
             (define-fun paid ((x Real)) Real (* {} {}))\n",
            number(power),
            sum(terms)
        )
    }

    fn overall_claims(&self, roots: &mut Roots) -> String {
        let owners = sum(self.laws.iter().map(|law| format!("(ite {} 1 0)", roots.contains(&law.span, "v0"))));
        let cover = format!("(and (<= L U) (= {owners} (ite (<= L v0 U) 1 0)))");
        let (worst, value) = (roots.term(self.worst_start), roots.term(self.value));
        let reaches = |law: &Law| {
            let span = if self.attained {
                law.span.clone()
            } else {
                Span { from_closed: true, to_closed: true, ..law.span.clone() }
            };
            format!("(and {} (= {} {value}))", roots.contains(&span, "v0"), polynomial(&law.cost, "v0"))
        };
        let reached = apply("or", "false", self.laws.iter().map(reaches).collect());
        claim("each start in the interval, and no other, has exactly one piece", "true", &cover)
            + &claim("the value is reached or approached at the worst start", &format!("(= v0 {worst})"), &reached)
    }

    fn claims_of(&self, law: &Law, roots: &mut Roots) -> String {
        let (pump, errors, count) = (&self.model.pump, &self.model.uncertainty, law.switches.len());
        let (rate, runs) = (number(&pump.rate), || (1..=count / 2).map(|run| (2 * run - 1, 2 * run)));
        let mut text = format!("(assert {})\n(define-fun t0 () Real 0)\n", roots.contains(&law.span, "v0"));
        for (k, switch) in (1..).zip(&law.switches) {
            text += &format!(
                "(define-fun t{k} () Real {})\n(declare-const slip{k} Real)\n",
                polynomial(&switch.polynomial(), "v0")
            );
        }
        let running = sum(runs().map(|(on, off)| format!("(passed (+ t{on} slip{on}) (+ t{off} slip{off}))")));
        let pumped = if errors.pump_rate.is_zero() {
            format!("(* {rate} {running})")
        } else {
            let [least, most] = self.model.flow_range().map(|flow| format!("(* {} running)", number(&flow)));
            text += &format!(
                "; The pump's flow may vary freely between its limits. Only errors that swap two\n\
                 ; switches make `running` negative.\n\
                 (define-fun running () Real {running})\n(declare-const pumped Real)\n\
                 (assert (or (<= {least} pumped {most}) (<= {most} pumped {least})))\n"
            );
            "pumped".to_owned()
        };
        text += &format!("(define-fun volume () Real (- (+ v0 misread {pumped}) drawn))\n");

        let waits =
            (1..=count).map(|k| format!("(>= (- t{k} t{}) {})", k - 1, number([&pump.min_on, &pump.min_off][k % 2])));
        let ends = (count > 0).then(|| format!("(<= (+ t{count} {}) period)", number(&self.model.allowance().1)));
        let pairs = format!("(and (= {count} (* 2 {})) (<= {count} (* 2 {})))", count / 2, pump.activations);
        text += &claim(
            "the activations and the run and rest times are kept",
            "true",
            &all(waits.chain(ends).chain([pairs])),
        );

        let (margin, zero) = (self.model.allowance().0, Rational::zero());
        let by_margin = (errors.margin != Margin::WorstCase).then_some(("the margin", &margin, &zero));
        let by_errors = self.model.thin_margin().is_none().then_some(("every error", &errors.volume, &errors.time));
        for (words, offset, slip) in by_errors.into_iter().chain(by_margin) {
            let slips = all((1..=count).map(|k| format!("(within slip{k} {})", number(slip))));
            let given = format!("(and allowed (within misread {}) {slips})", number(offset));
            text +=
                &claim(&format!("allowing for {words}, the volume is always in the tank"), &given, "(in_tank volume)");
            text += &claim(
                &format!("allowing for {words}, it ends in the interval"),
                &given,
                "(=> (= t period) (<= L volume U))",
            );
        }

        let weights = &self.model.cost;
        let stays = sum(runs().map(|(on, off)| format!("(stay t{on} t{off})")));
        let area = format!("(- (+ (* v0 period) (* {rate} {stays})) drawn_area)");
        let energy =
            runs().filter(|_| !weights.tariff.is_empty()).map(|(on, off)| format!("(- (paid t{off}) (paid t{on}))"));
        let charges = format!("(* {} {})", count / 2, number(&weights.start));
        let cost = polynomial(&law.cost, "v0");
        text += &claim(
            &format!("without errors, the {} is the piece's cost", weights.name()),
            "true",
            &format!(
                "(= (+ (* {} {area}) (* period {})) (* period {cost}))",
                number(&weights.volume),
                sum(energy.chain([charges]))
            ),
        );
        let relation = if self.attained { "<=" } else { "<" };
        text + &claim(
            "that cost stays within the value",
            "true",
            &format!("({relation} {cost} {})", roots.term(self.value)),
        )
    }
}
