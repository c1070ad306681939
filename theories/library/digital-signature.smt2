; Signatures that reveal their message and can be blinded, with pairs and hashes.
(declare-datatype Document
  ((text (_ Int))
   (couple (_ Document) (_ Document))
   (fst (_ Document))
   (snd (_ Document))
   (hash (_ Document))
   (public (_ Document))
   (sign (_ Document) (_ Document))
   (reveal (_ Document))
   (blind (_ Document) (_ Document))
   (unblind (_ Document) (_ Document))
   :vars ((m Document) (n Document) (k Document) (r Document))
   :rule (= (fst (couple m n)) m)
   :rule (= (snd (couple m n)) n)
   :rule (= (reveal (sign m k)) m)
   :rule (= (unblind (blind m r) r) m)
   :rule (= (unblind (sign (blind m r) k) r) (sign m k))))

(define-fun verify ((s Document) (m Document) (k Document)) Bool
  :rule (verify (sign m k) m (public k)))
