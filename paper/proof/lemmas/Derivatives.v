(* The gradients that Definitions.v writes down are the true ones, and Φ_C is the flow of Ĥ_C. *)

From Semiex Require Export Copies.

Section Rules.
Context {R : realFieldType}.
Add Field R_field : (Plain.is_field R).
Implicit Types (f g F : R -> R) (a b h k t : R).

Lemma small_multiple a {ε : R} : 0 < ε -> exists2 δ, 0 < δ & `|a| * δ <= ε.
Proof.
move=> ε_gt0; have a_gt0 : 0 < `|a| + 1 by apply: lt_le_trans ltr01 _; rewrite -subr_ge0 addrK.
have δ_gt0 := divr_gt0 ε_gt0 a_gt0; exists (ε / (`|a| + 1)) => //.
rewrite -[X in _ <= X](divfK (lt0r_neq0 a_gt0)) mulrDr mulr1 mulrC -subr_ge0 addrC addKr.
exact: ltW.
Qed.

(* MathComp 1 and 2 name these three differently. *)
Lemma le_sum {a b a' b'} : a <= a' -> b <= b' -> a + b <= a' + b' :> R.
Proof. first [exact: lerD | exact: ler_add]. Qed.
Lemma le_product {a b a' b'} : 0 <= a -> 0 <= b -> a <= a' -> b <= b' -> a * b <= a' * b' :> R.
Proof. first [exact: ler_pM | exact: ler_pmul]. Qed.
Lemma triangle a b : `|a + b| <= `|a| + `|b|.
Proof. first [exact: ler_normD | exact: ler_norm_add]. Qed.

Lemma derivative_scaled a {f t} {f' : R} :
  derivative f t f' -> derivative (fun x => a * f x) t (a * f').
Proof.
move=> df ε /(small_multiple a)[ε' ε'_gt0 small]; have [δ δ_gt0 near] := df _ ε'_gt0.
exists δ => // h /near close; rewrite (mulrCA h) -!mulrBr normrM.
apply: le_trans (le_product _ _ (lexx _) close) _ => //.
by rewrite mulrA le_product // mulr_ge0 // ltW.
Qed.

Lemma derivative_sum k {f g t F} {f' g' F' : R} : derivative f t f' -> derivative g t g' ->
  (forall x, F x = k + f x + g x) -> F' = f' + g' -> derivative F t F'.
Proof.
move=> df dg E -> ε ε_gt0; have half_gt0 : 0 < ε / 2 by rewrite divr_gt0 ?ltr0n.
have [δf δf_gt0 near_f] := df _ half_gt0; have [δg δg_gt0 near_g] := dg _ half_gt0.
have [δ δ_gt0 [below_f below_g]] : exists2 δ : R, 0 < δ & δ <= δf /\ δ <= δg.
  by case/orP: (le_total δf δg); [exists δf | exists δg].
exists δ => // h small.
have -> : F (t + h) - F t - h * (f' + g') = (f (t + h) - f t - h * f') + (g (t + h) - g t - h * g').
  by rewrite !E; numbers R.
have -> : ε * `|h| = ε / 2 * `|h| + ε / 2 * `|h| by numbers R.
apply: le_trans (triangle _ _) (le_sum (near_f _ _) (near_g _ _)); exact: lt_le_trans small _.
Qed.

Definition bounded g := exists B, forall h, `|h| <= 1 -> `|g h| <= B.

Lemma bounded_constant a : bounded (fun _ => a). Proof. by exists `|a|. Qed.
Lemma bounded_identity : bounded (fun h => h). Proof. by exists 1. Qed.

Lemma bounded_sum f g : bounded f -> bounded g -> bounded (fun h => f h + g h).
Proof.
move=> [B fB] [C gC]; exists (B + C) => h small.
exact: le_trans (triangle _ _) (le_sum (fB _ small) (gC _ small)).
Qed.

Lemma bounded_product f g : bounded f -> bounded g -> bounded (fun h => f h * g h).
Proof. by move=> [B fB] [C gC]; exists (B * C) => h small; rewrite normrM le_product ?fB ?gC. Qed.

(* f h = a + hb + O(h²) *)
Definition expands f a b := exists2 g, bounded g & forall h, f h = a + h * b + h * h * g h.

Lemma derivative_of_expansion {f a b} : expands f a b -> derivative f 0 b.
Proof.
move=> [g [B gB] E] ε /(small_multiple B)[δ' δ'_gt0 small].
have [δ δ_gt0 [below below_1]] : exists2 δ : R, 0 < δ & δ <= δ' /\ δ <= 1.
  by case/orP: (le_total δ' 1); [exists δ' | exists 1; rewrite ?ltr01].
exists δ => // h /ltW near.
have -> : f (0 + h) - f 0 - h * b = g h * h * h by rewrite add0r !E; numbers R.
rewrite normrM le_product // normrM; apply: le_trans small; apply: le_product => //.
  exact: le_trans (gB _ (le_trans near below_1)) (ler_norm _).
exact: le_trans below.
Qed.

Lemma derivative_of_quadratic a k {f b} :
  (forall h, f h = a + h * b + h * h * k) -> derivative f 0 b.
Proof.
move=> E; apply: (@derivative_of_expansion _ a).
by exists (fun _ => k) => //; apply: bounded_constant.
Qed.
End Rules.

Section Gradients.
Context {R : realFieldType}.
Add Field R_field : (Plain.is_field R).

Lemma gradient_L {n} (a : 'cV[R]_n) : gradient (L a) (DL a).
Proof.
by move=> z v; apply: (derivative_of_quadratic (L a z) 0) => h; rewrite /L /DL; expand; numbers R.
Qed.

Lemma gradient_Q {n} {κ : 'M[R]_n} : κ^T = κ -> gradient (Q κ) (DQ κ).
Proof.
move=> symκ z v; apply: (derivative_of_quadratic (Q κ z) (Q κ v)) => h; rewrite /Q /DQ; expand.
by rewrite dot_transpose symκ (dot_symmetric v z symκ); numbers R.
Qed.

Lemma gradient_sum {n} {F G : 'cV[R]_n -> R} {DF DG} : gradient F DF -> gradient G DG ->
  gradient (fun z => F z + G z) (fun z => DF z + DG z).
Proof.
by move=> dF dG z v; apply: (derivative_sum 0 (dF z v) (dG z v)) => [t|]; rewrite ?add0r ?dotDl.
Qed.

Context {d : nat}.

Lemma gradient_H_hat {H : phase R d -> R} {DH} : gradient H DH -> gradient (H_hat H) (DH_hat DH).
Proof.
move=> dH; elim/by_copies=> η ξ; elim/by_copies=> u v.
apply: (derivative_sum 0 (dH η u) (dH ξ v)) => [t|]; last by rewrite /DH_hat ηK ξK dot_ηξ.
by rewrite /H_hat add0r; pairs.
Qed.

Lemma gradient_H_C ω : gradient (@H_C R d ω) (DH_C ω).
Proof.
elim/by_copies=> η ξ; elim/by_copies=> u v.
apply: (derivative_of_quadratic (H_C ω (ηξ η ξ)) (H_C ω (ηξ u v))) => h.
rewrite DH_C_ηξ /H_C; pairs; rewrite !δz_ηξ !dot_flip dot_ηξ; expand.
by rewrite !(dotC u η, dotC u ξ, dotC v η, dotC v ξ); numbers R.
Qed.

Lemma Φ_C_is_the_flow {ω t} {c s : R -> R} (ζ : extended R d) i :
  derivative c t (- (2 * ω * s t)) -> derivative s t (2 * ω * c t) ->
  derivative (fun t => Φ_C (c t) (s t) ζ i 0) t ((J *m DH_C ω (Φ_C (c t) (s t) ζ)) i 0).
Proof.
elim/by_copies: ζ => η ξ dc ds.
pose δ := 2^-1 *: (η - ξ); pose m := 2^-1 *: (η + ξ).
pose u := ηξ δ (- δ); pose v := ηξ (- (J *m δ)) (J *m δ).
apply: (derivative_sum (qqpp m i 0) (derivative_scaled (u i 0) dc) (derivative_scaled (v i 0) ds)).
  move=> x; rewrite ![_ i 0 * _]mulrC -!entry_scale -!entry_add; congr (fun_of_matrix _ i 0).
  by rewrite /Φ_C /u /v ηK ξK -/δ -/m; move: (δ) (m) => ? ?; pairs; congr ηξ; vectors R.
rewrite ![_ i 0 * _]mulrC -!entry_scale -!entry_add; congr (fun_of_matrix _ i 0).
rewrite /Φ_C /u /v ηK ξK -/δ -/m DH_C_ηξ; move: (δ) (m) => ? ?; pairs.
by congr ηξ; distribute; rewrite JJ; vectors R.
Qed.
End Gradients.
