; Functions of z3 and cvc5 that are short for standard terms.
(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
(declare-const xs (List Int))
(declare-const p Bool)
(declare-const q Bool)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(check-sat-using (then simplify smt))
;> sat
(eval ((_ update head) (cons 1 (cons 2 nil)) 3))
;> (cons 3 (cons 2 (as nil (List Int))))
(eval ((_ update-field tail) (cons 1 (cons 2 nil)) nil))
;> (cons 1 (as nil (List Int)))
(eval ((_ update head) (as nil (List Int)) 3))
;> (as nil (List Int))
(eval ((_ update head) xs true))
;> (error "…expected a term of sort Int, found Bool…")
(eval ((_ update not) p q))
;> (error "…not is not a selector")
(eval (and (= (rem 7 -2) -1) (= (rem -7 2) 1) (= (div_total -7 2) -4) (= (mod_total 7 4) 3)))
;> true
(eval (and (= (div_total 7 0) 0) (= (mod_total 7 0) 7)))
;> true
(eval (if true (+ (^ 2 10) (** -3 3)) 0))
;> 997
(eval (^ 2 (head xs)))
;> (error "…a power is supported only if its exponent is a numeral from 1 to 10000")
(eval (match (cons 4 nil) (case nil 0) (case (cons n rest) n)))
;> 4
(check-sat-assuming (((_ at-most 1) p q) ((_ at-least 1) p q) (= p q)))
;> unsat
(check-sat-assuming (((_ pbeq 3 2 3) p q) ((_ pble 1 1 1) p q) ((_ pbge 1 1 1) p q)))
;> sat
(eval (and q (not p)))
;> true
(eval ((_ pbeq 3 2) p q))
;> (error "…pbeq has the wrong number of indices")
(check-sat-assuming ((eqrange a b 0 3) (distinct (select a 3) (select b 3))))
;> unsat
(check-sat-assuming ((not (eqrange a (store a 4 0) 0 3))))
;> unsat
(check-sat-assuming ((not (eqrange a (store a 0 0) 0 3))))
;> sat

; A script's own name goes first, even one that could not be declared.
(define-fun rem ((m Int) (n Int)) Int 42)
(simplify (rem 1 2))
;> 42
(declare-fun div_total (Int Int) (_ FiniteField 3))
;> (error "…finite fields are not supported…")
(simplify (div_total 1 1))
;> (error "…div_total could not be declared…")

; An extension that is nested in itself is not associative.
(reset)
(simplify (if false 1 (if false 2 3)))
;> 3
(simplify (rem (rem 17 10) 4))
;> 3
(simplify (^ (^ 2 2) 3))
;> 64
(simplify (** (** 2 2) 3))
;> 64
(simplify (div_total 100 (div_total 10 2)))
;> 20
(simplify (mod_total (mod_total 17 10) 4))
;> 3
(set-logic HO_ALL)
(declare-const inner (-> Int Int))
(declare-const outer (-> Int Int))
(check-sat-assuming ((distinct (@ outer (@ inner 1)) (outer (inner 1)))))
;> unsat
(check-sat-assuming ((let ((+ outer)) (distinct (+ (+ 1)) (outer (outer 1))))))
;> unsat
