; Numerals, subsorts and parameters in terms, and the commands about terms.
(declare-sort T 0)
(include "natset")
(include "nat-order")
(include "set")
(declare-const n Nat)
(declare-const m Nat)
(declare-const i Int)
(declare-const t T)
(simplify (let ((k (+ 1 2))) (and (> n k) (<= i k))))
;> (and (> n 3) (<= i 3))
(simplify (monus (+ n 100000000000000000000) n))
;> 100000000000000000000
(simplify (subset 1 (union 2 3)))
;> false
(simplify (union 2 (union empty (ite (> 2 1) 2 5))))
;> 2
(simplify (has (cup (just 1) (cup nothing (just n))) 1))
;> true
(simplify (has (just t) t))
;> true
(simplify ((_ is-sort Nat) (union 1 1)))
;> true
(simplify (+ n i))
;> (error "…+ cannot take (Nat Int): it takes (Nat Nat) to Nat, or Int or Real arguments")
(simplify (max n empty))
;> (error "…max cannot take (Nat NatSet): it takes (Nat Nat) to Nat")
(simplify ((_ is union) empty))
;> (error "…union has axioms or rules, so it has no tester…")
(get-variants (> n 0))
;> (
;>   (variant ((v1 Nat)) (> v1 0) ((n v1)))
;>   (variant ((v1 Nat)) true ((n (+ v1 1))))
;> )
(get-unifiers ((= (+ n n) (+ m 1))))
;> (
;>   (unifier ((v1 Nat)) ((n (+ v1 1)) (m (+ v1 v1 1))))
;> )
(get-unifiers ((= (+ n n) 1)))
;> ()

(push)
(declare-sort-parameter E)
(declare-datatype List (par (E) ((nil) (cons (head E) (tail (List E))))))
(define-fun first-or ((l (List E)) (d E)) E
  :vars ((x E))
  :rule (= (first-or nil d) d)
  :rule (= (first-or (cons x l) d) x))
(define-fun twice ((x E)) (List E) (cons x (cons x nil)))
(simplify (+ n (first-or (twice 4) 0)))
;> (+ n 4)
(simplify (first-or nil t))
;> t
(pop)

(declare-datatypes ((Positive 0) (Count 0))
  (((unit) (add (_ Positive) (_ Positive) :assoc :comm))
   ((nought) :subsorts (Positive))))
(define-fun add ((a Count) (b Count)) Count :assoc :comm :rule (= (add a nought) a))
(simplify (add unit (add nought unit)))
;> (add unit unit)

(declare-datatype Tally
  ((none) (stroke) (sum (_ Tally) (_ Tally) :assoc :comm)
   :numerals stroke :vars ((x Tally)) :rule (= (sum x none) x)))
(simplify (sum 0 none 0))
;> 0

; No unifier is left out in silence.
(reset)
(declare-datatype Side ((l) (r)))
(define-fun left? ((x Side)) Bool :rule (= true (left? l)))
(define-fun flip ((x Side)) Side :rule (= (flip x) (ite (= x l) r l)))
(define-fun turn ((x Side)) Side :rule (= (turn x) (flip x)))
(declare-const y Side)
(get-unifiers ((= true (left? y))))
;> (
;>   (unifier () ((y l)))
;> )
(get-unifiers ((= (left? y) false)))
;> (error "…the unifiers depend on the value of (left? y)…")
(get-unifiers ((= (turn y) l)))
;> (error "…the unifiers depend on the value of (ite …")
