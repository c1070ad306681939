;; limits
(include "xor")
(declare-const a Bits)
(declare-const b Bits)
(get-variants (oplus a b) :limit 0) ;=> (:more)
(get-variants (oplus a b) :limit 1) ;=> ((variant ((v1 Bits) (v2 Bits)) (oplus v1 v2) ((a v1) (b v2))) :more)
(get-variants (oplus a a) :limit 1) ;=> ((variant ((v1 Bits)) null ((a v1))))
(get-unifiers ((= (oplus a first) null)) :limit 1) ;=> ((unifier () ((a first))))
(get-unifiers ((= (oplus a b) first)) :limit 1) ;=> ((unifier ...) :more)

;; a limit on what is far too much to list
(include "abelian-group")
(declare-const a Abelian)
(declare-const b Abelian)
(declare-const c Abelian)
(declare-const d Abelian)
(get-variants (plus a a b c) :limit 3) ;=> (... :more)
(get-unifiers ((= (plus a a b) (plus c d d))) :limit 3) ;=> (... :more)
(get-unifiers ((= (plus a b) (plus c d))) :minimal true :limit 1)
;=> ((unifier ((v1 Abelian) (v2 Abelian) (v3 Abelian)) ((a (plus v1 v2 (minus v3))) (b v3) (c v1) (d v2))))

;; unifiers of lists, which may have no end
(declare-datatype W ((p) (q) (cat (_ W) (_ W) :assoc)))
(declare-const x W)
(declare-const y W)
(get-unifiers ((= (cat p x) (cat x p)))) ;=> (... (unifier () ((x p))) :incomplete)
(get-unifiers ((= (cat p x) (cat x p))) :limit 2) ;=> (... :more)
(get-unifiers ((= (cat x y) (cat p q)))) ;=> ((unifier () ((x p) (y q))))

;; wrong options
(include "xor")
(declare-const a Bits)
(get-variants a :minimal true) ;=> (error "...expected :limit...")
(get-variants a :limit) ;=> (error "...:limit needs a value")
(get-variants a :limit many) ;=> (error "...many...")
(get-variants a a) ;=> (error "...")
(get-unifiers ((= a a)) :minimal 1) ;=> (error "...true or false...")
