; What push, pop and the resets forget.
(set-option :produce-assertions true)
(declare-const p Bool)
(assert p)
(push 2)
(declare-sort U 0)
(declare-const q Bool)
(assert (and q
  ; a comment
  (not |p|)))
(get-assertions)
;> (
;>   p
;>   (and q (not |p|))
;> )
(check-sat)
;> unsat
(pop 1)
(assert q)
;> (error "…unknown symbol q")
(declare-sort U 1)
(check-sat)
;> sat
(pop)
(reset-assertions)
(get-assertions)
;> ()
(assert p)
;> (error "…unknown symbol p")

(reset)
(set-option :global-declarations true)
(push)
(declare-datatype Box (par (T) ((box (content T)))))
(declare-const b (Box Bool))
(assert (! (content b) :named full))
(pop)
(assert (not full))
(check-sat)
;> sat
(get-value (b))
;> ((b (box false)))
(reset-assertions)
(check-sat-assuming (full))
;> sat
(reset)
(assert full)
;> (error "…unknown symbol full")
