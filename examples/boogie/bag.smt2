; Multisets of integers, for channel.bpl. Boogie puts T@ before the name of each type.
(declare-datatype T@bag
  ((empty)
   (single (_ Int))
   (sum (_ T@bag) (_ T@bag) :assoc :comm :identity empty)))

(define-fun mem ((m Int) (b T@bag)) Bool
  :rule (mem m (sum (single m) b)))
