; flags: --theory nat --theory set --theory natlist
; A client that knows nothing of the theories declares their names, and gets them decided.
(declare-sort Nat 0)
(declare-sort FinSet 1)
(declare-sort T 0)
(declare-fun max (Nat Nat) Nat)
(declare-fun nothing () (FinSet T))
(declare-fun has ((FinSet T) T) Bool)
(declare-const a Nat)
(declare-const t T)
(check-sat-assuming ((or (distinct (max a a) a) (has nothing t))))
;> unsat
(simplify nothing)
;> (as nothing (FinSet T))
(reset)
(include "nat")
(declare-sort Nat 0)
(simplify (max 1 2))
;> 2
(declare-sort FinSet 0)
;> (error "…FinSet is declared with 0 parameters, but the theory's has 1")
(declare-fun min (Nat) Nat)
;> (error "…min is declared from (Nat) to Nat, but the theory has it from (Nat Nat) to Nat")
; What a mismatch loses costs the answer.
(push)
(declare-const s FinSet)
;> (error "…FinSet could not be declared…")
(assert (distinct s s))
;> (error "…s could not be declared…")
(check-sat)
;> unknown
(pop)
; A selector takes its whole component, so a client needs no subsort.
(declare-sort List 0)
(declare-fun tail (List) List)
(simplify (tail (cons z nil)))
;> nil
