;; nat
(include "nat")
(declare-const x Nat)
(declare-const y Nat)
(declare-const w Nat)
(check-sat-assuming ((not (= (max x (min x y)) x)))) ;=> unsat
(check-sat-assuming ((not (= (+ (monus x y) y) (max x y))))) ;=> unsat
(check-sat-assuming ((not (= (min x (max y w)) (max (min x y) (min x w)))))) ;=> unsat
(check-sat-assuming ((not (= (+ (monus x y) y) x)))) ;=> sat
(check-sat-assuming ((not (= (monus x (monus y w)) (monus (+ x w) y))))) ;=> sat

;; nat-order
(include "nat-order")
(declare-const x Nat)
(declare-const y Nat)
(declare-const w Nat)
(check-sat-assuming ((not (or (> x y) (> y x) (= x y))))) ;=> unsat
(check-sat-assuming ((not (=> (and (> x y) (> y w)) (> x (+ w 1)))))) ;=> unsat
(check-sat-assuming ((not (or (> x y) (> y x))))) ;=> sat
(check-sat-assuming ((not (> (+ x y) x)))) ;=> sat

;; nat-parity
(include "nat-parity")
(declare-const x Nat)
(declare-const y Nat)
(check-sat-assuming ((not (distinct (even x) (odd x))))) ;=> unsat
(check-sat-assuming ((not (= (even (+ x y)) (= (odd x) (odd y)))))) ;=> unsat
(check-sat-assuming ((not (=> (even (+ x y)) (even x))))) ;=> sat

;; naturals
(include "naturals")
(declare-const x Nat)
(declare-const y Nat)
(check-sat-assuming ((not (= (< x y) (<= (+ x 1) y))))) ;=> unsat
(check-sat-assuming ((not (=> (and (even x) (odd y) (>= x y)) (> x y))))) ;=> unsat
(check-sat-assuming ((not (=> (<= x y) (< x y))))) ;=> sat

;; offset
(include "offset")
(declare-const i Offset)
(declare-const j Offset)
(check-sat-assuming ((not (= (up (down i)) i)))) ;=> unsat
(check-sat-assuming ((not (=> (= (up i) (up j)) (= i j))))) ;=> unsat
(check-sat-assuming ((not (distinct (up i) (down i))))) ;=> unsat
(check-sat-assuming ((not (distinct (up i) origin)))) ;=> sat

;; truth
(include "truth")
(declare-const a Truth)
(declare-const b Truth)
(check-sat-assuming ((not (= (opposite (both a b)) (either (opposite a) (opposite b)))))) ;=> unsat
(check-sat-assuming ((not (= (either a (opposite a)) top)))) ;=> unsat
(check-sat-assuming ((not (= (opposite (both a b)) (both (opposite a) (opposite b)))))) ;=> sat

;; finite
(include "finite")
(declare-const c Colour)
(declare-const p Pair)
(declare-const q Pair)
(check-sat-assuming ((not (= (next (next (next c))) c)))) ;=> unsat
(check-sat-assuming ((not (=> (= (spread p) (spread q)) (= p q))))) ;=> unsat
(check-sat-assuming ((not (= (next (next c)) c)))) ;=> sat
(check-sat-assuming ((not (not (twin p))))) ;=> sat

;; natlist
(include "natlist")
(declare-const l List)
(declare-const n Peano)
(check-sat-assuming ((not (=> ((_ is-sort NeList) l) (= l (cons (head l) (tail l))))))) ;=> unsat
(check-sat-assuming ((not (distinct (cons n l) l)))) ;=> unsat
(check-sat-assuming ((not (= l (cons (head l) (tail l)))))) ;=> sat

;; compact-list
(include "compact-list")
(declare-const x Int)
(declare-const y Int)
(declare-const r (Run Int))
(check-sat-assuming ((not (= (then x (then x r)) (then x r))))) ;=> unsat
(check-sat-assuming ((not (=> (= (then x r) (then y r)) (= x y))))) ;=> unsat
(check-sat-assuming ((not (distinct (then x r) r)))) ;=> sat
(check-sat-assuming ((not (= (then x (then y (then x r))) (then x (then y r)))))) ;=> sat

;; unordered-pair
(include "unordered-pair")
(declare-const x Int)
(declare-const y Int)
(declare-const w Int)
(check-sat-assuming ((not (= (duo x y) (duo y x))))) ;=> unsat
(check-sat-assuming ((not (= (involves (duo x y) w) (or (= w x) (= w y)))))) ;=> unsat
(check-sat-assuming ((not (=> (= (duo x y) (duo w 0)) (= x w))))) ;=> sat

;; bag
(include "bag")
(declare-const x Int)
(declare-const a (FinBag Int))
(declare-const b (FinBag Int))
(declare-const c (FinBag Int))
(check-sat-assuming ((not (=> (= (merge a c) (merge b c)) (= a b))))) ;=> unsat
(check-sat-assuming ((not (=> (and (part-of a b) (part-of b a)) (= a b))))) ;=> unsat
(check-sat-assuming ((not (= (holds (merge a b) x) (or (holds a x) (holds b x)))))) ;=> unsat
(check-sat-assuming ((not (= (merge a a) a)))) ;=> sat
(check-sat-assuming ((not (=> (and (part-of a c) (part-of b c)) (part-of (merge a b) c))))) ;=> sat

;; set
(include "set")
(declare-const x Int)
(declare-const a (FinSet Int))
(declare-const b (FinSet Int))
(declare-const c (FinSet Int))
(check-sat-assuming ((not (=> (and (within a c) (within b c)) (within (cup a b) c))))) ;=> unsat
(check-sat-assuming ((not (= (has a x) (within (just x) a))))) ;=> unsat
(check-sat-assuming ((not (=> (= (cup a c) (cup b c)) (= a b))))) ;=> sat
(check-sat-assuming ((not (or (within a b) (within b a))))) ;=> sat

;; natbag
(include "natbag")
(declare-const n Nat)
(declare-const a NatBag)
(declare-const b NatBag)
(check-sat-assuming ((not (=> (and (occurs n a) (occurs n b)) (repeats (join a b)))))) ;=> unsat
(check-sat-assuming ((not (=> (and (subbag a b) (repeats a)) (repeats b))))) ;=> unsat
(check-sat-assuming ((not (=> (repeats (join a b)) (or (repeats a) (repeats b)))))) ;=> sat

;; natset
(include "natset")
(declare-const n Nat)
(declare-const s NatSet)
(declare-const t NatSet)
(check-sat-assuming ((not (= (subset s t) (= (union s t) t))))) ;=> unsat
(check-sat-assuming ((not (=> (subset s n) (or (= s n) (= s empty)))))) ;=> unsat
(check-sat-assuming ((not (=> (subset s (union t n)) (or (subset s t) (= s n)))))) ;=> sat

;; natset-preds
(include "natset-preds")
(declare-const s NatSet)
(check-sat-assuming ((not (= (nat? s) (or (even s) (odd s)))))) ;=> unsat
(check-sat-assuming ((not (not (and (even s) (odd s)))))) ;=> unsat
(check-sat-assuming ((not (or (even s) (odd s))))) ;=> sat

;; hereditary-set
(include "hereditary-set")
(declare-const a HF)
(declare-const b HF)
(declare-const c HF)
(check-sat-assuming ((not (not (member a a))))) ;=> unsat
(check-sat-assuming ((not (not (and (member a b) (member b a)))))) ;=> unsat
(check-sat-assuming ((not (= (member a (unite b c)) (or (member a b) (member a c)))))) ;=> unsat
(check-sat-assuming ((not (included a (unite a b))))) ;=> unsat
(check-sat-assuming ((not (=> (and (member a b) (member b c)) (member a c))))) ;=> sat

;; xor
(include "xor")
(declare-const a Bits)
(declare-const b Bits)
(declare-const c Bits)
(check-sat-assuming ((not (= (oplus a b a) b)))) ;=> unsat
(check-sat-assuming ((not (=> (= (oplus a c) (oplus b c)) (= a b))))) ;=> unsat
(check-sat-assuming ((not (= (oplus a a) a)))) ;=> sat
(check-sat-assuming ((not (distinct (oplus a b) first)))) ;=> sat

;; message
(include "message")
(declare-const m Msg)
(declare-const k Msg)
(declare-const j Msg)
(check-sat-assuming ((not (= (dec (enc m k) k) m)))) ;=> unsat
(check-sat-assuming ((not (=> (= (dec (enc m k) j) m) (= j k))))) ;=> unsat
(check-sat-assuming ((not (= (enc (dec m k) k) m)))) ;=> sat

;; crypto
(include "crypto")
(declare-const m Packet)
(declare-const k Packet)
(declare-const j Packet)
(check-sat-assuming ((not (= (fst (sdec (senc (couple m j) k) k)) m)))) ;=> unsat
(check-sat-assuming ((not (=> (= (adec (aenc m (public k)) j) m) (= j k))))) ;=> unsat
(check-sat-assuming ((not (= (adec (aenc m (public k)) (public k)) m)))) ;=> sat
(check-sat-assuming ((not (= (couple (fst m) (snd m)) m)))) ;=> sat

;; digital-signature
(include "digital-signature")
(declare-const m Document)
(declare-const s Document)
(declare-const k Document)
(declare-const r Document)
(check-sat-assuming ((not (verify (unblind (sign (blind m r) k) r) m (public k))))) ;=> unsat
(check-sat-assuming ((not (=> (verify s m k) (= (reveal s) m))))) ;=> unsat
(check-sat-assuming ((not (=> (verify (sign m k) m (public r)) (= k r))))) ;=> unsat
(check-sat-assuming ((not (verify (unblind (sign (blind m r) k) s) m (public k))))) ;=> sat
(check-sat-assuming ((not (=> (= (reveal s) m) (verify s m k))))) ;=> sat

;; xor-crypto
(include "xor-crypto")
(declare-const m Block)
(declare-const k Block)
(declare-const j Block)
(check-sat-assuming ((not (= (sdec (senc m (oplus k j j)) k) m)))) ;=> unsat
(check-sat-assuming ((not (=> (= (oplus (hash m) (hash k)) zeros) (= m k))))) ;=> unsat
(check-sat-assuming ((not (= (hash (oplus m k)) (oplus (hash m) (hash k)))))) ;=> sat
(check-sat-assuming ((not (= (sdec (senc m (oplus k j)) k) m)))) ;=> sat

;; abelian-group
(include "abelian-group")
(declare-const a Abelian)
(declare-const b Abelian)
(check-sat-assuming ((not (= (minus (plus a (minus b))) (plus b (minus a)))))) ;=> unsat
(check-sat-assuming ((not (=> (= (plus a a) (plus b b)) (= a b))))) ;=> unsat
(check-sat-assuming ((= (plus a a) (generator 1)))) ;=> unsat
(check-sat-assuming ((not (= (minus a) a)))) ;=> sat
(check-sat-assuming ((= (plus a a b b b) (generator 1)))) ;=> sat

;; diffie-hellman
(include "diffie-hellman")
(declare-const g Dh)
(declare-const a Dh)
(declare-const b Dh)
(declare-const m Dh)
(check-sat-assuming ((not (= (sdec (senc m (hash (exp (exp g a) b))) (hash (exp (exp g b) a))) m)))) ;=> unsat
(check-sat-assuming ((not (=> (= (exp g a) (exp g b)) (= a b))))) ;=> unsat
(check-sat-assuming ((not (= (exp (exp g a) (inv b)) g)))) ;=> sat
(check-sat-assuming ((not (= (mul (exp g a) (exp g b)) (exp g (mul a b)))))) ;=> sat

;; bilinear-pairing
(include "bilinear-pairing")
(declare-const p Bp)
(declare-const a Bp)
(declare-const b Bp)
(declare-const c Bp)
(check-sat-assuming ((not (= (exp (em (pmult a p) (pmult b p)) c) (exp (em (pmult b p) (pmult c p)) a))))) ;=> unsat
(check-sat-assuming ((not (= (em (pmult a p) (pmult (inv a) b)) (em b p))))) ;=> unsat
(check-sat-assuming ((not (= (em (pmult a p) p) (em p p))))) ;=> sat

;; finite-map
(include "finite-map")
(define-sort M () (FinMap Int Int))
(declare-const m M)
(declare-const n M)
(declare-const h M)
(declare-const k Int)
(declare-const j Int)
(declare-const v Int)
(check-sat-assuming ((distinct (lookup (update m k v) k 0) v))) ;=> unsat
(check-sat-assuming ((distinct j k) (distinct (lookup (update m k v) j 0) (lookup m j 0)))) ;=> unsat
(check-sat-assuming ((distinct (lookup (update m k v) j 0) (lookup m j 0)))) ;=> sat
(check-sat-assuming ((binds (remove m k) k))) ;=> unsat
(check-sat-assuming ((distinct (domain (update m k v)) (set.insert k (domain m))))) ;=> unsat
(check-sat-assuming ((distinct (set.member k (domain m)) (binds m k)))) ;=> unsat
(check-sat-assuming ((splits h m n) (binds m k) (distinct (lookup h k 0) (lookup m k 0)))) ;=> unsat
(check-sat-assuming ((splits h m n) (is-map m) (is-map n) (not (is-map h)))) ;=> unsat
(check-sat-assuming ((= h (combine m n)) (is-map m) (is-map n) (not (is-map h)))) ;=> sat
(check-sat-assuming ((splits h m n) (not (set.is_empty (set.inter (domain m) (domain n)))))) ;=> unsat
(check-sat-assuming ((is-map m) (binds m k) (distinct m (update m k (lookup m k 0))))) ;=> unsat
(check-sat-assuming ((distinct (remove (remove m k) j) (remove (remove m j) k)))) ;=> unsat
