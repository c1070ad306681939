; Even and odd naturals.
(include "nat")

(define-fun even ((n Nat)) Bool
  :rule (even (+ n n))
  :rule (not (even (+ n n 1))))

(define-fun odd ((n Nat)) Bool
  :rule (odd (+ n n 1))
  :rule (not (odd (+ n n))))
