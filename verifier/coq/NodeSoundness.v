(** The checker's summary of a valid node describes that node, if the summaries of its children
    describe them. *)

From Coq Require Import Arith Bool FMapPositive Lia List Lra Reals ZArith.
From Omegabound Require Import Program Sums Numbers Tries Totals Checker Summaries.
Import ListNotations.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** * Eta and the first role, which are the same for a block of the root and for one below it *)

Section Block.
  (** The block's children have level n and the shapes D. The checker's entry for the child u is
      [make u], which encloses its alpha [a u], its share [share u] and its betas [b W u]. *)
  Variables (n : nat) (D : list shape) (make : shape -> entry).
  Variables (a share : shape -> R) (b : axis -> shape -> word -> R).
  Hypothesis distribution : Delta D a.
  Hypothesis shapes : forall u, e_shape (make u) = u.
  Hypothesis alphas : forall u, e_alpha (make u) ∋ a u.
  Hypothesis shares : forall u, e_share (make u) ∋ share u.
  Hypothesis betas : forall W u, In u D -> holds (word_length n) (beta_on W (make u)) (b W u).

  Lemma among_eq p : among (map make D) p = map make (filter p D).
  Proof.
    clear - shapes.
    induction D as [| u rest IH]; [easy |].
    simpl.
    rewrite shapes, IH.
    now destruct (p u).
  Qed.

  Lemma mass_sound p : mass (map make D) p ∋ sum (filter p D) a.
  Proof.
    unfold mass.
    rewrite among_eq.
    enclose.
    apply alphas.
  Qed.

  (** [eta] encloses the form that (3), (4), (6) and (7) share. *)
  Lemma eta_sound W alone last pooled pool_mass m :
    (forall j, pool_mass j ∋ m j) ->
    eta (map make D) W alone last pooled pool_mass ∋
    sum (filter alone D) (fun u => share u * H_words n (b W u)) +
    sum (upto last) (fun j => m j * H_words n (beta_bar (m j) (filter (pooled j) D) share (b W))).
  Proof.
    intros masses.
    unfold eta.
    rewrite among_eq.
    cbv zeta.
    enclose; auto; apply trie_entropy_sound.
    - (* A child that counts alone. *)
      apply betas.
      eapply filter_In; eassumption.
    - (* A pool of children. *)
      apply scale_holds; [now enclose |].
      rewrite among_eq, mixture_map.
      apply (mixture_holds _ _ _ (fun u L => share u * b W u L)).
      intros u member.
      apply scale_holds, betas; [easy |].
      eapply filter_In; eassumption.
  Qed.

  (** Whatever the multipliers are, [first_role] encloses the first role's value. *)
  Lemma first_role_sound l x multiplier lambda :
    (forall W w, multiplier W w ∋ lambda W w) ->
    first_role (map make D) l x multiplier ∋ H (upto (2^l)) (marginal D a x) - P D a.
  Proof.
    intros multipliers.
    unfold first_role, P.
    cbv zeta.
    assert (of_alpha : entropy (map make D) e_alpha ∋ H D a).
    { rewrite entropy_map.
      now enclose. }
    apply sub_sound.
    - enclose.
      apply mass_sound.
    - (* H^max lies between the entropy of alpha and Gibbs' bound. *)
      apply sub_sound; [| exact of_alpha].
      eapply hull_sound; [exact of_alpha | | apply (H_max_between D a lambda distribution)].
      unfold gibbs_bound.
      enclose; rewrite ?shapes; auto.
  Qed.
End Block.

(** * Leaves *)

(** A leaf has nothing below it, so each of its totals is a single term. *)
Ltac total_of_leaf :=
  unfold unit_total, term, E_T, E_T_2, leaf_by_role, M_T;
  cbn [subtree sum fold_right level s_T m_T parameters];
  rewrite Rplus_0_r, ?Rmult_1_l.

Section Leaves.
  Variables (wanted : demands) (q unit : integer).
  Variables (known : PositiveMap.t summary) (unfolded : positive -> node).
  Hypothesis unit_positive : 0 < IZR unit.
  Local Notation per_unit := (inv (of_integer unit)).
  Local Hint Resolve fraction_sound : core.

  (** A leaf of a zero shape. *)
  Lemma zero_sound l s whole p :
    is_valid wanted unit known l s (Zero_shape whole p) = true ->
    describes wanted q l s (zero_summary (log_of q) l s whole p)
              (unfold_node unit unfolded (Zero_shape whole p)).
  Proof.
    cbn [is_valid unfold_node].
    intros checks.
    split_checks.
    split.
    - split.
      + now apply negb_true_iff.
      + now apply is_distribution_sound.
    - easy.
    - intros W.
      cbn [zero_summary its_beta].
      rewrite by_axis_eq.
      apply tabulate_holds.
      intros L.
      cbn [beta].
      unfold part_of, Rdiv.
      enclose.
    - intros k.
      cbn [zero_summary its_total].
      total_of_leaf.
      unfold part_of, Rdiv.
      destruct k; try (now destruct (l =? _)); enclose.
  Qed.

  Lemma mu_in_domain mu : (0 <= mu)%Z -> (2 * mu <= unit)%Z -> 0 <= part_of unit mu <= 1 / 2.
  Proof.
    intros low high.
    apply IZR_le in low, high.
    rewrite mult_IZR in high.
    unfold part_of, Rdiv.
    split; apply (Rmult_le_reg_r _ _ _ unit_positive).
    all: rewrite (Rmult_assoc (IZR mu)), Rinv_l; lra.
  Qed.

  (** A positive leaf, which is of level 2. *)
  Lemma level_2_sound l s mu roles :
    is_valid wanted unit known l s (Level_2 mu roles) = true ->
    describes wanted q 2 s (level_2_summary unit per_unit (log_of q) s mu roles)
              (unfold_node unit unfolded (Level_2 mu roles)).
  Proof.
    cbn [is_valid unfold_node].
    rewrite !andb_true_iff, !Z.leb_le.
    intros [[[[positive _] low] high] with_roles].

    assert (middle : fraction per_unit (unit - 2 * mu) ∋ 1 - 2 * part_of unit mu).
    { replace (1 - 2 * part_of unit mu) with (part_of unit (unit - 2 * mu)); [easy |].
      unfold part_of.
      rewrite minus_IZR, mult_IZR.
      field.
      lra. }
    set (h := in_bits (x_ln_x (fraction per_unit mu) + (x_ln_x (fraction per_unit mu) +
                       (x_ln_x (fraction per_unit (unit - 2 * mu)) + Zero)))).
    assert (entropy : h ∋ H_mu (part_of unit mu)).
    { apply in_bits_sound.
      cbn [sum fold_right].
      enclose; now apply x_ln_x_sound. }

    split.
    - cbn [in_domains].
      auto using mu_in_domain.
    - intros demanded.
      rewrite demanded in with_roles.
      now apply is_distribution_sound.
    - intros W.
      cbn [level_2_summary its_beta].
      rewrite by_axis_eq.
      apply tabulate_holds.
      intros L.
      cbn [beta].
      destruct (s@W =? 2), L as [| [] [| [] []]]; now enclose.
    - intros k.
      cbn [level_2_summary its_total].
      fold h.
      destruct k; total_of_leaf; rewrite ?by_axis_eq; enclose; easy.
  Qed.
End Leaves.

(** * Inner nodes: those that are neither a leaf nor the root *)

Lemma word_length_halves l :
  (2 <= l)%nat -> word_length l = (word_length (l - 1) + word_length (l - 1))%nat.
Proof.
  intros high_enough.
  unfold word_length.
  replace (l - 1)%nat with (S (l - 1 - 1)) at 1 by lia.
  simpl.
  lia.
Qed.

Section Inner.
  Variables (wanted : demands) (q unit : integer).
  Variables (known : PositiveMap.t summary) (unfolded : positive -> node).
  Local Notation per_unit := (inv (of_integer unit)).

  (** ** One region of the node *)

  Section Region.
    Variables (l : nat) (s : shape) (r : region) (b : block).
    Let a u := part_of unit (alpha b u).
    Let below u := unfolded (child b u).
    Let beta_below W u := beta (l - 1) u (below u) W.
    Let make := node_entry per_unit known s b.
    Let entries := map make (Split l s).
    Hypothesis inner : (3 <= l)%nat.
    Hypothesis distribution : Delta (Split l s) a.
    Hypothesis children : forall u, In u (Split l s) ->
      describes wanted q (l - 1) u (e_child (make u)) (below u) /\
      describes wanted q (l - 1) (minus s u) (e_mirror (make u)) (below (minus s u)).

    (** [block_beta] encloses beta^(r). *)
    Lemma block_beta_sound W :
      holds (word_length l) (block_beta entries W) (beta_r l s a (beta_below W)).
    Proof.
      unfold block_beta, beta_r, entries.
      rewrite mixture_map.
      apply (mixture_holds _ _ _
               (fun u L => a u * times (l - 1) (beta_below W u) (beta_below W (minus s u)) L)).
      intros u member.
      destruct (children u member) as [left right].
      rewrite (word_length_halves l) by lia.
      eapply holds_ext.
      - apply product_holds.
        + apply scale_holds; [apply fraction_sound | apply left].
        + apply right.
      - intros L _.
        apply Rmult_assoc.
    Qed.

    (** [node_value] encloses the three brackets of (8). *)
    Lemma node_value_sound role :
      node_value entries l s r (multiplier_of per_unit b) (by_axis (block_beta entries)) role
      ∋ bracket l s r a below role.
    Proof.
      assert (shapes : forall u, e_shape (make u) = u) by easy.
      assert (alphas : forall u, e_alpha (make u) ∋ a u).
      { intros u.
        apply fraction_sound. }
      assert (shares : forall u, e_share (make u) ∋ a u + a (minus s u)).
      { intros u.
        apply add_sound; apply fraction_sound. }
      assert (betas : forall W u, In u (Split l s) ->
                      holds (word_length (l - 1)) (beta_on W (make u)) (beta_below W u)).
      { intros W u member.
        apply (children u member). }

      destruct role; unfold node_value, bracket.
      1: apply (first_role_sound _ _ _ distribution shapes alphas _ _ _ _ (multiplier_sound unit b)).

      (* The other two roles are alike: the entropy of beta^(r), less eta. *)
      all: apply sub_sound; [rewrite by_axis_eq; apply trie_entropy_sound, block_beta_sound |].
      all: refine (eta_sound _ _ _ _ _ shapes shares betas _ _ _ _ _ _ _).
      all: intros j.
      all: apply add_sound; apply (mass_sound _ _ _ shapes alphas).
    Qed.

    (** [weigh] encloses what the region adds to its node's betas, values and totals. *)
    Lemma weigh_sound :
      let part := weigh per_unit known l s (Split l s) r b in
      let A := part_of unit (weight b) in
      (forall W, holds (word_length l) (w_beta part W)
                       (fun L => A * beta_r l s a (beta_below W) L)) /\
      (forall role, w_value part role ∋ A * bracket l s r a below role) /\
      (forall k, w_total part k ∋
         A * sum (Split l s) (fun u => (a u + a (minus s u)) * unit_total q k (l - 1) u (below u))).
    Proof.
      unfold weigh.
      destruct (Z.eqb_spec (weight b) 0) as [-> | _]; cbn [w_beta w_value w_total].
      - (* The checker skips a region of weight 0. *)
        unfold part_of.
        repeat split; try constructor; intros; cbn [encloses]; lra.
      - fold make.
        repeat split.
        + intros W.
          rewrite by_axis_eq.
          apply scale_holds; [apply fraction_sound | apply block_beta_sound].
        + intros role.
          rewrite by_axis_eq.
          apply mul_sound; [apply fraction_sound | apply node_value_sound].
        + intros k.
          unfold from_children.
          enclose.
          * apply fraction_sound.
          * apply add_sound; apply fraction_sound.
          * now apply children.
    Qed.
  End Region.

  (** ** The node, with its six regions *)

  Lemma inner_sound l s blocks :
    all_described wanted q known unfolded ->
    is_valid wanted unit known l s (Inner blocks) = true ->
    describes wanted q l s (inner_summary per_unit known l s blocks)
              (unfold_node unit unfolded (Inner blocks)).
  Proof.
    cbn [is_valid unfold_node].
    rewrite !andb_true_iff, Nat.leb_le, forallb_forall.
    intros so_far [[[positive inner] weights] each].

    (* What [is_valid] found of each region. *)
    assert (alphas : forall r, Delta (Split l s) (fun u => part_of unit (alpha (blocks r) u))).
    { intros r.
      specialize (each r (all_regions r)).
      split_checks.
      now apply is_distribution_sound. }
    assert (children : forall r u, In u (Split l s) ->
      let b := blocks r in
      let described v := describes wanted q (l - 1) v (get known (child b v)) (unfolded (child b v)) in
      (described u /\ described (minus s u)) /\
      (needs_palindromes wanted = true -> alpha b u = alpha b (minus s u))).
    { intros r u member.
      specialize (each r (all_regions r)).
      apply andb_prop in each as [_ each].
      rewrite forallb_forall in each.
      specialize (each u member).
      apply andb_prop in each as [both palindrome].
      split_checks.
      split.
      - split; apply child_described; easy || lia.
      - intros demanded.
        rewrite demanded in palindrome.
        now apply Z.eqb_eq. }
    pose proof (fun r => weigh_sound l s r (blocks r) inner (alphas r)
                                     (fun u member => proj1 (children r u member))) as parts.

    split.
    - (* The domains. *)
      split; [exact positive |].
      split; [exact inner |].
      split; [now apply is_distribution_sound |].
      intros r.
      split; [apply alphas |].
      intros u member.
      apply (children r u member).
    - (* The demands. *)
      intros r u member.
      destruct (children r u member) as [[left _] palindrome].
      split.
      + intros demanded.
        now rewrite <- palindrome.
      + apply left.
    - (* The betas. *)
      intros W.
      cbn [inner_summary its_beta].
      rewrite by_axis_eq.
      eapply holds_ext.
      + apply mixture_holds.
        intros r _.
        rewrite by_region_eq.
        apply (parts r).
      + easy.
    - (* The totals: the node's own term, and then those of its children. *)
      intros k.
      cbn [inner_summary its_total].
      rewrite by_key_eq, unit_total_of_inner.
      apply add_sound.
      + unfold own, term, E_T.
        cbn [level s_T m_T parameters].
        destruct k; enclose; try easy.
        all: rewrite by_region_eq, Rmult_1_l.
        all: apply (parts r).
      + enclose.
        rewrite by_region_eq.
        apply parts.
  Qed.
End Inner.
