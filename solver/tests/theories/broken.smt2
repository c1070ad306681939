;; a sort whose only constructor needs it
(declare-datatype Stream ((more (now Int) (later Stream)))) ;=> (error "...Stream has no value...")

;; two sorts that need each other
(declare-datatypes ((A 0) (B 0)) (((a (of-a B))) ((b (of-b A))))) ;=> (error "...A has no value...")

;; a sort that needs itself through an array
(declare-datatype T ((node (kids (Array Int T))))) ;=> (error "...T has no value...")

;; a sort that indexes its own arrays
(declare-datatype T ((leaf) (node (kids (Array T Bool))))) ;=> (error "...T contains (Array T Bool)...")

;; a sum with nothing to add
(declare-datatype Loop ((again (_ Loop) (_ Loop) :assoc :comm))) ;=> (error "...Loop has no value...")
(check-sat) ;=> unknown

;; overloads without a least sort
(declare-datatypes ((O 0) (L 0) (R 0) (Top 0))
  (((o)) ((w (_ L)) :subsorts (O)) ((w (_ R)) :subsorts (O)) (:subsorts (L R))))
;=> (error "...w has no least sort...")

;; an associative symbol whose ranks depend on the brackets
(declare-datatypes ((E 0) (B 0)) (((e)) ((nil) (add (_ E) (_ B) :assoc :comm) :subsorts (E))))
;=> (error "...add cannot be associative...")

;; an identity that would leave too large a sort
(declare-datatypes ((P 0) (N 0))
  (((one) (add (_ N) (_ N) :comm :identity zero)) ((zero) :subsorts (P))))
;=> (error "...zero cannot be an identity of add...")

;; an identity that is not in normal form
(declare-datatype T ((e) (z) (f (_ T) (_ T) :identity e) :rule (= e z)))
;=> (error "...identity e of f rewrites to z...")

;; an identity that calls a function
(include "offset")
(declare-datatype T ((f (_ T) (_ T) :identity (up (down origin))) :subsorts (Offset)))
;=> (error "...not a ground constructor term...")

;; a rule that leaves the promised subsort
(declare-datatypes ((Some 0) (Bits 0))
  (((bit) (x (_ Some) (_ Some) :assoc :comm))
   ((null) (x (_ Bits) (_ Bits) :assoc :comm) :subsorts (Some)
    :vars ((b Bits)) :rule (= (x b null) b) :rule (= (x b b) null))))
;=> (error "...a rule of x raises a sort: it turns (x bit bit) into null...")

;; an overload that promises too small a sort
(declare-datatypes ((Warm 0) (Colour 0)) (((red) (pink)) ((blue) :subsorts (Warm))))
(define-fun flip ((c Colour)) Colour
  :rule (= (flip red) blue) :rule (= (flip blue) red) :rule (= (flip pink) pink))
(define-fun flip ((w Warm)) Warm :rule (= (flip pink) pink))
;=> (error "...turns (flip red) into blue, which is not of sort Warm")

;; a supersort that merges earlier values
(include "nat")
(declare-datatype Wide
  ((top) (+ (_ Wide) (_ Wide) :assoc :comm :identity zero) :subsorts (Nat)
   :vars ((w Wide)) :rule (= (+ w w) w)))
;=> (error "...+ would make two values of the earlier sort Nat equal: 2 and 1...")

;; an overload that rewrites earlier values
(declare-datatypes ((N 0) (W 0)) (((z) (s (_ N))) ((w) :subsorts (N))))
(define-fun s ((x W)) W :rule (= (s x) x))
;=> (error "...s would make two values of the earlier sort N equal...")

;; an overload that changes a function
(include "natset")
(define-fun monus ((a NatSet) (b NatSet)) NatSet :rule (= (monus a b) a))
;=> (error "...monus would change its earlier definition...")

;; an overload that changes a predicate
(include "nat-parity")
(include "natset")
(define-fun even ((s NatSet)) Bool :rule (even s))
;=> (error "...even would change its earlier definition: (even 1) is false...")

;; arguments that swap for ever
(declare-datatype N ((z) (s (p N))))
(define-fun spin ((x N) (y N)) N :rule (= (spin x y) (spin y x)))
;=> (error "...spin is refused: rewriting does not end on (spin x y)...")

;; a rule that changes nothing
(declare-datatype T ((a) (g (_ T)) :vars ((x T)) :rule (= (g x) (g x)))) ;=> (error "...T is refused: rewriting does not end on (g x): it loops by (g x) -> (g x)")

;; an argument that grows for ever
(declare-datatype N ((z) (s (p N))))
(define-fun climb ((x N)) N :rule (= (climb x) (s (climb (s x))))) ;=> (error "...climb is refused: rewriting does not end...")

;; a loop that only an instance enters
(declare-datatype N ((z) (s (p N))))
(define-fun f ((x N) (y N)) N
  :rule (= (f z y) (f y y)) :rule (= (f (s x) y) z)) ;=> (error "...f is refused: rewriting does not end on (f z z)...")

;; two constants that rewrite to each other
(declare-datatype T ((a) (b) :rule (= a b) :rule (= b a))) ;=> (error "...does not end on a...")

;; a loop that only a longer sum enters
(declare-datatype T
  ((a) (b) (c) (j (_ T) (_ T) :assoc :comm) :rule (= (j a b) (j c c)) :rule (= (j c c c) (j a b c))))
;=> (error "...T is refused: rewriting does not end...")

;; a loop that only larger values enter
(declare-datatype T
  ((e) (a) (b) (g (_ T)) (f (_ T) (_ T) :left-identity e) :vars ((x T) (y T)) :rule (= (f (f y y) x) (f x y))))
;=> (error "...rewriting...does not end...")

;; a rule that an identity turns into no step
(include "nat")
(define-fun cap ((n Nat)) Nat
  :rule (= (cap 0) 0) :rule (= (cap 1) 1) :rule (= (cap (+ n 2)) (cap 2)))
;=> (error "...no rule covers (cap 2)...")

;; two rules for one term
(declare-datatype N ((z) (s (p N))))
(define-fun choose ((x N) (y N)) N :rule (= (choose z y) z) :rule (= (choose x y) y))
;=> (error "...choose are not confluent: they give different results on (choose z (s z))...")

;; a rule that commutativity sets against itself
(declare-datatype C ((r) (g)))
(define-fun left ((x C) (y C)) C :comm :rule (= (left x y) x)) ;=> (error "...left are not confluent...")

;; a pattern that reads a sum in two ways
(include "nat")
(define-fun part ((k Nat)) Nat :vars ((n Nat) (m Nat)) :rule (= (part (+ n m)) n))
;=> (error "...part are not confluent...")

;; a function that tells apart what the constructors merge
(include "message")
(define-fun key ((m Msg)) Msg
  :vars ((k Msg))
  :rule (= (key alice) alice) :rule (= (key bob) alice) :rule (= (key (hash m)) alice)
  :rule (= (key (enc m k)) k) :rule (= (key (dec m k)) k))
;=> (error "...key are not confluent...")

;; rules that differ only on large integers
(define-fun f ((x Int)) Int :rule (= (f x) x) :rule (= (f x) (ite (> x 5000) 0 x)))
;=> (error "...f are not confluent...")

;; a rule that disagrees with a selector
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun f ((l L)) Int :vars ((n Int)) :rule (= (f l) (hd l)) :rule (= (f (cons n l)) (+ n 1)))
;=> (error "...on (f (cons 0 nil)), namely 0 and 1")

;; a table that is not associative
(declare-datatype H ((rock) (paper) (scissors)))
(define-fun wins ((x H) (y H)) H
  :assoc :comm :idem
  :rule (= (wins rock paper) paper) :rule (= (wins paper scissors) scissors)
  :rule (= (wins scissors rock) rock))
;=> (error "...wins are not confluent...")

;; inverses without the rules that complete them
(declare-datatype G
  ((o) (a) (neg (_ G)) (add (_ G) (_ G) :assoc :comm :identity o)
   :vars ((x G)) :rule (= (add x (neg x)) o)))
;=> (error "...add are not confluent: they imply that (neg o) equals o...")

;; idempotence together with nilpotence
(declare-datatype T
  ((o) (a) (x (_ T) (_ T) :assoc :comm :idem :identity o) :vars ((t T)) :rule (= (x t t) o)))
;=> (error "...x are not confluent...")

;; recursion on a successor
(declare-datatype N ((z) (s (p N))))
(define-fun plus ((x N) (y N)) N :rule (= (plus x z) x) :rule (= (plus x (s y)) (s (plus x y))))
;=> (error "...plus has no finite set of variants...")

;; recursion through a function that computes
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun next ((n Int)) Int :rule (= (next n) (+ n 1)))
(define-fun f ((l L)) Int :vars ((n Int)) :rule (= (f nil) 0) :rule (= (f (cons n l)) (next (f nil))))
;=> (error "...f is recursive, so its rules cannot use (+ n 1)")

;; a homomorphism
(declare-datatype T
  ((a) (h (_ T)) (j (_ T) (_ T) :assoc :comm) :vars ((x T) (y T)) :rule (= (h (j x y)) (j (h x) (h y)))))
;=> (error "...h has no finite set of variants...")

;; a constructor that computes
(define-fun next ((n Int)) Int :rule (= (next n) (+ n 1)))
(declare-datatype T ((old (_ Int)) (new (_ Int)) :vars ((n Int)) :rule (= (old n) (new (next n)))))
;=> (error "...old is a constructor, so its rules cannot use (+ n 1)")

;; a pattern that would have to undo arithmetic
(declare-datatype Box ((box (content Int))))
(define-fun next ((b Box)) Int :vars ((n Int)) :rule (= (next (box n)) (+ n 1)))
(define-fun p ((n Int)) Bool :vars ((b Box)) :rule (p (next b))) ;=> (error "...of p cannot be matched...")

;; no rule for a constant
(declare-datatype N ((z) (s (p N))))
(define-fun drop ((x N)) N :rule (= (drop (s x)) x)) ;=> (error "...no rule covers (drop z)")

;; no rule for the odd numbers
(include "nat")
(define-fun half ((n Nat)) Nat :rule (= (half (+ n n)) n)) ;=> (error "...no rule covers (half 1)")

;; no rule for one large number
(include "nat")
(define-fun f ((n Nat) (m Nat)) Nat
  :rule (= (f n (+ n m)) 0) :rule (= (f (+ n m 700) n) 0) :rule (= (f (+ n 1) n) 0))
;=> (error "...no rule covers (f 2 0)")

;; no rule for unequal arguments
(declare-sort U 0)
(define-fun same ((x U) (y U)) U :rule (= (same x x) x)) ;=> (error "...same is not total...")

;; no rule for most integers
(define-fun f ((n Int)) Int :rule (= (f 0) 1) :rule (= (f 1) 0)) ;=> (error "...no rule covers (f (- 1))")

;; no rule for a subsort
(include "natset")
(define-fun one? ((s NatSet)) Nat :vars ((n Nat)) :rule (= (one? n) 1) :rule (= (one? empty) 0))
;=> (error "...no rule covers (one? (union ...))")

;; no rule for an overload's new arguments
(declare-datatypes ((Pos 0) (Count 0)) (((unit) (add (_ Pos) (_ Pos) :assoc :comm)) ((nought) :subsorts (Pos))))
(define-fun add ((n Count) (m Count)) Count :assoc :comm :rule (= (add nought nought) nought))
;=> (error "...add is not total...")

;; a negative pattern over a true case
(include "nat")
(define-fun above ((n Nat) (m Nat)) Bool :rule (above (+ n m) n) :rule (not (above n (+ n m))))
;=> (error "...of above covers a true case: (above 0 0)")

;; a constraint that is too weak
(include "natset")
(define-fun lone ((s NatSet)) Bool
  :vars ((n Nat))
  :rule (lone n) :rule (not (lone empty)) :rule (=> (distinct s empty) (not (lone (union n s)))))
;=> (error "...of lone covers a true case: (lone 0)")

;; negative patterns that miss equal arguments
(include "nat")
(define-fun above ((n Nat) (m Nat)) Bool :rule (above (+ n m 1) n) :rule (not (above n (+ n m 1))))
;=> (error "...above leave a gap: they miss the false case (above 0 0)")

;; negative patterns that miss the larger sets
(include "natset")
(define-fun lone ((s NatSet)) Bool :vars ((n Nat)) :rule (lone n) :rule (not (lone empty)))
;=> (error "...lone leave a gap...")

;; a constraint that is too strong
(include "finite")
(define-fun plain ((p Pair)) Bool
  :vars ((c Colour) (d Colour))
  :rule (plain (pair c c)) :rule (=> (and (distinct c d) (distinct c red) (distinct c blue)) (not (plain (pair c d)))))
;=> (error "...plain leave a gap: they miss the false case (plain (pair red blue))")

;; a refusal lasts until its scope is popped
(declare-datatype N ((z) (s (p N))))
(push 1)
(define-fun drop ((x N)) N :rule (= (drop (s x)) x)) ;=> (error "...drop is not total...")
(check-sat) ;=> unknown
(pop 1)
(define-fun drop ((x N)) N :rule (= (drop (s x)) x) :rule (= (drop z) z))
(check-sat) ;=> sat

;; a gap behind a selector that a constraint calls
(declare-datatype E ((a) (b)))
(declare-datatype R ((pair (left E) (right E))))
(define-fun first ((r R)) E :rule (= (first r) (left r)))
(define-fun p ((x E) (r R)) Bool :rule (p a r) :rule (=> (distinct (first r) a) (not (p b r))))
;=> (error "...p leave a gap: they miss the false case (p b (pair a a))")

;; a gap where a constraint turns on a selector off its constructor
(declare-datatype E ((a) (b)))
(declare-datatype O ((none) (some (content E))))
(define-fun get ((o O)) E :rule (= (get o) (content o)))
(define-fun p ((o O)) Bool :rule (p (some a)) :rule (=> (distinct (get o) a) (not (p o))))
;=> (error "...p leave a gap: they miss the false case (p none)")

;; a gap where a redex collapses to a value
(declare-datatype S ((z) (a) (b) (* (_ S) (_ S) :assoc :comm :identity z :idem)))
(define-fun p ((x S) (y S) (w S)) Bool
  :rule (=> (distinct w (* x y)) (not (p x y w)))
  :rule (=> (distinct x y) (not (p x y w)))
  :rule (=> (distinct x z) (not (p x y w))))
;=> (error "...p leave a gap: they miss the false case (p z z z)")

;; a partial function on differences, whose rule matches every pair
(declare-datatype Nat ((zero) (one) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :numerals one))
(declare-datatype D
  ((diff (_ Nat) (_ Nat)) :vars ((x Nat) (y Nat) (w Nat)) :rule (= (diff (+ x w) (+ y w)) (diff x y))))
(define-fun f ((d D) (n Nat)) Nat
  :vars ((x Nat) (y Nat) (w Nat))
  :rule (= (f (diff y x) y) 0)
  :rule (= (f (diff x (+ y w x)) (+ x y)) 0)
  :rule (= (f (diff (+ x 1 1) (+ x y)) (+ y x w)) 0))
;=> (error "...f is not total: no rule covers (f (diff ...")

;; a gap where no value of a cancelled variable meets the constraint
(declare-datatype S ((z) (a) (* (_ S) (_ S) :assoc :comm :identity z) :vars ((s S)) :rule (= (* s s) z)))
(define-fun p ((x S)) Bool
  :vars ((y S))
  :rule (p a) :rule (=> (and (distinct y z) (distinct y a)) (not (p (* y y)))))
;=> (error "...p leave a gap: they miss the false case (p z)")

;; a gap where a rule has nothing left to cancel
(declare-datatype Nat ((zero) (one) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :numerals one))
(declare-datatype D
  ((diff (_ Nat) (_ Nat)) :vars ((x Nat) (y Nat) (w Nat)) :rule (= (diff (+ x w) (+ y w)) (diff x y))))
(define-fun p ((d D) (n Nat)) Bool
  :vars ((x Nat) (y Nat))
  :rule (p (diff 0 0) (+ n 1)) :rule (=> (distinct x y) (not (p (diff x y) n))))
;=> (error "...p leave a gap: they miss the false case (p (diff 0 0) 0)")

;; a rule against an identity that is a sum
(include "nat")
(declare-datatype E ((a) (b)))
(define-fun f ((n Nat) (e E)) E :left-identity 3 :rule (= (f (+ n 1) e) a) :rule (= (f 0 e) a))
;=> (error "...f are not confluent: they imply that b equals a, but no rule rewrites it")

;; a rule against an identity that its pattern collapses to
(declare-datatype S ((e) (a) (j (_ S) (_ S) :left-identity e)))
(declare-datatype K ((c) (d) (k (_ S) (_ K) :left-identity a) :vars ((x S) (y K)) :rule (= (k (j x a) y) c)))
;=> (error "...k are not confluent: they imply that ... equals c, but no rule rewrites it")

;; no rule for a sum that only a rank over two sorts builds
(declare-datatypes ((M 0) (B 0))
  (((mark) (j (_ M) (_ B) :assoc :comm) :vars ((m M)) :rule (= (j m mark) m))
   ((a) (b) (j (_ B) (_ B) :assoc :comm) :subsorts (M))))
(define-fun f ((m M)) Int :rule (= (f (j m a)) 0) :rule (= (f mark) 1))
;=> (error "...f is not total: no rule covers (f (j mark b))")

;; no rule for a sum of zeros
(declare-datatypes ((Pos 0) (Nat 0))
  (((one) (plus (_ Nat) (_ Nat) :assoc :comm) :vars ((p Pos)) :rule (= (plus p zero) p))
   ((zero) :subsorts (Pos))))
(define-fun f ((p Pos)) Int :rule (= (f one) 1) :rule (= (f (plus one p)) 2))
;=> (error "...f is not total: no rule covers (f (plus zero zero))")

;; an overload that loops through an earlier function
(declare-datatype A ((a) (k (_ A))))
(define-fun h ((x A)) A :rule (= (h x) (k x)))
(declare-datatype B ((k (_ B)) :subsorts (A) :rule (= (k a) (h a))))
;=> (error "...rewriting does not end on (k a): it loops by (k a) -> (h a) -> (k a)")

;; a result that turns on a variable which cancels out of the left side
(declare-datatype S ((z) (a) (* (_ S) (_ S) :assoc :comm :identity z) :vars ((s S)) :rule (= (* s s) z)))
(define-fun f ((x S)) S :rule (= (f (* x x)) x) :rule (= (f a) a))
;=> (error "...f are not confluent: they give different results on (f (* a a)), namely ... and ...")

;; a rule against an identity that only a variant of its pattern can spell
(declare-datatype S ((c) (j (_ S) (_ S) :assoc :comm) (k (_ S)) :vars ((x S)) :rule (= (j x c) x)))
(define-fun f ((x S) (y S)) S :left-identity (k c) :rule (= (f (j c x) y) c))
;=> (error "...f are not confluent: they imply that (k c) equals c, but no rule rewrites it")

;; a group with a rule missing
(declare-datatype G ((a) (b) (o) (neg (_ G)) (add (_ G) (_ G) :assoc :comm) :vars ((x G) (y G))
  :rule (= (add x o) x) :rule (= (add x (neg x)) o) :rule (= (neg (neg x)) x) :rule (= (neg o) o)
  :rule (= (add (neg x) (neg y)) (neg (add x y))) :rule (= (add (neg (add x y)) y) (neg x))))
;=> (error "...the rules of add are not confluent...")

;; a loop of two steps below the top
(declare-datatype T ((a) (f (_ T)) (g (_ T)) (h (_ T)) :vars ((x T)) :rule (= (f x) (h (g x))) :rule (= (g x) (f (h x)))))
;=> (error "...rewriting does not end on (f x): it loops by (f x) -> (h (g x)) -> (h (f (h x)))")

;; a rule that raises a sort, although no value shows it, and whose instances have no finite variants
(declare-datatypes ((Low 0) (High 0))
  (((c) (j (_ High) (_ High) :assoc :comm) :vars ((h High)) :rule (= (j h c) h) :rule (= (j h h) h))
   ((k (_ Low)) :subsorts (Low) :vars ((l Low) (m Low)) :rule (= (k (j l m)) l))))
;=> (error "...a rule of j raises a sort: it turns (j h c) into h, which is not of sort Low")

;; the refusal names the flag that raises the bound on narrowing
(declare-datatype N ((z) (s (p N))))
(push 1)
(define-fun drop ((x N)) N :rule (= (drop z) z) :rule (= (drop (s x)) (drop x)))
;=> (error "...within the bound on narrowing, which --narrowing-bound 2 or (set-option :narrowing-bound 2) raises")
(pop 1)
(set-option :narrowing-bound 3)
(define-fun drop ((x N)) N :rule (= (drop z) z) :rule (= (drop (s x)) (drop x)))
;=> (error "...--narrowing-bound 6...")

;; rules that disagree on a later instance than one that cannot be evaluated
(declare-datatype Tally ((mark) (wrap (_ Tally)) (none) (both (_ Tally) (_ Tally) :assoc :comm :identity none)))
(define-fun marks ((t Tally)) Int (set.card t))
(declare-datatype Above ((box (_ Bool)) (both (_ Above) (_ Above) :assoc :comm :identity none) :subsorts (Tally)
  :rule (= (both (box true) none) (box true))))
(define-fun weigh ((a Above)) Int :vars ((s Tally) (t Tally) (b Bool) (x Above) (y Above))
  :rule (= (weigh mark) (marks mark)) :rule (= (weigh none) 0) :rule (= (weigh (wrap t)) 1) :rule (= (weigh (box b)) 0)
  :rule (= (weigh (both x y)) (+ (weigh x) (weigh y))) :rule (= (weigh (both s t)) 0))
;=> (error "...the rules of weigh are not confluent...")

;; rules that disagree only by a value that the theory leaves open
(declare-datatype S ((none) (a) (k (_ Int)) (act (_ S) (_ S)) (u (_ S) (_ S) :assoc :comm) :vars ((x S) (y S) (z S))
  :rule (= (act (act x y) z) (act x (u y z))) :rule (= (act x none) x) :rule (= (u x none) x)))
(define-fun size ((s S)) Int (set.card s))
(declare-datatype T ((t0) (t (_ S)) :vars ((x S) (y S)) :rule (= (t (u x y)) t0)))
(define-fun f ((s S)) Int :vars ((x S) (y S) (i Int))
  :rule (= (f none) (mod (size (k 1)) 0)) :rule (= (f (u a s)) 0) :rule (= (f a) 0)
  :rule (= (f (u (k i) s)) 0) :rule (= (f (k i)) 0) :rule (= (f (u (act x y) s)) 0) :rule (= (f (act x y)) 0))
;=> (error "...the rules of f are not confluent...")
