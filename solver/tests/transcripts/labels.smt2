; The dialogue of Boogie: it blocks the assertion that the labels blame, and asks again.
(declare-const x Int)
(declare-const y Int)
(declare-const start Bool)
(declare-const left Bool)
(declare-const right Bool)
(declare-const first Bool)
(declare-const second Bool)
(declare-const third Bool)
(labels)
;> (error "…the current assertions have not been checked")
(push)
(assert (not (=> (! start :lblpos +0)
  (and (=> (! left :lblpos +1) (> y 0) (! (or first (> x 0)) :lblneg @2))
       (=> (! right :lblpos +3) (<= y 0)
           (and (! (or second (< y 1)) :lblneg @4) (! (or third (< x 5)) :lblneg @5)))))))
(check-sat-assuming ((> y 0)))
;> sat
(labels)
;> (labels +0 +1 @2)
(assert first)
(check-sat)
;> sat
(labels)
;> (labels +0 +3 @5)
(assert third)
(check-sat)
;> unsat
(labels)
;> (error "…the last check answered unsat")
(pop)

; After unknown, an assertion that was proved is not blamed, though it has no value either.
(push)
(set-option :MBQI false)
(declare-fun p (Int Int) Bool)
(declare-fun q (Int Int) Bool)
(define-const proved Bool (forall ((i Int)) (exists ((j Int)) (p i j))))
(assert proved)
(assert (not (and (! (or first proved) :lblneg @1)
                  (! (or second (forall ((i Int)) (exists ((j Int)) (q i j)))) :lblneg @2))))
(check-sat)
;> unknown
(labels)
;> (labels @2)
(pop)

; Lists of labels, negations, formulas inside atoms, and names that need bars.
(push)
(assert (! (not first) :lblpos (a |b c|) :lblneg d))
(assert (= 1 (ite (! (> x 0) :lblpos e :lblneg f) 1 2)))
(check-sat)
;> sat
(labels)
;> (labels a |b c| e)
(pop)

; A condition that was lost is blamed once.
(push)
(assert (not (=> (! start :lblpos +0) (! (or first (> (sin 0.5) x)) :lblneg @1))))
;> (error "…transcendental functions are not supported…")
(check-sat)
;> unknown
(labels)
;> (labels +0 @1)
(assert first)
(check-sat)
;> unknown
(labels)
;> (labels)
(pop)
(check-sat)
;> sat
(labels)
;> (labels)
