; Other theories get a message, and cost an answer only where an assertion uses them.
(declare-const r Real)
;> (error "…real numbers are not supported: Real")
(define-sort Word () (_ FloatingPoint 8 24))
;> (error "…floating-point numbers are not supported: (_ FloatingPoint 8 24)")
(declare-datatype Named ((named (name String))))
;> (error "…strings are not supported: String")
(declare-const w Word)
;> (error "…Word could not be declared: floating-point numbers…")
(declare-const i Int)
(check-sat)
;> sat
(push)
(assert (distinct w w))
;> (error "…w could not be declared…")
(check-sat)
;> unknown
(get-info :reason-unknown)
;> (:reason-unknown incomplete)
(get-info :reason-unknown-detail)
;> (:reason-unknown-detail "part of the script was left out: line 14…")
(check-sat-assuming ((< i i)))
;> unsat
(pop)
(check-sat)
;> sat
(push)
(assert (< 0.5 i 0.7))
;> (error "…real numbers are not supported: 0.5")
(check-sat)
;> unknown
(pop)
(declare-const r Int)
(assert (= r 1))
(check-sat)
;> sat
