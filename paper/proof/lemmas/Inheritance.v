(* §2 and §3: the invariants that the extended system inherits. *)

From Semiex Require Export Copies.

Section Inheritance.
Context {R : realFieldType} {d : nat}.
Add Field R_field : (Plain.is_field R).
Implicit Types (ζ : extended R d) (a z η ξ : phase R d) (κ S : 'M[R]_(d + d)).
Implicit Types DH : phase R d -> phase R d.

Lemma extended_field DH η ξ : J *m DH_hat DH (ηξ η ξ) = ηξ (J *m DH ξ) (J *m DH η).
Proof. by rewrite /DH_hat; pairs. Qed.

Lemma symmetry_iff_invariant DH κ : is_symmetry κ DH <-> is_invariant (DQ κ) DH.
Proof.
have E z : dot (J *m κ *m z) (DH z) = - bracket (DQ κ) DH z by rewrite -mulmxA dot_J.
by split=> zero z; [rewrite -[LHS]opprK -E | rewrite E]; rewrite zero oppr0.
Qed.

(* Propositions 6 and 8 are both this: the lifted bracket is the mean over the two copies. *)
Lemma inherited (F : phase R d -> R) (G : extended R d -> R) :
  (forall η ξ, G (ηξ η ξ) = (F η + F ξ) / 2) -> (forall z, F z = 0) <-> (forall ζ, G ζ = 0).
Proof.
move=> mean; split=> [zero | zero z].
  by elim/by_copies=> η ξ; rewrite mean !zero addr0 mul0r.
by rewrite -(zero (ηξ z z)) mean; numbers R.
Qed.

Lemma linear_inherited DH a : is_invariant (DL a) DH <-> is_invariant (DL_hat a) (DH_hat DH).
Proof.
apply: inherited => η ξ; rewrite /bracket extended_field /DL_hat /DL dotZl dot_ηξ; numbers R.
Qed.

Lemma quadratic_inherited DH {κ} :
  κ^T = κ -> is_invariant (DQ κ) DH <-> is_invariant (DQ_hat κ) (DH_hat DH).
Proof.
move=> symκ; apply: inherited => η ξ.
by rewrite /bracket extended_field /DQ_hat /DQ κ_hat_ηξ // dotZl dot_ηξ; numbers R.
Qed.

Lemma group_symmetry_inherited (H : phase R d -> R) S :
  (forall z, H (S *m z) = H z) -> forall ζ, H_hat H (S_hat S *m ζ) = H_hat H ζ.
Proof. by move=> same; elim/by_copies=> η ξ; rewrite S_hat_ηξ /H_hat !ηK !ξK !same. Qed.

Lemma lift_is_symplectic S : S^T *m J *m S = J -> (S_hat S)^T *m J *m S_hat S = J.
Proof.
move=> symplectic; apply: matrix_by_action; elim/by_copies=> η ξ.
apply: vector_by_dot; elim/by_copies=> η' ξ'.
rewrite -2!mulmxA -dot_transpose !S_hat_ηξ !J_ηξ !dot_ηξ !dot_transpose.
by rewrite !mulmxA symplectic.
Qed.

Lemma lifted_generator {κ} : κ^T = κ -> J *m κ_hat κ = 2^-1 *: S_hat (J *m κ).
Proof.
move=> symκ; apply: matrix_by_action; elim/by_copies=> η ξ.
by rewrite -mulmxA κ_hat_ηξ // -scalemxAl S_hat_ηξ mulmxZr J_ηξ !mulmxA.
Qed.

Lemma lift_of_mass ζ : Q_hat 2%:M ζ = dot (η_ ζ) (ξ_ ζ).
Proof.
elim/by_copies: ζ => η ξ; rewrite Q_hat_ηξ ?tr_scalar_mx // ηK ξK mul_scalar_mx dotZr.
by numbers R.
Qed.

Lemma DQL_linear a z : DQL 0 a z = DL a z. Proof. by rewrite /DQL /DQ mul0mx add0r. Qed.
Lemma DQL_quadratic κ z : DQL κ 0 z = DQ κ z. Proof. exact: addr0. Qed.
Lemma QL_linear a z : QL 0 a z = L a z. Proof. by rewrite /QL /Q mul0mx dot0r mul0r add0r. Qed.
Lemma QL_quadratic κ z : QL κ 0 z = Q κ z. Proof. by rewrite /QL /L dot0l addr0. Qed.

Lemma invariant_linear {DH a} : is_invariant (DQL 0 a) DH <-> is_invariant (DL a) DH.
Proof. by split=> zero z; rewrite -(zero z) /bracket DQL_linear. Qed.

Lemma invariant_quadratic {DH κ} : is_invariant (DQL κ 0) DH <-> is_invariant (DQ κ) DH.
Proof. by split=> zero z; rewrite -(zero z) /bracket DQL_quadratic. Qed.
End Inheritance.
