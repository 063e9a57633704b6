(** Finite sums, and Gibbs' bound on the maximum entropy. *)

From Coq Require Import Arith Lia List Lra Reals.
From Coquelicot Require Import Lub Rbar.
From Omegabound Require Import Program.
Open Scope R_scope.
(* Loading Coquelicot turns off the checking of bullets, so each file of proofs turns it on. *)
Set Bullet Behavior "Strict Subproofs".

(** * Finite sums *)

Section Sum.
  Context {T : Type}.
  Implicit Types (D : list T) (f g : T -> R).

  Lemma sum_cons x D f : sum (x :: D) f = f x + sum D f.
  Proof. reflexivity. Qed.

  Lemma sum_le D f g : (forall x, In x D -> f x <= g x) -> sum D f <= sum D g.
  Proof.
    induction D as [| x D IH]; simpl; intros each.
    - lra.
    - apply Rplus_le_compat; auto.
  Qed.

  Lemma sum_ext D f g : (forall x, In x D -> f x = g x) -> sum D f = sum D g.
  Proof.
    induction D as [| x D IH]; simpl; intros each.
    - reflexivity.
    - f_equal; auto.
  Qed.

  Lemma sum_zero D f : (forall x, In x D -> f x = 0) -> sum D f = 0.
  Proof.
    induction D as [| x D IH]; simpl; intros zero.
    - reflexivity.
    - rewrite zero, IH by auto.
      lra.
  Qed.

  Lemma sum_app D D' f : sum (D ++ D') f = sum D f + sum D' f.
  Proof. induction D; simpl; lra. Qed.

  Lemma sum_plus D f g : sum D (fun x => f x + g x) = sum D f + sum D g.
  Proof. induction D; simpl; lra. Qed.

  Lemma sum_scale D c f : sum D (fun x => c * f x) = c * sum D f.
  Proof. induction D; simpl; lra. Qed.

  Lemma sum_filter D p f : sum (filter p D) f = sum D (fun x => if p x then f x else 0).
  Proof.
    induction D as [| x D IH]; simpl.
    - reflexivity.
    - destruct (p x); simpl; lra.
  Qed.
End Sum.

Lemma sum_map {T U} (h : T -> U) D f : sum (map h D) f = sum D (fun x => f (h x)).
Proof. induction D; simpl; lra. Qed.

Lemma sum_flat_map {T U} (h : T -> list U) D f : sum (flat_map h D) f = sum D (fun x => sum (h x) f).
Proof.
  induction D as [| x D IH]; simpl.
  - reflexivity.
  - rewrite sum_app.
    lra.
Qed.

(** * Gibbs' bound *)

Lemma ln_2_positive : 0 < ln 2.
Proof.
  pose proof ln_lt_2.
  lra.
Qed.

(** Entropy in terms of the natural logarithm, which is the one that the checker computes. *)
Lemma H_in_nats {T} (D : list T) rho : H D rho = - (sum D (fun x => rho x * ln (rho x)) / ln 2).
Proof.
  unfold H, log, Rdiv.
  rewrite Rmult_comm, <- sum_scale.
  f_equal.
  apply sum_ext.
  intros x _.
  ring.
Qed.

Lemma ln_le_pred x : 0 < x -> ln x <= x - 1.
Proof.
  intros positive.
  pose proof (exp_ineq1_le (ln x)) as bound.
  rewrite exp_ln in bound; lra.
Qed.

(** One term of Gibbs' inequality. It is 1 + t <= exp t, at t = g - ln p. *)
Lemma gibbs_term p g : 0 <= p -> - (p * ln p) <= exp g - p - p * g.
Proof.
  pose proof (exp_pos g) as exp_positive.
  intros [positive | <-]; [| lra].
  pose proof (exp_ineq1_le (g - ln p)) as bound.
  unfold Rminus in bound.
  rewrite exp_plus, exp_Ropp, exp_ln in bound by easy.
  apply (Rmult_le_compat_l p) in bound; [| lra].
  replace (p * (exp g * / p)) with (exp g) in bound by (field; lra).
  lra.
Qed.

Lemma sum_indicator a N (f : nat -> R) :
  sum (seq 0 N) (fun w => if a =? w then f w else 0) = if a <? N then f a else 0.
Proof.
  induction N as [| N IH]; [easy |].
  rewrite seq_S, sum_app, IH.
  simpl.
  destruct (Nat.eqb_spec a N), (Nat.ltb_spec a N), (Nat.ltb_spec a (S N)); subst; lia || lra.
Qed.

(** The mean of a function of one coordinate can be taken over that coordinate's marginal. *)
Lemma sum_by_marginal D rho W (f : nat -> R) N : (forall u, In u D -> (u@W < N)%nat) ->
  sum D (fun u => rho u * f (u@W)) = sum (seq 0 N) (fun w => marginal D rho W w * f w).
Proof.
  unfold marginal.
  induction D as [| u D IH]; intros small.
  - symmetry.
    apply sum_zero.
    intros w _.
    simpl.
    ring.
  - rewrite sum_cons, IH by (intros; apply small; now right).
    pose proof (sum_indicator (u@W) N (fun w => rho u * f w)) as one.
    rewrite (proj2 (Nat.ltb_lt _ _)) in one by (apply small; now left).
    rewrite <- one, <- sum_plus.
    apply sum_ext.
    intros w _.
    simpl.
    destruct (u@W =? w); simpl; ring.
Qed.

(** So two distributions with the same marginal give it the same mean. *)
Lemma same_mean D rho rho' W (f : nat -> R) : (forall w, marginal D rho' W w = marginal D rho W w) ->
  sum D (fun u => rho' u * f (u@W)) = sum D (fun u => rho u * f (u@W)).
Proof.
  intros equal.
  assert (small : forall u, In u D -> (u@W < S (list_max (map (fun a => a@W) D)))%nat).
  { clear.
    induction D as [| first D IH]; simpl; [easy |].
    intros u [-> | later].
    - lia.
    - apply IH in later.
      lia. }
  rewrite !(sum_by_marginal _ _ _ _ _ small).
  apply sum_ext.
  intros w _.
  now rewrite equal.
Qed.

(** An upper bound on H^max, from any Lagrange multipliers for the marginals. They are in nats here. *)
Definition gibbs_bound D (rho : shape -> R) (lambda : axis -> nat -> R) : R :=
  let g u := lambda X (u@X) + lambda Y (u@Y) + lambda Z (u@Z) in
  (sum D (fun u => exp (g u) - rho u * g u) - 1) / ln 2.

(** No distribution with the marginals of rho has more entropy than the bound. *)
Lemma gibbs D rho rho' lambda : Delta D rho' ->
  (forall W w, marginal D rho' W w = marginal D rho W w) -> H D rho' <= gibbs_bound D rho lambda.
Proof.
  intros [nonnegative total] equal.
  unfold gibbs_bound.
  set (g u := lambda X (u@X) + lambda Y (u@Y) + lambda Z (u@Z)).

  (* g is a sum of functions of one coordinate, so the marginals fix its mean. *)
  assert (mean : sum D (fun u => rho' u * g u) = sum D (fun u => rho u * g u)).
  { assert (by_axes : forall p,
      sum D (fun u => p u * g u) =
      sum D (fun u => p u * lambda X (u@X)) + sum D (fun u => p u * lambda Y (u@Y)) +
      sum D (fun u => p u * lambda Z (u@Z))).
    { intros p.
      rewrite <- !sum_plus.
      apply sum_ext.
      intros u _.
      unfold g.
      ring. }
    now rewrite !by_axes, !(same_mean D rho rho') by apply equal. }

  (* Add up [gibbs_term] over D. *)
  assert (terms :
    sum D (fun u => rho' u + rho' u * g u + (exp (g u) - rho u * g u) + rho u * g u) <=
    sum D (fun u => 2 * exp (g u) + rho' u * ln (rho' u))).
  { apply sum_le.
    intros u member.
    pose proof (gibbs_term _ (g u) (nonnegative u member)).
    lra. }
  assert (exps :
    sum D (fun u => exp (g u)) =
    sum D (fun u => exp (g u) - rho u * g u) + sum D (fun u => rho u * g u)).
  { rewrite <- sum_plus.
    apply sum_ext.
    intros u _.
    ring. }
  rewrite !sum_plus, sum_scale in terms.
  change (sum D (fun x => rho' x)) with (sum D rho') in terms.

  rewrite H_in_nats, <- Ropp_div.
  apply Rmult_le_compat_r.
  - apply Rlt_le, Rinv_0_lt_compat, ln_2_positive.
  - change (- sum D (fun x => rho' x * ln (rho' x)) <=
            sum D (fun u => exp (g u) - rho u * g u) - 1).
    lra.
Qed.

(** H^max lies between the entropy of rho and Gibbs' bound. This also shows that its supremum is
    of a set that is bounded and not empty, as Program.v says. *)
Lemma H_max_between D rho lambda : Delta D rho -> H D rho <= H_max D rho <= gibbs_bound D rho lambda.
Proof.
  intros distribution.
  unfold H_max.
  set (S h := exists _, _).
  destruct (Lub_Rbar_correct S) as [upper least].
  assert (above : Rbar_le (H D rho) (Lub_Rbar S)).
  { apply upper.
    now exists rho. }
  assert (below : Rbar_le (Lub_Rbar S) (gibbs_bound D rho lambda)).
  { apply least.
    intros h (rho' & ? & ? & ->).
    now apply gibbs. }
  now destruct (Lub_Rbar S).
Qed.
