(set-logic LRA)
(declare-const gap Real)
(assert (forall ((x Real) (y Real)) (=> (< (+ x gap) y) (exists ((z Real)) (< x z y)))))
(check-sat)
