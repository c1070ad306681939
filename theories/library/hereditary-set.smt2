; Hereditarily finite sets: (braces (also a b)) is {a, b}.
(declare-datatypes ((HF 0) (Members 0))
  (((void) (braces (_ Members)))
   ((also (_ Members) (_ Members) :assoc :comm :idem) :subsorts (HF))))

(define-fun unite ((a HF) (b HF)) HF
  :comm
  :vars ((m Members) (n Members))
  :rule (= (unite a void) a)
  :rule (= (unite (braces m) (braces n)) (braces (also m n))))

(define-fun member ((a HF) (b HF)) Bool
  :vars ((m Members))
  :rule (member a (braces (also a m))))

(define-fun included ((a HF) (b HF)) Bool (= (unite a b) b))
