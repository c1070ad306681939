; Rewriting removes x from the left side, which still must not define x.
(include "nat-order")
(define-fun first ((n Nat) (m Nat)) Nat :rule (= (first n m) n))
(declare-const x Nat) (declare-const y Nat)
(assert (= (first y x) x))
(set-info :status sat)
(check-sat)
