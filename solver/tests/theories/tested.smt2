;; two rules that agree only by arithmetic
(include "nat")
(define-fun ramp ((x Int)) Int :rule (= (ramp x) (ite (> x 0) x 0)) :rule (= (ramp x) (ite (< x 0) 0 x)))
(check-theory) ;=> (:signature proved :termination proved :confluence (tested 2000) :finite-variants proved ...)
(declare-const x Int)
(check-sat-assuming ((< (ramp x) 0))) ;=> unsat

;; a constraint that only arithmetic can meet
(define-fun next ((n Int)) Int :rule (= (next n) (+ n 1)))
(define-fun nought ((n Int)) Bool :rule (nought 0) :rule (=> (distinct (next n) 1) (not (nought n))))
(check-theory) ;=> (... :negative-disjoint proved :negative-cover (tested 2000) ...)

;; rules that agree through selectors and arrays
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun f ((l L)) Int :vars ((n Int)) :rule (= (f l) (hd l)) :rule (= (f (cons n l)) n))
(define-fun g ((a (Array Int Int)) (i Int)) Int :rule (= (g a i) (select (store a i 1) i)) :rule (= (g a 0) 1))
(check-theory) ;=> (... :confluence (tested ...) ...)

;; the integers as sums, whose critical pairs join only by induction
(declare-datatypes ((Pos 0) (Nat 0) (Z 0))
  (((one) (+ (_ Pos) (_ Nat) :assoc :comm :identity zero))
   ((zero) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :subsorts (Pos))
   ((neg (_ Pos)) :subsorts (Nat))))
(define-fun + ((i Z) (j Z)) Z
  :assoc :comm :identity zero
  :vars ((p Pos) (q Pos))
  :rule (= (+ (neg p) (neg q)) (neg (+ p q))) :rule (= (+ p (neg p)) zero) :rule (= (+ p (neg (+ p q))) (neg q)))
(check-theory) ;=> (... :confluence (tested ...) :finite-variants proved :totality proved ...)
