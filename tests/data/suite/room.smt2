(set-logic LRA)
(declare-const low Real)
(declare-const high Real)
(get-qe (exists ((x Real)) (and (< low x) (<= x high) (distinct x 0))))
