(* The counterexamples, and steps that meet the hypotheses of Theorem 1. *)

From Semiex Require Export Computation Hamiltonians Tao.

Section Cubic.
Context {R : realFieldType}.
Add Field R_field : (Plain.is_field R).
Local Notation vec l := (@vector R (2 + 2) l%Q).

Definition κ_cubic : 'M[R]_(2 + 2) := diag_mx (vec [:: 0; 1; 0; 1])^T.

Lemma κ_cubic_symmetric : κ_cubic^T = κ_cubic. Proof. exact: tr_diag_mx. Qed.

Lemma bracket_in_entries (DF : phase R 2 -> phase R 2) P z (e := entry (DF z))
    (H_ := fun k => value (partial k P) z) :
  bracket DF (D P) z = e 0%N * H_ 2%N + e 1%N * H_ 3%N - e 2%N * H_ 0%N - e 3%N * H_ 1%N.
Proof.
rewrite /bracket -[D P z]vsubmxK -[DF z]vsubmxK J_col dot_col dotNr !dot_sum.
rewrite !big_ord_recl !big_ord0 !mxE -!entry_ord /e /H_ /=.
by numbers R.
Qed.

Lemma cubic_keeps_L α β b : is_invariant (DL (vec [:: α; 0; β; 0])) (D (cubic α β b)).
Proof.
move=> z; rewrite bracket_in_entries /DL !entry_vector //= /item /= rational_0 rational_1.
by numbers R.
Qed.

Lemma cubic_keeps_QL α β b : is_invariant (DQL κ_cubic (vec [:: 0; - b; 0; 0])) (D (cubic α β b)).
Proof.
have DQL_entry a z k : (k < 2 + 2)%N ->
    entry (DQL κ_cubic a z) k = entry (vec [:: 0; 1; 0; 1]) k * entry z k + entry a k.
  by move=> inside; rewrite !(entry_ord _ (Ordinal inside)) /DQL /DQ mul_diag_mx !mxE.
move=> z; rewrite bracket_in_entries !DQL_entry // !entry_vector //= /item /=.
by rewrite !rational_opp rational_0 rational_1; numbers R.
Qed.

Lemma cubic_keeps_Q α β : is_invariant (DQL κ_cubic 0) (D (cubic α β 0)).
Proof.
have <- : vec [:: 0; - 0; 0; 0] = 0 by rewrite -(vector_nil (2 + 2)); apply: vectors_agree.
exact: cubic_keeps_QL.
Qed.

Definition list_Q l :=
  halved (list_dot 4 l (mkseq (fun k => qtimes (item [:: 0; 1; 0; 1]%Q k) (item l k)) 4)).

Lemma Q_vector l : Q κ_cubic (vec l) = rational (list_Q l).
Proof.
rewrite -rational_halved -vector_dot; congr (dot _ _ / _).
by apply: vector_mkseq => i; rewrite mul_diag_mx !mxE rational_qtimes.
Qed.

(* Every counterexample is one step of dt = 1 from z₀. For Tao's method, cos 2ω = 3/5. *)
Definition z₀ := [:: 1; 1; 1; 0]%Q.
Definition pihajoki_image P := strang_step 2 P 1 (z₀, z₀).
Definition tao_image P := tao_step 2 P (3 # 5) (4 # 5) 1 (z₀, z₀).
Definition one_step (z' : seq fraction) n := vec (if n is 0%N then z₀ else z').
Definition leads (M : method R) image :=
  forall P, M 2%N (D P) (rational 1) 1%N (one_step (list_qp 2 (image P))).

Lemma pihajoki_leads : leads (Pihajoki R) pihajoki_image.
Proof.
move=> P [_|[_|//]]; first by rewrite [iter _ _ _]/= qp_qqpp.
by rewrite /one_step -qp_point -computes_strang.
Qed.

Lemma tao_leads : leads (Tao R) tao_image.
Proof.
move=> P; exists (rational (3 # 5), rational (4 # 5)).
  by rewrite !expr2 -!rational_qtimes -rational_qplus -rational_1; apply: rational_equal.
move=> [_|[_|//]]; first by rewrite [iter _ _ _]/= qp_qqpp.
by rewrite /one_step -qp_point -computes_tao.
Qed.

Lemma loses_L {M image} α β (a := [:: α; 0; β; 0]%Q) (C : column R) :
  leads M image -> C 2%N 0 (vec a) ->
  differ (list_dot 4 a (list_qp 2 (image (cubic α β 0)))) (list_dot 4 a z₀) -> loses R M C.
Proof.
move=> run in_C changed; pose P := cubic α β 0.
exists 2%N, (value P), (D P), 0, (vec a), (rational 1), (one_step (list_qp 2 (image P))).
split; [|exact: in_C | exact/invariant_linear/cubic_keeps_L | exact: run |].
  by split; [exact: gradient_value | exact: rational_gt0].
by rewrite !QL_linear /L !vector_dot; apply: rationals_differ.
Qed.

Lemma loses_Q {M image} : leads M image ->
  differ (list_Q (list_qp 2 (image (cubic 1 1 0)))) (list_Q z₀) -> loses R M (any_Q R).
Proof.
move=> run changed; pose P := cubic 1 1 0.
exists 2%N, (value P), (D P), κ_cubic, 0, (rational 1), (one_step (list_qp 2 (image P))).
split; [|by split; first exact: κ_cubic_symmetric | exact: cubic_keeps_Q | exact: run |].
  by split; [exact: gradient_value | exact: rational_gt0].
by rewrite !QL_quadratic !Q_vector; apply: rationals_differ.
Qed.

Lemma pihajoki_row (M := Pihajoki R) :
  [/\ loses R M (any_L R), keeps R M (L_of_q R), keeps R M (L_of_p R) & loses R M (any_Q R)].
Proof.
split; try by apply: pihajoki_keeps => d κ a []; auto.
  by apply: (loses_L 1 1 _ pihajoki_leads); last by vm_compute.
by apply: (loses_Q pihajoki_leads); vm_compute.
Qed.

Lemma tao_row (M := Tao R) :
  [/\ loses R M (any_L R), loses R M (L_of_q R), loses R M (L_of_p R) & loses R M (any_Q R)].
Proof.
split.
- by apply: (loses_L 1 1 _ tao_leads); last by vm_compute.
- apply: (loses_L 1 0 _ tao_leads); last by vm_compute.
  by split; rewrite // vector_lower -(vector_nil 2); apply: vectors_agree.
- apply: (loses_L 0 1 _ tao_leads); last by vm_compute.
  by split; rewrite // vector_upper -(vector_nil 2); apply: vectors_agree.
- by apply: (loses_Q tao_leads); vm_compute.
Qed.

Lemma printed_sign_fails : exists (H : phase R 2 -> R) DH a z dt,
  let ζ := Φ_hat DH dt (qqpp z) in
  [/\ gradient H DH, is_invariant (DL a) DH & L a (qp ζ) <> L_hat a (qqpp z) + L a (δz ζ) / 2].
Proof.
exists (value (cubic 1 1 0)), (D (cubic 1 1 0)), (vec [:: 1; 0; 1; 0]), (vec z₀), (rational 1).
split; [exact: gradient_value | exact: cubic_keeps_L |].
rewrite (computes_strang _ _ (z₀, z₀)) qp_point δz_point L_hat_ηξ /L !vector_dot.
rewrite -rational_qplus !rational_halved -rational_qplus.
by apply: rationals_differ; vm_compute.
Qed.

(* With dt = ½ this μ solves the projection, from (1, 1 + b, 0, 0). *)
Definition μ₀ := [:: -6 # 193; 7 # 193; -6 # 193; -12 # 193]%Q.

Lemma a_step_exists : exists (H : phase R 2 -> R) DH a μ z z' κ dt,
  [/\ gradient H DH, κ^T = κ, is_invariant (DL a) DH & is_invariant (DQ κ) DH] /\
  [/\ projected (Φ_hat DH dt) μ z = qqpp z', μ <> 0, z' <> z, L a z <> 0 & Q κ z <> 0].
Proof.
exists (value (cubic 1 1 0)), (D (cubic 1 1 0)), (vec [:: 1; 0; 1; 0]), (vec μ₀).
exists (vec [:: 1; 1; 0; 0]), (vec [:: 309 # 193; 95 # 193; -116 # 193; -168 # 193]).
exists κ_cubic, (rational (1 # 2)).
split; split.
- exact: gradient_value.
- exact: κ_cubic_symmetric.
- exact: cubic_keeps_L.
- exact/invariant_quadratic/cubic_keeps_Q.
- by apply: (projected_by_computation _ _ (_, _) (computes_strang _ _)); vm_compute.
- by move/matrixP/(_ ord0 ord0); rewrite !mxE -rational_0; apply: rationals_differ.
- by move/matrixP/(_ ord0 ord0); rewrite !mxE; apply: rationals_differ.
- by rewrite /L vector_dot -rational_0; apply: rationals_differ.
- by rewrite Q_vector -rational_0; apply: rationals_differ.
Qed.

Lemma a_step_keeps_only_the_sum : exists (H : phase R 2 -> R) DH a z z' κ dt,
  [/\ gradient H DH, κ^T = κ, is_invariant (DQL κ a) DH, semiexplicit (Φ_hat DH dt) z z'
    & Q κ z' <> Q κ z].
Proof.
exists (value (cubic 1 1 1)), (D (cubic 1 1 1)), (vec [:: 0; -1; 0; 0]).
exists (vec [:: 1; 2 # 1; 0; 0]), (vec [:: 309 # 193; 288 # 193; -116 # 193; -168 # 193]).
exists κ_cubic, (rational (1 # 2)); split.
- exact: gradient_value.
- exact: κ_cubic_symmetric.
- exact: (cubic_keeps_QL 1 1 1).
- exists (vec μ₀).
  by apply: (projected_by_computation _ _ (_, _) (computes_strang _ _)); vm_compute.
- by rewrite !Q_vector; apply: rationals_differ.
Qed.
End Cubic.

(* Appendix B.2, with one degree of freedom and H = Q: the oscillator and the saddle. *)
Section PrintedCondition.
Context {R : realFieldType}.
Add Field R_field' : (Plain.is_field R).
Local Notation κ_ s := (block_mx 1%:M 0 0 s : 'M[R]_(1 + 1)).

Lemma Q_keeps_itself (κ : 'M[R]_(1 + 1)) : is_invariant (DQ κ) (DQ κ).
Proof. by move=> z; apply: dot_J_self. Qed.

Let symmetric s : (κ_ s)^T = κ_ s.
Proof. by rewrite tr_block_mx !trmx0 trmx1 [s]mx11_scalar tr_scalar_mx. Qed.

Let one_not_minus_one : 1%:M <> - 1%:M :> 'M[R]_1.
Proof. by move/matrixP/(_ 0 0)/eqP; rewrite !mxE -addr_eq0 -mulr2n pnatr_eq0. Qed.

Let inherits {ω} s : ω != 0 -> is_invariant (DQ_hat (κ_ s)) (DH_Tao (DQ (κ_ s)) ω) <-> s = 1%:M.
Proof.
move=> ω_neq0; apply: iff_trans (corrected_condition (symmetric s) ω_neq0 (Q_keeps_itself _)) _.
apply: iff_trans (commutes_in_blocks (symmetric s)) _.
rewrite /κ11 /κ12 /κ22 block_mxKul block_mxKur block_mxKdr trmx0 oppr0.
by split=> [[]|].
Qed.

Lemma condition_not_sufficient ω : ω != 0 -> exists κ : 'M[R]_(1 + 1),
  [/\ κ^T = κ, is_invariant (DQ κ) (DQ κ), (κ12 κ)^T = - κ12 κ /\ κ22 κ = - κ11 κ
    & ~ is_invariant (DQ_hat κ) (DH_Tao (DQ κ) ω)].
Proof.
move=> ω_neq0; exists (κ_ (- 1%:M)); split; [exact: symmetric | exact: Q_keeps_itself | |].
  by rewrite /κ11 /κ12 /κ22 block_mxKul block_mxKur block_mxKdr trmx0 oppr0.
by move/(inherits _ ω_neq0)/esym.
Qed.

Lemma condition_not_necessary ω : ω != 0 -> exists κ : 'M[R]_(1 + 1),
  [/\ κ^T = κ, is_invariant (DQ κ) (DQ κ), κ22 κ <> - κ11 κ
    & is_invariant (DQ_hat κ) (DH_Tao (DQ κ) ω)].
Proof.
move=> ω_neq0; exists (κ_ 1%:M); split; [exact: symmetric | exact: Q_keeps_itself | |].
  by rewrite /κ11 /κ22 block_mxKul block_mxKdr.
exact/(inherits _ ω_neq0).
Qed.

(* For the oscillator the true bracket is 0, so no missing factor rescues the printed one. *)
Lemma printed_bracket_fails ω : exists (κ : 'M[R]_(1 + 1)) ζ,
  [/\ κ^T = κ, bracket (DQ_hat κ) (DH_C ω) ζ = 0
    & dot (δz ζ) (block_mx (κ12 κ) (- κ11 κ) (- κ22 κ) (κ12 κ) *m δz ζ) <> 0].
Proof.
pose e : 'cV[R]_1 := 1%:M; exists (κ_ 1%:M), (ηξ 0 (col_mx e (- e))).
split; rewrite ?corrected_bracket ?symmetric // δz_ηξ subr0 flip_col opprK /κ11 /κ12 /κ22;
  rewrite block_mxKul block_mxKur block_mxKdr mul_block_col dot_col; expand.
  by numbers R.
rewrite /dot trmx1 mul1mx mxE add0r addr0 -opprD -mulr2n.
by apply/eqP; rewrite oppr_eq0 pnatr_eq0.
Qed.
End PrintedCondition.
