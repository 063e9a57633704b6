(** What the checker needs of CoqInterval's intervals of primitive floats, and a quicker logarithm
    on them. *)

From Coq Require Import List Lra Reals ZArith.
From Coq Require PrimFloat.
From Interval Require Import Xreal Basic Interval Float_full Primitive_ops.
From Omegabound Require Import Sums.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

Module I := FloatIntervalFull PrimitiveFloat.
Definition bits := PrimitiveFloat.PtoP 53.
Definition within (i : I.type) (x : R) : Prop := contains (I.convert i) (Xreal x).

(** CoqInterval gives an undefined result the whole line, which holds whatever value Coq gives it. *)
Lemma within_partial i (undefined : bool) x :
  contains (I.convert i) (if undefined then Xnan else Xreal x) -> within i x.
Proof.
  unfold within.
  destruct undefined.
  - now destruct (I.convert i).
  - easy.
Qed.

Lemma within_integer n : within (I.fromZ bits n) (IZR n).
Proof. apply I.fromZ_correct. Qed.

Lemma within_add i j x y : within i x -> within j y -> within (I.add bits i j) (x + y).
Proof. exact (I.add_correct bits i j (Xreal x) (Xreal y)). Qed.

Lemma within_sub i j x y : within i x -> within j y -> within (I.sub bits i j) (x - y).
Proof. exact (I.sub_correct bits i j (Xreal x) (Xreal y)). Qed.

Lemma within_mul i j x y : within i x -> within j y -> within (I.mul bits i j) (x * y).
Proof. exact (I.mul_correct bits i j (Xreal x) (Xreal y)). Qed.

Lemma within_inv i x : within i x -> within (I.inv bits i) (/ x).
Proof.
  intros h.
  exact (within_partial _ _ _ (I.inv_correct bits i (Xreal x) h)).
Qed.

Lemma within_ln i x : within i x -> within (I.ln bits i) (ln x).
Proof.
  intros h.
  apply (I.ln_correct bits) in h.
  simpl in h.
  unfold Xln' in h.
  apply (within_partial _ (negb (Xreal.is_positive x))).
  now destruct (Xreal.is_positive x).
Qed.

Definition above_zero (i : I.type) : bool := match I.sign_strict i with Xgt => true | _ => false end.

Lemma above_zero_sound i x : within i x -> above_zero i = true -> 0 < x.
Proof.
  unfold above_zero.
  pose proof (I.sign_strict_correct i) as sign.
  destruct (I.sign_strict i); try easy.
  intros h _.
  exact (proj2 (sign _ h)).
Qed.

(** * A quicker logarithm

    CoqInterval's own fills three tables. Dividing by one entry of each brings an argument so near 1
    that 1 - 1 / x <= ln x <= x - 1 is enough. Which entry is taken needs no proof. The tables are
    for probabilities, and give no bound from 2^24 on. *)

Inductive table := Entry (inverse logarithm : I.type) | Fork (threshold : PrimFloat.float) (low high : table).

(** Each entry encloses 1 / c and ln c, for some positive c. *)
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
  induction depth as [| depth IH]; intros first.
  - assert (h : within (ratio (above first) below) (IZR (Zpos (above first)) / IZR (Zpos below))).
    { apply within_mul.
      - apply within_integer.
      - apply within_inv, within_integer. }
    eexists.
    split; [| split].
    2: apply within_inv, h.
    + apply Rdiv_lt_0_compat; now apply IZR_lt.
    + apply within_ln, h.
  - split; apply IH.
Qed.

Definition tables : list table :=
  make_table (Pos.pow 2) (2^1000) 10 1 ::
  make_table (fun n => n) (2^11) 11 (2^11) ::
  make_table (fun n => n) (2^22) 11 (2^22) :: nil.

Fixpoint look_up (t : table) (x : PrimFloat.float) : I.type * I.type :=
  match t with
  | Entry inverse logarithm => (inverse, logarithm)
  | Fork threshold low high => look_up (if PrimFloat.ltb x threshold then low else high) x
  end.

Lemma look_up_holds t x : table_holds t -> table_holds (Entry (fst (look_up t x)) (snd (look_up t x))).
Proof.
  induction t; [easy |].
  intros [low_holds high_holds].
  cbn [look_up].
  destruct PrimFloat.ltb; auto.
Qed.

Definition unit_interval := I.fromZ bits 1.

Fixpoint ln_by (ts : list table) (i : I.type) : I.type :=
  match ts with
  | nil => I.join (I.sub bits unit_interval (I.inv bits i)) (I.sub bits i unit_interval)
  | t :: rest => let entry := look_up t (I.lower i) in
                 I.add bits (snd entry) (ln_by rest (I.mul bits i (fst entry)))
  end.

(** With any tables that hold, [ln_by] encloses the logarithm. *)
Lemma ln_by_sound ts : Forall table_holds ts -> forall i x, 0 < x -> within i x -> within (ln_by ts i) (ln x).
Proof.
  induction 1 as [| t ts holds _ IH]; intros i x positive h; cbn [ln_by].
  - (* No table is left: 1 - 1 / x <= ln x <= x - 1. *)
    apply (contains_connected _ (1 - / x) (x - 1)).
    + apply I.join_correct.
      left.
      apply within_sub; [apply within_integer | now apply within_inv].
    + apply I.join_correct.
      right.
      apply within_sub; [easy | apply within_integer].
    + pose proof (ln_le_pred (/ x) (Rinv_0_lt_compat x positive)) as bound.
      rewrite ln_Rinv in bound by easy.
      pose proof (ln_le_pred x positive).
      lra.
  - (* ln x = ln c + ln (x / c), for the entry c. *)
    destruct (look_up_holds t (I.lower i) holds) as (c & c_positive & inverse & logarithm).
    pose proof (Rinv_0_lt_compat c c_positive).
    replace (ln x) with (ln c + ln (x * / c)) by (rewrite ln_mult, ln_Rinv by easy; ring).
    apply within_add; [easy |].
    apply IH.
    + now apply Rmult_lt_0_compat.
    + now apply within_mul.
Qed.
