(* The steps of Definitions.v, computed: for a polynomial H and rational data, each is proved equal
   to a program on lists of fractions. *)

From Semiex Require Export Polynomials.

Section Programs.
Variables (d : nat) (P : polynomial).
Local Notation n := (d + d)%N.
Definition copies := (seq fraction * seq fraction)%type.
Implicit Type w : copies.

Definition halved t := qtimes t (Qmake 1 2).
Definition list_difference l m := list_sum n l (list_opposite n m).
Definition list_J l := list_stack d (drop d l) (list_opposite d l).
Definition list_flip l := list_stack d l (list_opposite d (drop d l)).
Definition list_qp w := list_stack d w.1 (drop d w.2).
Definition moved t l m := list_sum n l (list_multiple n t (list_J (list_gradient n P m))).

Definition flow_A t w : copies := (w.1, moved t w.2 w.1).
Definition flow_B t w : copies := (moved t w.1 w.2, w.2).
Definition flow_C c s w : copies :=
  let mean := list_multiple n (Qmake 1 2) (list_sum n w.1 w.2) in
  let δ := list_multiple n (Qmake 1 2) (list_difference w.1 w.2) in
  let turned := list_difference (list_multiple n c δ) (list_multiple n s (list_J δ)) in
  (list_sum n mean turned, list_difference mean turned).

Definition strang_step dt w := flow_A (halved dt) (flow_B dt (flow_A (halved dt) w)).
Definition tao_step c s dt w :=
  flow_A (halved dt) (flow_B (halved dt) (flow_C c s (flow_B (halved dt) (flow_A (halved dt) w)))).
Definition composed_step γs dt w := foldl (fun w γ => strang_step (qtimes γ dt) w) w γs.
Definition split_step sts w := foldl (fun w st => flow_B st.2 (flow_A st.1 w)) w sts.
Definition shifted μ w : copies :=
  (list_sum n w.1 (list_flip μ), list_difference w.2 (list_flip μ)).
Definition copies_agree w w' := lists_agree n w.1 w'.1 && lists_agree n w.2 w'.2.
End Programs.

Section Correctness.
Context {R : realFieldType} {d : nat}.
Local Notation vec := (@vector R (d + d)).

Definition point (w : copies) : extended R d := ηξ (vec w.1) (vec w.2).
Definition computes Φ program := forall w, Φ (point w) = point (program w).

Lemma J_vector l : J *m vec l = vec (list_J d l).
Proof. by rewrite -[vec l]vsubmxK J_col vector_upper vector_lower vector_opposite vector_stack. Qed.

Lemma flip_vector l : flip (vec l) = vec (list_flip d l).
Proof. by rewrite /flip vector_upper vector_lower vector_opposite vector_stack. Qed.

Lemma qp_point w : qp (point w) = vec (list_qp d w).
Proof. by rewrite qp_ηξ vector_upper vector_lower vector_stack. Qed.

Lemma δz_point w : δz (point w) = vec (list_flip d (list_difference d w.2 w.1)).
Proof. by rewrite δz_ηξ vector_opposite vector_sum flip_vector. Qed.

Lemma rational_halved t : rational t / 2 = rational (halved t) :> R.
Proof. by rewrite rational_qtimes rational_half. Qed.

Lemma computes_A P t : computes (Φ_A (D P) (rational t)) (flow_A d P t).
Proof. by move=> w; rewrite /Φ_A ηK ξK D_vector J_vector vector_multiple vector_sum. Qed.

Lemma computes_B P t : computes (Φ_B (D P) (rational t)) (flow_B d P t).
Proof. by move=> w; rewrite /Φ_B ηK ξK D_vector J_vector vector_multiple vector_sum. Qed.

Lemma computes_C c s : computes (Φ_C (rational c) (rational s)) (flow_C d c s).
Proof.
move=> w; rewrite /Φ_C ηK ξK -rational_half vector_opposite 2!vector_sum 3!vector_multiple J_vector.
by rewrite vector_multiple vector_opposite 2!vector_sum vector_opposite vector_sum.
Qed.

Lemma computes_strang P dt : computes (Φ_hat (D P) (rational dt)) (strang_step d P dt).
Proof. by move=> w; rewrite /Φ_hat /comp rational_halved computes_A computes_B computes_A. Qed.

Lemma computes_tao P c s dt :
  computes (Φ_Tao (D P) (rational c) (rational s) (rational dt)) (tao_step d P c s dt).
Proof.
move=> w; rewrite /Φ_Tao /comp rational_halved.
by rewrite computes_A computes_B computes_C computes_B computes_A.
Qed.

Lemma computes_composition P γs dt :
  computes (composition (D P) (map rational γs) (rational dt)) (composed_step d P γs dt).
Proof.
elim: γs => // γ γs rest w; rewrite -[RHS]/(point (composed_step d P γs dt _)) -rest.
by rewrite -computes_strang rational_qtimes.
Qed.

Definition lengths (sts : seq (fraction * fraction)) : seq (R * R) :=
  [seq (rational st.1, rational st.2) | st <- sts].

Lemma computes_splitting P sts : computes (splitting (D P) (lengths sts)) (split_step d P sts).
Proof.
elim: sts => // st sts rest w; rewrite -[RHS]/(point (split_step d P sts _)) -rest.
by rewrite -computes_B -computes_A.
Qed.

Lemma computes_shift μ : computes (fun ζ => ζ + A^T *m vec μ) (shifted d μ).
Proof. by move=> w; rewrite shift_ηξ ηξD flip_vector vector_opposite !vector_sum. Qed.

Lemma explicit_by_computation {Φ program} w w' :
  computes Φ program -> copies_agree d (program w) w' -> Φ (point w) = point w'.
Proof. by move=> -> /andP[E E']; congr ηξ; apply: vectors_agree. Qed.

Lemma projected_by_computation {Φ program} μ z w' : computes Φ program ->
  copies_agree d (shifted d μ (program (shifted d μ (z, z)))) w' ->
  projected Φ (vec μ) (vec z) = point w'.
Proof.
move=> step /andP[E E']; rewrite /projected (computes_shift μ (z, z)) step computes_shift.
by congr ηξ; apply: vectors_agree.
Qed.
End Correctness.
