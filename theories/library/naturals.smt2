; The naturals with all four comparisons and parity.
(include "nat-order")
(include "nat-parity")

(define-fun < ((n Nat) (m Nat)) Bool (> m n))
(define-fun <= ((n Nat) (m Nat)) Bool (not (> n m)))
(define-fun >= ((n Nat) (m Nat)) Bool (not (> m n)))
