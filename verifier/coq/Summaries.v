(** What it means for the checker's summary of a node to be right.

    The checker's graph stands for a tree of Program.v, in which a node with several parents is
    repeated. Here and in the proofs that follow, [unfolded name] is the tree below a name. *)

From Coq Require Import Arith Bool FMapPositive List Lra Reals ZArith.
From Omegabound Require Import Program Numbers Tries Totals Checker.
Import ListNotations.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** * The checker's exact tests *)

(** Turns each hypothesis [a && b = true] into two. *)
Ltac split_checks :=
  repeat match goal with h : _ && _ = true |- _ => apply andb_prop in h as [? ?] end.

Lemma all_regions r : In r regions.
Proof. destruct r; simpl; tauto. Qed.

Lemma same_shape_eq s u : same_shape s u = true -> s = u.
Proof.
  destruct s as [[]], u as [[]].
  unfold same_shape.
  simpl.
  rewrite !andb_true_iff, !Nat.eqb_eq.
  now intros [[-> ->] ->].
Qed.

(** The real number that the integer n stands for, where [whole] stands for 1. *)
Definition part_of (whole n : integer) : R := IZR n / IZR whole.

Lemma fraction_sound unit n : fraction (inv (of_integer unit)) n ∋ part_of unit n.
Proof.
  apply mul_sound.
  - apply integer_sound.
  - apply inv_sound, integer_sound.
Qed.

Lemma multiplier_sound unit b W w :
  multiplier_of (inv (of_integer unit)) b W w ∋ part_of unit (lambda b W w) * ln 2.
Proof.
  unfold multiplier_of.
  enclose.
  apply fraction_sound.
Qed.

Lemma is_distribution_sound {T} whole (D : list T) p :
  is_distribution whole D p = true -> Delta D (fun x => part_of whole (p x)).
Proof.
  unfold is_distribution, part_of.
  rewrite !andb_true_iff, Z.ltb_lt, forallb_forall, Z.eqb_eq.
  intros [[positive nonnegative] adds_up].
  apply IZR_lt in positive.
  split.
  - intros x member.
    apply Rmult_le_pos.
    + now apply IZR_le, Z.leb_le, nonnegative.
    + now apply Rlt_le, Rinv_0_lt_compat.
  - transitivity (IZR (fold_right (fun x rest => p x + rest) 0 D)%Z / IZR whole).
    + clear.
      induction D as [| x D IH]; simpl; [lra |].
      rewrite plus_IZR, IH.
      lra.
    + rewrite adds_up.
      field.
      lra.
Qed.

(** * Summaries *)

(** T and all the nodes below it are as a theorem demands. *)
Fixpoint meets (wanted : demands) (l : nat) (s : shape) (T : node) : Prop :=
  match T with
  | zero_shape _ => True
  | level_2 _ roles => leaves_choose_roles wanted = true -> Delta [X; Y; Z] roles
  | positive_shape _ alpha child =>
      forall r u, In u (Split l s) ->
                  (needs_palindromes wanted = true -> alpha r u = alpha r (minus s u)) /\
                  meets wanted (l - 1) u (child u r)
  end.

(** The tree below one node of the graph, from the trees below its children. *)
Definition unfold_node (unit : integer) (unfolded : positive -> node) (data : node_data) : node :=
  match data with
  | Zero_shape whole beta_W1 => zero_shape (fun L => part_of whole (beta_W1 L))
  | Level_2 mu roles => level_2 (part_of unit mu) (fun role => part_of unit (roles role))
  | Inner blocks =>
      positive_shape (fun r => part_of unit (weight (blocks r)))
                     (fun r u => part_of unit (alpha (blocks r) u))
                     (fun u r => unfolded (child (blocks r) u))
  end.

(** The tree T is valid, and the summary [found] encloses its betas and its totals. *)
Record describes wanted (q : integer) l s (found : summary) (T : node) : Prop := {
  valid : in_domains l s T;
  as_demanded : meets wanted l s T;
  its_betas : forall W, holds (word_length l) (its_beta found W) (beta l s T W);
  its_totals : forall k, its_total found k ∋ unit_total q k l s T
}.

(** The checker's invariant: each summary so far describes the tree below its name. *)
Definition all_described wanted q (known : PositiveMap.t summary) unfolded : Prop :=
  forall name : positive,
    let found := get known name in
    its_level found <> O ->
    describes wanted q (its_level found) (its_shape found) found (unfolded name).

Lemma child_described {wanted q known unfolded} b l u :
  all_described wanted q known unfolded -> is_child known b l u = true -> l <> O ->
  describes wanted q l u (get known (child b u)) (unfolded (child b u)).
Proof.
  unfold is_child.
  rewrite andb_true_iff, Nat.eqb_eq.
  intros so_far [level shape].
  apply same_shape_eq in shape.
  specialize (so_far (child b u)).
  cbv zeta in so_far.
  rewrite level, shape in so_far.
  exact so_far.
Qed.
