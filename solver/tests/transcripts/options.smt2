; Options, information, and the commands that need no search.
(get-option :print-success)
;> false
(set-option :print-success true)
;> success
(set-logic NO_SUCH_LOGIC)
;> success
(set-logic ALL)
;> (error "line 8 column 1: the logic is already set to NO_SUCH_LOGIC")
(set-option :no-such-option 1)
;> unsupported
(get-option :no-such-option)
;> unsupported
(set-option :produce-proofs true)
;> unsupported
(get-proof)
;> unsupported
(set-option :produce-models 1)
;> (error "…expected true or false, found 1")
(set-option :random-seed 7)
;> success
(get-option :random-seed)
;> 7
(get-option :regular-output-channel)
;> "stdout"
(get-option :diagnostic-output-channel)
;> "stderr"
(set-info :source |two
lines|)
;> success
(get-info :name)
;> (:name "varsmt")
(get-info :error-behavior)
;> (:error-behavior continued-execution)
(get-info :no-such-flag)
;> unsupported
(echo "a ""quoted"" word")
;> "a ""quoted"" word"
(push 1000000000)
;> success
(pop 999999998)
;> success
(get-info :assertion-stack-levels)
;> (:assertion-stack-levels 2)
(pop 3)
;> (error "…cannot pop 3: the assertion stack has depth 2")
(reset)
;> success
(get-option :random-seed)
;> 0
(get-info :assertion-stack-levels)
;> (:assertion-stack-levels 0)
(set-logic ALL)
;> success
(exit)
;> success
(echo "never")
