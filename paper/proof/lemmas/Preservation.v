(* §4 and §5.1: what Pihajoki's method and the semiexplicit method keep. *)

From Semiex Require Export Inheritance.

Definition preserves {T V : Type} (Φ : T -> T) (F : T -> V) := forall x, F (Φ x) = F x.

Lemma iter_preserves {T V : Type} {Φ} {F : T -> V} n : preserves Φ F -> preserves (iter n Φ) F.
Proof. by move=> once x; elim: n => //= n <-. Qed.

Section Preservation.
Context {R : realFieldType} {d : nat}.
Add Field R_field : (Plain.is_field R).
Implicit Types (ζ : extended R d) (a z η ξ μ : phase R d) (κ : 'M[R]_(d + d)).
Implicit Types (DH : phase R d -> phase R d) (Φ : extended R d -> extended R d).
Implicit Type F : extended R d -> R.

Definition flows_preserve DH F := forall t, preserves (Φ_A DH t) F /\ preserves (Φ_B DH t) F.

Section Compositions.
Context {DH F} (kept : flows_preserve DH F).

Lemma strang_preserves dt : preserves (Φ_hat DH dt) F.
Proof. by move=> ζ; rewrite /Φ_hat /= (kept _).1 (kept _).2 (kept _).1. Qed.

Lemma composition_preserves γs dt : preserves (composition DH γs dt) F.
Proof. by elim: γs => // γ γs rest ζ; rewrite [LHS]rest strang_preserves. Qed.

Lemma splitting_preserves sts : preserves (splitting DH sts) F.
Proof. by elim: sts => // st sts rest ζ; rewrite [LHS]rest (kept _).2 (kept _).1. Qed.
End Compositions.

Definition lift κ a ζ := Q_hat κ ζ + L_hat a ζ.

(* Flow A changes the lift by t/2 {Q + L, H}(η), and flow B by the same at ξ. *)
Lemma flows_preserve_lift {DH κ a} :
  κ^T = κ -> is_invariant (DQL κ a) DH -> flows_preserve DH (lift κ a).
Proof.
move=> symκ zero t.
have move_ξ η ξ : lift κ a (ηξ η (ξ + t *: (J *m DH η))) = lift κ a (ηξ η ξ).
  rewrite -[RHS]addr0 -(mulr0 (t / 2)) -(zero η) /lift !Q_hat_ηξ // !L_hat_ηξ.
  by rewrite /bracket /DQL /DQ /DL /L; expand; rewrite dot_transpose symκ; numbers R.
have swap η ξ : lift κ a (ηξ η ξ) = lift κ a (ηξ ξ η).
  by rewrite /lift !Q_hat_ηξ // !L_hat_ηξ (dot_symmetric η ξ symκ) (addrC (L a η)).
by split; elim/by_copies=> η ξ; rewrite /Φ_A /Φ_B ηK ξK // swap move_ξ swap.
Qed.

Lemma flows_preserve_L_hat {DH a} : is_invariant (DL a) DH -> flows_preserve DH (L_hat a).
Proof.
move=> /invariant_linear/(flows_preserve_lift (trmx0 _ _ _)) kept t.
have E ζ : L_hat a ζ = lift 0 a ζ.
  by elim/by_copies: ζ => η ξ; rewrite /lift Q_hat_ηξ ?trmx0 // mul0mx dot0r mul0r add0r.
by split=> ζ; rewrite !E ?(kept t).1 ?(kept t).2.
Qed.

Lemma flows_preserve_Q_hat {DH κ} :
  κ^T = κ -> is_invariant (DQ κ) DH -> flows_preserve DH (Q_hat κ).
Proof.
move=> symκ /invariant_quadratic/(flows_preserve_lift symκ) kept t.
have E ζ : Q_hat κ ζ = lift κ 0 ζ.
  by elim/by_copies: ζ => η ξ; rewrite /lift L_hat_ηξ /L !dot0l addr0 mul0r addr0.
by split=> ζ; rewrite !E ?(kept t).1 ?(kept t).2.
Qed.

(* §4.2 *)
Lemma A_qqpp z : A *m qqpp z = 0. Proof. by rewrite A_ηξ subrr flip0. Qed.

Lemma kernel_of_A ζ : A *m ζ = 0 <-> exists z, ζ = qqpp z.
Proof.
split=> [|[z ->]]; last exact: A_qqpp.
elim/by_copies: ζ => η ξ; rewrite A_ηξ => /(congr1 flip); rewrite flipK flip0 => /subr0_eq ->.
by exists ξ.
Qed.

Lemma A_shift μ : A *m (A^T *m μ) = 2 *: μ.
Proof. by rewrite shift_ηξ A_ηξ opprK -mulr2n -scaler_nat flipZ flipK. Qed.

Lemma A_At : A *m A^T = 2%:M :> 'M[R]_(d + d).
Proof. by apply: matrix_by_action => μ; rewrite -mulmxA A_shift mul_scalar_mx. Qed.

Lemma A_a_hat a : A *m a_hat a = 0. Proof. by rewrite mulmxZr A_qqpp scaler0. Qed.

Lemma κ_bar_reflected {κ} : κ^T = κ -> κ_bar κ *m (1%:M - A^T *m A) = κ_hat κ.
Proof.
move=> symκ; apply: matrix_by_action; elim/by_copies=> η ξ.
rewrite -mulmxA mulmxBl mul1mx -mulmxA A_ηξ shift_ηξ flipK ηξN ηξD κ_bar_ηξ // κ_hat_ηξ //.
by congr (_ *: ηξ _ _); vectors R.
Qed.

Lemma Q_bar_qqpp {κ} z : κ^T = κ -> Q (κ_bar κ) (qqpp z) = Q κ z.
Proof. by move=> symκ; rewrite /Q κ_bar_ηξ // dotZr dot_ηξ; numbers R. Qed.

Section Step.
Context {Φ μ z z'} (solved : projected Φ μ z = qqpp z').
Let start := qqpp z + A^T *m μ.

Let image : Φ start = qqpp z' - A^T *m μ. Proof. by rewrite -solved addrK. Qed.

Lemma shift_from_ends : μ = 2^-1 *: (A *m start) /\ μ = - 2^-1 *: (A *m Φ start).
Proof.
by rewrite image mulmxBr mulmxDr !A_qqpp A_shift; split; vectors R.
Qed.

Lemma linear_change a : L a z' - L a z = L_hat a (Φ start) - L_hat a start.
Proof. by rewrite image /start shift_ηξ; pairs; rewrite !L_hat_ηξ /L; expand; numbers R. Qed.

Lemma quadratic_change {κ} : κ^T = κ -> Q κ z' - Q κ z = Q_hat κ (Φ start) - Q_hat κ start.
Proof.
move=> symκ; rewrite image /start shift_ηξ; pairs; rewrite !Q_hat_ηξ // /Q; expand.
by rewrite !(dot_symmetric (flip μ) _ symκ); numbers R.
Qed.
End Step.

Lemma projection_keeps {Φ κ a z z'} :
  κ^T = κ -> preserves Φ (lift κ a) -> semiexplicit Φ z z' -> QL κ a z' = QL κ a z.
Proof.
move=> symκ kept [μ solved]; apply: subr0_eq.
rewrite opprD addrACA (quadratic_change solved symκ) (linear_change solved) addrACA -opprD.
by rewrite [X in X - _]kept subrr.
Qed.

Lemma keeps_L_and_Q {DH Φ z z'} :
  semiexplicit Φ z z' -> (forall F, flows_preserve DH F -> preserves Φ F) ->
  (forall a, is_invariant (DL a) DH -> L a z' = L a z) /\
  (forall κ, κ^T = κ -> is_invariant (DQ κ) DH -> Q κ z' = Q κ z).
Proof.
move=> [μ solved] made_of_flows; split=> [a /flows_preserve_L_hat | κ symκ].
  by move/made_of_flows=> kept; apply: subr0_eq; rewrite (linear_change solved) kept subrr.
move/(flows_preserve_Q_hat symκ)/made_of_flows=> kept.
by apply: subr0_eq; rewrite (quadratic_change solved) // kept subrr.
Qed.

Lemma run_keeps {Φ : nat -> extended R d -> extended R d} {κ a N} {z : nat -> phase R d} :
  κ^T = κ -> (forall n, preserves (Φ n) (lift κ a)) ->
  (forall n, (n < N)%N -> semiexplicit (Φ n) (z n) (z n.+1)) -> QL κ a (z N) = QL κ a (z 0%N).
Proof.
move=> symκ kept; elim: N => // N before steps.
rewrite (projection_keeps symκ (kept N) (steps N _)) // before // => n /ltnW; exact: steps.
Qed.

(* §5.1 *)
Lemma defect_identity a ζ : L a (qp ζ) = L_hat a ζ - L a (δz ζ) / 2.
Proof.
elim/by_copies: ζ => η ξ; rewrite L_hat_ηξ qp_ηξ δz_ηξ.
elim/by_halves: a => aq ap; elim/by_halves: η => q y; elim/by_halves: ξ => x p.
by rewrite opp_col_mx add_col_mx flip_col col_mxKu col_mxKd /L !dot_col; expand; numbers R.
Qed.

(* Each copy keeps L by itself, and a one-sided L of (q, p) looks at one copy only. *)
Lemma flows_preserve_one_sided {DH a} : dsubmx a = 0 \/ usubmx a = 0 ->
  is_invariant (DL a) DH -> flows_preserve DH (fun ζ => L a (qp ζ)).
Proof.
move=> side zero t.
have still z z' : L a (z + t *: (J *m DH z')) = L a z.
  by rewrite /L dotDr dotZr [X in t * X](zero z') mulr0 addr0.
have [copy E] : exists first : bool, forall η ξ, L a (qp (ηξ η ξ)) = L a (if first then η else ξ).
  case: side => E; [exists true | exists false] => η ξ; rewrite qp_ηξ /L.
    by rewrite -[a]vsubmxK -[η in RHS]vsubmxK E !dot_col !dot0l.
  by rewrite -[a]vsubmxK -[ξ in RHS]vsubmxK E !dot_col !dot0l.
by split; elim/by_copies=> η ξ; rewrite /Φ_A /Φ_B ηK ξK !E; case: (copy); rewrite ?still.
Qed.
End Preservation.

Section Checkmarks.
Context {R : realFieldType} (C : column R).

Lemma semiexplicit_keeps : (forall d κ a, C d κ a -> κ^T = κ) -> keeps R (Semiexplicit R) C.
Proof.
move=> symC d DH κ a dt N z /symC symκ zero; apply: (run_keeps symκ) => _.
exact/strang_preserves/flows_preserve_lift.
Qed.

Lemma pihajoki_keeps :
  (forall d κ a, C d κ a -> κ = 0 /\ (dsubmx a = 0 \/ usubmx a = 0)) -> keeps R (Pihajoki R) C.
Proof.
move=> sided d DH κ a dt N z /sided[-> side] /invariant_linear zero -> //.
have /strang_preserves/(_ dt)/(iter_preserves N) kept := flows_preserve_one_sided side zero.
by rewrite !QL_linear kept qp_qqpp.
Qed.
End Checkmarks.

Lemma semiexplicit_row {R} (M := Semiexplicit R) :
  [/\ keeps R M (any_L R), keeps R M (L_of_q R), keeps R M (L_of_p R) & keeps R M (any_Q R)].
Proof.
by split; apply: semiexplicit_keeps => d κ a; [move-> | case=> -> .. | case]; rewrite ?trmx0.
Qed.
