(** From a certificate's compact data to the checker's graph, with its images and orbits unfolded.
    Nothing here is proved, or needs to be: whatever comes out is checked.

    The data is nested lists of integers, as translate.py lays them out. *)

From Coq Require Import Arith Bool FMapPositive List PArray Uint63 ZArith.
From Omegabound Require Import Program Numbers Totals Checker.
Import ListNotations.
Local Close Scope uint63_scope.
Local Open Scope nat_scope.

Inductive data := Number (n : integer) | Items (items : list data).

Definition number_of (d : data) : integer := match d with Number n => n | _ => 0%Z end.
Definition nat_of (d : data) : nat := Z.to_nat (number_of d).
Definition items (d : data) : list data := match d with Items all => all | _ => [] end.
Definition item (d : data) (i : nat) : data := nth i (items d) (Number 0).

(** * Reading. Coq parses arrays of machine words far more quickly than it does other terms. *)

Fixpoint gather (count : nat) (gathered stack : list data) : list data :=
  match count, stack with
  | S less, top :: rest => gather less (top :: gathered) rest
  | _, _ => Items gathered :: stack
  end.

(** The two low bits of a word say what the others are: a number, a negative one, the length of a
    list that has just ended, or 60 more bits of the number before. *)
Definition read_word (stack : list data) (word : int) : list data :=
  let n := Uint63.to_Z (word >> 2)%uint63 in
  match Uint63.to_Z (word land 3)%uint63, stack with
  | 0%Z, _ => Number n :: stack
  | 1%Z, _ => Number (- n) :: stack
  | 2%Z, _ => gather (Z.to_nat n) [] stack
  | _, Number before :: rest => Number (Z.shiftl before 60 + Z.sgn before * n) :: rest
  | _, _ => stack
  end.

Definition read_array (stack : list data) (words : array int) : list data :=
  fst (Z.iter (Uint63.to_Z (PArray.length words))
              (fun '(so_far, i) => (read_word so_far (PArray.get words i), (i + 1)%uint63)) (stack, 0%uint63)).

Definition read (arrays : list (array int)) : data := hd (Number 0) (fold_left read_array arrays []).

(** * Images. A region g also names the permutation that moves axis W to [pi g W]. *)

Definition region_numbered (d : data) : region := nth (nat_of d - 1) regions XYZ.
Definition source (g : region) (W : axis) : axis := if same (pi g X) W then X else if same (pi g Y) W then Y else Z.
Definition image (g : region) (s : shape) : shape := (s @ source g X, s @ source g Y, s @ source g Z).
Definition moves (g r r' : region) : bool := same (pi g (pi r X)) (pi r' X) && same (pi g (pi r Y)) (pi r' Y).
Definition index_of (W : axis) : nat := match W with X => 0 | Y => 1 | Z => 2 end.

Definition name_of (g : region) (index : integer) : positive :=
  let base := Z.to_pos (index + 1) in
  match g with
  | XYZ => base~0~0~0 | XZY => base~0~0~1 | YXZ => base~0~1~0
  | YZX => base~0~1~1 | ZXY => base~1~0~0 | ZYX => base~1~0~1
  end%positive.

(** A block is its region, weight, alpha, children, and for each axis the least value and lambda. *)
Definition unfold_block (domain : list shape) (g : region) (d : data) : block :=
  let images := map (image g) domain in
  let rows := combine images (combine (map number_of (items (item d 2))) (map number_of (items (item d 3)))) in
  let by_x := map (fun x => filter (fun row => fst row @ X =? x) rows) (upto (list_max (map (fun u => u@X) images))) in
  let row u := match find (fun row => fst row @ Y =? u@Y) (nth (u@X) by_x []) with
               | Some found => snd found
               | None => (0, 0)%Z
               end in
  {| weight := number_of (item d 1);
     alpha := fun u => fst (row u);
     child := fun u => name_of g (snd (row u));
     lambda := fun W w => let values := item d (4 + index_of (source g W)) in
                          number_of (item values (S (w - nat_of (item values 0)))) |}.

(** A region that is not listed has weight 0, and any valid block will do for it. *)
Definition unfold_blocks (domain : list shape) (group : list region) (listed : list data) : region -> block :=
  let all := flat_map (fun g => map (fun d => (g, region_numbered (item d 0), unfold_block domain g d)) listed) group in
  let spare := match all with (_, b) :: _ => b | [] => unfold_block domain XYZ (Number 0) end in
  by_region (fun r' => match find (fun '(g, r, _) => moves g r r') all with
                       | Some (_, b) => b
                       | None => Build_block 0 (alpha spare) (child spare) (lambda spare)
                       end).

(** * Words *)

Definition word_key (L : word) : positive :=
  fold_left (fun key a => match a with L0 => key~0 | L1 => key~1~0 | L2 => key~1~1 end)%positive L 1%positive.

(** The largest orbit, of level 4, has 2^7 words. *)
Definition doublings : integer := 7.

(** For each word of each level in turn: its entry of a beta, and log2 of the words that share it. *)
Definition word_table (classes : list data) : PositiveMap.t (nat * integer) :=
  fold_left (fun table '(L, class) => PositiveMap.add (word_key L) (nat_of (item class 0), (doublings - number_of (item class 1))%Z) table)
            (combine (words 2 ++ words 4 ++ words 8) classes) (PositiveMap.empty _).

(** A node is its index, its level, its shape, and then what its kind has. *)
Definition unfold_node unit table (g : region) (d : data) : positive * nat * shape * node_data :=
  let l := nat_of (item d 1) in
  let s := (nat_of (item d 2), nat_of (item d 3), nat_of (item d 4)) in
  let rest := item d 5 in
  (name_of g (number_of (item d 0)), l, image g s,
   if negb (is_positive s) then
     let turned := negb (same (pi g (W1 s)) (W1 (image g s))) in
     Zero_shape (Z.shiftl unit doublings) (fun L =>
       match PositiveMap.find (word_key (if turned then two_minus L else L)) table with
       | Some (entry, shift) => Z.shiftl (number_of (item rest entry)) shift
       | None => 0%Z
       end)
   else if l =? 2 then Level_2 (number_of (item rest 0)) (fun role => number_of (item rest (S (index_of role))))
   else Inner (unfold_blocks (Split l s) [g] (items rest))).

(** The whole is the denominator, the level, the group, the words' classes, the root and the nodes. *)
Definition unfold (arrays : list (array int)) : graph :=
  let d := read arrays in
  let unit := number_of (item d 0) in
  let group := map region_numbered (items (item d 2)) in
  let table := word_table (items (item d 3)) in
  {| denominator := unit;
     nodes := flat_map (fun g => map (unfold_node unit table g) (items (item d 5))) group;
     root_whole := unit * Z.of_nat (List.length group);
     root_blocks := unfold_blocks (Shapes (nat_of (item d 1))) group (items (item d 4)) |}.
