; Each count is the size of the set of most general variants or unifiers, as Maude 3.2 finds it.
(include "diffie-hellman")
(declare-const a Dh)
(declare-const b Dh)
(declare-const c Dh)
(get-variants (exp a b)) ; count 47
(get-variants (exp (exp (dh-name 0) a) b)) ; count 48
(get-variants (sdec c (exp a b))) ; count 94
(get-variants (exp a (inv b))) ; count 47
(get-unifiers ((= (exp a b) (exp (dh-name 0) c)))) ; count 47
(get-unifiers ((= (exp a (dh-name 1)) (exp b (dh-name 2))))) ; count 14
(get-unifiers ((= (exp a (dh-name 1)) (exp b (dh-name 2)))) :minimal true) ; count 1
(get-unifiers ((= (exp a b) (exp (dh-name 0) c))) :minimal true) ; count 1
