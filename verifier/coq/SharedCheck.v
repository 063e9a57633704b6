(** The check for shared extraction, "extraction": "shared", and the proof that it is sound.
    What it proves is stated in Shared.v. *)

From Coq Require Import Arith Bool List Lra Reals ZArith.
From Omegabound Require Import Program Numbers Totals Checker Summaries Soundness.
From Omegabound Require Shared.
Import ListNotations.

(** * The check *)

Local Open Scope number_scope.

Definition wanted : demands := {| needs_palindromes := true; leaves_choose_roles := true |}.

(** K is the number of batches, and Omega is [above / below]. *)
Definition check (q K above below : integer) (g : graph) : bool :=
  (1 <=? q)%Z && (2 <=? K)%Z &&
  match evaluate wanted q 4 g with
  | Some (E_root, sums) =>
      let e_4 role := total regions (fun r => sums (Level_4 r role)) in
      let e_3 role := total regions (fun r => sums (Level_3 r role)) in
      let e_2 role := sums (Leaves_by_role role) in
      let S := least3 (fun role => e_4 role + e_3 role + e_2 role) in
      let '(first, second) := (least3 e_4, least3 (fun role => e_4 role + e_3 role)) in
      let '(fourth, fifth) := (least3 (fun role => e_3 role + e_2 role), least3 e_2) in
      (* S - D / K, written so that it grows with every round. *)
      let below_root := (one - of_integer 2 / of_integer K) * S +
                        (first + second + fourth + fifth) / of_integer K in
      let size := total [X; Y; Z] (fun W => sums (Size W)) / of_integer 3 in
      forallb is_above_zero [first; second; S; fourth; fifth] &&
      is_above_zero size &&
      is_above_zero (E_root + below_root + size * (of_integer above / of_integer below) -
                     of_integer 8 * log_of (q + 2))
  | None => false
  end.

(** * The proof *)

Local Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

(** The demands [wanted] give the conditions of Shared.v. *)
Lemma demands_suffice T : forall l s, meets wanted l s T -> Shared.meets_conditions l s T.
Proof.
  induction T as [| | A alpha child IH]; intros l s met.
  - exact I.
  - now apply met.
  - intros r u member.
    destruct (met r u member) as [palindrome below].
    split.
    + now apply palindrome.
    + now apply IH.
Qed.

(** E_total as Shared.v writes it, and as [check] does. *)
Lemma regrouped K E S r1 r2 r4 r5 :
  (2 <= K)%Z ->
  E + S - (3 * S - sum [r1; r2; S; r4; r5] (fun round => round)) / IZR K =
  E + ((1 - 2 / IZR K) * S + (r1 + r2 + r4 + r5) / IZR K).
Proof.
  intros batches.
  apply IZR_le in batches.
  cbn [sum fold_right].
  field.
  lra.
Qed.

(** If the check says true of any graph, the program of Shared.v is feasible at Omega. *)
Theorem sound q K above below g :
  check q K above below g = true -> Shared.feasible q (IZR above / IZR below).
Proof.
  unfold check.
  rewrite !andb_true_iff, !Z.leb_le.
  intros [[q_low batches] checks].
  destruct evaluate as [[E_root sums] |] eqn:evaluated; [| easy].
  apply evaluate_sound in evaluated as (G & domains & demanded & root & totals); [| easy].
  cbv beta iota zeta in checks.
  apply andb_prop in checks as [checks margin].
  apply andb_prop in checks as [rounds size].

  (* The totals, in the words of Shared.v. *)
  assert (four : forall r role, sums (Level_4 r role) ∋ sum_E_T (tree 4 G) 4 r role).
  { intros r role.
    rewrite (level_4_total q).
    apply totals. }
  assert (three : forall r role, sums (Level_3 r role) ∋ sum_E_T (tree 4 G) 3 r role).
  { intros r role.
    rewrite (level_3_total q).
    apply totals. }
  assert (two : forall role, sums (Leaves_by_role role) ∋ sum (tree 4 G) (Shared.e_T_2 role)).
  { intros role.
    apply totals. }

  split; [exact q_low |].
  exists K, G.
  split; [exact batches |].
  split; [exact domains |].
  split; [| split; [| split]].
  - intros r s member.
    now apply demands_suffice, demanded.
  - (* Each of the five rounds is positive. *)
    cbn [forallb] in rounds.
    rewrite !andb_true_iff in rounds.
    destruct rounds as (first & second & third & fourth & fifth & _).
    unfold Shared.rounds, Shared.S_round.
    cbv zeta.
    repeat apply Forall_cons; [.. | apply Forall_nil].
    1: revert first.
    2: revert second.
    3: revert third.
    4: revert fourth.
    5: revert fifth.
    all: apply is_above_zero_sound.
    all: enclose; trivial.
  - (* So is M_total. *)
    revert size.
    apply is_above_zero_sound.
    unfold Shared.shared_M_total.
    enclose.
    apply totals.
  - (* The final inequality. *)
    apply Rle_ge, Rlt_le, Rminus_gt_0_lt.
    revert margin.
    apply is_above_zero_sound.
    unfold Shared.shared_E_total, Shared.shared_M_total, Shared.rounds.
    rewrite regrouped by exact batches.
    unfold Shared.S_round.
    cbv zeta.
    enclose; trivial; apply totals.
Qed.
