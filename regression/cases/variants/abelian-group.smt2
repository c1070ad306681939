; Each count is the size of the set of most general variants or unifiers, as Maude 3.2 finds it.
(include "abelian-group")
(declare-const a Abelian)
(declare-const b Abelian)
(declare-const c Abelian)
(get-variants (minus a)) ; count 4
(get-variants (plus a b)) ; count 47
(get-variants (plus a (generator 1))) ; count 6
(get-variants (plus a (minus b))) ; count 47
(get-variants (plus a a)) ; count 4
(get-variants (plus a b (generator 1))) ; count 158
(get-unifiers ((= (plus a b) (generator 1)))) ; count 8
(get-unifiers ((= (plus a b) c))) ; count 47
(get-unifiers ((= (plus a b) c)) :minimal true) ; count 1
(get-unifiers ((= (plus a a) (minus b))) :minimal true) ; count 1
(get-unifiers ((= (plus a a) (plus b b))) :minimal true) ; count 1
