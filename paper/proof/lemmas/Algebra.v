(* The dot product, and tactics for identities between numbers and between vectors. *)

From Coq Require Import Field.
From Semiex Require Export Definitions.
Export GRing.Theory Num.Theory Order.TTheory.

(* Coq's own `field` knows an operation by its spelling, and MathComp spells each in many ways. So
   a goal is first respelled with these. MathComp's own tactic is 400 MB more to install. *)
Module Plain.
Section Operations.
Variable R : realFieldType.
Definition number : Type := R.
Definition letter (x : R) : number := x.
Definition zero : number := 0.
Definition one : number := 1.
Definition add (x y : number) : number := x + y.
Definition mul (x y : number) : number := x * y.
Definition opp (x : number) : number := - x.
Definition inv (x : number) : number := x^-1.
Definition sub x y := add x (opp y).
Definition div x y := mul x (inv y).

Lemma is_field : Field_theory.field_theory zero one add mul sub opp div inv eq.
Proof.
split=> //; [split=> // | exact/eqP/oner_neq0 | by move=> x /eqP; apply: mulVf].
- exact: add0r.
- exact: addrC.
- exact: addrA.
- exact: mul1r.
- exact: mulrC.
- exact: mulrA.
- exact: mulrDl.
- exact: subrr.
Qed.

Lemma two_neq0 : add one one <> zero.
Proof. by apply/eqP; rewrite -[add _ _]/(2%:R : R) pnatr_eq0. Qed.
End Operations.

(* Terms that differ only in spelling become the same unknown. *)
Ltac unknown t known :=
  lazymatch known with
  | ?u :: ?rest => match constr:(tt) with
                   | _ => let _ := match goal with _ => unify u t end in u
                   | _ => unknown t rest
                   end
  | _ => t
  end.

Ltac unknowns R t known :=
  lazymatch t with
  | ?x + ?y => let k := unknowns R x known in unknowns R y k
  | ?x * ?y => let k := unknowns R x known in unknowns R y k
  | - ?x => unknowns R x known
  | ?x ^-1 => unknowns R x known
  | ?x ^+ 2 => unknowns R x known
  | _ => constr:(@cons (number R) t known)
  end.

Ltac respell R known t :=
  lazymatch t with
  | ?x + ?y => let x := respell R known x in let y := respell R known y in constr:(add R x y)
  | ?x * ?y => let x := respell R known x in let y := respell R known y in constr:(mul R x y)
  | - ?x => let x := respell R known x in constr:(opp R x)
  | ?x ^-1 => let x := respell R known x in constr:(inv R x)
  | ?x ^+ 2 => let x := respell R known x in constr:(mul R x x)
  | 0 => constr:(zero R)
  | 1 => constr:(one R)
  | 2%:R => constr:(add R (one R) (one R))
  | _ => let x := unknown t known in constr:(letter R x)
  end.
End Plain.

(* Proves an identity in R that divides only by 2. It needs `Add Field` in the section. *)
Ltac numbers R :=
  lazymatch goal with |- ?x = ?y =>
    let known := Plain.unknowns R (x + y) (@nil (Plain.number R)) in
    let x := Plain.respell R known x in let y := Plain.respell R known y in
    change (@eq (Plain.number R) x y); field; exact: Plain.two_neq0
  end.

Section Dot.
Context {R : realFieldType}.

Section Entries.
Variables (m n : nat) (M N : 'M[R]_(m, n)) (t : R) (i : 'I_m) (j : 'I_n).
Lemma entry_add : (M + N) i j = M i j + N i j. Proof. by rewrite mxE. Qed.
Lemma entry_opp : (- M) i j = - M i j. Proof. by rewrite mxE. Qed.
Lemma entry_scale : (t *: M) i j = t * M i j. Proof. by rewrite mxE. Qed.
Lemma entry_zero : (0 : 'M[R]_(m, n)) i j = 0. Proof. by rewrite mxE. Qed.
End Entries.

Lemma mulmxZr m n (M : 'M[R]_(m, n)) t (v : 'cV_n) : M *m (t *: v) = t *: (M *m v).
Proof. by rewrite scalemxAr. Qed.

Lemma matrix_by_action m n (M N : 'M[R]_(m, n)) : (forall v : 'cV_n, M *m v = N *m v) -> M = N.
Proof.
move=> same; apply/matrixP=> i j.
by have /matrixP/(_ i 0) := same (delta_mx j 0); rewrite -!colE !mxE.
Qed.

Context {n : nat}.
Implicit Types (u v w : 'cV[R]_n) (M : 'M[R]_n).

Lemma dot_sum u v : dot u v = \sum_i u i 0 * v i 0.
Proof. by rewrite /dot mxE; apply: eq_bigr => i _; rewrite mxE. Qed.
Lemma dotC u v : dot u v = dot v u.
Proof. by rewrite !dot_sum; apply: eq_bigr => i _; rewrite mulrC. Qed.
Lemma dotDr u v w : dot u (v + w) = dot u v + dot u w. Proof. by rewrite /dot mulmxDr mxE. Qed.
Lemma dotNr u v : dot u (- v) = - dot u v. Proof. by rewrite /dot mulmxN mxE. Qed.
Lemma dotZr t u v : dot u (t *: v) = t * dot u v. Proof. by rewrite /dot mulmxZr mxE. Qed.
Lemma dot0r u : dot u 0 = 0. Proof. by rewrite /dot mulmx0 mxE. Qed.
Lemma dotDl u v w : dot (v + w) u = dot v u + dot w u. Proof. by rewrite !(dotC _ u) dotDr. Qed.
Lemma dotNl u v : dot (- v) u = - dot v u. Proof. by rewrite !(dotC _ u) dotNr. Qed.
Lemma dotZl t u v : dot (t *: v) u = t * dot v u. Proof. by rewrite !(dotC _ u) dotZr. Qed.
Lemma dot0l u : dot 0 u = 0. Proof. by rewrite dotC dot0r. Qed.

Lemma dot_transpose M u v : dot (M *m u) v = dot u (M^T *m v).
Proof. by rewrite /dot trmx_mul mulmxA. Qed.

Lemma dot_symmetric {M} u v : M^T = M -> dot u (M *m v) = dot v (M *m u).
Proof. by move=> symM; rewrite dotC dot_transpose symM. Qed.

Lemma vector_by_dot v w : (forall u, dot u v = dot u w) -> v = w.
Proof.
move=> same; apply/matrixP=> i j; rewrite ord1.
by have := same (delta_mx i 0); rewrite /dot trmx_delta -!rowE !mxE.
Qed.

Lemma form_vanishes M : (forall v, dot v (M *m v) = 0) <-> M^T = - M.
Proof.
split=> [zero | skew v].
  apply: matrix_by_action => v; apply: vector_by_dot => u; apply/eqP.
  rewrite -dot_transpose mulNmx dotNr -addr_eq0 dotC addrC; apply/eqP.
  by have := zero (u + v); rewrite mulmxDr dotDl !dotDr !zero add0r addr0.
have /eqP := dot_transpose M v v.
by rewrite skew mulNmx dotNr dotC -addr_eq0 -mulr2n mulrn_eq0 => /eqP.
Qed.
End Dot.

Lemma dot_col (R : realFieldType) m n (u u' : 'cV[R]_m) (v v' : 'cV[R]_n) :
  dot (col_mx u v) (col_mx u' v') = dot u u' + dot v v'.
Proof. by rewrite /dot tr_col_mx mul_row_col mxE. Qed.

Ltac distribute := rewrite ?(mulmxDr, mulmxN, mulmxZr, mulmx0, mul0mx, mulNmx, mul1mx).
Ltac expand := distribute; rewrite ?(dotDl, dotNl, dotZl, dot0l) ?(dotDr, dotNr, dotZr, dot0r).

(* Proves an identity between linear combinations of vectors. *)
Ltac vectors R :=
  distribute; apply/matrixP=> ? ?;
  rewrite ?(entry_add, entry_opp, entry_scale, entry_zero); numbers R.
