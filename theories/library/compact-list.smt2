; Lists over any element sort in which equal neighbours merge.
(declare-datatype Run
  (par (E)
    ((end)
     (then (_ E) (_ (Run E)))
     :vars ((x E) (r (Run E)))
     :rule (= (then x (then x r)) (then x r)))))
