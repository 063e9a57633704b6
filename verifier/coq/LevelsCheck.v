(** The check for the paper's theorem, "extraction": "levels", and the proof that it is sound.
    What it proves is stated in Program.v. *)

From Coq Require Import Arith Bool Lia List Reals ZArith.
From Omegabound Require Import Program Numbers Totals Checker Soundness.

(** * The check *)

Local Open Scope number_scope.

Definition wanted : demands := {| needs_palindromes := false; leaves_choose_roles := false |}.

(** The left side of (11), less its right side. *)
Definition margin q l (k Omega E_root : number) (sums : key -> number) : number :=
  let E_level n := total regions (fun r =>
    least3 (fun role => sums (if n =? 3 then Level_3 r role else Level_4 r role))) in
  E_root + least3 (fun W => sums (Leaves_by_axis W)) + total (seq 3 (l - 2)) E_level +
  least3 (fun W => sums (Size W) / match W with Z => k | _ => one end) * Omega -
  of_integer (Z.of_nat (2^(l - 1))) * log_of (q + 2).

(** k is [k_above / k_below], and Omega is [above / below]. *)
Definition check (q : integer) (l : nat) (k_above k_below above below : integer) (g : graph) : bool :=
  let k := of_integer k_above / of_integer k_below in
  (1 <=? q)%Z && (2 <=? l) && (l <=? 4) && is_above_zero k &&
  match evaluate wanted q l g with
  | Some (E_root, sums) =>
      is_above_zero (margin q l k (of_integer above / of_integer below) E_root sums)
  | None => false
  end.

(** * The proof *)

Local Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** If the check says true of any graph, the paper's program is feasible at Omega. *)
Theorem sound q l k_above k_below above below g :
  check q l k_above k_below above below g = true ->
  Program.feasible q l (IZR k_above / IZR k_below) (IZR above / IZR below).
Proof.
  unfold check.
  rewrite !andb_true_iff, Z.leb_le, !Nat.leb_le.
  intros [[[[q_low low] high] k_positive] has_margin].
  destruct evaluate as [[E_root sums] |] eqn:evaluated; [| easy].
  apply evaluate_sound in evaluated as (G & domains & _ & root & totals); [| lia].

  split; [exact q_low |].
  split; [exact low |].
  split.
  { revert k_positive.
    apply is_above_zero_sound.
    enclose. }
  exists G.
  split; [exact domains |].

  (* The inequality holds if [margin] encloses the difference of its sides. *)
  apply Rle_ge, Rlt_le, Rminus_gt_0_lt.
  revert has_margin.
  apply is_above_zero_sound.
  unfold margin, E_total, E_2, E_level, M_total.
  cbv zeta.
  apply sub_sound; [| enclose].
  repeat apply add_sound.
  - exact root.
  - (* E_2 *)
    enclose.
    apply totals.
  - (* E_3 and E_4 *)
    apply total_sound.
    intros n member.
    apply in_seq in member.
    apply total_sound.
    intros r _.
    apply least3_sound.
    intros role.
    assert (n = 3 \/ n = 4)%nat as [-> | ->] by lia.
    + rewrite (level_3_total q).
      apply totals.
    + rewrite (level_4_total q).
      apply totals.
  - (* M_total * Omega *)
    enclose.
    + apply totals.
    + destruct W; enclose.
Qed.
