; Finite maps, as sets of bindings, with the disjoint union that heaps need.
(declare-datatype FinMap
  (par (K V)
    ((unbound)
     (maps (_ K) (_ V))
     (combine (_ (FinMap K V)) (_ (FinMap K V)) :assoc :comm :idem :identity unbound))))

(declare-sort-parameter K)
(declare-sort-parameter V)

(define-fun binds ((m (FinMap K V)) (k K)) Bool :vars ((v V))
  :rule (binds (combine (maps k v) m) k))

(define-fun binds-other ((m (FinMap K V)) (k K) (v V)) Bool :vars ((w V))
  :rule (=> (distinct v w) (binds-other (combine (maps k w) m) k v)))

(define-fun binds-twice ((m (FinMap K V))) Bool :vars ((k K) (v V) (w V))
  :rule (=> (distinct v w) (binds-twice (combine (maps k v) (maps k w) m))))

(define-fun is-map ((m (FinMap K V))) Bool (not (binds-twice m)))

(define-fun lookup ((m (FinMap K V)) (k K) (default V)) V :vars ((v V))
  :rule (=> (not (binds-other m k v)) (= (lookup (combine (maps k v) m) k default) v))
  :otherwise default)

(define-fun remove ((m (FinMap K V)) (k K)) (FinMap K V) :vars ((n (FinMap K V)) (j K) (v V))
  :rule (= (remove (as unbound (FinMap K V)) k) unbound)
  :rule (= (remove (maps j v) k) (ite (= j k) unbound (maps j v)))
  :rule (= (remove (combine m n) k) (combine (remove m k) (remove n k))))

(define-fun update ((m (FinMap K V)) (k K) (v V)) (FinMap K V) (combine (maps k v) (remove m k)))

(define-fun domain ((m (FinMap K V))) (Set K) :vars ((n (FinMap K V)) (k K) (v V))
  :rule (= (domain (as unbound (FinMap K V))) set.empty)
  :rule (= (domain (maps k v)) (set.singleton k))
  :rule (= (domain (combine m n)) (set.union (domain m) (domain n))))

(define-fun overlap ((m (FinMap K V)) (n (FinMap K V))) Bool :vars ((k K) (v V) (w V))
  :rule (overlap (combine (maps k v) m) (combine (maps k w) n)))

(define-fun splits ((whole (FinMap K V)) (m (FinMap K V)) (n (FinMap K V))) Bool
  (and (= whole (combine m n)) (not (overlap m n))))
