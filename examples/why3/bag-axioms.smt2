; The laws of bag.smt2 as quantified axioms, for a solver that cannot read that file.
(assert (forall ((a bag) (b bag) (c bag)) (= (sum (sum a b) c) (sum a (sum b c)))))
(assert (forall ((a bag) (b bag)) (= (sum a b) (sum b a))))
(assert (forall ((a bag)) (= (sum a empty) a)))
(assert (forall ((m Int) (b bag)) (= (mem m b) (exists ((rest bag)) (= b (sum (single m) rest))))))
