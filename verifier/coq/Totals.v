(** The totals: the sums over the tree that a final assembly reads. Each is linear in the masses, so
    a node's part of it can be worked out once, for a unit of mass, however many parents it has. *)

From Coq Require Import Arith List Lra Reals.
From Omegabound Require Import Program Sums.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** The name of a total. *)
Inductive key :=
| Level_3 (r : region) (role : axis)
| Level_4 (r : region) (role : axis)
| Leaves_by_axis (W : axis)
| Leaves_by_role (role : axis)
| Size (W : axis).

(** The retained exponent of a level-2 leaf in one role, where leaves choose their roles. *)
Definition leaf_by_role (role : axis) (T : vertex) : R :=
  match parameters T with
  | level_2 mu roles => m_T T * (1 + (H_mu mu - 1) * roles role)
  | _ => 0
  end.

Section Totals.
  Variables (q : BinNums.Z) (k : key).

  (** What one node adds to the total. *)
  Definition term (T : vertex) : R :=
    match k with
    | Level_3 r role => if level T =? 3 then E_T r role T else 0
    | Level_4 r role => if level T =? 4 then E_T r role T else 0
    | Leaves_by_axis W => E_T_2 W T
    | Leaves_by_role role => leaf_by_role role T
    | Size W => M_T q W T
    end.

  (** What a node of mass 1 adds by itself. *)
  Definition own l s T := term (Build_vertex l s 1 T).

  (** What a node of mass 1 adds, with all the nodes below it. *)
  Definition unit_total l s T := sum (subtree l s 1 T) term.

  Lemma term_linear l s m T : term (Build_vertex l s m T) = m * own l s T.
  Proof.
    unfold own, term, E_T, E_T_2, leaf_by_role, M_T.
    cbn [level s_T m_T parameters].
    destruct k, T; try destruct (l =? _); try destruct (same _ _); ring.
  Qed.

  (** A subtree's part of a total is in proportion to the mass at its top. *)
  Lemma subtree_linear T : forall l s m, sum (subtree l s m T) term = m * unit_total l s T.
  Proof.
    unfold unit_total.
    induction T as [| | A alpha child IH]; intros l s m.
    all: cbn [subtree]; rewrite !sum_cons, !term_linear.
    1, 2: simpl; ring.
    rewrite !sum_flat_map, Rmult_plus_distr_l, <- sum_scale.
    f_equal; [ring |].
    apply sum_ext.
    intros r _.
    rewrite !sum_flat_map, <- sum_scale.
    apply sum_ext.
    intros u _.
    rewrite IH.
    symmetry.
    rewrite IH.
    ring.
  Qed.

  (** The recurrence by which the checker gets a node's totals from those of its children. *)
  Lemma unit_total_of_inner l s A alpha child :
    unit_total l s (positive_shape A alpha child) = own l s (positive_shape A alpha child) +
    sum regions (fun r => A r * sum (Split l s) (fun u =>
      (alpha r u + alpha r (minus s u)) * unit_total (l - 1) u (child u r))).
  Proof.
    unfold unit_total at 1.
    cbn [subtree].
    rewrite sum_cons, sum_flat_map.
    f_equal.
    apply sum_ext.
    intros r _.
    rewrite sum_flat_map, <- sum_scale.
    apply sum_ext.
    intros u _.
    rewrite subtree_linear.
    ring.
  Qed.

  (** The same at the root. *)
  Lemma total_of_tree l G : sum (tree l G) term =
    sum regions (fun r => A_G G r * sum (Shapes l) (fun s => alpha_G G r s * unit_total l s (child_G G s r))).
  Proof.
    unfold tree.
    rewrite sum_flat_map.
    apply sum_ext.
    intros r _.
    rewrite sum_flat_map, <- sum_scale.
    apply sum_ext.
    intros s _.
    rewrite subtree_linear.
    ring.
  Qed.
End Totals.

Lemma level_3_total q nodes r role : sum_E_T nodes 3 r role = sum nodes (term q (Level_3 r role)).
Proof. apply sum_filter. Qed.

Lemma level_4_total q nodes r role : sum_E_T nodes 4 r role = sum nodes (term q (Level_4 r role)).
Proof. apply sum_filter. Qed.

(** Functions on these finite types, with every value computed once. *)
Definition by_axis {T} (f : axis -> T) : axis -> T :=
  let x := f X in let y := f Y in let z := f Z in fun W => match W with X => x | Y => y | Z => z end.

Definition by_region {T} (f : region -> T) : region -> T :=
  let '(a, b, c, d, e, g) := (f XYZ, f XZY, f YXZ, f YZX, f ZXY, f ZYX) in
  fun r => match r with XYZ => a | XZY => b | YXZ => c | YZX => d | ZXY => e | ZYX => g end.

Definition by_key {T} (f : key -> T) : key -> T :=
  let three := by_region (fun r => by_axis (fun role => f (Level_3 r role))) in
  let four := by_region (fun r => by_axis (fun role => f (Level_4 r role))) in
  let axes := by_axis (fun W => f (Leaves_by_axis W)) in
  let roles := by_axis (fun role => f (Leaves_by_role role)) in
  let sizes := by_axis (fun W => f (Size W)) in
  fun k => match k with
           | Level_3 r role => three r role
           | Level_4 r role => four r role
           | Leaves_by_axis W => axes W
           | Leaves_by_role role => roles role
           | Size W => sizes W
           end.

Lemma by_axis_eq {T} (f : axis -> T) W : by_axis f W = f W.
Proof. now destruct W. Qed.

Lemma by_region_eq {T} (f : region -> T) r : by_region f r = f r.
Proof. now destruct r. Qed.

Lemma by_key_eq {T} (f : key -> T) k : by_key f k = f k.
Proof. destruct k as [[] [] | [] [] | [] | [] | []]; reflexivity. Qed.

Global Opaque by_axis by_region by_key.
