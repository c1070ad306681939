; Whatever loses an assertion that another solver could read costs the answer sat.
(declare-const x Int)
(declare-const a (Array Int Int))
(declare-fun f (Int) Int)
(push)
(declare-heap (Int Int))
;> (error "…unknown command declare-heap")
(check-sat)
;> sat
(assert (and (pto 1 2) (pto 1 3)))
;> (error "…separation logic are not supported: (pto 1 2)")
(check-sat)
;> unknown
(pop)
(push)
(assert (distinct #f1m3 #f1m3))
;> (error "…finite fields are not supported: #f1m3")
(check-sat)
;> unknown
(pop)
(push)
(assert (_ (lambda ((y Int)) false) x))
;> (error "…higher-order functions are not supported…")
(check-sat)
;> unknown
(pop)
; The word that shows it may come after the first error.
(push)
(assert (= 1 (witness ((y Int)) (= y 0))))
;> (error "…found (y Int)")
(check-sat)
;> unknown
(pop)
(push)
(assert (distinct (default a) (default a)))
;> (error "…unknown symbol default")
(check-sat)
;> unknown
(pop)
(push)
(assert (par (T) (forall ((t T)) (distinct t t))))
;> (error "…")
(check-sat)
;> unknown
(pop)
; z3 reads a truth value as a number, and an array as a function.
(push)
(assert (> (+ true false) 5))
;> (error "…+ cannot take (Bool Bool)…")
(check-sat)
;> unknown
(pop)
(push)
(assert (distinct (a 1) (select a 1)))
;> (error "…a cannot take (Int)…")
(check-sat)
;> unknown
(pop)
; Commands of other solvers.
(push)
(assert-not true)
;> (error "…unknown command assert-not")
(check-sat)
;> unknown
(pop)
(push)
(declare-funs ((g Int Int)))
;> (error "…unknown command declare-funs")
(assert (distinct (g 1) (g 1)))
;> (error "…unknown symbol g, perhaps for an earlier error: unknown command declare-funs")
(check-sat)
;> unknown
(pop)
(push)
(include "no such theory")
;> (error "…is not a library theory…")
(assert (distinct (g 1) (g 1)))
;> (error "…unknown symbol g, perhaps for an earlier error: no such theory is not…")
(check-sat)
;> unknown
(pop)
(push)
(declare-fun band (Int Int) Int :assoc :comm)
;> (error "…declare-fun takes no attribute such as :assoc: …a constructor in a datatype…")
(assert (distinct (band 1 x) (band x 1)))
;> (error "…band could not be declared…")
(check-sat)
;> unknown
(pop)
(push)
(define-const half Bool (! (> (sin 0.5) 0) :named never))
;> (error "…transcendental functions are not supported…")
(assert never)
;> (error "…never could not be declared…")
(check-sat)
;> unknown
(pop)

; A name that could not be declared takes no other meaning.
(push)
(define-fun implies ((p Bool) (q Bool)) Bool (and (> (sin 0.5) 0) q))
;> (error "…transcendental functions are not supported…")
(assert (not (implies true true)))
;> (error "…implies could not be declared…")
(check-sat)
;> unknown
(pop)
(push)
(define-fun abs ((n Int)) Int slip)
;> (error "…unknown symbol slip")
(assert (< (abs x) 0))
;> (error "…abs could not be declared: unknown symbol slip")
(check-sat)
;> unknown
(define-fun abs ((n Int)) Int n)
(simplify (abs (- 1)))
;> (- 1)
(pop)
(push)
(declare-datatype Expression ((literal (value (_ FiniteField 3))) (div (above Int) (below Int))))
;> (error "…finite fields are not supported…")
(assert (distinct (div 1 1) (div 2 2)))
;> (error "…div could not be declared…")
(check-sat)
;> unknown
(pop)
(push)
(define-sort Int () (_ FiniteField 3))
;> (error "…finite fields are not supported…")
(assert (exists ((y Int)) (< 0 y 1)))
;> (error "…Int could not be declared…")
(check-sat)
;> unknown
(pop)
(push)
(declare-datatypes ((Low 0) (High 0)) (((low)) ((high) :subsorts (Low))))
(define-fun g ((h High)) Bool true)
(define-fun g ((l Low)) Bool (> (sin 0.5) 0))
;> (error "…transcendental functions are not supported…")
(simplify (g high))
;> true
(assert (not (g low)))
;> (error "…g could not be declared…")
(check-sat)
;> unknown
(pop)
; The other ranks of the name are still there.
(push)
(define-fun + ((r (_ FiniteField 3)) (s (_ FiniteField 3))) (_ FiniteField 3) r)
;> (error "…finite fields are not supported…")
(declare-fun f (Int) (_ FiniteField 3))
;> (error "…finite fields are not supported…")
(assert (= (f x) (+ x (+ x 1))))
(check-sat)
;> sat
(pop)

; The conjuncts that can be read are kept, unless another may mean nothing.
(push)
(assert (and (and (> x 0) (> (sin 0.5) 0)) (< x 9)))
;> (error "…transcendental functions are not supported…")
(check-sat)
;> unknown
(check-sat-assuming ((not (< 0 x 9))))
;> unsat
(assert (and (> (sin 0.5) 0) false slip))
;> (error "…transcendental functions are not supported…")
(check-sat)
;> unknown
(pop)
(check-sat)
;> sat
