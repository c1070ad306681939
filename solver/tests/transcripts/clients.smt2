; What z3's clients send beyond the standard.
(declare-const xs (List Int))
(define-funs-rec ((twice ((n Int)) Int)) ((ite (<= n 0) 0 (+ 2 ((_ twice 0) (- n 1))))))
(declare-fun g (Int Bool) Int)
(declare-const p (Array Int Bool))
(assert (and (is-insert xs) ((_ is nil) (tail xs)) (= (head xs) (twice 3) (g 1 true))))
(assert (= p (store ((as const (Array Int Bool)) false) 2 true)))
(check-sat)
;> sat
(get-value (xs g ((_ map not) p) (lambda ((i Int)) (+ i (head xs))) (forall ((i Int)) (=> (select p i) (> i 1)))))
;> ((xs (insert 6 (as nil (List Int)))) (g (lambda ((x!0 Int) (x!1 Bool)) (ite (and (= 1 x!0) x!1) 6 0))) (((_ map not) p) (store ((as const (Array Int Bool)) true) 2 false)) ((lambda ((i Int)) (+ i (head xs))) (lambda ((i Int)) (+ i 6))) ((forall ((i Int)) (=> (select p i) (> i 1))) true))

; A model of quantified formulas has definitions and universes.
(reset)
(declare-sort U 0)
(declare-const u U)
(declare-fun next (Int) Int)
(assert (forall ((x U)) (= x u)))
(assert (forall ((i Int)) (= (next i) (+ i 1))))
(check-sat)
;> sat
(get-model)
;> (
;>   ; the only elements of U are ((as @U_0 U))
;>   (define-fun u () U (as @U_0 U))
;>   (define-fun next ((x!0 Int)) Int (+ x!0 1))
;> )

(reset)
(set-option :produce-unsat-cores true)
(set-option :smt.core.minimize true)
(declare-const a Bool)
(declare-const b Bool)
(assert (! a :named first))
(assert (! (or (not a) b) :named second))
(assert (! (and (not b) a) :named third))
(check-sat)
;> unsat
(get-unsat-core)
;> (second third)
