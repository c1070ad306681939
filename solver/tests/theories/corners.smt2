;; a zero that stays beside itself
(declare-datatypes ((Pos 0) (Nat 0))
  (((one) (plus (_ Nat) (_ Nat) :assoc :comm) :vars ((p Pos)) :rule (= (plus p zero) p))
   ((zero) :subsorts (Pos))))
(define-fun big ((p Pos)) Bool :rule (big (plus one one p)) :rule (big (plus one one)))
(declare-const x Pos)
(check-sat-assuming ((not (big x)) (distinct x one))) ;=> sat

;; a constant that drops out beside its own sort only
(declare-datatypes ((M 0) (B 0))
  (((mark) (j (_ M) (_ B) :assoc :comm) :vars ((m M)) :rule (= (j m mark) m))
   ((a) (b) (j (_ B) (_ B) :assoc :comm) :subsorts (M))))
(define-fun p ((m M)) Bool :rule (p (j m a)))
(declare-const x M)
(check-sat-assuming ((not (p x)) (distinct x mark))) ;=> sat

;; an identity that a later constructor collapses
(declare-datatype S ((c) (d) (g (_ S)) (k (_ S) (_ S) :left-identity (j c c)) (j (_ S) (_ S) :assoc :comm :identity c)
  :vars ((s S) (t S)) :rule (= (g (j s t)) c)))
(declare-const y S)
(check-sat-assuming ((= (k c y) c))) ;=> sat

;; an identity that a later datatype collapses
(declare-datatypes ((S 0) (N 0))
  (((a) (f (_ N) (_ S) :left-identity (plus zero one)))
   ((zero) (one) (plus (_ N) (_ N) :assoc :comm :identity zero))))
(declare-const n N)
(check-sat-assuming ((= n one) (distinct (f n a) a))) ;=> unsat

;; an overload whose rule mentions an earlier constructor
(declare-datatype Set ((a) (b) (u (_ Set) (_ Set) :assoc :comm :idem)))
(declare-datatype K ((c) (k (_ Set)) :vars ((s Set) (t Set)) :rule (= (k (u s t)) c)))
(check-sat-assuming ((= (k a) c))) ;=> sat
(declare-datatype Top ((top (_ K)) :subsorts (Set)))
(declare-datatype Top2 ((u (_ Top2) (_ Top2) :assoc :comm) :subsorts (Top) :vars ((x Top2) (s Set)) :rule (= (u x x) x) :rule (= (u (top (k s)) (top (k s))) (top (k s)))))
(check-sat-assuming ((= (k a) c))) ;=> sat

;; an index sort that an overload makes depend on an uninterpreted sort
(declare-sort U 0)
(declare-datatype A ((a)))
(declare-datatype B ((w (_ U)) :subsorts (A)))
(declare-datatype KA ((k (_ A))))
(declare-datatype KB ((k (_ B)) :subsorts (KA)))
(declare-const u U)
(assert (= (store (store ((as const (Array KB Int)) 0) (k a) 1) (k (w u)) 1) ((as const (Array KB Int)) 1)))
(check-sat) ;=> sat

;; a list of uninterpreted elements is a large index sort
(declare-sort U 0)
(declare-datatype L ((nil) (cons (hd U) (tl L))))
(declare-const l L)
(check-sat-assuming ((= (store ((as const (Array L Int)) 0) l 1) ((as const (Array L Int)) 1)))) ;=> unsat

;; identities that collapse in a chain, against the order of declaration
(declare-datatype S
  ((a) (b) (f (_ S) (_ S) :left-identity (g (h a b) a)) (g (_ S) (_ S) :left-identity (h b a))
   (h (_ S) (_ S) :comm :identity (i a a)) (i (_ S) (_ S) :right-identity a)))
(declare-const x S)
(check-sat-assuming ((= x a) (distinct (f x b) b))) ;=> unsat
(check-sat-assuming ((distinct (f x b) b))) ;=> sat

;; two spellings of one identity, on both sides and in an overload
(declare-datatypes ((S 0) (T 0))
  (((a) (e) (f (_ S) (_ S) :left-identity (j e e) :right-identity e) (j (_ S) (_ S) :identity e))
   ((t) (f (_ T) (_ T) :identity (j e e)) :subsorts (S))))
(declare-const x T)
(check-sat-assuming ((distinct (f x e) (f e x)))) ;=> unsat

;; an identity that is a numeral of a later datatype
(declare-datatypes ((S 0) (N 0))
  (((a) (f (_ N) (_ S) :left-identity 2))
   ((zero) (one) (+ (_ N) (_ N) :assoc :comm :identity zero) :numerals one)))
(declare-const n N)
(check-sat-assuming ((= (f (+ n 1) a) a) (distinct n 1))) ;=> unsat

;; numerals whose unit a later datatype collapses
(declare-datatypes ((N 0) (S 0))
  (((zero) (w (_ S)) (+ (_ N) (_ N) :assoc :comm :identity zero) :numerals (w (j e e)))
   ((e) (j (_ S) (_ S) :identity e))))
(declare-const s S)
(check-sat-assuming ((= s e) (distinct (w s) 1))) ;=> unsat

;; a later overload of a function in a pattern calls the predicate
(declare-datatype A ((a) (b)))
(define-fun h ((x A)) A :rule (= (h a) b) :rule (= (h b) b))
(define-fun p ((x A)) Bool :rule (p (h x)))
(declare-datatype B ((c (_ A)) :subsorts (A)))
(define-fun h ((y B)) A :vars ((x A)) :rule (= (h (c x)) (ite (p x) a b)))
(declare-const z A)
(check-sat-assuming ((p z))) ;=> sat
(check-sat-assuming ((p z) (distinct z b))) ;=> unsat
(simplify (h (c b))) ;=> a

;; an instance that is made before the datatypes that it looks into have their rules
(declare-datatype Box (par (E) ((none) (box (_ E)) :vars ((x E)) :rule (= (box x) (as none (Box E))))))
(declare-datatype Wrap
  (par (E) ((bare) (wrap (_ (Box E))) :vars ((x E)) :rule (= (wrap (box x)) (as bare (Wrap E))))))
(declare-datatype D ((d) (k (_ (Box D))) :vars ((w (Wrap D)))))
(declare-const w (Wrap D))
(check-sat-assuming ((distinct w (as bare (Wrap D))))) ;=> unsat

;; a generator with one rank outside the sums of a subsort
(declare-datatypes ((A 0) (B 0) (Small 0) (Big 0))
  (((a)) ((b) :subsorts (A))
   ((k (_ A)) (j (_ Small) (_ Small) :assoc :comm))
   ((k (_ B)) (j (_ Big) (_ Big) :assoc :comm) :subsorts (Small))))
(declare-const x Big)
(check-sat-assuming ((not ((_ is-sort Small) (j x x))))) ;=> sat

;; a rule that agrees with a compound identity
(include "nat")
(declare-datatype E ((a) (b)))
(define-fun f ((n Nat) (e E)) E :left-identity 3 :rule (= (f (+ n 1) e) e) :rule (= (f 0 e) a))
(declare-const x Nat)
(check-sat-assuming ((distinct (f x b) b) (distinct x 0))) ;=> unsat

;; results that would be too large to try on values
(define-fun s1 ((x Int)) Int :rule (= (s1 x) (* (+ x 2) (+ x 2))))
(define-fun s2 ((x Int)) Int :rule (= (s2 x) (s1 (s1 (s1 (s1 x))))))
(define-fun s3 ((x Int)) Int :rule (= (s3 x) (s2 (s2 (s2 (s2 x))))))
(define-fun s4 ((x Int)) Int :rule (= (s4 x) (s3 (s3 (s3 (s3 x))))))
(check-sat) ;=> sat

;; a variable of the right side that cancels out of the left
(declare-datatype S ((z) (a) (* (_ S) (_ S) :assoc :comm :identity z) :vars ((s S)) :rule (= (* s s) z)))
(define-fun g ((x S)) Int :rule (= (g z) 1) :rule (= (g a) 1))
(define-fun f ((x S)) Int :rule (= (f (* x x)) (g x)) :rule (= (f a) 2))
(simplify (f z)) ;=> 1
(declare-const x S)
(check-sat-assuming ((= (f x) 1))) ;=> sat
(check-sat-assuming ((= (f x) 1) (distinct x z))) ;=> unsat

;; the same, in a sort with one value
(declare-datatypes ((P 0) (Q 0)) (((p) (h (_ Q)) :vars ((q Q)) :rule (= (h q) p)) ((r (_ P)))))
(define-fun f ((x P)) Q :vars ((q Q)) :rule (= (f (h q)) q))
(simplify (f p)) ;=> (r p)
(declare-const x P)
(check-sat-assuming ((= (f x) (r p)))) ;=> sat

;; a rule that keeps sorts only because the greater sort has no values of its own
(declare-datatypes ((L 0) (H 0))
  (((d) (p (_ H) (_ H) :assoc :comm) :vars ((h H)) :rule (= (p h d) h))
   ((m (_ L) (_ L)) :subsorts (L) :vars ((a L) (b L)) :rule (= (m a b) b))))
(declare-const u H)
(declare-const v L)
(check-sat-assuming ((= (m (p u (m v d)) d) (p d u)))) ;=> sat

;; right sides that keep sorts only on values
(declare-datatypes ((Pos 0) (Nat 0)) (((s (p Nat))) ((z) :subsorts (Pos))))
(define-fun down ((n Pos)) Nat :vars ((m Nat)) :rule (= (down (s m)) m))
(define-fun lift ((n Nat)) Nat :rule (= (lift (s n)) (s n)) :rule (= (lift z) (s z)))
(define-fun f ((n Nat)) Pos :rule (= (f n) (ite (= n z) (s z) n)))
(define-fun g ((n Nat)) Pos :rule (= (g n) (lift n)))
(declare-const x Nat)
(check-sat-assuming ((= (down (f x)) (s z)))) ;=> sat
(check-sat-assuming ((= (down (g x)) (s z)))) ;=> sat
(check-sat-assuming ((distinct (down (f x)) (down (g x))))) ;=> unsat
