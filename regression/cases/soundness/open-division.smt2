; (f (e 1) 7) = (div 7 0), which is open, so it can be 5. In the check, t = s and r = none.
(declare-datatype E ((e (_ Int))))
(declare-datatype B ((none) (u (_ B) (_ B) :assoc :comm :identity none) :subsorts (E)))
(define-fun f ((s B) (n Int)) Int :vars ((x E)) :rule (= (f none n) 0) :rule (= (f (u x s) n) (div n 0)))
(define-fun meets ((s B) (t B)) Bool :vars ((x E)) :rule (meets (u x s) (u x t)))
(declare-const s B) (declare-const t B) (declare-const r B)
(set-info :status sat)
(check-sat-assuming ((= (f s 7) 5) (= s (e 1)) (or (not (meets t s)) (= t (e 1))) (= t (u s r))))
