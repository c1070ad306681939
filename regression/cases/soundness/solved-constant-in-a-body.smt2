; A quantifier and a recursive function still mention c once it stands for 5.
(declare-const c Int)
(declare-fun p (Int Int) Bool)
(define-fun-rec g ((n Int)) Int (ite (<= n 0) c (g (- n 1))))
(assert (= c 5))
(set-info :status unsat)
(check-sat-assuming ((forall ((x Int)) (p x c)) (not (p 1 5))))
(set-info :status unsat)
(check-sat-assuming ((distinct (g 1) 5)))
