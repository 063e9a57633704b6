(** The checker. It takes a point of the plain program as a graph, whose nodes many may share, and
    computes enclosures of Program.v's formulas. Soundness.v proves that they are right. The last
    step, from these to a verdict, is each theorem's own: see LevelsCheck.v. *)

From Coq Require Import Arith Bool FMapPositive List ZArith.
From Omegabound Require Import Program Numbers Tries Totals.
Import ListNotations.
Local Open Scope number_scope.

(** * The input. Probabilities are integers over a denominator. *)

Record block := {
  weight : integer;
  alpha : shape -> integer;
  child : shape -> positive;
  lambda : axis -> nat -> integer (* In bits, for Gibbs' bound. Any will do for soundness. *)
}.

Inductive node_data :=
| Zero_shape (whole : integer) (beta_W1 : word -> integer)
| Level_2 (mu : integer) (roles : axis -> integer)
| Inner (blocks : region -> block).

Record graph := {
  denominator : integer;
  nodes : list (positive * nat * shape * node_data); (* Name, level and shape; children first. *)
  root_whole : integer; (* The denominator of the root's weights. *)
  root_blocks : region -> block
}.

(** What a theorem demands of a point, besides the domains of Program.v. *)
Record demands := {
  needs_palindromes : bool; (* Below the root, alpha(u) = alpha(s - u). *)
  leaves_choose_roles : bool (* Each level-2 leaf has a distribution over the three roles. *)
}.

(** * What a parent needs to know of a node *)

Record summary := {
  its_level : nat; (* 0 if there is no such node. *)
  its_shape : shape;
  its_beta : axis -> trie;
  its_total : key -> number
}.

Definition no_node := Build_summary 0 (0, 0, 0)%nat (fun _ => Empty) (fun _ => Zero).
Definition get (known : PositiveMap.t summary) (name : positive) : summary :=
  match PositiveMap.find name known with Some found => found | None => no_node end.

Definition same_shape (s u : shape) : bool := (s@X =? u@X) && (s@Y =? u@Y) && (s@Z =? u@Z).

Definition is_distribution {T} (whole : integer) (D : list T) (p : T -> integer) : bool :=
  (0 <? whole)%Z && forallb (fun x => 0 <=? p x)%Z D && (fold_right (fun x rest => p x + rest) 0 D =? whole)%Z.

(** * One block *)

(** One child u of a block. Its share is the mass that it gets: alpha(u) at the root, and
    alpha(u) + alpha(s - u) below. Its mirror is the child s - u. *)
Record entry := { e_shape : shape; e_alpha : number; e_share : number; e_child : summary; e_mirror : summary }.

Section Block.
  Variable entries : list entry.

  Definition among (p : shape -> bool) := filter (fun e => p (e_shape e)) entries.
  Definition mass (p : shape -> bool) := total (among p) e_alpha.
  Definition beta_on (W : axis) (e : entry) := its_beta (e_child e) W.

  (** (3), (4), (6) and (7) all have this form. *)
  Definition eta W (alone : shape -> bool) (last : nat) (pooled : nat -> shape -> bool) (pool_mass : nat -> number) :=
    total (among alone) (fun e => e_share e * trie_entropy (beta_on W e)) +
    total (upto last) (fun j =>
      let m := pool_mass j in
      m * trie_entropy (scale (inv m) (mixture (among (pooled j)) (fun e => scale (e_share e) (beta_on W e))))).

  (** The entropy of alpha's marginal on the axis x, less the penalty P. *)
  Definition first_role (l : nat) (x : axis) (multiplier : axis -> nat -> number) : number :=
    let g e := let u := e_shape e in multiplier X (u@X) + multiplier Y (u@Y) + multiplier Z (u@Z) in
    let gibbs := (total entries (fun e => let g_e := g e in exponential g_e - e_alpha e * g_e) - one) / ln_2 in
    let of_alpha := entropy entries e_alpha in
    entropy (upto (2^l)) (fun w => mass (fun u => u@x =? w)) - (hull of_alpha gibbs - of_alpha).

  (** (5) *)
  Definition root_value l r multiplier : number :=
    let '(x, y, z) := (pi r X, pi r Y, pi r Z) in
    let later W alone pooled :=
      trie_entropy (mixture entries (fun e => scale (e_alpha e) (beta_on W e))) -
      eta W alone (2^l) pooled (fun j => mass (pooled j)) in
    least3 (fun role => match role with
      | X => first_role l x multiplier
      | Y => later y (fun s => s@z =? 0) (fun j s => (s@y =? j) && (0 <? s@z))
      | Z => later z (fun s => (s@x =? 0) || (s@y =? 0)) (fun k s => (0 <? s@x) && (0 <? s@y) && (s@z =? k))
      end).

  (** beta^(r) *)
  Definition block_beta (W : axis) : trie :=
    mixture entries (fun e => product (scale (e_alpha e) (beta_on W e)) (its_beta (e_mirror e) W)).

  (** The three brackets of (8). *)
  Definition node_value l s r multiplier (own_beta : axis -> trie) (role : axis) : number :=
    let '(x, y, z) := (pi r X, pi r Y, pi r Z) in
    let later W alone pooled mirrored :=
      trie_entropy (own_beta W) -
      eta W alone (Nat.min (s@W) (2^(l - 1))) pooled (fun j => mass (pooled j) + mass (mirrored j)) in
    match role with
    | X => first_role l x multiplier
    | Y => later y (fun u => u@z =? 0) (fun j u => (u@y =? j) && (0 <? u@z))
                 (fun j u => (u@y =? s@y - j) && (u@z <? s@z))
    | Z => later z (fun u => (u@x =? 0) || (u@y =? 0)) (fun k u => (0 <? u@x) && (0 <? u@y) && (u@z =? k))
                 (fun k u => (u@x <? s@x) && (u@y <? s@y) && (u@z =? s@z - k))
    end.

  Definition from_children (k : key) : number := total entries (fun e => e_share e * its_total (e_child e) k).
End Block.

(** * One node *)

(** What one region adds to its node, its weight included. *)
Record weighted := { w_beta : axis -> trie; w_value : axis -> number; w_total : key -> number }.

Section Nodes.
  Variables (wanted : demands) (unit : integer) (per_unit log_q : number) (known : PositiveMap.t summary).

  Definition fraction (n : integer) : number := of_integer n * per_unit.
  Definition multiplier_of (b : block) W w : number := fraction (lambda b W w) * ln_2.

  Definition is_child (b : block) (l : nat) (u : shape) : bool :=
    let found := get known (child b u) in (its_level found =? l) && same_shape (its_shape found) u.

  Definition zero_summary l s whole (beta_W1 : word -> integer) : summary :=
    let per_whole := inv (of_integer whole) in
    let p L := of_integer (beta_W1 L) * per_whole in
    let given L := if letter_sum L =? s @ W1 s then p L else Zero in
    let D := C l (s @ W1 s) in
    let size := entropy D p + total D (fun L => p L * of_integer (Z.of_nat (ones L)) * log_q) in
    Build_summary l s
      (by_axis (fun W => tabulate (word_length l) (fun L =>
         if same W (W0 s) then (if letter_sum L =? 0 then one else Zero)
         else if same W (W1 s) then given L else given (two_minus L))))
      (fun k => match k with Size W => if same W (W0 s) then size else Zero | _ => Zero end).

  Definition level_2_summary s mu (roles : axis -> integer) : summary :=
    let outer := fraction mu in
    let middle := fraction (unit - 2 * mu) in
    let h := in_bits (x_ln_x outer + (x_ln_x outer + (x_ln_x middle + Zero))) in
    let by_role := by_axis (fun role => one + (h - one) * fraction (roles role)) in
    let size := by_axis (fun W => (if s@W =? 2 then of_integer 2 * outer else middle) * log_q) in
    Build_summary 2 s
      (by_axis (fun W => tabulate 2 (fun L =>
         if s@W =? 2
         then match L with [L0; L2] | [L2; L0] => outer | [L1; L1] => middle | _ => Zero end
         else match L with [L0; L1] | [L1; L0] => half | _ => Zero end)))
      (fun k => match k with
                | Leaves_by_axis W => if s@W =? 2 then h else one
                | Leaves_by_role role => by_role role
                | Size W => size W
                | _ => Zero
                end).

  Definition node_entry s (b : block) (u : shape) : entry :=
    let a := fraction (alpha b u) in
    Build_entry u a (a + fraction (alpha b (minus s u))) (get known (child b u)) (get known (child b (minus s u))).

  Definition weigh l s D r (b : block) : weighted :=
    if (weight b =? 0)%Z then Build_weighted (fun _ => Empty) (fun _ => Zero) (fun _ => Zero) else
    let A := fraction (weight b) in
    let entries := map (node_entry s b) D in
    let own_beta := by_axis (block_beta entries) in
    Build_weighted (fun W => scale A (own_beta W))
                   (by_axis (fun role => A * node_value entries l s r (multiplier_of b) own_beta role))
                   (fun k => A * from_children entries k).

  Definition inner_summary l s (blocks : region -> block) : summary :=
    let D := Split l s in
    let parts := by_region (fun r => weigh l s D r (blocks r)) in
    Build_summary l s
      (by_axis (fun W => mixture regions (fun r => w_beta (parts r) W)))
      (by_key (fun k => match k with
                        | Level_3 r role => if l =? 3 then w_value (parts r) role else Zero
                        | Level_4 r role => if l =? 4 then w_value (parts r) role else Zero
                        | _ => Zero
                        end + total regions (fun r => w_total (parts r) k))).

  (** A node's summary, from those of its children in [known]. *)
  Definition summarize l s (data : node_data) : summary :=
    match data with
    | Zero_shape whole beta_W1 => zero_summary l s whole beta_W1
    | Level_2 mu roles => level_2_summary s mu roles
    | Inner blocks => inner_summary l s blocks
    end.

  (** Whether a node's parameters are in their domains and meet the demands. This is exact. *)
  Definition is_valid l s (data : node_data) : bool :=
    match data with
    | Zero_shape whole beta_W1 => negb (is_positive s) && is_distribution whole (C l (s @ W1 s)) beta_W1
    | Level_2 mu roles =>
        is_positive s && (l =? 2) && (0 <=? mu)%Z && (2 * mu <=? unit)%Z &&
        implb (leaves_choose_roles wanted) (is_distribution unit [X; Y; Z] roles)
    | Inner blocks =>
        let D := Split l s in
        is_positive s && (3 <=? l) && is_distribution unit regions (fun r => weight (blocks r)) &&
        forallb (fun r => let b := blocks r in
          is_distribution unit D (alpha b) &&
          forallb (fun u => is_child b (l - 1) u && is_child b (l - 1) (minus s u) &&
                            implb (needs_palindromes wanted) (alpha b u =? alpha b (minus s u))%Z) D)
          regions
    end.

  (** * The root *)

  Definition root_entry (b : block) (s : shape) : entry :=
    let a := fraction (alpha b s) in Build_entry s a a (get known (child b s)) no_node.

  Definition root_is_valid l whole (blocks : region -> block) : bool :=
    is_distribution whole regions (fun r => weight (blocks r)) &&
    forallb (fun r => is_distribution unit (Shapes l) (alpha (blocks r)) &&
                      forallb (is_child (blocks r) l) (Shapes l)) regions.

  Definition over_root l whole (blocks : region -> block) (f : region -> list entry -> number) : number :=
    total regions (fun r => of_integer (weight (blocks r)) / of_integer whole *
                            f r (map (root_entry (blocks r)) (Shapes l))).
End Nodes.

(** Goes up the graph, and stops at a node that is not valid. *)
Fixpoint summarize_all wanted unit per_unit log_q known nodes : option (PositiveMap.t summary) :=
  match nodes with
  | [] => Some known
  | (name, l, s, data) :: rest =>
      if is_valid wanted unit known l s data
      then summarize_all wanted unit per_unit log_q
             (PositiveMap.add name (summarize unit per_unit log_q known l s data) known) rest
      else None
  end.

(** E_G and the sums over the tree, if every parameter is in its domain. *)
Definition evaluate (wanted : demands) (q : integer) (l : nat) (g : graph) : option (number * (key -> number)) :=
  let unit := denominator g in
  let per_unit := inv (of_integer unit) in
  match summarize_all wanted unit per_unit (log_of q) (PositiveMap.empty _) (nodes g) with
  | Some known =>
      let over := over_root per_unit known l (root_whole g) (root_blocks g) in
      if (0 <? unit)%Z && root_is_valid unit known l (root_whole g) (root_blocks g)
      then Some (over (fun r entries => root_value entries l r (multiplier_of per_unit (root_blocks g r))),
                 by_key (fun k => over (fun _ entries => from_children entries k)))
      else None
  | None => None
  end.
