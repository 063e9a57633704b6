(** Finite sums, and Gibbs' bound on the maximum entropy. *)

From Coq Require Import Arith Lia List Lra Reals.
From Coquelicot Require Import Lub Rbar.
From Omegabound Require Import Program.
Open Scope R_scope.

Section Sum.
  Context {T : Type}.
  Implicit Types (D : list T) (f g : T -> R).

  Lemma sum_cons x D f : sum (x :: D) f = f x + sum D f.
  Proof. reflexivity. Qed.

  Lemma sum_le D f g : (forall x, In x D -> f x <= g x) -> sum D f <= sum D g.
  Proof. induction D; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

  Lemma sum_ext D f g : (forall x, In x D -> f x = g x) -> sum D f = sum D g.
  Proof. induction D; simpl; intros; [easy | f_equal; auto]. Qed.

  Lemma sum_zero D f : (forall x, In x D -> f x = 0) -> sum D f = 0.
  Proof. induction D; simpl; intros zero; [easy | rewrite zero, IHD by auto; lra]. Qed.

  Lemma sum_app D D' f : sum (D ++ D') f = sum D f + sum D' f.
  Proof. induction D; simpl; lra. Qed.

  Lemma sum_plus D f g : sum D (fun x => f x + g x) = sum D f + sum D g.
  Proof. induction D; simpl; lra. Qed.

  Lemma sum_scale D c f : sum D (fun x => c * f x) = c * sum D f.
  Proof. induction D; simpl; lra. Qed.

  Lemma sum_filter D p f : sum (filter p D) f = sum D (fun x => if p x then f x else 0).
  Proof. induction D; simpl; [easy | destruct (p a); simpl; lra]. Qed.
End Sum.

Lemma sum_map {T U} (h : T -> U) D f : sum (map h D) f = sum D (fun x => f (h x)).
Proof. induction D; simpl; lra. Qed.

Lemma sum_flat_map {T U} (h : T -> list U) D f : sum (flat_map h D) f = sum D (fun x => sum (h x) f).
Proof. induction D; simpl; [easy | rewrite sum_app; lra]. Qed.

Lemma ln_2_positive : 0 < ln 2.
Proof. pose proof ln_lt_2; lra. Qed.

Lemma H_in_nats {T} (D : list T) rho : H D rho = - (sum D (fun x => rho x * ln (rho x)) / ln 2).
Proof.
  unfold H, log, Rdiv. rewrite Rmult_comm, <- sum_scale. f_equal. apply sum_ext; intros; ring.
Qed.

Lemma ln_le_pred x : 0 < x -> ln x <= x - 1.
Proof. intros. pose proof (exp_ineq1_le (ln x)) as bound. rewrite exp_ln in bound; lra. Qed.

Lemma gibbs_term p g : 0 <= p -> - (p * ln p) <= exp g - p - p * g.
Proof.
  pose proof (exp_pos g). intros [positive | <-]; [| lra].
  pose proof (exp_ineq1_le (g - ln p)) as bound. unfold Rminus in bound.
  rewrite exp_plus, exp_Ropp, exp_ln in bound by easy.
  apply (Rmult_le_compat_l p) in bound; [| lra].
  replace (p * (exp g * / p)) with (exp g) in bound by (field; lra). lra.
Qed.

Lemma sum_indicator a N (f : nat -> R) :
  sum (seq 0 N) (fun w => if a =? w then f w else 0) = if a <? N then f a else 0.
Proof.
  induction N; [easy |]. rewrite seq_S, sum_app, IHN. simpl.
  destruct (Nat.eqb_spec a N), (Nat.ltb_spec a N), (Nat.ltb_spec a (S N)); subst; lia || lra.
Qed.

Lemma sum_by_marginal D rho W (f : nat -> R) N : (forall u, In u D -> (u@W < N)%nat) ->
  sum D (fun u => rho u * f (u@W)) = sum (seq 0 N) (fun w => marginal D rho W w * f w).
Proof.
  unfold marginal. induction D as [| u D IH]; intros small.
  - symmetry. apply sum_zero. simpl. intros; ring.
  - rewrite sum_cons, IH by (intros; apply small; now right).
    pose proof (sum_indicator (u@W) N (fun w => rho u * f w)) as one.
    rewrite (proj2 (Nat.ltb_lt _ _)) in one by (apply small; now left).
    rewrite <- one, <- sum_plus. apply sum_ext. intros w _. simpl. destruct (u@W =? w); simpl; ring.
Qed.

Lemma same_mean D rho rho' W (f : nat -> R) : (forall w, marginal D rho' W w = marginal D rho W w) ->
  sum D (fun u => rho' u * f (u@W)) = sum D (fun u => rho u * f (u@W)).
Proof.
  intros equal.
  assert (small : forall u, In u D -> (u@W < S (list_max (map (fun a => a@W) D)))%nat).
  { clear. induction D; simpl; [easy |]. intros u [-> | later]; [| apply IHD in later]; lia. }
  rewrite !(sum_by_marginal _ _ _ _ _ small). apply sum_ext. intros. now rewrite equal.
Qed.

(** Any multipliers give a bound. They are in nats here. *)
Definition gibbs_bound D (rho : shape -> R) (lambda : axis -> nat -> R) : R :=
  let g u := lambda X (u@X) + lambda Y (u@Y) + lambda Z (u@Z) in
  (sum D (fun u => exp (g u) - rho u * g u) - 1) / ln 2.

Lemma gibbs D rho rho' lambda : Delta D rho' ->
  (forall W w, marginal D rho' W w = marginal D rho W w) -> H D rho' <= gibbs_bound D rho lambda.
Proof.
  intros [nonnegative total] equal. unfold gibbs_bound.
  set (g u := lambda X (u@X) + lambda Y (u@Y) + lambda Z (u@Z)).
  assert (mean : sum D (fun u => rho' u * g u) = sum D (fun u => rho u * g u)).
  { assert (split : forall p, sum D (fun u => p u * g u) = sum D (fun u => p u * lambda X (u@X)) +
      sum D (fun u => p u * lambda Y (u@Y)) + sum D (fun u => p u * lambda Z (u@Z))).
    { intros. rewrite <- !sum_plus. apply sum_ext. intros. unfold g. ring. }
    now rewrite !split, !(same_mean D rho rho') by apply equal. }
  assert (terms : sum D (fun u => rho' u + rho' u * g u + (exp (g u) - rho u * g u) + rho u * g u) <=
                  sum D (fun u => 2 * exp (g u) + rho' u * ln (rho' u))).
  { apply sum_le. intros u member. pose proof (gibbs_term _ (g u) (nonnegative u member)). lra. }
  assert (exps : sum D (fun u => exp (g u)) = sum D (fun u => exp (g u) - rho u * g u) + sum D (fun u => rho u * g u)).
  { rewrite <- sum_plus. apply sum_ext. intros. ring. }
  rewrite !sum_plus, sum_scale in terms. change (sum D (fun x => rho' x)) with (sum D rho') in terms.
  rewrite H_in_nats, <- Ropp_div. apply Rmult_le_compat_r.
  - apply Rlt_le, Rinv_0_lt_compat, ln_2_positive.
  - change (- sum D (fun x => rho' x * ln (rho' x)) <= sum D (fun u => exp (g u) - rho u * g u) - 1). lra.
Qed.

(** Also: the supremum is of a set that is bounded and not empty, as Program.v says. *)
Lemma H_max_between D rho lambda : Delta D rho -> H D rho <= H_max D rho <= gibbs_bound D rho lambda.
Proof.
  intros distribution. unfold H_max. set (S h := exists _, _).
  destruct (Lub_Rbar_correct S) as [upper least].
  assert (above : Rbar_le (H D rho) (Lub_Rbar S)) by (apply upper; now exists rho).
  assert (below : Rbar_le (Lub_Rbar S) (gibbs_bound D rho lambda)).
  { apply least. intros h (rho' & ? & ? & ->). now apply gibbs. }
  now destruct (Lub_Rbar S).
Qed.
