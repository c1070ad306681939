; Where w is the identity, the last rule matches every application of k and changes nothing.
(declare-datatype S
  ((add (_ S) (_ S) :assoc :comm) (c) (k (_ S) (_ Int) :right-identity 1) :vars ((v S) (w Int))
   :rule (= (add v c) v) :rule (= (add v v) c) :rule (= (k (k v w) w) v)))
(declare-const x S) (declare-const y S) (declare-const z S) (declare-const n Int)
(assert (= x c))
(assert (distinct (k z 5) y))
(assert (= (add y x) (add z y)))
(assert (= (k x n) (k y 5)))
(set-info :status sat)
(check-sat)
