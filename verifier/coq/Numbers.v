(** Enclosures of real numbers: exact zero, or an interval of primitive floats from CoqInterval.
    Zero stands apart, since an interval around it has no logarithm and no inverse. *)

From Coq Require Import List Lra Reals ZArith.
From Coq Require PrimFloat.
From Interval Require Import Xreal Basic Interval Float_full Primitive_ops.
From Omegabound Require Import Program Sums.
Open Scope R_scope.

Notation integer := BinNums.Z.

Module I := FloatIntervalFull PrimitiveFloat.
Definition bits := PrimitiveFloat.PtoP 53.
Definition within (i : I.type) (x : R) : Prop := contains (I.convert i) (Xreal x).

Lemma within_partial i (undefined : bool) x :
  contains (I.convert i) (if undefined then Xnan else Xreal x) -> within i x.
Proof. unfold within. destruct undefined; [| easy]. now destruct (I.convert i). Qed.

Lemma within_integer n : within (I.fromZ bits n) (IZR n).
Proof. apply I.fromZ_correct. Qed.
Lemma within_add i j x y : within i x -> within j y -> within (I.add bits i j) (x + y).
Proof. exact (I.add_correct bits i j (Xreal x) (Xreal y)). Qed.
Lemma within_sub i j x y : within i x -> within j y -> within (I.sub bits i j) (x - y).
Proof. exact (I.sub_correct bits i j (Xreal x) (Xreal y)). Qed.
Lemma within_mul i j x y : within i x -> within j y -> within (I.mul bits i j) (x * y).
Proof. exact (I.mul_correct bits i j (Xreal x) (Xreal y)). Qed.
Lemma within_inv i x : within i x -> within (I.inv bits i) (/ x).
Proof. intros h. exact (within_partial _ _ _ (I.inv_correct bits i (Xreal x) h)). Qed.
Lemma within_ln i x : within i x -> within (I.ln bits i) (ln x).
Proof.
  intros h. apply (I.ln_correct bits) in h. simpl in h. unfold Xln' in h.
  apply (within_partial _ (negb (Xreal.is_positive x))). now destruct (Xreal.is_positive x).
Qed.

Definition above_zero (i : I.type) : bool := match I.sign_strict i with Xgt => true | _ => false end.
Lemma above_zero_sound i x : within i x -> above_zero i = true -> 0 < x.
Proof.
  unfold above_zero. pose proof (I.sign_strict_correct i) as sign.
  destruct (I.sign_strict i); try easy. intros h _. exact (proj2 (sign _ h)).
Qed.

(** * A quicker logarithm

    CoqInterval's own fills three tables. Dividing by one entry of each brings an argument so near 1
    that 1 - 1 / x <= ln x <= x - 1 is enough. Which entry is taken needs no proof. The tables are
    for probabilities, and give no bound from 2^24 on. *)

Inductive table := Entry (inverse logarithm : I.type) | Fork (threshold : PrimFloat.float) (low high : table).

Fixpoint table_holds (t : table) : Prop :=
  match t with
  | Entry inverse logarithm => exists c, 0 < c /\ within inverse (/ c) /\ within logarithm (ln c)
  | Fork _ low high => table_holds low /\ table_holds high
  end.

Definition ratio (above below : positive) : I.type :=
  I.mul bits (I.fromZ bits (Zpos above)) (I.inv bits (I.fromZ bits (Zpos below))).

(** The entries are [above n / below], for 2^depth numbers n from [first] on. *)
Fixpoint make_table (above : positive -> positive) (below : positive) (depth : nat) (first : positive) : table :=
  match depth with
  | O => let c := ratio (above first) below in Entry (I.inv bits c) (I.ln bits c)
  | S less => let middle := (first + Pos.shiftl_nat 1 less)%positive in
              Fork (I.lower (ratio (above middle) below))
                   (make_table above below less first) (make_table above below less middle)
  end.

Lemma make_table_holds above below depth : forall first, table_holds (make_table above below depth first).
Proof.
  induction depth; intros first; [| split; apply IHdepth].
  assert (h : within (ratio (above first) below) (IZR (Zpos (above first)) / IZR (Zpos below))).
  { apply within_mul; [| apply within_inv]; apply within_integer. }
  eexists. split; [| split; [apply within_inv | apply within_ln]; exact h].
  now apply Rdiv_lt_0_compat; apply IZR_lt.
Qed.

Definition tables : list table :=
  make_table (Pos.pow 2) (2^1000) 10 1 :: make_table (fun n => n) (2^11) 11 (2^11) :: make_table (fun n => n) (2^22) 11 (2^22) :: nil.

Fixpoint look_up (t : table) (x : PrimFloat.float) : I.type * I.type :=
  match t with
  | Entry inverse logarithm => (inverse, logarithm)
  | Fork threshold low high => look_up (if PrimFloat.ltb x threshold then low else high) x
  end.

Lemma look_up_holds t x : table_holds t -> table_holds (Entry (fst (look_up t x)) (snd (look_up t x))).
Proof. induction t; [easy |]. intros []. cbn [look_up]. destruct PrimFloat.ltb; auto. Qed.

Definition unit_interval := I.fromZ bits 1.

Fixpoint ln_by (ts : list table) (i : I.type) : I.type :=
  match ts with
  | nil => I.join (I.sub bits unit_interval (I.inv bits i)) (I.sub bits i unit_interval)
  | t :: rest => let entry := look_up t (I.lower i) in
                 I.add bits (snd entry) (ln_by rest (I.mul bits i (fst entry)))
  end.

Lemma ln_by_sound ts : Forall table_holds ts -> forall i x, 0 < x -> within i x -> within (ln_by ts i) (ln x).
Proof.
  induction 1 as [| t ts holds _ IH]; intros i x positive h; cbn [ln_by].
  - apply (contains_connected _ (1 - / x) (x - 1)).
    + apply I.join_correct. left. apply within_sub; [apply within_integer | now apply within_inv].
    + apply I.join_correct. right. apply within_sub; [easy | apply within_integer].
    + pose proof (ln_le_pred (/ x) (Rinv_0_lt_compat x positive)) as bound.
      rewrite ln_Rinv in bound by easy. pose proof (ln_le_pred x positive). lra.
  - destruct (look_up_holds t (I.lower i) holds) as (c & c_positive & inverse & logarithm).
    pose proof (Rinv_0_lt_compat c c_positive).
    replace (ln x) with (ln c + ln (x * / c)) by (rewrite ln_mult, ln_Rinv by easy; ring).
    apply within_add; [easy |]. apply IH; [now apply Rmult_lt_0_compat | now apply within_mul].
Qed.

(** * Numbers *)

Inductive number := Zero | Between (i : I.type).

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

Lemma integer_sound n : of_integer n ∋ IZR n.
Proof. destruct n; [reflexivity | apply within_integer ..]. Qed.

Lemma add_sound a b x y : a ∋ x -> b ∋ y -> add a b ∋ x + y.
Proof.
  destruct a, b; cbn [add encloses]; intros; subst; rewrite ?Rplus_0_l, ?Rplus_0_r; auto using within_add.
Qed.

Lemma mul_sound a b x y : a ∋ x -> b ∋ y -> mul a b ∋ x * y.
Proof. destruct a, b; cbn [mul encloses]; intros; subst; ring || now apply within_mul. Qed.

Lemma lift_sound f (g : R -> R) a x :
  g 0 = 0 -> (forall i, within i x -> within (f i) (g x)) -> a ∋ x -> lift f a ∋ g x.
Proof. destruct a; cbn [lift encloses]; intros; subst; auto. Qed.

Lemma opp_sound a x : a ∋ x -> opp a ∋ - x.
Proof. apply lift_sound; [ring | exact (fun i => I.neg_correct i (Xreal x))]. Qed.

Lemma inv_sound a x : a ∋ x -> inv a ∋ / x.
Proof. apply lift_sound; [apply Rinv_0 | intro; apply within_inv]. Qed.

Lemma sub_sound a b x y : a ∋ x -> b ∋ y -> sub a b ∋ x - y.
Proof. intros. now apply add_sound, opp_sound. Qed.

Lemma div_sound a b x y : a ∋ x -> b ∋ y -> div a b ∋ x / y.
Proof. intros. now apply mul_sound, inv_sound. Qed.

Lemma half_sound : half ∋ 1 / 2.
Proof. apply div_sound; apply integer_sound. Qed.

Lemma exponential_sound a x : a ∋ x -> exponential a ∋ exp x.
Proof.
  destruct a; [intros ->; rewrite exp_0; apply (integer_sound 1) | exact (I.exp_correct bits i (Xreal x))].
Qed.

Lemma ln_of_zero : ln 0 = 0.
Proof. unfold ln. destruct Rlt_dec; [exfalso; lra | easy]. Qed.

Lemma logarithm_sound a x : a ∋ x -> logarithm a ∋ ln x.
Proof.
  apply lift_sound; [apply ln_of_zero |].
  intros i h. destruct (above_zero i) eqn:sign; [| unfold within; now rewrite I.nai_correct].
  apply ln_by_sound; [| now apply (above_zero_sound i) | easy].
  repeat (apply Forall_cons; [apply make_table_holds |]). apply Forall_nil.
Qed.

Lemma ln_2_sound : ln_2 ∋ ln 2.
Proof. apply logarithm_sound, integer_sound. Qed.

Lemma x_ln_x_sound a x : a ∋ x -> x_ln_x a ∋ x * ln x.
Proof. intros. now apply mul_sound, logarithm_sound. Qed.

Lemma is_above_zero_sound a x : a ∋ x -> is_above_zero a = true -> 0 < x.
Proof. destruct a; [easy | apply above_zero_sound]. Qed.

Lemma total_sound {T} (D : list T) f g : (forall x, In x D -> f x ∋ g x) -> total D f ∋ sum D g.
Proof. induction D; intros h; [easy |]. apply add_sound; [| apply IHD; intros]; apply h; simpl; auto. Qed.

Lemma total_map {T U} (h : T -> U) D f : total (map h D) f = total D (fun x => f (h x)).
Proof. induction D; [easy |]. cbn [map total fold_right]. now f_equal. Qed.

Lemma hull_sound a b x y z : a ∋ x -> b ∋ z -> x <= y <= z -> hull a b ∋ y.
Proof.
  intros ha hb. apply contains_connected; apply I.join_correct; [left; destruct a | right; destruct b];
    cbn [encloses] in *; subst; easy || apply within_integer.
Qed.

Lemma least3_sound f g : (forall W, f W ∋ g W) -> least3 f ∋ min3 g.
Proof.
  assert (least : forall a b x y, a ∋ x -> b ∋ y -> hull a b ∋ Rmin x y).
  { intros a b x y ha hb. apply I.join_correct. unfold Rmin.
    destruct Rle_dec; [left; destruct a | right; destruct b]; cbn [encloses] in *; subst; easy || apply within_integer. }
  intros h. apply least; [| apply least]; apply h.
Qed.

Definition in_bits (x_ln_xs : number) : number := opp (div x_ln_xs ln_2).
Definition entropy {T} (D : list T) (p : T -> number) : number := in_bits (total D (fun x => x_ln_x (p x))).

Lemma in_bits_sound {T} (D : list T) rho n : n ∋ sum D (fun x => rho x * ln (rho x)) -> in_bits n ∋ H D rho.
Proof. intros. rewrite H_in_nats. now apply opp_sound, div_sound, ln_2_sound. Qed.

Lemma entropy_sound {T} (D : list T) p rho : (forall x, In x D -> p x ∋ rho x) -> entropy D p ∋ H D rho.
Proof. intros h. apply in_bits_sound, total_sound. intros. now apply x_ln_x_sound, h. Qed.

Lemma entropy_map {T U} (h : T -> U) D p : entropy (map h D) p = entropy D (fun x => p (h x)).
Proof. unfold entropy. now rewrite total_map. Qed.

(** For q, which can lie past the end of the tables. It is needed only twice, so CoqInterval's own
    logarithm is quick enough. *)
Definition log_of (n : integer) : number := div (lift (I.ln bits) (of_integer n)) ln_2.
Lemma log_of_sound n : log_of n ∋ log (IZR n).
Proof.
  apply div_sound; [| apply ln_2_sound].
  apply lift_sound; [apply ln_of_zero | intro; apply within_ln | apply integer_sound].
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

(** Follows an expression down to the parts that it knows nothing of. *)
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
