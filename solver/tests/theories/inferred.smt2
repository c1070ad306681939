;; an order
(include "nat")
(define-fun > ((n Nat) (m Nat)) Bool :rule (> (+ n m 1) n))
(check-theory) ;=> (... :inferred ((forall ((v1 Nat) (v2 Nat)) (not (> v1 (+ v1 v2))))))

;; multiples of three
(include "nat")
(define-fun third ((n Nat)) Bool :rule (third (+ n n n)))
(check-theory)
;=> (... :inferred (
;=>   (forall ((v1 Nat)) (not (third (+ v1 v1 v1 1))))
;=>   (forall ((v1 Nat)) (not (third (+ v1 v1 v1 2))))))

;; sums of threes and fives
(include "nat")
(define-fun payable ((k Nat)) Bool :vars ((n Nat) (m Nat)) :rule (payable (+ n n n m m m m m)))
(check-theory)
;=> (... :inferred (
;=>   (not (payable 1)) (not (payable 2)) (not (payable 4)) (not (payable 7))))

;; a commutative predicate on numbers
(include "nat")
(define-fun near ((n Nat) (m Nat)) Bool :comm :rule (near n n) :rule (near n (+ n 1)))
(check-theory)
;=> (... :inferred (
;=>   (forall ((v1 Nat) (v2 Nat)) (not (near v1 (+ v1 v2 2))))))

;; an order on numbers whose identity is a rule
(declare-datatype N ((zero) (one) (+ (_ N) (_ N) :assoc :comm) :vars ((n N)) :rule (= (+ n zero) n)))
(define-fun >= ((n N) (m N)) Bool :rule (>= (+ n m) n))
(check-theory)
;=> (... :inferred (
;=>   (forall ((v1 N)) (=> (not (= zero v1)) (not (>= zero v1))))
;=>   (forall ((v1 N) (v2 N)) (=> (not (= v1 (+ v1 v2))) (not (>= v1 (+ v1 v2)))))))

;; subsorts and a repeated variable
(include "natlist")
(define-fun stutters ((l List)) Bool :vars ((n Peano)) :rule (stutters (cons n (cons n l))))
(check-theory)
;=> (... :inferred (
;=>   (not (stutters nil))
;=>   (forall ((v1 Peano)) (not (stutters (cons v1 nil))))
;=>   (forall (...) (=> (not (= v1 v2)) (not (stutters (cons v1 (cons v2 v3))))))))

;; a commutative constructor
(declare-sort U 0)
(declare-datatype Duo ((duo (_ U) (_ U) :comm)))
(define-fun involves ((d Duo) (x U)) Bool :vars ((y U)) :rule (involves (duo x y) x))
(check-theory)
;=> (... :inferred (
;=>   (forall (...) (=> (and (not (= v1 v3)) (not (= v2 v3))) (not (involves (duo v1 v2) v3))))))

;; literals
(define-fun special ((n Int) (b Bool)) Bool :rule (special 0 b) :rule (special 7 true))
(check-theory)
;=> (... :inferred (
;=>   (forall (...) (=> (and (not (= 0 v1)) (not (= 7 v1))) (not (special v1 v2))))
;=>   (not (special 7 false))))

;; a subsort of sets
(include "natset")
(define-fun lone ((s NatSet)) Bool :vars ((n Nat)) :rule (lone n))
(check-theory)
;=> (... :inferred (
;=>   (not (lone empty))
;=>   (forall (...) (=> (not (= v2 (union v1 v2))) (not (lone (union v1 v2)))))))

;; inclusion has no finite complement, and is decided without one
(include "natset")
(check-theory) ;=> (... :inferred ())
(declare-const s NatSet)
(check-sat-assuming ((not (subset s (union s 1))))) ;=> unsat
