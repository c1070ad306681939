; The tree has 2^40 leaves, and is only compared with a constant.
(declare-datatype Tree ((leaf) (node (l Tree) (r Tree))))
(declare-datatype S ((e) (a (_ Int)) (b (_ Int)) (j (_ S) (_ S) :assoc :comm :identity e)))
(declare-const x Tree) (declare-const q Bool) (declare-const s S) (declare-const u S)
(assert (= (j s (a 1)) (j u (b 1))))
(assert (or q (= x (let ((t0 (node leaf leaf))) (let ((t1 (node t0 t0))) (let ((t2 (node t1 t1))) (let ((t3 (node t2 t2))) (let ((t4 (node t3 t3))) (let ((t5 (node t4 t4))) (let ((t6 (node t5 t5))) (let ((t7 (node t6 t6))) (let ((t8 (node t7 t7))) (let ((t9 (node t8 t8))) (let ((t10 (node t9 t9))) (let ((t11 (node t10 t10))) (let ((t12 (node t11 t11))) (let ((t13 (node t12 t12))) (let ((t14 (node t13 t13))) (let ((t15 (node t14 t14))) (let ((t16 (node t15 t15))) (let ((t17 (node t16 t16))) (let ((t18 (node t17 t17))) (let ((t19 (node t18 t18))) (let ((t20 (node t19 t19))) (let ((t21 (node t20 t20))) (let ((t22 (node t21 t21))) (let ((t23 (node t22 t22))) (let ((t24 (node t23 t23))) (let ((t25 (node t24 t24))) (let ((t26 (node t25 t25))) (let ((t27 (node t26 t26))) (let ((t28 (node t27 t27))) (let ((t29 (node t28 t28))) (let ((t30 (node t29 t29))) (let ((t31 (node t30 t30))) (let ((t32 (node t31 t31))) (let ((t33 (node t32 t32))) (let ((t34 (node t33 t33))) (let ((t35 (node t34 t34))) (let ((t36 (node t35 t35))) (let ((t37 (node t36 t36))) (let ((t38 (node t37 t37))) (let ((t39 (node t38 t38))) t39)))))))))))))))))))))))))))))))))))))))))))
(set-info :status sat)
(check-sat)
