; Other theories get a message, and cost an answer only where an assertion uses them.
(define-sort Field () (_ FiniteField 3))
;> (error "…finite fields are not supported: (_ FiniteField 3)")
(declare-const w Field)
;> (error "…Field could not be declared: finite fields…")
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
;> (:reason-unknown-detail "part of the script was left out: line 10…")
(check-sat-assuming ((< i i)))
;> unsat
(pop)
(check-sat)
;> sat
(declare-const w Int)
(assert (= w 1))
(check-sat)
;> sat

; The sorts of floats and strings are opaque. There are only five rounding modes, which varsmt does not know.
(declare-const x (_ FloatingPoint 8 24))
(declare-const y Float32)
(declare-datatype Named ((named (name String))))
(declare-const n Named)
(declare-fun mode (Int) RoundingMode)
(check-sat)
;> sat
(get-model)
;> (
;>   (define-fun i () Int 0)
;>   (define-fun w () Int 1)
;> )
(get-value (n))
;> (error "…the values of String are not supported")
(check-sat-assuming ((= x y) (distinct y x)))
;> unsat
(check-sat-assuming ((distinct (mode 0) (mode 1) (mode 2) (mode 3) (mode 4) (mode 5))))
;> unknown
(get-info :reason-unknown-detail)
;> (:reason-unknown-detail "the sort RoundingMode is not supported")
(push)
(assert (= (name n) "x"))
;> (error "…strings are not supported…")
(check-sat)
;> unknown
(pop)
