; Values print in hexadecimal where the width allows, with all their digits.
(declare-const x (_ BitVec 12))
(declare-const a (Array (_ BitVec 1) (_ BitVec 3)))
(assert (= (bvmul x #x003) (_ bv4117 12)))
(assert (= a ((as const (Array (_ BitVec 1) (_ BitVec 3))) #b010)))
(check-sat)
;> sat
(get-value (x ((_ extract 4 0) x) (sbv_to_int (bvneg x)) (bvudiv x #x000)))
;> ((x #x007) (((_ extract 4 0) x) #b00111) ((sbv_to_int (bvneg x)) (- 7)) ((bvudiv x #x000) #xfff))
(get-model)
;> (
;>   (define-fun x () (_ BitVec 12) #x007)
;>   (define-fun a () (Array (_ BitVec 1) (_ BitVec 3)) ((as const (Array (_ BitVec 1) (_ BitVec 3))) #b010))
;> )
(simplify ((_ sign_extend 2) ((_ extract 3 1) (bvand x (bvnot #x00f)))))
;> ((_ sign_extend 2) ((_ extract 3 1) (bvand x #xff0)))

; A script's own meaning of a name goes first, and the built-in one serves other sorts.
(push)
(declare-fun concat (Int Int) Int)
(define-fun bvadd ((p (_ BitVec 12)) (q (_ BitVec 12))) (_ BitVec 12) p)
(check-sat-assuming ((= (concat 1 2) 0) (= (concat x #xf) #x007f) (= (bvadd x x) x) (= (bvadd #b1 #b1) #b0)))
;> sat
(pop)

; A wrong command changes nothing.
(assert (= x #b1))
;> (error "…= cannot take ((_ BitVec 12) (_ BitVec 1))…")
(assert (bvult x 1))
;> (error "…bvult cannot take ((_ BitVec 12) Int): it takes two bit-vectors of one width")
(assert (= x #b2))
;> (error "…expected binary digits, found #b2")
(assert (= x #x))
;> (error "…a bit-vector has at least one bit")
(assert (= x ((_ extract 12 1) x)))
;> (error "…extract needs an index below the width, 12")
(assert (= x ((_ extract 1 2) x)))
;> (error "…extract takes the higher index first")
(assert (= x ((_ extract 1) x)))
;> (error "…extract takes two indices")
(assert (= x (_ extract 1 0)))
;> (error "…expected a term, found (_ extract 1 0)")
(assert (= x ((_ repeat 0) x)))
;> (error "…a bit-vector has at least one bit")
(assert (= x ((_ int_to_bv 12) x)))
;> (error "…int_to_bv cannot take ((_ BitVec 12)): it takes one Int")
(declare-const none (_ BitVec 0))
;> (error "…a bit-vector has at least one bit")
(declare-const some (_ BitVec n))
;> (error "…expected a numeral, found n")
(check-sat)
;> sat

; The limits on the width, and on the circuit.
(declare-const wide (_ BitVec 1048576))
(declare-const wider (_ BitVec 99999999999999999999999))
;> (error "…wider than the limit of 1048576 bits")
(simplify (concat wide #b1))
;> (error "…wider than the limit of 1048576 bits")
(simplify ((_ repeat 18446744073709551615) x))
;> (error "…wider than the limit of 1048576 bits")
(declare-const long (_ BitVec 8192))
(check-sat-assuming ((= (bvurem (bvnot long) long) (bvlshr long (_ bv1 8192))) (bvugt long (_ bv99 8192))))
;> unknown
(get-info :reason-unknown-cause)
;> (:reason-unknown-cause circuit-size)
(check-sat)
;> sat
