(** Whether a verdict of false says anything about the point.

    The checker computes with intervals of floats. If a value is too large or too small for a
    float, its interval can lose an end, and the checker then says false whatever the claim.
    Nothing here is proved, or needs to be: it only chooses between two ways to refuse. *)

From Coq Require Import Bool List ZArith.
From Omegabound Require Import Program Intervals Numbers Totals Checker.
Import ListNotations.

Definition is_bounded (n : number) : bool :=
  match n with Zero => true | Between i => I.bounded i end.

Definition keys_of_axis (W : axis) : list key :=
  [Size W; Leaves_by_axis W; Leaves_by_role W] ++
  flat_map (fun r => [Level_3 r W; Level_4 r W]) regions.

(** An invalid point is within range, since exact integers decide that it is invalid. *)
Definition is_within (wanted : demands) (q : integer) (l : nat) (g : graph) : bool :=
  match evaluate wanted q l g with
  | Some (E_root, sums) => forallb is_bounded (E_root :: map sums (flat_map keys_of_axis [X; Y; Z]))
  | None => true
  end.
