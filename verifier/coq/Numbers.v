(** The checker's numbers. Each encloses a real number, and is exact zero or an interval.
    Zero stands apart, since an interval around it has no logarithm and no inverse. *)

From Coq Require Import List Lra Reals ZArith.
From Interval Require Import Xreal Basic Interval.
From Omegabound Require Import Program Sums Intervals.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** Program.v takes the name Z for an axis. *)
Notation integer := BinNums.Z.

(** * Numbers and their operations *)

Inductive number := Zero | Between (i : I.type).

(** [n ∋ x], read "n encloses x", says that the real number x is one that n stands for. *)
Definition encloses (n : number) (x : R) : Prop :=
  match n with Zero => x = 0 | Between i => within i x end.
Infix "∋" := encloses (at level 70).

Definition of_integer (n : integer) : number := match n with Z0 => Zero | _ => Between (I.fromZ bits n) end.
Definition add a b := match a, b with Zero, n | n, Zero => n | Between i, Between j => Between (I.add bits i j) end.
Definition mul a b := match a, b with Between i, Between j => Between (I.mul bits i j) | _, _ => Zero end.
Definition lift (f : I.type -> I.type) a := match a with Zero => Zero | Between i => Between (f i) end.
Definition opp := lift I.neg.
Definition inv := lift (I.inv bits).
Definition sub a b := add a (opp b).
Definition div a b := mul a (inv b).
Definition one := of_integer 1.
Definition half := div one (of_integer 2).
Definition exponential a := match a with Zero => one | Between i => Between (I.exp bits i) end.
Definition logarithm := lift (fun i => if above_zero i then ln_by tables i else I.nai).
Definition ln_2 := logarithm (of_integer 2).
Definition x_ln_x a := mul a (logarithm a).
Definition is_above_zero a := match a with Zero => false | Between i => above_zero i end.
Definition total {T} (D : list T) (f : T -> number) : number := fold_right (fun x rest => add (f x) rest) Zero D.

(** Whatever lies between the two. *)
Definition hull a b :=
  let interval n := match n with Zero => I.fromZ bits 0 | Between i => i end in
  Between (I.join (interval a) (interval b)).

(** Only the lower end of a minimum is tight, and only that end counts. *)
Definition least3 (f : axis -> number) := hull (f X) (hull (f Y) (f Z)).

(** * Each operation encloses the real one *)

Lemma integer_sound n : of_integer n ∋ IZR n.
Proof.
  destruct n.
  - reflexivity.
  - apply within_integer.
  - apply within_integer.
Qed.

Lemma add_sound a b x y : a ∋ x -> b ∋ y -> add a b ∋ x + y.
Proof.
  destruct a, b; cbn [add encloses]; intros; subst.
  all: rewrite ?Rplus_0_l, ?Rplus_0_r.
  all: auto using within_add.
Qed.

Lemma mul_sound a b x y : a ∋ x -> b ∋ y -> mul a b ∋ x * y.
Proof.
  destruct a, b; cbn [mul encloses]; intros; subst.
  1-3: ring.
  now apply within_mul.
Qed.

Lemma lift_sound f (g : R -> R) a x :
  g 0 = 0 -> (forall i, within i x -> within (f i) (g x)) -> a ∋ x -> lift f a ∋ g x.
Proof. destruct a; cbn [lift encloses]; intros; subst; auto. Qed.

Lemma opp_sound a x : a ∋ x -> opp a ∋ - x.
Proof.
  apply lift_sound.
  - ring.
  - exact (fun i => I.neg_correct i (Xreal x)).
Qed.

Lemma inv_sound a x : a ∋ x -> inv a ∋ / x.
Proof.
  apply lift_sound.
  - apply Rinv_0.
  - intros i.
    apply within_inv.
Qed.

Lemma sub_sound a b x y : a ∋ x -> b ∋ y -> sub a b ∋ x - y.
Proof.
  intros ha hb.
  now apply add_sound, opp_sound.
Qed.

Lemma div_sound a b x y : a ∋ x -> b ∋ y -> div a b ∋ x / y.
Proof.
  intros ha hb.
  now apply mul_sound, inv_sound.
Qed.

Lemma half_sound : half ∋ 1 / 2.
Proof. apply div_sound; apply integer_sound. Qed.

Lemma exponential_sound a x : a ∋ x -> exponential a ∋ exp x.
Proof.
  destruct a as [| i].
  - intros ->.
    rewrite exp_0.
    apply (integer_sound 1).
  - exact (I.exp_correct bits i (Xreal x)).
Qed.

Lemma ln_of_zero : ln 0 = 0.
Proof.
  unfold ln.
  destruct Rlt_dec.
  - exfalso.
    lra.
  - reflexivity.
Qed.

Lemma logarithm_sound a x : a ∋ x -> logarithm a ∋ ln x.
Proof.
  apply lift_sound; [apply ln_of_zero |].
  intros i h.
  destruct (above_zero i) eqn:sign.
  - apply ln_by_sound.
    + repeat (apply Forall_cons; [apply make_table_holds |]).
      apply Forall_nil.
    + now apply (above_zero_sound i).
    + exact h.
  - unfold within.
    now rewrite I.nai_correct.
Qed.

Lemma ln_2_sound : ln_2 ∋ ln 2.
Proof. apply logarithm_sound, integer_sound. Qed.

Lemma x_ln_x_sound a x : a ∋ x -> x_ln_x a ∋ x * ln x.
Proof.
  intros h.
  now apply mul_sound, logarithm_sound.
Qed.

(** The one step from an enclosure to an inequality between real numbers. *)
Lemma is_above_zero_sound a x : a ∋ x -> is_above_zero a = true -> 0 < x.
Proof.
  destruct a.
  - easy.
  - apply above_zero_sound.
Qed.

Lemma total_sound {T} (D : list T) f g : (forall x, In x D -> f x ∋ g x) -> total D f ∋ sum D g.
Proof.
  induction D as [| x D IH]; intros h; [easy |].
  apply add_sound.
  - apply h.
    now left.
  - apply IH.
    intros y member.
    apply h.
    now right.
Qed.

Lemma total_map {T U} (h : T -> U) D f : total (map h D) f = total D (fun x => f (h x)).
Proof.
  induction D; [easy |].
  cbn [map total fold_right].
  now f_equal.
Qed.

Lemma hull_sound a b x y z : a ∋ x -> b ∋ z -> x <= y <= z -> hull a b ∋ y.
Proof.
  intros ha hb.
  apply contains_connected; apply I.join_correct.
  - left.
    destruct a; cbn [encloses] in ha; subst; easy || apply within_integer.
  - right.
    destruct b; cbn [encloses] in hb; subst; easy || apply within_integer.
Qed.

Lemma least3_sound f g : (forall W, f W ∋ g W) -> least3 f ∋ min3 g.
Proof.
  assert (least : forall a b x y, a ∋ x -> b ∋ y -> hull a b ∋ Rmin x y).
  { intros a b x y ha hb.
    apply I.join_correct.
    unfold Rmin.
    destruct Rle_dec.
    - left.
      destruct a; cbn [encloses] in ha; subst; easy || apply within_integer.
    - right.
      destruct b; cbn [encloses] in hb; subst; easy || apply within_integer. }
  intros h.
  apply least; [| apply least]; apply h.
Qed.

(** The entropy in bits, from the sum of x ln x over a distribution. *)
Definition in_bits (x_ln_xs : number) : number := opp (div x_ln_xs ln_2).
Definition entropy {T} (D : list T) (p : T -> number) : number := in_bits (total D (fun x => x_ln_x (p x))).

Lemma in_bits_sound {T} (D : list T) rho n : n ∋ sum D (fun x => rho x * ln (rho x)) -> in_bits n ∋ H D rho.
Proof.
  intros h.
  rewrite H_in_nats.
  now apply opp_sound, div_sound, ln_2_sound.
Qed.

Lemma entropy_sound {T} (D : list T) p rho : (forall x, In x D -> p x ∋ rho x) -> entropy D p ∋ H D rho.
Proof.
  intros h.
  apply in_bits_sound, total_sound.
  intros x member.
  now apply x_ln_x_sound, h.
Qed.

Lemma entropy_map {T U} (h : T -> U) D p : entropy (map h D) p = entropy D (fun x => p (h x)).
Proof.
  unfold entropy.
  now rewrite total_map.
Qed.

(** For q, which can lie past the end of the tables. It is needed only twice, so CoqInterval's own
    logarithm is quick enough. *)
Definition log_of (n : integer) : number := div (lift (I.ln bits) (of_integer n)) ln_2.

Lemma log_of_sound n : log_of n ∋ log (IZR n).
Proof.
  apply div_sound; [| apply ln_2_sound].
  apply lift_sound.
  - apply ln_of_zero.
  - intros i.
    apply within_ln.
  - apply integer_sound.
Qed.

Declare Scope number_scope.
Delimit Scope number_scope with number.
Bind Scope number_scope with number.
Infix "+" := add : number_scope.
Infix "-" := sub : number_scope.
Infix "*" := mul : number_scope.
Infix "/" := div : number_scope.

Global Opaque of_integer add mul opp inv sub div half least3 exponential logarithm ln_2 x_ln_x
  is_above_zero total hull in_bits entropy log_of.

(** Proves [expression ∋ formula] where the two have the same form. It follows them down, one
    operation at a time, and leaves a goal for each part that it knows nothing of. *)
Ltac enclose :=
  repeat lazymatch goal with
         | |- Zero ∋ 0 => reflexivity
         | |- one ∋ _ => apply (integer_sound 1)
         | |- half ∋ _ => apply half_sound
         | |- ln_2 ∋ _ => apply ln_2_sound
         | |- of_integer _ ∋ _ => rewrite ?INR_IZR_INZ; apply integer_sound
         | |- log_of _ ∋ _ => apply log_of_sound
         | |- add _ _ ∋ _ => apply add_sound
         | |- sub _ _ ∋ _ => apply sub_sound
         | |- mul _ _ ∋ _ => apply mul_sound
         | |- div _ _ ∋ _ => apply div_sound
         | |- inv _ ∋ _ => apply inv_sound
         | |- exponential _ ∋ _ => apply exponential_sound
         | |- least3 _ ∋ _ => apply least3_sound; intros ?
         | |- total (map _ _) _ ∋ _ => rewrite total_map
         | |- total _ _ ∋ _ => apply total_sound; intros ? ?
         | |- entropy _ _ ∋ _ => apply entropy_sound; intros ? ?
         | |- (if ?p then _ else _) ∋ _ => destruct p
         end.
