; Two truth values, with connectives defined by rules.
(declare-datatype Truth ((top) (bot)))

(define-fun opposite ((x Truth)) Truth
  :rule (= (opposite top) bot)
  :rule (= (opposite bot) top))

(define-fun both ((x Truth) (y Truth)) Truth
  :comm
  :rule (= (both x top) x)
  :rule (= (both x bot) bot))

(define-fun either ((x Truth) (y Truth)) Truth
  :comm
  :rule (= (either x top) top)
  :rule (= (either x bot) x))
