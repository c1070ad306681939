; The sets, bags and sequences of cvc5. A script sees them wherever it has not declared the name.
; The operators that are not here are built in, and take users' collections too.
; Names that start with a dot are reserved, so no script can hide those.
(declare-datatype Set (par (E)
  ((set.empty) (set.singleton (_ E))
   (set.union (_ (Set E)) (_ (Set E)) :assoc :comm :idem :identity set.empty))))

(declare-datatype Bag (par (E)
  ((bag.empty) (.bag (_ E))
   (bag.union_disjoint (_ (Bag E)) (_ (Bag E)) :assoc :comm :identity bag.empty))))

(declare-datatype Seq (par (E)
  ((seq.empty) (seq.unit (_ E))
   (seq.++ (_ (Seq E)) (_ (Seq E)) :assoc :identity seq.empty))))

(define-sort .Seq (E) (Seq E))
(declare-sort-parameter .T)

(define-fun seq.at ((s (Seq .T)) (i Int)) (Seq .T) (seq.extract s i 1))

(define-fun .from ((s (Seq .T)) (i Int)) (Seq .T) (seq.extract s i (seq.len s)))

(define-fun seq.update ((s (Seq .T)) (i Int) (t (Seq .T))) (Seq .T)
  (ite (and (<= 0 i) (< i (seq.len s)))
       (seq.++ (seq.extract s 0 i) (seq.extract t 0 (- (seq.len s) i)) (.from s (+ i (seq.len t))))
       s))

(define-fun seq.prefixof ((t (Seq .T)) (s (Seq .T))) Bool
  (= t (seq.extract s 0 (seq.len t))))

(define-fun seq.suffixof ((t (Seq .T)) (s (Seq .T))) Bool
  (= t (.from s (- (seq.len s) (seq.len t)))))

(define-fun seq.contains ((s (Seq .T)) (t (Seq .T))) Bool
  :vars ((u (.Seq .T)) (v (.Seq .T)))
  :rule (seq.contains (seq.++ u t v) t))

(define-fun .occurs-before ((s (Seq .T)) (t (Seq .T)) (i Int)) Bool
  :vars ((u (.Seq .T)) (v (.Seq .T)))
  :rule (=> (< (seq.len u) i) (.occurs-before (seq.++ u t v) t i)))

(define-fun .first ((s (Seq .T)) (t (Seq .T))) Int
  :vars ((u (.Seq .T)) (v (.Seq .T)))
  :rule (=> (not (.occurs-before (seq.++ u t v) t (seq.len u)))
            (= (.first (seq.++ u t v) t) (seq.len u)))
  :otherwise (- 1))

(define-fun seq.indexof ((s (Seq .T)) (t (Seq .T)) (i Int)) Int
  (let ((offset (.first (.from s i) t)))
    (ite (and (<= 0 i (seq.len s)) (<= 0 offset)) (+ i offset) (- 1))))

(define-fun seq.indexof ((s (Seq .T)) (t (Seq .T))) Int (.first s t))

(define-fun seq.replace ((s (Seq .T)) (t (Seq .T)) (r (Seq .T))) (Seq .T)
  (let ((i (.first s t)))
    (ite (< i 0) s (seq.++ (seq.extract s 0 i) r (.from s (+ i (seq.len t)))))))

; z3's.
(declare-datatype List (par (E) ((nil) (insert (head E) (tail (List E))))))
