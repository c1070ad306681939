;; an abelian group, by Lankford's rules
(declare-datatype G
  ((o) (a) (b) (neg (_ G)) (add (_ G) (_ G) :assoc :comm)
   :vars ((x G) (y G))
   :rule (= (add x o) x) :rule (= (add x (neg x)) o) :rule (= (neg (neg x)) x) :rule (= (neg o) o)
   :rule (= (add (neg x) (neg y)) (neg (add x y)))
   :rule (= (add (neg (add x y)) y) (neg x))
   :rule (= (neg (add (neg x) y)) (add x (neg y)))))
(simplify (add a (neg (add a b)))) ;=> (neg b)

;; an abelian group whose identity is an attribute
(declare-datatype G
  ((o) (a) (b) (neg (_ G)) (add (_ G) (_ G) :assoc :comm :identity o)
   :vars ((x G) (y G))
   :rule (= (add x (neg x)) o) :rule (= (neg (neg x)) x) :rule (= (neg o) o)
   :rule (= (add (neg x) (neg y)) (neg (add x y)))
   :rule (= (add (neg (add x y)) y) (neg x))
   :rule (= (neg (add (neg x) y)) (add x (neg y)))))
(simplify (add a (neg (add a b)))) ;=> (neg b)

;; the integers as sums and their opposites
(declare-datatypes ((Pos 0) (Nat 0) (Z 0))
  (((one) (+ (_ Pos) (_ Pos) :assoc :comm :identity zero))
   ((zero) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :subsorts (Pos))
   ((minus (_ Pos)) :subsorts (Nat))))
(define-fun opposite ((i Z)) Z
  :vars ((p Pos)) :rule (= (opposite zero) zero) :rule (= (opposite p) (minus p)) :rule (= (opposite (minus p)) p))
(declare-const i Z)
(check-sat-assuming ((distinct (opposite (opposite i)) i))) ;=> unsat

;; associative connectives
(declare-datatype B ((tt) (ff)))
(define-fun conj ((x B) (y B)) B :assoc :comm :rule (= (conj x tt) x) :rule (= (conj x ff) ff))
(define-fun disj ((x B) (y B)) B :assoc :comm :identity ff :rule (= (disj x tt) tt))
(define-fun differ ((x B) (y B)) B :assoc :comm :identity ff :rule (= (differ x x) ff))
(declare-const x B)
(declare-const y B)
(check-sat-assuming ((distinct (disj x y) (differ x y (conj x y))))) ;=> unsat

;; an absorbing element
(declare-datatype M
  ((unit) (nil) (a) (b) (mul (_ M) (_ M) :assoc :comm :identity unit) :vars ((x M)) :rule (= (mul x nil) nil)))
(declare-const x M)
(check-sat-assuming ((= (mul x a) x))) ;=> sat
(get-value (x)) ;=> ((x nil))

;; subsorts for parity
(declare-datatypes ((Even 0) (Odd 0) (N 0))
  (((zero) (+ (_ Even) (_ Even) :assoc :comm :identity zero) (+ (_ Odd) (_ Odd) :assoc :comm :identity zero))
   ((one) (+ (_ Odd) (_ Even) :assoc :comm :identity zero))
   ((+ (_ N) (_ N) :assoc :comm :identity zero) :subsorts (Even Odd))))
(define-fun round ((n N)) Even :vars ((e Even) (o Odd)) :rule (= (round e) e) :rule (= (round o) (+ o one)))
(declare-const n N)
(check-sat-assuming ((= (round n) one))) ;=> unsat

;; bags with a subsort for the nonempty ones
(declare-datatypes ((Item 0) (Full 0) (Bag 0))
  (((item (id Int)))
   ((j (_ Full) (_ Bag) :assoc :comm :identity none) :subsorts (Item))
   ((none) (j (_ Bag) (_ Bag) :assoc :comm :identity none) :subsorts (Full))))
(define-fun any ((b Bag)) Bool :vars ((f Full)) :rule (any f) :rule (not (any none)))
(declare-const b Bag)
(check-sat-assuming ((any b) (= (j b b) b))) ;=> unsat

;; counting modulo five
(declare-datatype Z5
  ((zero) (one) (+ (_ Z5) (_ Z5) :assoc :comm :identity zero) :numerals one :vars ((n Z5)) :rule (= (+ n 5) n)))
(declare-const n Z5)
(check-sat-assuming ((= (+ n n) 1))) ;=> sat
(get-value (n)) ;=> ((n 3))
(check-sat-assuming ((distinct n 0 1 2 3 4))) ;=> unsat

;; a cycle of three
(declare-datatype Z3 ((z) (s (_ Z3)) :vars ((x Z3)) :rule (= (s (s (s x))) x)))
(define-fun back ((x Z3)) Z3 :rule (= (back (s x)) x))
(declare-const x Z3)
(check-sat-assuming ((distinct (back x) (s (s x))))) ;=> unsat

;; a counter that saturates
(include "nat")
(declare-datatype Level ((level (_ Nat)) :vars ((n Nat)) :rule (= (level (+ n 3)) (level 2))))
(declare-const l Level)
(check-sat-assuming ((distinct l (level 0) (level 1) (level 2)))) ;=> unsat

;; naturals whose identity is a rule
(declare-datatype N ((zero) (one) (+ (_ N) (_ N) :assoc :comm) :vars ((n N)) :rule (= (+ n zero) n)))
(define-fun max ((n N) (m N)) N :comm :rule (= (max n (+ n m)) (+ n m)))
(define-fun half ((n N)) N :rule (= (half (+ n n)) n) :rule (= (half (+ n n one)) n))
(define-fun > ((n N) (m N)) Bool :rule (> (+ n m one) n) :rule (not (> n (+ n m))))
(declare-const n N)
(check-sat-assuming ((> (half n) n))) ;=> unsat

;; positive numbers, without an identity
(declare-datatype P ((one) (+ (_ P) (_ P) :assoc :comm)))
(define-fun max ((n P) (m P)) P :comm :idem :rule (= (max n (+ n m)) (+ n m)))
(define-fun half ((n P)) P :rule (= (half one) one) :rule (= (half (+ n n)) n) :rule (= (half (+ n n one)) n))
(declare-const n P)
(check-sat-assuming ((distinct (max n (half n)) n))) ;=> unsat

;; addition defined above the positive numbers
(declare-datatypes ((Pos 0) (Count 0)) (((unit) (add (_ Pos) (_ Pos) :assoc :comm)) ((nought) :subsorts (Pos))))
(define-fun add ((n Count) (m Count)) Count :assoc :comm :rule (= (add n nought) n))
(define-fun less ((n Count) (m Count)) Count :rule (= (less n (add n m)) nought) :rule (= (less (add n m) n) m))
(declare-const n Count)
(check-sat-assuming ((distinct (less (add n unit) n) unit))) ;=> unsat

;; sets with their extension rules written out
(declare-datatype S
  ((e) (of (_ Int)) (u (_ S) (_ S) :assoc :comm)
   :vars ((s S) (t S)) :rule (= (u s e) s) :rule (= (u s s) s) :rule (= (u s s t) (u s t))))
(declare-const s S)
(check-sat-assuming ((distinct (u s (of 1) s) (u (of 1) s)))) ;=> unsat

;; exclusive or with an identity and its extension rule
(declare-datatype X
  ((o) (of (_ Int)) (x (_ X) (_ X) :assoc :comm :identity o)
   :vars ((s X) (t X)) :rule (= (x s s) o) :rule (= (x s s t) t)))
(declare-const s X)
(check-sat-assuming ((= (x s (of 1)) s))) ;=> unsat

;; an idempotent pair
(declare-datatype T ((a) (b) (f (_ T) (_ T) :comm :idem)))
(declare-const t T)
(check-sat-assuming ((= (f t a) a) (distinct t a))) ;=> unsat

;; another name for a constant
(declare-datatype Day ((sat) (sun) (rest) (work) :rule (= sat rest) :rule (= sun rest)))
(declare-const d Day)
(check-sat-assuming ((distinct d sat work))) ;=> unsat

;; a rule that makes its term larger
(declare-datatype T ((z) (s (_ T)) (two) :rule (= two (s (s z)))))
(simplify (s two)) ;=> (s (s (s z)))

;; a function that calls itself once
(declare-datatype N ((z) (s (p N))))
(define-fun f ((x N) (y N)) N :rule (= (f z y) (s y)) :rule (= (f (s x) y) (f z (s (s x)))))
(simplify (f (s z) z)) ;=> (s (s (s z)))

;; distance, the median and division
(include "nat")
(define-fun distance ((n Nat) (m Nat)) Nat :comm :rule (= (distance n (+ n m)) m))
(define-fun median ((a Nat) (b Nat) (c Nat)) Nat
  :rule (= (median a (+ a b) (+ a b c)) (+ a b)) :rule (= (median a (+ a b c) (+ a b)) (+ a b))
  :rule (= (median (+ a b) a (+ a b c)) (+ a b)) :rule (= (median (+ a b) (+ a b c) a) (+ a b))
  :rule (= (median (+ a b c) a (+ a b)) (+ a b)) :rule (= (median (+ a b c) (+ a b) a) (+ a b)))
(define-fun third ((n Nat)) Nat
  :rule (= (third (+ n n n)) n) :rule (= (third (+ n n n 1)) n) :rule (= (third (+ n n n 2)) n))
(simplify (median (third 20) (distance 2 9) 1)) ;=> 6

;; numbers inside records
(include "nat")
(declare-datatype Range ((range (low Nat) (high Nat))))
(define-fun width ((r Range)) Nat
  :vars ((n Nat) (m Nat)) :rule (= (width (range n (+ n m))) m) :rule (= (width (range (+ n m) n)) 0))
(simplify (width (range 2 5))) ;=> 3

;; a pattern that calls an earlier function
(include "nat")
(define-fun covers ((n Nat) (m Nat)) Bool :rule (covers (max n m) m))
(simplify (covers 3 2)) ;=> true

;; results that compute with integers and predicates
(include "nat-order")
(declare-datatype Shape ((square (side Int)) (strip (length Int) (flat Bool))))
(define-fun around ((s Shape)) Int
  :vars ((n Int))
  :rule (= (around (square n)) (* 4 n)) :rule (= (around (strip n true)) n) :rule (= (around (strip n false)) (+ n 2)))
(define-fun clamp ((n Nat)) Nat :rule (= (clamp n) (ite (> n 9) (as 9 Nat) n)))
(simplify (around (square 3))) ;=> 12
(simplify (clamp 12)) ;=> 9

;; a predicate extended to a supersort
(include "nat-parity")
(include "natset-preds")
(declare-const s NatSet)
(check-sat-assuming ((even s) (odd s))) ;=> unsat

;; a predicate restricted to a subsort
(include "natset-preds")
(include "nat-parity")
(declare-const n Nat)
(check-sat-assuming ((not (even n)) (not (odd n)))) ;=> unsat

;; the empty set, by its negative pattern
(include "natset")
(define-fun void ((s NatSet)) Bool :vars ((n Nat)) :rule (void empty) :rule (not (void (union n s))))
(define-fun sign ((s NatSet)) Nat :vars ((n Nat)) :rule (= (sign empty) 0) :rule (= (sign (union n s)) 1))
(declare-const s NatSet)
(check-sat-assuming ((void s) (= (sign s) 1))) ;=> unsat

;; tokens in two places
(declare-datatype Marking ((none) (idle) (busy) (& (_ Marking) (_ Marking) :assoc :comm :identity none)))
(define-fun fires ((m Marking) (n Marking)) Bool :rule (fires (& idle m) (& busy m)))
(declare-const m Marking)
(check-sat-assuming ((fires m m))) ;=> unsat

;; a rule that an identity turns into another rule for the same symbol
(declare-datatype T ((e) (a) (b) (f (_ T) (_ T) :identity e) :vars ((x T)) :rule (= (f (f a a) x) (f b x))))
(declare-const x T)
(check-sat-assuming ((= (f x a) b))) ;=> sat
(check-sat-assuming ((= x (f b b)))) ;=> sat

;; a rule that an identity lets match a value
(include "nat")
(declare-datatype Level ((level (_ Nat)) :vars ((n Nat)) :rule (= (level (+ n 2)) (level 2))))
(declare-const k Level)
(declare-const l Level)
(check-sat-assuming ((distinct k l (level 0)))) ;=> sat
(check-sat-assuming ((distinct k l (level 0) (level 1)))) ;=> unsat

;; the same without associativity
(declare-datatypes ((A 0) (T 0))
  (((e) (a) (f (_ A) (_ A) :left-identity e))
   ((g (_ A)) :vars ((x A)) :rule (= (g (f x a)) (g a)))))
(declare-const x A)
(check-sat-assuming ((= (g x) (g a)) (distinct x a))) ;=> sat
(check-sat-assuming ((= (g x) (g a)) (= x e))) ;=> unsat

;; a constraint on a variable that cancels out of its pattern
(declare-datatype S ((z) (a) (* (_ S) (_ S) :assoc :comm :identity z) :vars ((s S)) :rule (= (* s s) z)))
(define-fun p ((x S)) Bool :vars ((y S)) :rule (p a) :rule (=> (distinct y z) (not (p (* y y)))))
(declare-const x S)
(check-sat-assuming ((not (p x)))) ;=> sat
(check-sat-assuming ((not (p x)) (distinct x z))) ;=> unsat

;; a pairing, whose rule for em would run backwards on the variants of sm
(declare-datatype M ((g) (n (_ Int)) (one) (inv (_ M)) (mul (_ M) (_ M) :assoc :comm) (exp (_ M) (_ M)) (sm (_ M) (_ M)) (em (_ M) (_ M) :comm)
  :vars ((x M) (y M) (z M))
  :rule (= (exp (exp x y) z) (exp x (mul y z))) :rule (= (exp x one) x)
  :rule (= (sm x (sm y z)) (sm (mul x y) z)) :rule (= (sm one x) x)
  :rule (= (em (sm x y) z) (exp (em y z) x))
  :rule (= (mul x one) x) :rule (= (mul x (inv x)) one) :rule (= (inv (inv x)) x) :rule (= (inv one) one)
  :rule (= (mul (inv x) (inv y)) (inv (mul x y))) :rule (= (mul (inv (mul x y)) y) (inv x)) :rule (= (inv (mul (inv x) y)) (mul x (inv y)))))
(simplify (em (sm (n 1) g) (sm (inv (n 1)) g))) ;=> (em g g)

;; trapdoor commitments
(declare-datatype M ((n (_ Int)) (com (_ M) (_ M) (_ M)) (open (_ M) (_ M)) (fake (_ M) (_ M) (_ M) (_ M))
  :vars ((m M) (m2 M) (m3 M) (t M) (r M))
  :rule (= (open (com m r t) r) m)
  :rule (= (com m2 (fake m r t m2) t) (com m r t))
  :rule (= (open (com m r t) (fake m r t m2)) m2)
  :rule (= (fake m2 (fake m r t m2) t m3) (fake m r t m3))))

;; re-encryption
(declare-datatype M ((n (_ Int)) (pk (_ M)) (mix (_ M) (_ M) :assoc :comm) (enc (_ M) (_ M) (_ M)) (dec (_ M) (_ M)) (renc (_ M) (_ M))
  :vars ((m M) (k M) (r M) (s M))
  :rule (= (dec (enc m (pk k) r) k) m)
  :rule (= (renc (enc m k r) s) (enc m k (mix r s)))))

;; a rule that copies a variable, beside exclusive or
(declare-datatype M ((n (_ Int)) (o) (xo (_ M) (_ M) :assoc :comm) (pair (_ M) (_ M)) (h (_ M)) (tag (_ M))
  :vars ((m M))
  :rule (= (xo m o) m) :rule (= (xo m m) o)
  :rule (= (tag m) (pair m (h m)))))

;; patterns that are sums of many variables
(declare-datatype S ((a) (b) (e) (u (_ S) (_ S) :assoc :comm) :vars ((s S)) :rule (= (u s s) s) :rule (= (u s e) s)))
(define-fun any ((s S)) Bool :vars ((t S) (r S) (q S) (w S) (v S)) :rule (any (u s t r q w v)))
(define-fun below ((s S) (t S)) Bool :vars ((r S) (q S) (w S)) :rule (below s (u s t r q w)))
(simplify (any e)) ;=> true
(simplify (below a (u a b))) ;=> true
(simplify (below a b)) ;=> false
(include "xor")
(define-fun spread ((s Bits)) Bool :vars ((t Bits) (r Bits) (q Bits) (w Bits)) :rule (spread (oplus first s t r q w)))
(simplify (spread null)) ;=> true
(include "abelian-group")
(define-fun total ((s Abelian)) Bool :vars ((t Abelian) (r Abelian) (q Abelian)) :rule (total (plus s t r q)))
(simplify (total (generator 1))) ;=> true
(declare-datatype B ((c) (d) (none) (j (_ B) (_ B) :assoc :comm) :vars ((s B)) :rule (= (j s none) s)))
(define-fun some ((s B)) Bool :vars ((t B) (r B) (q B) (w B)) :rule (some (j c s t r q w)))
(simplify (some c)) ;=> true
(simplify (some d)) ;=> false

;; a measure on a subsort, under a constructor with laws above it
(declare-datatypes ((Pos 0) (Count 0))
  (((unit) (add (_ Pos) (_ Pos) :assoc :comm)) ((nought) :subsorts (Pos))))
(define-fun add ((n Count) (m Count)) Count :assoc :comm :rule (= (add n nought) n))
(define-fun worth ((p Pos)) Int :vars ((q Pos))
  :rule (= (worth unit) 5) :rule (= (worth (add p q)) (+ (worth p) (worth q))))
(check-theory) ;=> (:signature proved :termination proved :confluence proved ...)
(declare-const p Pos)
(check-sat-assuming ((= (worth p) 0))) ;=> unsat
(check-sat-assuming ((= (worth p) 10))) ;=> sat
