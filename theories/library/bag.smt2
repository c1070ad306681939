; Finite multisets over any element sort.
(declare-datatype FinBag
  (par (E)
    ((bare)
     (item (_ E))
     (merge (_ (FinBag E)) (_ (FinBag E)) :assoc :comm :identity bare))))

(declare-sort-parameter T)

(define-fun holds ((b (FinBag T)) (x T)) Bool
  :rule (holds (merge (item x) b) x))

(define-fun part-of ((a (FinBag T)) (b (FinBag T))) Bool
  :rule (part-of a (merge a b)))
