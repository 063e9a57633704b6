(** The optimization problem of Dupont et al. (arXiv:2608.16884), section 2, over the real numbers.

    Read this beside the paper: names and equation numbers are the paper's. It is all that a bound
    by the paper's theorem asks you to read. That theorem itself, that a feasible point gives
    omega <= Omega, is not formalized here, and is not assumed. *)

From Coq Require Import Arith Bool List Reals.
From Coquelicot Require Import Lub Rbar.
Import ListNotations.
Open Scope R_scope.

(** Finite sets are lists without repeats. [filter p D] is {x in D | p x}. *)
Definition sum {T} (D : list T) (f : T -> R) : R := fold_right (fun x rest => f x + rest) 0 D.
Definition upto (n : nat) : list nat := seq 0 (S n). (* 0, 1, ..., n *)
Definition log (x : R) : R := ln x / ln 2.

(** * 2.1 Tree structure *)

Inductive axis := X | Y | Z.
Definition min3 (f : axis -> R) : R := Rmin (f X) (Rmin (f Y) (f Z)).
Definition same (V W : axis) : bool :=
  match V, W with X, X | Y, Y | Z, Z => true | _, _ => false end.

Definition shape : Type := nat * nat * nat.
Definition coordinate (s : shape) (W : axis) : nat :=
  let '(x, y, z) := s in match W with X => x | Y => y | Z => z end.
Infix "@" := coordinate (at level 20).
Definition minus (s u : shape) : shape := (s@X - u@X, s@Y - u@Y, s@Z - u@Z)%nat.
Definition is_positive (s : shape) : bool := (0 <? s@X) && (0 <? s@Y) && (0 <? s@Z).

Definition Shapes (l : nat) : list shape :=
  flat_map (fun x => map (fun y => (x, y, 2^l - x - y)) (upto (2^l - x)))%nat (upto (2^l)).
Definition Split (l : nat) (s : shape) : list shape :=
  filter (fun u => (u@X <=? s@X) && (u@Y <=? s@Y) && (u@Z <=? s@Z)) (Shapes (l - 1)).

(** Regions 1 to 6, each named by pi(X), pi(Y) and pi(Z). *)
Inductive region := XYZ | XZY | YXZ | YZX | ZXY | ZYX.
Definition regions : list region := [XYZ; XZY; YXZ; YZX; ZXY; ZYX].
Definition pi (r : region) (W : axis) : axis :=
  let '(x, y, z) := match r with
                    | XYZ => (X, Y, Z) | XZY => (X, Z, Y) | YXZ => (Y, X, Z)
                    | YZX => (Y, Z, X) | ZXY => (Z, X, Y) | ZYX => (Z, Y, X)
                    end in
  match W with X => x | Y => y | Z => z end.

(** * 2.2 Optimizable parameters *)

Definition Delta {T} (D : list T) (p : T -> R) : Prop :=
  (forall x, In x D -> 0 <= p x) /\ sum D p = 1.

Inductive letter := L0 | L1 | L2.
Definition word := list letter.
Definition value (a : letter) : nat := match a with L0 => 0 | L1 => 1 | L2 => 2 end.
Definition letter_sum (L : word) : nat := list_sum (map value L).
Definition ones (L : word) : nat := length (filter (fun a => value a =? 1) L).
Definition two_minus (L : word) : word := map (fun a => match a with L0 => L2 | L1 => L1 | L2 => L0 end) L.

(** {0, 1, 2}^n *)
Fixpoint words (n : nat) : list word :=
  match n with
  | O => [[]]
  | S m => let rest := words m in map (cons L0) rest ++ map (cons L1) rest ++ map (cons L2) rest
  end.
Definition word_length (l : nat) : nat := 2^(l - 1).
Definition C (l a : nat) : list word := filter (fun L => letter_sum L =? a) (words (word_length l)).

(** The first zero coordinate, and the first nonzero one. *)
Definition W0 (s : shape) : axis := if s@X =? 0 then X else if s@Y =? 0 then Y else Z.
Definition W1 (s : shape) : axis := if 0 <? s@X then X else if 0 <? s@Y then Y else Z.

(** A node's parameters, and its children T[u, r]. Only Shared.v reads [roles]. *)
Inductive node :=
| zero_shape (beta_W1 : word -> R)
| level_2 (mu : R) (roles : axis -> R)
| positive_shape (A : region -> R) (alpha : region -> shape -> R) (child : shape -> region -> node).

Record root := { A_G : region -> R; alpha_G : region -> shape -> R; child_G : shape -> region -> node }.

(** T is of the kind that level l and shape s call for, with all parameters in their domains. *)
Fixpoint in_domains (l : nat) (s : shape) (T : node) : Prop :=
  match T with
  | zero_shape beta_W1 => is_positive s = false /\ Delta (C l (s @ W1 s)) beta_W1
  | level_2 mu _ => is_positive s = true /\ l = 2%nat /\ 0 <= mu <= 1 / 2
  | positive_shape A alpha child =>
      is_positive s = true /\ (3 <= l)%nat /\ Delta regions A /\
      forall r, Delta (Split l s) (alpha r) /\
                forall u, In u (Split l s) -> in_domains (l - 1) u (child u r)
  end.

Definition root_in_domains (l : nat) (G : root) : Prop :=
  Delta regions (A_G G) /\
  forall r, Delta (Shapes l) (alpha_G G r) /\
            forall s, In s (Shapes l) -> in_domains l s (child_G G s r).

(** * 2.3 Derived quantities *)

(** Every function of Coq's is total, so 0 * undefined is 0, as the paper has it. *)
Definition H {T} (D : list T) (rho : T -> R) : R := - sum D (fun x => rho x * log (rho x)).
Definition H_words (l : nat) : (word -> R) -> R := H (words (word_length l)).

Definition marginal (D : list shape) (rho : shape -> R) (W : axis) (w : nat) : R :=
  sum (filter (fun a => a@W =? w) D) rho.

(** (1). [real (Lub_Rbar S)] is the supremum of a set S that is bounded and not empty. *)
Definition H_max (D : list shape) (rho : shape -> R) : R :=
  real (Lub_Rbar (fun h => exists rho', Delta D rho' /\
                           (forall W w, marginal D rho' W w = marginal D rho W w) /\ h = H D rho')).
Definition P (D : list shape) (rho : shape -> R) : R := H_max D rho - H D rho.

(** ** Masses *)

Record vertex := { level : nat; s_T : shape; m_T : R; parameters : node }.

(** A node of mass m, and all the nodes below it. *)
Fixpoint subtree (l : nat) (s : shape) (m : R) (T : node) : list vertex :=
  {| level := l; s_T := s; m_T := m; parameters := T |} ::
  match T with
  | positive_shape A alpha child =>
      flat_map (fun r => flat_map (fun u =>
        subtree (l - 1) u (m * A r * (alpha r u + alpha r (minus s u))) (child u r)) (Split l s)) regions
  | _ => []
  end.

(** All nodes but the root. *)
Definition tree (l : nat) (G : root) : list vertex :=
  flat_map (fun r => flat_map (fun s =>
    subtree l s (A_G G r * alpha_G G r s) (child_G G s r)) (Shapes l)) regions.

(** ** Complete split distributions. Each is a function on all words, and is 0 outside its C. *)

Definition times (l : nat) (left right : word -> R) (L : word) : R :=
  left (firstn (word_length l) L) * right (skipn (word_length l) L).

(** beta^(r), from the region's alpha and its children's betas. *)
Definition beta_r (l : nat) (s : shape) (alpha : shape -> R) (below : shape -> word -> R) (L : word) : R :=
  sum (Split l s) (fun u => alpha u * times (l - 1) (below u) (below (minus s u)) L).

Fixpoint beta (l : nat) (s : shape) (T : node) (W : axis) (L : word) : R :=
  match T with
  | zero_shape beta_W1 =>
      let given L := if letter_sum L =? s @ W1 s then beta_W1 L else 0 in
      if same W (W0 s) then (if letter_sum L =? 0 then 1 else 0)
      else if same W (W1 s) then given L
      else given (two_minus L)
  | level_2 mu _ => (* (2) *)
      if s@W =? 2
      then match L with [L0; L2] | [L2; L0] => mu | [L1; L1] => 1 - 2 * mu | _ => 0 end
      else match L with [L0; L1] | [L1; L0] => 1 / 2 | _ => 0 end
  | positive_shape A alpha child =>
      sum regions (fun r => A r * beta_r l s (alpha r) (fun u => beta (l - 1) u (child u r) W) L)
  end.

(** The paper's beta with a bar: (1 / total) * (the sum over D of weight * beta). *)
Definition beta_bar (total : R) (D : list shape) (weight : shape -> R) (b : shape -> word -> R) : word -> R :=
  fun L => / total * sum D (fun u => weight u * b u L).

(** ** Retained exponent at the root. Region r relabels X, Y and Z as x, y and z. *)

Section Root_region.
  Variables (l : nat) (r : region) (alpha : shape -> R) (child : shape -> node).
  Let x := pi r X.
  Let y := pi r Y.
  Let z := pi r Z.
  Let among p := filter p (Shapes l).
  Let b W s := beta l s (child s) W.

  (** (3) *)
  Definition eta_G_Y : R :=
    sum (among (fun s => s@z =? 0)) (fun s => alpha s * H_words l (b y s)) +
    sum (upto (2^l)) (fun j =>
      let D := among (fun s => (s@y =? j) && (0 <? s@z)) in
      sum D alpha * H_words l (beta_bar (sum D alpha) D alpha (b y))).

  (** (4) *)
  Definition eta_G_Z : R :=
    sum (among (fun s => (s@x =? 0) || (s@y =? 0))) (fun s => alpha s * H_words l (b z s)) +
    sum (upto (2^l)) (fun k =>
      let D := among (fun s => (0 <? s@x) && (0 <? s@y) && (s@z =? k)) in
      sum D alpha * H_words l (beta_bar (sum D alpha) D alpha (b z))).

  (** (5) *)
  Definition E_G_r : R :=
    let mean W L := sum (Shapes l) (fun s => alpha s * b W s L) in
    min3 (fun role => match role with
                      | X => H (upto (2^l)) (marginal (Shapes l) alpha x) - P (Shapes l) alpha
                      | Y => H_words l (mean y) - eta_G_Y
                      | Z => H_words l (mean z) - eta_G_Z
                      end).
End Root_region.

Definition E_G (l : nat) (G : root) : R :=
  sum regions (fun r => A_G G r * E_G_r l r (alpha_G G r) (fun s => child_G G s r)).

(** ** Retained exponents at level l >= 3 *)

Section Node_region.
  Variables (l : nat) (s : shape) (r : region) (alpha : shape -> R) (child : shape -> node).
  Let x := pi r X.
  Let y := pi r Y.
  Let z := pi r Z.
  Let among p := filter p (Split l s).
  Let b W u := beta (l - 1) u (child u) W.
  Let both u := alpha u + alpha (minus s u).

  (** (6) *)
  Definition eta_T_Y : R :=
    sum (among (fun u => u@z =? 0)) (fun u => both u * H_words (l - 1) (b y u)) +
    sum (upto (Nat.min (s@y) (2^(l - 1)))) (fun j =>
      let D := among (fun u => (u@y =? j) && (0 <? u@z)) in
      let total := sum D alpha + sum (among (fun u => (u@y =? s@y - j) && (u@z <? s@z))) alpha in
      total * H_words (l - 1) (beta_bar total D both (b y))).

  (** (7) *)
  Definition eta_T_Z : R :=
    sum (among (fun u => (u@x =? 0) || (u@y =? 0))) (fun u => both u * H_words (l - 1) (b z u)) +
    sum (upto (Nat.min (s@z) (2^(l - 1)))) (fun k =>
      let D := among (fun u => (0 <? u@x) && (0 <? u@y) && (u@z =? k)) in
      let total := sum D alpha +
                   sum (among (fun u => (u@x <? s@x) && (u@y <? s@y) && (u@z =? s@z - k))) alpha in
      total * H_words (l - 1) (beta_bar total D both (b z))).

  (** The three brackets of (8). *)
  Definition bracket (role : axis) : R :=
    match role with
    | X => H (upto (2^l)) (marginal (Split l s) alpha x) - P (Split l s) alpha
    | Y => H_words l (beta_r l s alpha (b y)) - eta_T_Y
    | Z => H_words l (beta_r l s alpha (b z)) - eta_T_Z
    end.
End Node_region.

(** (8): E^(r) of T on the axis pi_r(role). Leaves add nothing. *)
Definition E_T (r : region) (role : axis) (T : vertex) : R :=
  match parameters T with
  | positive_shape A alpha child =>
      m_T T * A r * bracket (level T) (s_T T) r (alpha r) (fun u => child u r) role
  | _ => 0
  end.

Definition sum_E_T (nodes : list vertex) (l : nat) (r : region) (role : axis) : R :=
  sum (filter (fun T => level T =? l) nodes) (E_T r role).

(** As the role runs over X, Y and Z, so does pi_r(role). *)
Definition E_level (nodes : list vertex) (l : nat) : R :=
  sum regions (fun r => min3 (sum_E_T nodes l r)).

(** ** Retained exponent at level 2 *)

Definition H_mu (mu : R) : R := H [mu; mu; 1 - 2 * mu] (fun p => p).

(** (9) *)
Definition E_T_2 (W : axis) (T : vertex) : R :=
  match parameters T with
  | level_2 mu _ => m_T T * (if s_T T @ W =? 2 then H_mu mu else 1)
  | _ => 0
  end.

Definition E_2 (nodes : list vertex) : R := min3 (fun W => sum nodes (E_T_2 W)).

(** ** Local matrix sizes *)

Definition M_T (q : BinNums.Z) (W : axis) (T : vertex) : R :=
  let s := s_T T in
  match parameters T with
  | zero_shape beta_W1 =>
      let D := C (level T) (s @ W1 s) in
      if same W (W0 s)
      then m_T T * (H D beta_W1 + sum D (fun L => beta_W1 L * INR (ones L) * log (IZR q)))
      else 0
  | level_2 mu _ => m_T T * ((if s@W =? 2 then 2 * mu else 1 - 2 * mu) * log (IZR q)) (* (10) *)
  | positive_shape _ _ _ => 0
  end.

(** * 2.4 Final assembly *)

Definition E_total (l : nat) (G : root) : R :=
  E_G l G + E_2 (tree l G) + sum (seq 3 (l - 2)) (E_level (tree l G)).

(** The paper has k = 1. Other k, for omega(1, k, 1), are as in Alman et al. (arXiv:2404.16349). *)
Definition M_total (q : BinNums.Z) (l : nat) (k : R) (G : root) : R :=
  min3 (fun W => sum (tree l G) (M_T q W) / match W with Z => k | _ => 1 end).

(** (11): the program for q, the level l and k has a point that is feasible at Omega. *)
Definition feasible (q : BinNums.Z) (l : nat) (k Omega : R) : Prop :=
  (1 <= q)%Z /\ (2 <= l)%nat /\ 0 < k /\
  exists G, root_in_domains l G /\
            E_total l G + M_total q l k G * Omega >= INR (2^(l - 1)) * log (IZR (q + 2)).
