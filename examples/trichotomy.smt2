; The natural numbers as sums of ones, with their order.
(declare-datatype Nat
  ((zero) (one)
   (+ (_ Nat) (_ Nat) :assoc :comm :identity zero)
   :numerals one))
(define-fun max ((n Nat) (m Nat)) Nat
  :comm
  :rule (= (max n (+ n m)) (+ n m)))
(define-fun > ((n Nat) (m Nat)) Bool
  :rule (> (+ n m 1) n))

; Can two numbers differ, with neither of them the greater?
(declare-const x Nat)
(declare-const y Nat)
(assert (not (or (> x y) (> y x) (= x y))))
(check-sat) ;=> unsat
