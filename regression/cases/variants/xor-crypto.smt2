; Each count is the size of the set of most general variants or unifiers, as Maude 3.2 finds it.
(include "xor-crypto")
(declare-const a Block)
(declare-const b Block)
(declare-const c Block)
(declare-const d Block)
(get-variants (oplus a b c)) ; count 57
(get-variants (sdec (oplus a b) (oplus b c))) ; count 76
(get-unifiers ((= (oplus a b) (oplus c d)))) ; count 57
(get-unifiers ((= (oplus a b) (oplus c d))) :minimal true) ; count 1
(get-unifiers ((= (oplus (hash a) (hash b)) (oplus (hash c) (hash d)))) :minimal true) ; count 3
(get-unifiers ((= (oplus a (hash a)) (oplus b (hash c)))) :minimal true) ; count 1
