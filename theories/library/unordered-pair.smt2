; Unordered pairs over any element sort.
(declare-datatype Duo (par (E) ((duo (_ E) (_ E) :comm))))

(declare-sort-parameter T)

(define-fun involves ((d (Duo T)) (x T)) Bool
  :vars ((y T))
  :rule (involves (duo x y) x))
