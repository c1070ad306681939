; Boogie's axioms for maps contradict each other on ill-typed terms, which no trigger builds. So it turns MBQI off,
; and a solver that instantiates by other means makes it call false programs verified.
(set-option :auto_config false)
;> unsupported
(set-option :smt.mbqi false)
(declare-sort Val 0)
(declare-sort Ty 0)
(declare-fun ty (Val) Ty)
(declare-fun arrow (Ty Ty) Ty)
(declare-fun range (Ty) Ty)
(declare-fun get (Val Val) Val)
(declare-fun put (Val Val Val) Val)
(declare-const one Val)
(declare-const yes Val)
(assert (distinct (ty one) (ty yes)))
(assert (forall ((a Ty) (b Ty)) (! (= (range (arrow a b)) b) :pattern ((arrow a b)))))
(assert (forall ((m Val) (k Val)) (! (= (ty (get m k)) (range (ty m))) :pattern ((get m k)))))
(assert (forall ((m Val) (k Val) (v Val)) (! (= (ty (put m k v)) (arrow (ty k) (ty v))) :pattern ((put m k v)))))
(assert (forall ((m Val) (k Val) (v Val) (j Val)) (or (= k j) (= (get (put m k v) j) (get m j)))))
(check-sat)
;> unknown
; A tactic can turn it off for one check.
(reset)
(declare-fun f (Int) Int)
(assert (forall ((x Int)) (> (f x) 0)))
(assert (forall ((x Int)) (< (f x) 0)))
(check-sat-using (then simplify (using-params smt :mbqi false)))
;> unknown
(check-sat-using smt)
;> unsat
; A sum in a trigger meets no index of an array of another sort.
(reset)
(declare-fun f (Real) Real)
(declare-fun g ((Array Bool Int)) Bool)
(declare-const b Bool)
(declare-const k Int)
(assert (forall ((v Real) (w Int)) (! (= (f v) v) :pattern ((store ((as const (Array Real Int)) w) (+ v 1.0) 7)))))
(assert (g (store ((as const (Array Bool Int)) k) b 7)))
(check-sat)
;> sat
