; Every ground term of S rewrites to e.
(declare-datatype S ((e) (k (_ S) (_ Int) :right-identity 5) (j (_ S) (_ S) :assoc :comm :identity e)
  :vars ((s S) (n Int)) :rule (= (k s n) s)))
(declare-const x S) (declare-const y S)
(set-info :status unsat)
(check-sat-assuming ((distinct x y)))
