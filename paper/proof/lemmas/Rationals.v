(* Binary fractions, and lists of them, as numbers and vectors in R. MathComp's matrices are sealed
   against computation, so every computation is done on these and carried over. *)

From Coq Require Export QArith.
From Semiex Require Export Algebra.

Notation fraction := QArith_base.Q.

Definition qplus (x y : fraction) := Qred (Qplus x y).
Definition qtimes (x y : fraction) := Qred (Qmult x y).
Definition item (l : seq fraction) k := nth (Qmake 0 1) l k.

Section Numbers.
Context {R : realFieldType}.

Definition of_positive p : R := (Pos.to_nat p)%:R.
Definition of_integer z : R :=
  match z with Z0 => 0 | Zpos p => of_positive p | Zneg p => - of_positive p end.
Definition rational (x : fraction) : R := of_integer (Qnum x) / of_positive (Qden x).

Lemma of_positive_gt0 p : 0 < of_positive p.
Proof. by rewrite ltr0n; apply/ssrnat.ltP/Pos2Nat.is_pos. Qed.

Let nonzero p : of_positive p != 0 := lt0r_neq0 (of_positive_gt0 p).

Lemma of_positiveD p q : of_positive (Pos.add p q) = of_positive p + of_positive q.
Proof. by rewrite /of_positive Pos2Nat.inj_add -natrD. Qed.

Lemma of_positiveM p q : of_positive (Pos.mul p q) = of_positive p * of_positive q.
Proof. by rewrite /of_positive Pos2Nat.inj_mul -natrM. Qed.

Lemma of_difference p q : of_integer (Z.pos_sub p q) = of_positive p - of_positive q.
Proof.
have := Z.pos_sub_discr p q; case: Z.pos_sub => [|k|k] -> /=; rewrite ?subrr // of_positiveD.
  by rewrite addrC addKr.
by rewrite opprD addNKr.
Qed.

Lemma of_integerD y z : of_integer (Z.add y z) = of_integer y + of_integer z.
Proof.
case: y z => [|p|p] [|q|q] /=; rewrite ?add0r ?addr0 ?of_difference ?of_positiveD ?opprD //.
exact: addrC.
Qed.

Lemma of_integerM y z : of_integer (Z.mul y z) = of_integer y * of_integer z.
Proof.
by case: y z => [|p|p] [|q|q] /=; rewrite ?mul0r ?mulr0 ?of_positiveM ?mulrNN ?mulrN ?mulNr.
Qed.

Lemma rational_equal {x y} : Qeq x y -> rational x = rational y.
Proof. by move/(congr1 of_integer); rewrite !of_integerM => E; apply/eqP; rewrite eqr_div // E. Qed.

Lemma rational_qplus x y : rational (qplus x y) = rational x + rational y.
Proof.
rewrite (rational_equal (Qred_correct _)) addf_div //.
by rewrite /rational /= of_integerD !of_integerM of_positiveM.
Qed.

Lemma rational_qtimes x y : rational (qtimes x y) = rational x * rational y.
Proof.
by rewrite (rational_equal (Qred_correct _)) mulf_div /rational /= of_integerM of_positiveM.
Qed.

Lemma rational_opp x : rational (Qopp x) = - rational x.
Proof. by rewrite /rational -mulNr /=; case: (Qnum x) => * /=; rewrite ?oppr0 ?opprK. Qed.

Lemma rational_0 : rational (Qmake 0 1) = 0. Proof. exact: mul0r. Qed.
Lemma rational_1 : rational (Qmake 1 1) = 1. Proof. exact: divr1. Qed.
Lemma rational_half : rational (Qmake 1 2) = 2^-1. Proof. exact: mul1r. Qed.

Lemma rational_gt0 p q : 0 < rational (Qmake (Zpos p) q).
Proof. by rewrite divr_gt0 ?of_positive_gt0. Qed.

Definition differ x y := if Qnum (qplus x (Qopp y)) is Z0 then false else true.

Lemma rationals_differ x y : differ x y -> rational x <> rational y.
Proof.
rewrite /differ => + /eqP; rewrite -subr_eq0 -rational_opp -rational_qplus mulf_eq0 invr_eq0.
by case: Qnum => // p _; rewrite ?oppr_eq0 !(negPf (nonzero _)).
Qed.
End Numbers.

Definition list_sum n l m := mkseq (fun k => qplus (item l k) (item m k)) n.
Definition list_multiple n t l := mkseq (fun k => qtimes t (item l k)) n.
Definition list_opposite n l := mkseq (fun k => Qopp (item l k)) n.
Definition list_stack d l m :=
  mkseq (fun k => if (k < d)%N then item l k else item m (k - d)) (d + d).
Definition list_dot n l m :=
  foldr (fun k => qplus (qtimes (item l k) (item m k))) (Qmake 0 1) (iota 0 n).
Definition lists_agree n l m := all (fun k => Qeq_bool (item l k) (item m k)) (iota 0 n).

Section Vectors.
Context {R : realFieldType}.

Definition vector n l : 'cV[R]_n := \col_i rational (item l i).

Lemma vector_mkseq n f (v : 'cV_n) :
  (forall i : 'I_n, v i 0 = rational (f (nat_of_ord i))) -> v = vector n (mkseq f n).
Proof. by move=> E; apply/matrixP=> i j; rewrite ord1 E mxE /item nth_mkseq. Qed.

Lemma vector_sum n l m : vector n l + vector n m = vector n (list_sum n l m).
Proof. by apply: vector_mkseq => i; rewrite !mxE rational_qplus. Qed.

Lemma vector_multiple n t l : rational t *: vector n l = vector n (list_multiple n t l).
Proof. by apply: vector_mkseq => i; rewrite !mxE rational_qtimes. Qed.

Lemma vector_opposite n l : - vector n l = vector n (list_opposite n l).
Proof. by apply: vector_mkseq => i; rewrite !mxE rational_opp. Qed.

Lemma vector_stack d l m : col_mx (vector d l) (vector d m) = vector (d + d) (list_stack d l m).
Proof. by apply: vector_mkseq => i; rewrite mxE; case: splitP => k ->; rewrite mxE ?addKn. Qed.

Lemma vector_upper d l : usubmx (vector (d + d) l) = vector d l.
Proof. by apply/matrixP=> i j; rewrite !mxE. Qed.

Lemma vector_lower d l : dsubmx (vector (d + d) l) = vector d (drop d l).
Proof. by apply/matrixP=> i j; rewrite !mxE /item nth_drop. Qed.

Lemma vector_nil n : vector n [::] = 0.
Proof. by apply/matrixP=> i j; rewrite !mxE /item nth_nil rational_0. Qed.

Lemma vector_dot n l m : dot (vector n l) (vector n m) = rational (list_dot n l m).
Proof.
rewrite dot_sum (eq_bigr (fun i : 'I_n => rational (item l i) * rational (item m i))) => [|i _].
  rewrite -(big_mkord xpredT (fun k => rational (item l k) * rational (item m k))).
  rewrite /index_iota subn0 /list_dot; elim: iota => [|k ks IH]; first by rewrite big_nil rational_0.
  by rewrite big_cons IH -rational_qtimes -rational_qplus.
by rewrite !mxE.
Qed.

Lemma vectors_agree n l m : lists_agree n l m -> vector n l = vector n m.
Proof.
move/allP=> same; apply/matrixP=> i j; rewrite !mxE; apply/rational_equal/Qeq_bool_eq/same.
by rewrite mem_iota /= add0n.
Qed.
End Vectors.
