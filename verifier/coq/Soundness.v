(** What [evaluate] returns is right for some point of Program.v: the graph, unfolded into a tree.
    The proof of each theorem's check starts from [evaluate_sound], at the end of this file. *)

From Coq Require Import Arith Bool FMapPositive List Reals ZArith.
From Omegabound Require Import Program Numbers Tries Totals Checker.
From Omegabound Require Import Summaries NodeSoundness.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** * The nodes below the root *)

(** One step of the checker gives a right summary. *)
Lemma summarize_sound wanted q unit known unfolded l s data :
  0 < IZR unit -> all_described wanted q known unfolded ->
  is_valid wanted unit known l s data = true ->
  let found := summarize unit (inv (of_integer unit)) (log_of q) known l s data in
  describes wanted q (its_level found) (its_shape found) found (unfold_node unit unfolded data).
Proof.
  intros positive so_far.
  destruct data.
  - apply zero_sound.
  - now apply level_2_sound.
  - now apply inner_sound.
Qed.

(** So all the steps together keep the invariant. *)
Lemma summarize_all_sound wanted q unit :
  0 < IZR unit -> forall nodes known unfolded all,
  all_described wanted q known unfolded ->
  summarize_all wanted unit (inv (of_integer unit)) (log_of q) known nodes = Some all ->
  exists unfolded', all_described wanted q all unfolded'.
Proof.
  intros positive.
  induction nodes as [| [[[name l] s] data] rest IH]; intros known unfolded all so_far.
  - intros [= <-].
    now exists unfolded.
  - cbn [summarize_all].
    destruct is_valid eqn:checked; [| easy].
    apply (IH _ (fun other => if Pos.eq_dec other name
                              then unfold_node unit unfolded data
                              else unfolded other)).
    intros other.
    unfold get.
    destruct (Pos.eq_dec other name) as [-> | differs].
    + rewrite PositiveMap.gss.
      cbv zeta.
      intros _.
      now apply summarize_sound.
    + rewrite PositiveMap.gso by easy.
      apply so_far.
Qed.

(** * The root *)

Section Root.
  Variables (wanted : demands) (q unit : integer).
  Variables (known : PositiveMap.t summary) (unfolded : positive -> node).
  Hypothesis so_far : all_described wanted q known unfolded.
  Local Notation per_unit := (inv (of_integer unit)).

  (** [root_value] encloses (5). *)
  Lemma root_value_sound l r b :
    l <> O -> is_distribution unit (Shapes l) (alpha b) = true ->
    (forall s, In s (Shapes l) -> is_child known b l s = true) ->
    root_value (map (root_entry per_unit known b) (Shapes l)) l r (multiplier_of per_unit b)
    ∋ E_G_r l r (fun s => part_of unit (alpha b s)) (fun s => unfolded (child b s)).
  Proof.
    intros positive distribution children.
    apply is_distribution_sound in distribution.
    set (make := root_entry per_unit known b).
    assert (shapes : forall s, e_shape (make s) = s) by easy.
    assert (alphas : forall s, e_alpha (make s) ∋ part_of unit (alpha b s)).
    { intros s.
      apply fraction_sound. }
    assert (betas : forall W s, In s (Shapes l) ->
      holds (word_length l) (beta_on W (make s)) (beta l s (unfolded (child b s)) W)).
    { intros W s member.
      apply (child_described b l s so_far); auto. }

    apply least3_sound.
    intros [].
    1: apply (first_role_sound _ _ _ distribution shapes alphas _ _ _ _ (multiplier_sound unit b)).

    (* The other two roles are alike: the entropy of the mean beta, less eta. First eta. *)
    all: apply sub_sound.
    2, 4: refine (eta_sound _ _ _ _ _ shapes alphas betas _ _ _ _ _ _ _);
          intros j; apply (mass_sound _ _ _ shapes alphas).

    all: apply trie_entropy_sound.
    all: rewrite mixture_map.
    all: eapply (mixture_holds _ _ _ (fun s L => _ * beta l s (unfolded (child b s)) _ L)).
    all: intros s member.
    all: apply scale_holds; [apply alphas | now apply betas].
  Qed.

  (** A valid root gives a point G, and the sums over its regions enclose E_G and G's totals. *)
  Lemma root_sound l whole blocks :
    l <> O -> root_is_valid unit known l whole blocks = true ->
    let over := over_root per_unit known l whole blocks in
    exists G,
      root_in_domains l G /\
      (forall r s, In s (Shapes l) -> meets wanted l s (child_G G s r)) /\
      over (fun r entries => root_value entries l r (multiplier_of per_unit (blocks r))) ∋ E_G l G /\
      forall k, over (fun _ entries => from_children entries k) ∋ sum (tree l G) (term q k).
  Proof.
    unfold root_is_valid.
    rewrite andb_true_iff, forallb_forall.
    intros positive [weights each].
    assert (checked : forall r,
      is_distribution unit (Shapes l) (alpha (blocks r)) = true /\
      forall s, In s (Shapes l) -> is_child known (blocks r) l s = true).
    { intros r.
      rewrite <- forallb_forall, <- andb_true_iff.
      apply each, all_regions. }
    pose proof (fun r s member => child_described _ _ _ so_far (proj2 (checked r) s member) positive)
      as children.

    exists {| A_G r := part_of whole (weight (blocks r));
              alpha_G r s := part_of unit (alpha (blocks r) s);
              child_G s r := unfolded (child (blocks r) s) |}.
    split; [split | split; [| split]].
    - now apply is_distribution_sound.
    - intros r.
      split.
      + apply is_distribution_sound, checked.
      + intros s member.
        apply (children r s member).
    - intros r s member.
      apply (children r s member).
    - unfold over_root, E_G.
      cbn [A_G alpha_G child_G].
      enclose.
      apply root_value_sound; [easy | apply checked ..].
    - intros k.
      rewrite total_of_tree.
      unfold over_root, from_children.
      cbn [A_G alpha_G child_G].
      enclose.
      + apply fraction_sound.
      + now apply children.
  Qed.
End Root.

(** * The whole graph *)

(** If [evaluate] returns anything, then there is a point G that is in the domains and meets the
    demands, and what it returns encloses E_G and every total of G. *)
Theorem evaluate_sound wanted q l g E_root sums :
  l <> O -> evaluate wanted q l g = Some (E_root, sums) ->
  exists G,
    root_in_domains l G /\
    (forall r s, In s (Shapes l) -> meets wanted l s (child_G G s r)) /\
    E_root ∋ E_G l G /\
    forall k, sums k ∋ sum (tree l G) (term q k).
Proof.
  intros level.
  unfold evaluate.
  destruct summarize_all as [known |] eqn:summarized; [| easy].
  destruct (_ && _) eqn:checked; [| easy].
  apply andb_prop in checked as [positive checked].
  apply Z.ltb_lt, IZR_lt in positive.

  (* At the start no name has a summary, so any trees will do. *)
  apply (summarize_all_sound _ _ _ positive _ _ (fun _ => level_2 0 (fun _ => 0)))
    in summarized as [unfolded described].
  2: { intros name.
       unfold get.
       now rewrite PositiveMap.gempty. }
  destruct (root_sound _ _ _ _ _ described _ _ _ level checked)
    as (G & domains & demanded & root & totals).

  (* This takes the equation apart as [injection] would, without reducing its two sides. *)
  cbv zeta.
  intros equal.
  apply (f_equal (fun found => match found with Some both => both | None => (E_root, sums) end))
    in equal.
  apply pair_equal_spec in equal as [<- <-].

  exists G.
  repeat (split; [assumption |]).
  intros k.
  rewrite by_key_eq.
  apply totals.
Qed.
