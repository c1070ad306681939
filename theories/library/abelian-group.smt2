; The free abelian group over infinitely many generators.
(declare-datatype Abelian
  ((generator (_ Int))
   (neutral)
   (minus (_ Abelian))
   (plus (_ Abelian) (_ Abelian) :assoc :comm)
   :vars ((x Abelian) (y Abelian))
   :rule (= (plus x neutral) x)
   :rule (= (plus x (minus x)) neutral)
   :rule (= (minus neutral) neutral)
   :rule (= (minus (minus x)) x)
   :rule (= (plus (minus x) (minus y)) (minus (plus x y)))
   :rule (= (plus (minus (plus x y)) y) (minus x))
   :rule (= (minus (plus (minus x) y)) (plus x (minus y)))))
