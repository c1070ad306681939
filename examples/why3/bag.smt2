; Multisets of integers, under the names that channel.mlw declares.
(declare-datatype bag
  ((empty)
   (single (_ Int))
   (sum (_ bag) (_ bag) :assoc :comm :identity empty)))

(define-fun mem ((m Int) (b bag)) Bool
  :rule (mem m (sum (single m) b)))
