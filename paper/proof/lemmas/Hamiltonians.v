(* The Hamiltonians of the examples, and of the comparison with the C++ flows. *)

From Semiex Require Export Polynomials.
Local Open Scope polynomial_scope.

(* A polynomial cousin of the paper's test case, with z = (q₁, q₂, p₁, p₂):
     H = (α q₁ + β p₁) ((q₂ − b)² + p₂²).
   It keeps L = α q₁ + β p₁ and ½ (q₂² + p₂²) − b q₂. *)
Definition cubic α β b : polynomial :=
  (Const α * Var 0 + Const β * Var 2) * ((Var 1 - Const b) * (Var 1 - Const b) + Var 3 * Var 3).

(* The paper's Example 4, term by term as it is printed. *)
Definition nls d : polynomial :=
  let q i := Var i in let p i := Var (d + i) in let square P := P * P in
  let sum term first := foldr (fun i => Sum (term i)) (Const 0) (iota first (d - first)) in
  Const (1 # 4) * sum (fun i => square (square (q i) + square (p i))) 0%N
  - sum (fun i => square (p i.-1) * square (p i) + square (q i.-1) * square (q i)
                  - square (q i.-1) * square (p i) - square (p i.-1) * square (q i)
                  + Const (4 # 1) * p i.-1 * p i * q i.-1 * q i) 1%N.

(* q₁p₂q₃ + ⅓ p₁²q₂ − p₃²p₁ + q₁p₁ − q₂, of which no part is special. *)
Definition generic : polynomial :=
  Var 0 * Var 4 * Var 2 + Const (1 # 3) * Var 3 * Var 3 * Var 1 - Var 5 * Var 5 * Var 3
  + Var 0 * Var 3 - Var 1.
