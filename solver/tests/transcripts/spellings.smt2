; The standard's terms, and the older spellings that people still write.
(declare-datatypes (T) ((List nil (cons (head T) (tail List)))))
(declare-datatypes () ((Colour red green)))
(declare-datatypes ((Tree 0)) (((node (label Int) (children (List Tree))))))
(declare-datatype Either (par (A B) ((left (l A)) (right (r B)))))
(define-sort Table (V) (Array Int V))
(define-const k Int -3)
(define-fun max ((a Int) (b Int)) Int (ite (< a b) b a))
(declare-const xs (List Int))
(assert (implies (is-cons xs) false))
(check-sat)
;> sat
(eval xs)
;> (as nil (List Int))
(eval (max k (abs k)))
;> 3
(eval (and (< 1 2 3) (not (>= 3 3 4)) (= 1 1 1) (xor true true true) (=> false true false)))
;> true
(eval (+ (div -7 2) (mod -7 2) (div 20 2 5) (- 5 1 1) (* 2 k k)))
;> 20
(eval ((_ divisible 3) k))
;> true
(eval (let ((k 1) (j k)) (let ((k (+ k j))) k)))
;> (- 2)
(eval (select (store ((as const (Table Colour)) red) 1 green) 2))
;> red
(simplify (= (store ((as const (Table Int)) 0) 1 0) ((as const (Table Int)) 0)))
;> true
(simplify (select (store (store ((as const (Table Int)) 0) 1 (head (cons k xs))) 2 0) 1))
;> (- 3)
(eval (match (node 4 nil) (((node n rest) (match rest ((nil n) (_ 0)))))))
;> 4
(eval (match red ((green 1))))
;> (error "…this match has no case for red")
(eval (cons ((as left (Either Int Colour)) 1) (cons (right red) nil)))
;> (cons ((as left (Either Int Colour)) 1) (cons ((as right (Either Int Colour)) red) (as nil (List (Either Int Colour)))))
(eval (left 1))
;> (error "…the sort of (left 1) cannot be told here: name it with (as ... Sort)")
(declare-datatype Nest (par (T) ((flat) (deeper (inner (Nest (List T)))))))
;> (error "…each instance of this needs another, past the limit of 1000")
(declare-datatype Spiral (par (T) ((coil) :vars ((inner (Spiral (List T)))))))
;> (error "…each instance of this needs another, past the limit of 1000")

(reset)
(set-logic QF_DT)
(declare-datatype Int ((low) (high)))
(declare-sort Set 0)
(declare-fun f (Int) Set)
(declare-fun f (Set) Int)
(assert (distinct (f (f low)) low high))
(check-sat)
;> unsat

(reset)
(set-logic HO_UF)
(declare-sort U 0)
(declare-fun f (U U) U)
(declare-const g (-> U U))
(declare-const a U)
(assert (= g (f a)))
(check-sat-assuming ((distinct (g a) (f a a))))
;> unsat
