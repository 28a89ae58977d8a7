(* Appendix B: what Tao's system and Tao's method keep. *)

From Semiex Require Export Preservation.

Section Tao.
Context {R : realFieldType} {d : nat}.
Add Field R_field : (Plain.is_field R).
Implicit Types (ζ : extended R d) (a z η ξ : phase R d) (κ : 'M[R]_(d + d)) (c s ω : R).
Implicit Type DH : phase R d -> phase R d.

Lemma bracket_Tao (DF : extended R d -> extended R d) DH ω ζ :
  bracket DF (DH_Tao DH ω) ζ = bracket DF (DH_hat DH) ζ + bracket DF (DH_C ω) ζ.
Proof. by rewrite /bracket mulmxDr dotDr. Qed.

Lemma linear_bracket_C a ω ζ : bracket (DL_hat a) (DH_C ω) ζ = 0.
Proof.
elim/by_copies: ζ => η ξ; rewrite /bracket DH_C_ηξ /DL_hat /DL /a_hat; pairs.
by rewrite dot_ηξ; expand; numbers R.
Qed.

Lemma linear_inherited_by_Tao DH ω a :
  is_invariant (DL a) DH <-> is_invariant (DL_hat a) (DH_Tao DH ω).
Proof.
apply: iff_trans (linear_inherited DH a) _.
by split=> zero ζ; rewrite -(zero ζ) bracket_Tao linear_bracket_C addr0.
Qed.

Lemma quadratic_bracket_C {κ} ω η ξ : κ^T = κ ->
  bracket (DQ_hat κ) (DH_C ω) (ηξ η ξ) = ω / 2 * dot (ξ - η) (κ *m J *m (ξ - η)).
Proof.
move=> symκ; rewrite /bracket DH_C_ηξ /DQ_hat /DQ κ_hat_ηξ // -mulmxA; pairs.
by rewrite dot_ηξ !dotZl !dot_transpose symκ; expand; numbers R.
Qed.

Lemma corrected_bracket {κ} ω ζ : κ^T = κ -> bracket (DQ_hat κ) (DH_C ω) ζ =
  ω / 2 * dot (δz ζ) (block_mx (- κ12 κ) (- κ11 κ) (κ22 κ) (κ12 κ) *m δz ζ).
Proof.
move=> symκ; elim/by_copies: ζ => η ξ; rewrite quadratic_bracket_C // δz_ηξ; congr (_ * _).
elim/by_halves: (ξ - η) => u v; rewrite -mulmxA J_col flip_col [κ in LHS](symmetric_blocks symκ).
rewrite !mul_block_col !dot_col; expand.
by rewrite -[dot v (_^T *m v)]dot_transpose (dotC (_ *m v) v); numbers R.
Qed.

Lemma commutes_iff_form_vanishes {κ} :
  κ^T = κ -> κ *m J = J *m κ <-> forall z, dot z (κ *m J *m z) = 0.
Proof.
move=> symκ; apply: iff_trans (iff_sym (form_vanishes _)).
by rewrite trmx_mul J_skew symκ mulNmx; split=> [-> | /oppr_inj ->].
Qed.

Lemma commutes_in_blocks {κ} :
  κ^T = κ -> κ *m J = J *m κ <-> (κ12 κ)^T = - κ12 κ /\ κ22 κ = κ11 κ.
Proof.
move/symmetric_blocks=> E; rewrite [in X in X <-> _]E !mulmx_block.
rewrite !(mulmx0, mul0mx, mulmxN, mulNmx, mulmx1, mul1mx, addr0, add0r).
by split=> [/eq_block_mx[<- <- _ _] | [-> ->]].
Qed.

Lemma corrected_condition {DH κ ω} : κ^T = κ -> ω != 0 -> is_invariant (DQ κ) DH ->
  is_invariant (DQ_hat κ) (DH_Tao DH ω) <-> κ *m J = J *m κ.
Proof.
move=> symκ ω_neq0 /(quadratic_inherited _ symκ) lifted.
apply: iff_trans (iff_sym (commutes_iff_form_vanishes symκ)); split=> [zero z | zero].
  have /eqP := zero (ηξ 0 z); rewrite bracket_Tao lifted add0r quadratic_bracket_C // subr0.
  by rewrite !mulf_eq0 invr_eq0 pnatr_eq0 (negPf ω_neq0) => /eqP.
by elim/by_copies=> η ξ; rewrite bracket_Tao lifted quadratic_bracket_C // zero mulr0 addr0.
Qed.

Lemma Φ_C_at_rest ζ : Φ_C 1 0 ζ = ζ.
Proof. by elim/by_copies: ζ => η ξ; rewrite /Φ_C ηK ξK; congr ηξ; vectors R. Qed.

Lemma Φ_C_preserves_L_hat a c s : preserves (Φ_C c s) (L_hat a).
Proof. by elim/by_copies=> η ξ; rewrite /Φ_C ηK ξK !L_hat_ηξ /L; expand; numbers R. Qed.

(* Q̂ = Q(mean) − Q(δ), and a κ that commutes with J gives the turned δ the same Q. *)
Lemma Φ_C_preserves_Q_hat {κ c s} :
  κ^T = κ -> κ *m J = J *m κ -> c ^+ 2 + s ^+ 2 = 1 -> preserves (Φ_C c s) (Q_hat κ).
Proof.
move=> symκ commutes unit; elim/by_copies=> η ξ; rewrite /Φ_C ηK ξK.
set mean := _ *: (η + ξ); set δ := _ *: (η - ξ).
have -> : ηξ η ξ = ηξ (mean + δ) (mean - δ) by rewrite /mean /δ; congr ηξ; vectors R.
have apart z : Q_hat κ (ηξ (mean + z) (mean - z)) = Q κ mean - Q κ z.
  by move: (mean) => m; rewrite Q_hat_ηξ // /Q; expand; rewrite (dot_symmetric z m symκ); numbers R.
rewrite !apart; congr (_ - _); move: (δ) => z; rewrite -[RHS]mul1r -unit /Q; expand.
have -> : dot (J *m z) (κ *m (J *m z)) = dot z (κ *m z).
  by rewrite mulmxA commutes -mulmxA dot_J JJ dotNr opprK.
rewrite (dot_symmetric (J *m z) z symκ) mulmxA.
by rewrite ((commutes_iff_form_vanishes symκ).1 commutes); numbers R.
Qed.

Lemma tao_preserves {DH} {F : extended R d -> R} {c s} dt :
  flows_preserve DH F -> preserves (Φ_C c s) F -> preserves (Φ_Tao DH c s dt) F.
Proof.
move=> /(_ (dt / 2))[A_keeps B_keeps] C_keeps ζ.
by rewrite /Φ_Tao /= A_keeps B_keeps C_keeps B_keeps.
Qed.

Lemma tao_keeps_L_hat DH a c s dt : is_invariant (DL a) DH -> preserves (Φ_Tao DH c s dt) (L_hat a).
Proof. by move/flows_preserve_L_hat/tao_preserves; apply; apply: Φ_C_preserves_L_hat. Qed.

Lemma tao_keeps_Q_hat DH κ c s dt : κ^T = κ -> is_invariant (DQ κ) DH -> κ *m J = J *m κ ->
  c ^+ 2 + s ^+ 2 = 1 -> preserves (Φ_Tao DH c s dt) (Q_hat κ).
Proof.
move=> symκ /(flows_preserve_Q_hat symκ) kept commutes unit.
exact/(tao_preserves _ kept)/Φ_C_preserves_Q_hat.
Qed.
End Tao.
