(** Shared extraction: the theorem "Final assembly" of Proudfoot and Perrault (GitHub
    olliepro/LeanMMBound). It keeps the level-4 tree of Program.v and all its local quantities,
    and changes the last step. As there, the theorem itself is not formalized, and not assumed. *)

From Coq Require Import List Reals.
From Omegabound Require Import Program.
Import ListNotations.
Open Scope R_scope.

(** Below the root every alpha is a palindrome, and a level-2 node has a distribution on roles. *)
Fixpoint meets_conditions (l : nat) (s : shape) (T : node) : Prop :=
  match T with
  | zero_shape _ => True
  | level_2 _ roles => Delta [X; Y; Z] roles
  | positive_shape _ alpha child =>
      forall r u, In u (Split l s) ->
                  alpha r u = alpha r (minus s u) /\ meets_conditions (l - 1) u (child u r)
  end.

Definition e_T_2 (role : axis) (T : vertex) : R :=
  match parameters T with
  | level_2 mu roles => m_T T * (1 + (H_mu mu - 1) * roles role)
  | _ => 0
  end.

Section Assembly.
  Variables (q K : BinNums.Z) (G : root).
  Let nodes := tree 4 G.
  Let e_4 role := sum regions (fun r => sum_E_T nodes 4 r role).
  Let e_3 role := sum regions (fun r => sum_E_T nodes 3 r role).
  Let e_2 role := sum nodes (e_T_2 role).

  Definition S_round : R := min3 (fun role => e_4 role + e_3 role + e_2 role).
  Definition rounds : list R :=
    [min3 e_4; min3 (fun role => e_4 role + e_3 role); S_round;
     min3 (fun role => e_3 role + e_2 role); min3 e_2].

  Definition shared_E_total : R :=
    E_G 4 G + S_round - (3 * S_round - sum rounds (fun round => round)) / IZR K.
  Definition shared_M_total : R := sum [X; Y; Z] (fun W => sum nodes (M_T q W)) / 3.
End Assembly.

(** The program for q has a point that, with some number K of batches, is feasible at Omega. *)
Definition feasible (q : BinNums.Z) (Omega : R) : Prop :=
  (1 <= q)%Z /\
  exists K G, (2 <= K)%Z /\ root_in_domains 4 G /\
              (forall r s, In s (Shapes 4) -> meets_conditions 4 s (child_G G s r)) /\
              Forall (fun round => 0 < round) (rounds G) /\
              0 < shared_M_total q G /\
              shared_E_total K G + shared_M_total q G * Omega >= 8 * log (IZR (q + 2)).
