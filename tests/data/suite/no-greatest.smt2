(set-logic LRA)
(declare-const top Real)
(assert (and (< top 1) (forall ((x Real)) (=> (< x 1) (<= x top)))))
(check-sat)
