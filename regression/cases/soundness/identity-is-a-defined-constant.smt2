; z rewrites to a, so y = a is a model.
(declare-datatype A ((a) (b)))
(define-fun z () A :rule (= z a))
(declare-datatype S ((j (_ S) (_ S) :assoc :comm) :subsorts (A) :vars ((x S)) :rule (= (j z x) x)))
(declare-const x S) (declare-const y S)
(set-info :status sat)
(check-sat-assuming ((= (j x y) x)))
