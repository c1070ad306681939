; Two arrays must differ for the sake of a constructor with several ranks, and one holds its values.
(declare-datatypes ((A 0) (B 0)) (((a) (w (_ A))) ((b) (w (_ B)) :subsorts (A))))
(declare-datatypes ((K 0) (L 0)) (((k (_ (Array Int A)) (_ A))) ((k (_ (Array Int A)) (_ B)) :subsorts (K))))
(declare-const s (Array Int A)) (declare-const t (Array Int A)) (declare-const x A) (declare-const y K)
(set-info :status sat)
(check-sat-assuming ((distinct (k s x) (k t x)) (= y (k s (select t 0))) (= (select s 1) (w x))))
(set-info :status unsat)
(check-sat-assuming ((= (k s x) (k t a)) (distinct (select s 0) (select t 0))))
