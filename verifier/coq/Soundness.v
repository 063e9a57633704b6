(** If the checker says true, the program of Program.v or of Shared.v has a feasible point.

    The point is the graph, unfolded. Throughout, [unfolded name] is the tree below a name. *)

From Coq Require Import Arith Bool FMapPositive Lia List Lra Reals ZArith.
From Omegabound Require Import Program Sums Numbers Tries Totals Checker.
From Omegabound Require Shared.
Import ListNotations.
Open Scope R_scope.

Ltac split_checks := repeat match goal with h : _ && _ = true |- _ => apply andb_prop in h as [? ?] end.

Lemma all_regions r : In r regions.
Proof. destruct r; simpl; tauto. Qed.

Lemma same_shape_eq s u : same_shape s u = true -> s = u.
Proof.
  destruct s as [[]], u as [[]]. unfold same_shape. simpl. rewrite !andb_true_iff, !Nat.eqb_eq.
  now intros [[-> ->] ->].
Qed.

Lemma is_distribution_sound {T} whole (D : list T) p :
  is_distribution whole D p = true -> Delta D (fun x => IZR (p x) / IZR whole).
Proof.
  unfold is_distribution. rewrite !andb_true_iff, Z.ltb_lt, forallb_forall, Z.eqb_eq.
  intros [[positive nonnegative] adds_up]. apply IZR_lt in positive. split.
  - intros x member. apply Rmult_le_pos; [now apply IZR_le, Z.leb_le, nonnegative |].
    now apply Rlt_le, Rinv_0_lt_compat.
  - transitivity (IZR (fold_right (fun x rest => p x + rest) 0 D)%Z / IZR whole).
    + clear. induction D; simpl; [lra |]. rewrite plus_IZR, IHD. lra.
    + rewrite adds_up. field. lra.
Qed.

(** * One block, at the root or below *)

Section Block.
  Variables (n : nat) (D : list shape) (make : shape -> entry) (a share : shape -> R) (b : axis -> shape -> word -> R).
  Hypothesis distribution : Delta D a.
  Hypothesis shapes : forall u, e_shape (make u) = u.
  Hypothesis alphas : forall u, e_alpha (make u) ∋ a u.
  Hypothesis shares : forall u, e_share (make u) ∋ share u.
  Hypothesis betas : forall W u, In u D -> holds (word_length n) (beta_on W (make u)) (b W u).

  Lemma among_eq p : among (map make D) p = map make (filter p D).
  Proof. clear - shapes. induction D; [easy |]. simpl. rewrite shapes, IHl. now destruct (p a). Qed.

  Lemma mass_sound p : mass (map make D) p ∋ sum (filter p D) a.
  Proof. unfold mass. rewrite among_eq. enclose. apply alphas. Qed.

  Lemma eta_sound W alone last pooled pool_mass m : (forall j, pool_mass j ∋ m j) ->
    eta (map make D) W alone last pooled pool_mass ∋
    sum (filter alone D) (fun u => share u * H_words n (b W u)) +
    sum (upto last) (fun j => m j * H_words n (beta_bar (m j) (filter (pooled j) D) share (b W))).
  Proof.
    intros masses. unfold eta. rewrite among_eq. cbv zeta. enclose; auto; apply trie_entropy_sound.
    - apply betas. eapply filter_In; eassumption.
    - apply scale_holds; [now enclose |]. rewrite among_eq, mixture_map.
      apply (mixture_holds _ _ _ (fun u L => share u * b W u L)). intros u member.
      apply scale_holds, betas; [easy |]. eapply filter_In; eassumption.
  Qed.

  Lemma first_role_sound l x multiplier lambda : (forall W w, multiplier W w ∋ lambda W w) ->
    first_role (map make D) l x multiplier ∋ H (upto (2^l)) (marginal D a x) - P D a.
  Proof.
    intros multipliers. unfold first_role, P. cbv zeta.
    assert (of_alpha : entropy (map make D) e_alpha ∋ H D a) by (rewrite entropy_map; now enclose).
    apply sub_sound; [enclose; apply mass_sound | apply sub_sound; [| easy]].
    eapply hull_sound; [exact of_alpha | | apply (H_max_between D a lambda distribution)].
    unfold gibbs_bound. enclose; rewrite ?shapes; auto.
  Qed.
End Block.

(** * One node *)

Section Nodes.
  Variables (shared : bool) (q unit : integer) (known : PositiveMap.t summary) (unfolded : positive -> node).
  Hypothesis unit_positive : 0 < IZR unit.
  Let per_unit := inv (of_integer unit).
  Let real (n : integer) : R := IZR n / IZR unit.

  Record describes (l : nat) (s : shape) (found : summary) (T : node) : Prop := {
    valid : in_domains l s T;
    conditions : shared = true -> Shared.meets_conditions l s T;
    its_betas : forall W, holds (word_length l) (its_beta found W) (beta l s T W);
    its_totals : forall k, its_total found k ∋ unit_total q k l s T
  }.

  Definition all_described : Prop := forall name,
    let found := get known name in
    its_level found <> O -> describes (its_level found) (its_shape found) found (unfolded name).
  Hypothesis so_far : all_described.

  Lemma child_described b l u : is_child known b l u = true -> l <> O ->
    describes l u (get known (child b u)) (unfolded (child b u)).
  Proof.
    unfold is_child. rewrite andb_true_iff, Nat.eqb_eq. intros [level shape]. apply same_shape_eq in shape.
    specialize (so_far (child b u)). cbv zeta in so_far. rewrite level, shape in so_far. exact so_far.
  Qed.

  Lemma fraction_sound n : fraction per_unit n ∋ real n.
  Proof. apply mul_sound; [| apply inv_sound]; apply integer_sound. Qed.
  Local Hint Resolve fraction_sound : core.

  Lemma multiplier_sound b W w : multiplier_of per_unit b W w ∋ real (lambda b W w) * ln 2.
  Proof. unfold multiplier_of. now enclose. Qed.

  Definition unfold_node (data : node_data) : node :=
    match data with
    | Zero_shape whole beta_W1 => zero_shape (fun L => IZR (beta_W1 L) / IZR whole)
    | Level_2 mu roles => level_2 (real mu) (fun role => real (roles role))
    | Inner blocks => positive_shape (fun r => real (weight (blocks r))) (fun r u => real (alpha (blocks r) u))
                                     (fun u r => unfolded (child (blocks r) u))
    end.

  Ltac total_of_leaf :=
    unfold unit_total, term, E_T, E_T_2, Shared.e_T_2, M_T; cbn [subtree sum fold_right level s_T m_T parameters];
    rewrite Rplus_0_r, ?Rmult_1_l.

  Lemma zero_sound l s whole p : is_valid shared unit known l s (Zero_shape whole p) = true ->
    describes l s (zero_summary (log_of q) l s whole p) (unfold_node (Zero_shape whole p)).
  Proof.
    cbn [is_valid unfold_node]. intros checks. split_checks. split; [| easy | |].
    - split; [now apply negb_true_iff | now apply is_distribution_sound].
    - intros W. cbn [zero_summary its_beta]. rewrite by_axis_eq. apply tabulate_holds. intros L.
      cbn [beta]. unfold Rdiv. enclose.
    - intros k. cbn [zero_summary its_total]. total_of_leaf. unfold Rdiv.
      destruct k; try (now destruct (l =? _)); enclose.
  Qed.

  Lemma level_2_sound l s mu roles : is_valid shared unit known l s (Level_2 mu roles) = true ->
    l = 2%nat /\ describes 2 s (level_2_summary unit per_unit (log_of q) s mu roles) (unfold_node (Level_2 mu roles)).
  Proof.
    cbn [is_valid unfold_node]. rewrite !andb_true_iff, Nat.eqb_eq, !Z.leb_le.
    intros [[[[positive ->] low] high] with_roles]. split; [easy |].
    assert (middle : fraction per_unit (unit - 2 * mu) ∋ 1 - 2 * real mu).
    { replace (1 - 2 * real mu) with (real (unit - 2 * mu)); [easy |].
      unfold real. rewrite minus_IZR, mult_IZR. field. lra. }
    set (h := in_bits (x_ln_x (fraction per_unit mu) + (x_ln_x (fraction per_unit mu) +
                       (x_ln_x (fraction per_unit (unit - 2 * mu)) + Zero)))).
    assert (entropy : h ∋ H_mu (real mu)).
    { apply in_bits_sound. cbn [sum fold_right]. enclose; now apply x_ln_x_sound. }
    split.
    - apply IZR_le in low, high. rewrite mult_IZR in high. repeat split; try easy; unfold real;
        apply (Rmult_le_reg_r _ _ _ unit_positive); unfold Rdiv; rewrite (Rmult_assoc (IZR mu)), Rinv_l; lra.
    - intros ->. now apply is_distribution_sound.
    - intros W. cbn [level_2_summary its_beta]. rewrite by_axis_eq. apply tabulate_holds. intros L.
      cbn [beta]. destruct (s@W =? 2), L as [| [] [| [] []]]; now enclose.
    - intros k. cbn [level_2_summary its_total]. fold h.
      destruct k; total_of_leaf; rewrite ?by_axis_eq; enclose; easy.
  Qed.

  Section Region.
    Variables (l : nat) (s : shape) (r : region) (b : block).
    Let a u := real (alpha b u).
    Let below u := unfolded (child b u).
    Let make := node_entry per_unit known s b.
    Hypothesis inner : (3 <= l)%nat.
    Hypothesis distribution : Delta (Split l s) a.
    Hypothesis children : forall u, In u (Split l s) ->
      describes (l - 1) u (e_child (make u)) (below u) /\
      describes (l - 1) (minus s u) (e_mirror (make u)) (below (minus s u)).

    Lemma block_beta_sound W : holds (word_length l) (block_beta (map make (Split l s)) W)
                                     (beta_r l s a (fun u => beta (l - 1) u (below u) W)).
    Proof.
      unfold block_beta, beta_r. rewrite mixture_map.
      apply (mixture_holds _ _ _ (fun u L => a u * times (l - 1) (beta (l - 1) u (below u) W) (beta (l - 1) (minus s u) (below (minus s u)) W) L)).
      intros u member. destruct (children u member) as [left right].
      replace (word_length l) with (word_length (l - 1) + word_length (l - 1))%nat
        by (unfold word_length; replace (l - 1)%nat with (S (l - 1 - 1)) at 3 by lia; simpl; lia).
      eapply holds_ext; [apply product_holds; [apply scale_holds; [apply fraction_sound | apply left] | apply right] |].
      intros. apply Rmult_assoc.
    Qed.

    Lemma node_value_sound role :
      node_value (map make (Split l s)) l s r (multiplier_of per_unit b) (by_axis (block_beta (map make (Split l s)))) role
      ∋ bracket l s r a below role.
    Proof.
      assert (shapes : forall u, e_shape (make u) = u) by easy.
      assert (alphas : forall u, e_alpha (make u) ∋ a u) by (intros; apply fraction_sound).
      assert (shares : forall u, e_share (make u) ∋ a u + a (minus s u)) by (intros; apply add_sound; apply fraction_sound).
      assert (betas : forall W u, In u (Split l s) -> holds (word_length (l - 1)) (beta_on W (make u)) (beta (l - 1) u (below u) W))
        by (intros W u member; apply (children u member)).
      destruct role; unfold node_value, bracket.
      1: apply (first_role_sound _ _ _ distribution shapes alphas _ _ _ _ (multiplier_sound b)).
      all: apply sub_sound; [rewrite by_axis_eq; apply trie_entropy_sound, block_beta_sound |].
      all: refine (eta_sound _ _ _ _ _ shapes shares betas _ _ _ _ _ _ _).
      all: intros j; apply add_sound; apply (mass_sound _ _ _ shapes alphas).
    Qed.

    Lemma weigh_sound : let part := weigh per_unit known l s (Split l s) r b in let A := real (weight b) in
      (forall W, holds (word_length l) (w_beta part W) (fun L => A * beta_r l s a (fun u => beta (l - 1) u (below u) W) L)) /\
      (forall role, w_value part role ∋ A * bracket l s r a below role) /\
      (forall k, w_total part k ∋ A * sum (Split l s) (fun u => (a u + a (minus s u)) * unit_total q k (l - 1) u (below u))).
    Proof.
      unfold weigh. destruct (Z.eqb_spec (weight b) 0) as [-> | _]; cbn [w_beta w_value w_total].
      - unfold real at 1 2 3. repeat split; try constructor; intros; cbn [encloses]; lra.
      - fold make. repeat split; intros; rewrite by_axis_eq || unfold from_children.
        + apply scale_holds; [easy | apply block_beta_sound].
        + apply mul_sound; [easy | apply node_value_sound].
        + enclose; [easy | apply add_sound; apply fraction_sound | now apply children].
    Qed.
  End Region.

  Lemma inner_sound l s blocks : is_valid shared unit known l s (Inner blocks) = true ->
    describes l s (inner_summary per_unit known l s blocks) (unfold_node (Inner blocks)).
  Proof.
    cbn [is_valid unfold_node]. rewrite !andb_true_iff, Nat.leb_le, forallb_forall.
    intros [[[positive inner] weights] each].
    assert (alphas : forall r, Delta (Split l s) (fun u => real (alpha (blocks r) u))).
    { intros r. specialize (each r (all_regions r)). split_checks. now apply is_distribution_sound. }
    assert (children : forall r u, In u (Split l s) -> let b := blocks r in
      (describes (l - 1) u (get known (child b u)) (unfolded (child b u)) /\
       describes (l - 1) (minus s u) (get known (child b (minus s u))) (unfolded (child b (minus s u)))) /\
      (shared = true -> alpha b u = alpha b (minus s u))).
    { intros r u member. specialize (each r (all_regions r)). apply andb_prop in each as [_ each].
      rewrite forallb_forall in each. specialize (each u member). split_checks.
      split; [split; apply child_described; easy || lia | intros ->; now apply Z.eqb_eq]. }
    pose proof (fun r => weigh_sound l s r (blocks r) inner (alphas r) (fun u member => proj1 (children r u member))) as parts.
    split.
    - split; [easy | split; [easy | split; [now apply is_distribution_sound |]]].
      intros r. split; [apply alphas | intros u member; apply (children r u member)].
    - intros is_shared r u member. destruct (children r u member) as [[left _] palindrome].
      split; [now rewrite <- palindrome | now apply left].
    - intros W. cbn [inner_summary its_beta]. rewrite by_axis_eq.
      eapply holds_ext; [apply mixture_holds; intros r _; rewrite by_region_eq; apply (parts r) | easy].
    - intros k. cbn [inner_summary its_total]. rewrite by_key_eq, unit_total_of_inner. apply add_sound.
      + unfold own, term, E_T. cbn [level s_T m_T parameters].
        destruct k; enclose; try easy; rewrite by_region_eq, Rmult_1_l; apply (parts r).
      + enclose. rewrite by_region_eq. apply parts.
  Qed.

  Lemma summarize_sound l s data : is_valid shared unit known l s data = true ->
    let found := summarize unit per_unit (log_of q) known l s data in
    describes (its_level found) (its_shape found) found (unfold_node data).
  Proof. destruct data; [apply zero_sound | apply level_2_sound | apply inner_sound]. Qed.

  (** * The root *)

  Lemma root_value_sound l r b : l <> O -> is_distribution unit (Shapes l) (alpha b) = true ->
    (forall s, In s (Shapes l) -> is_child known b l s = true) ->
    root_value (map (root_entry per_unit known b) (Shapes l)) l r (multiplier_of per_unit b)
    ∋ E_G_r l r (fun s => real (alpha b s)) (fun s => unfolded (child b s)).
  Proof.
    intros positive distribution children. apply is_distribution_sound in distribution.
    set (make := root_entry per_unit known b).
    assert (shapes : forall s, e_shape (make s) = s) by easy.
    assert (alphas : forall s, e_alpha (make s) ∋ real (alpha b s)) by (intros; apply fraction_sound).
    assert (betas : forall W s, In s (Shapes l) -> holds (word_length l) (beta_on W (make s)) (beta l s (unfolded (child b s)) W))
      by (intros; apply child_described; auto).
    apply least3_sound. intros [].
    1: apply (first_role_sound _ _ _ distribution shapes alphas _ _ _ _ (multiplier_sound b)).
    all: apply sub_sound; [| refine (eta_sound _ _ _ _ _ shapes alphas betas _ _ _ _ _ _ _); intros j; apply (mass_sound _ _ _ shapes alphas)].
    all: apply trie_entropy_sound; rewrite mixture_map.
    all: eapply holds_ext; [apply mixture_holds; intros s member; apply scale_holds; [apply alphas | now apply betas] | easy].
  Qed.

  Lemma root_sound l whole blocks : l <> O -> root_is_valid unit known l whole blocks = true ->
    let over := over_root per_unit known l whole blocks in
    exists G, root_in_domains l G /\
      (shared = true -> forall r s, In s (Shapes l) -> Shared.meets_conditions l s (child_G G s r)) /\
      over (fun r entries => root_value entries l r (multiplier_of per_unit (blocks r))) ∋ E_G l G /\
      forall k, over (fun _ entries => from_children entries k) ∋ sum (tree l G) (term q k).
  Proof.
    unfold root_is_valid. rewrite andb_true_iff, forallb_forall. intros positive [weights each].
    assert (checked : forall r, is_distribution unit (Shapes l) (alpha (blocks r)) = true /\
                                forall s, In s (Shapes l) -> is_child known (blocks r) l s = true).
    { intros r. rewrite <- forallb_forall, <- andb_true_iff. apply each, all_regions. }
    pose proof (fun r s member => child_described _ _ _ (proj2 (checked r) s member) positive) as children.
    exists (Build_root (fun r => IZR (weight (blocks r)) / IZR whole) (fun r s => real (alpha (blocks r) s))
                       (fun s r => unfolded (child (blocks r) s))).
    split; [split | split; [| split]].
    - now apply is_distribution_sound.
    - intros r. split; [apply is_distribution_sound, checked | intros s member; apply (children r s member)].
    - intros is_shared r s member. now apply (children r s member).
    - unfold over_root, E_G. cbn [A_G alpha_G child_G]. enclose. apply root_value_sound; [easy | apply checked ..].
    - intros k. rewrite total_of_tree. unfold over_root, from_children. cbn [A_G alpha_G child_G].
      enclose; [apply fraction_sound | now apply children].
  Qed.
End Nodes.

(** * The whole graph *)

Lemma summarize_all_sound shared q unit : 0 < IZR unit -> forall nodes known unfolded all,
  all_described shared q known unfolded ->
  summarize_all shared unit (inv (of_integer unit)) (log_of q) known nodes = Some all ->
  exists unfolded', all_described shared q all unfolded'.
Proof.
  intros positive. induction nodes as [| [[[name l] s] data] rest IH]; intros known unfolded all so_far; cbn [summarize_all].
  - intros [= <-]. now exists unfolded.
  - destruct is_valid eqn:checked; [| easy].
    apply (IH _ (fun other => if Pos.eq_dec other name then unfold_node unit unfolded data else unfolded other)).
    intros other. unfold get. destruct (Pos.eq_dec other name) as [-> | differs].
    + rewrite PositiveMap.gss. cbv zeta. intros _. now apply summarize_sound.
    + rewrite PositiveMap.gso by easy. apply so_far.
Qed.

Lemma evaluate_sound shared q l g E_root sums : l <> O -> evaluate shared q l g = Some (E_root, sums) ->
  exists G, root_in_domains l G /\
    (shared = true -> forall r s, In s (Shapes l) -> Shared.meets_conditions l s (child_G G s r)) /\
    E_root ∋ E_G l G /\ forall k, sums k ∋ sum (tree l G) (term q k).
Proof.
  intros level. unfold evaluate. destruct summarize_all as [known |] eqn:summarized; [| easy].
  destruct (_ && _) eqn:checked; [| easy]. apply andb_prop in checked as [positive checked].
  apply Z.ltb_lt, IZR_lt in positive.
  apply (summarize_all_sound _ _ _ positive _ _ (fun _ => level_2 0 (fun _ => 0))) in summarized as [unfolded described].
  2: { intros name. unfold get. now rewrite PositiveMap.gempty. }
  destruct (root_sound _ _ _ _ _ described _ _ _ level checked) as (G & domains & conditions & root & totals).
  cbv zeta. intros equal. apply (f_equal (fun found => match found with Some both => both | None => (E_root, sums) end)) in equal.
  apply pair_equal_spec in equal as [<- <-]. exists G. repeat (split; [assumption |]).
  intros k. rewrite by_key_eq. apply totals.
Qed.

Lemma level_sums q nodes r role :
  sum_E_T nodes 3 r role = sum nodes (term q (Level_3 r role)) /\
  sum_E_T nodes 4 r role = sum nodes (term q (Level_4 r role)).
Proof. split; apply sum_filter. Qed.

Theorem check_levels_sound q l k_above k_below above below g :
  check_levels q l k_above k_below above below g = true ->
  Program.feasible q l (IZR k_above / IZR k_below) (IZR above / IZR below).
Proof.
  unfold check_levels. rewrite !andb_true_iff, Z.leb_le, !Nat.leb_le. intros [[[[q_low low] high] k_positive] margin].
  destruct evaluate as [[E_root sums] |] eqn:evaluated; [| easy].
  apply evaluate_sound in evaluated as (G & domains & _ & root & totals); [| lia].
  repeat (split; [assumption |]). split; [revert k_positive; apply is_above_zero_sound; enclose |].
  exists G. split; [easy |]. apply Rle_ge, Rlt_le, Rminus_gt_0_lt. revert margin. apply is_above_zero_sound.
  unfold levels_margin, E_total, E_2, E_level, M_total. cbv zeta.
  apply sub_sound; [| enclose]. repeat apply add_sound; [easy | enclose; apply totals | |].
  - apply total_sound. intros n member. apply in_seq in member. apply total_sound. intros r _.
    apply least3_sound. intros role. destruct (level_sums q (tree l G) r role) as [three four].
    assert (n = 3 \/ n = 4)%nat as [-> | ->] by lia; [rewrite three | rewrite four]; apply totals.
  - enclose; [apply totals | destruct W; enclose].
Qed.

Theorem check_shared_sound q K above below g :
  check_shared q K above below g = true -> Shared.feasible q (IZR above / IZR below).
Proof.
  unfold check_shared. rewrite !andb_true_iff, !Z.leb_le. intros [[q_low batches] checks].
  destruct evaluate as [[E_root sums] |] eqn:evaluated; [| easy].
  apply evaluate_sound in evaluated as (G & domains & conditions & root & totals); [| easy].
  assert (three : forall r role, sums (Level_3 r role) ∋ sum_E_T (tree 4 G) 3 r role)
    by (intros; rewrite (proj1 (level_sums q _ _ _)); apply totals).
  assert (four : forall r role, sums (Level_4 r role) ∋ sum_E_T (tree 4 G) 4 r role)
    by (intros; rewrite (proj2 (level_sums q _ _ _)); apply totals).
  assert (two : forall role, sums (Leaves_by_role role) ∋ sum (tree 4 G) (Shared.e_T_2 role)) by (intros; apply totals).
  cbv beta iota zeta in checks. apply andb_prop in checks as [checks margin].
  apply andb_prop in checks as [rounds size].
  split; [easy |]. exists K, G. repeat (split; [auto |]).
  - cbn [forallb] in rounds. split_checks. unfold Shared.rounds, Shared.S_round. cbv zeta.
    repeat (apply Forall_cons; [match goal with h : is_above_zero _ = true |- _ =>
      solve [revert h; apply is_above_zero_sound; enclose; trivial] end |]). apply Forall_nil.
  - revert size. apply is_above_zero_sound. unfold Shared.shared_M_total. enclose. apply totals.
  - apply Rle_ge, Rlt_le, Rminus_gt_0_lt. revert margin. apply is_above_zero_sound.
    assert (monotone : forall S r1 r2 r4 r5,
      E_G 4 G + S - (3 * S - sum [r1; r2; S; r4; r5] (fun round => round)) / IZR K =
      E_G 4 G + ((1 - 2 / IZR K) * S + (r1 + r2 + r4 + r5) / IZR K)).
    { intros. apply IZR_le in batches. cbn [sum fold_right]. field. lra. }
    unfold Shared.shared_E_total, Shared.shared_M_total, Shared.rounds. rewrite monotone.
    unfold Shared.S_round. cbv zeta. enclose; trivial; apply totals.
Qed.
