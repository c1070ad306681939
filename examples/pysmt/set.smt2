; Finite sets of integers, under the names that permissions.py declares.
(declare-datatype Permissions
  ((none)
   (only (_ Int))
   (both (_ Permissions) (_ Permissions) :assoc :comm :idem :identity none)))

(define-fun allows ((s Permissions) (action Int)) Bool
  :rule (allows (both (only action) s) action))

(define-fun within ((s Permissions) (t Permissions)) Bool
  :rule (within s (both s t)))
