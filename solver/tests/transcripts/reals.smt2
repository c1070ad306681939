; Reals, alone and among other sorts.
(declare-const r Real)
(declare-const i Int)
(declare-fun f (Real) Real)
(assert (and (= (* 3 r) -2.5) (= i (to_int r)) (= (f 1) 2) (= (/ r 0) 0.125)))
(check-sat)
;> sat
(get-value (r i (f 1.0) (is_int r) (abs r) (ite true i r) (^ r 2) (/_total r 0)))
;> ((r (- (/ 5.0 6.0))) (i (- 1)) ((f 1.0) 2.0) ((is_int r) false) ((abs r) (/ 5.0 6.0)) ((ite true i r) (- 1.0)) ((^ r 2) (/ 25.0 36.0)) ((/_total r 0) 0.0))
(get-model)
;> (
;>   (define-fun r () Real (- (/ 5.0 6.0)))
;>   (define-fun i () Int (- 1))
;>   (define-fun f ((x!0 Real)) Real (ite (= x!0 1.0) 2.0 0.0))
;>   (define-fun / ((x!0 Real) (x!1 Real)) Real (ite (= x!1 0.0) (ite (= x!0 (- (/ 5.0 6.0))) (/ 1.0 8.0) 0.0) (/ x!0 x!1)))
;> )
(push)
(assert (= (mod r 2) 0))
;> (error "…mod cannot take (Real Int): it takes two Int arguments")
(pop)

; Branching alone would not end: the strip has no integer point, and is unbounded.
(declare-const j Int)
(declare-const k Int)
(declare-const s Real)
(check-sat-assuming ((= s (- j k)) (< 0.25 s 0.75)))
;> unsat

; As the field and the element of a user's theory.
(declare-datatype Prices ((none) (price (_ Real)) (both (_ Prices) (_ Prices) :assoc :comm :identity none)))
(define-fun has-free ((p Prices)) Bool :vars ((rest Prices)) :rule (has-free (both (price 0.0) rest)))
(check-sat-assuming ((= (both (price s) (price 0.5)) (both (price (- 1 s)) (price 0.5))) (distinct s 0.5)))
;> unsat
(check-sat-assuming ((has-free (both (price s) (price 0.5))) (> s 0)))
;> unsat
(define-fun has-cheap ((p Prices)) Bool :vars ((c Real) (rest Prices)) :rule (=> (< c 0.5) (has-cheap (both (price c) rest))))
(declare-const ps Prices)
(check-sat-assuming ((has-cheap ps) (not (has-cheap (both ps (price s))))))
;> unsat
(check-sat-assuming ((has-cheap ps) (not (has-free ps))))
;> sat
(declare-const points (Set Real))
(check-sat-assuming ((= (set.card points) 3) (set.member s points) (< 0 s 0.001)))
;> sat

(reset)
(declare-sort Real 0)
(declare-const r Real)
(assert (< r 0.5))
;> (error "…< cannot take (Real Real)…")
