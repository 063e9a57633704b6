(** Enclosures of functions on words, as tries: trees that branch on each letter in turn. A subtree
    that is all zero is left out. *)

From Coq Require Import Lia List Lra Reals.
From Omegabound Require Import Program Sums Numbers.
Import ListNotations.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

Inductive trie := Empty | Tip (n : number) | Branch (after_0 after_1 after_2 : trie).

(** [holds n t f] says that the trie t encloses f on every word of n letters. *)
Inductive holds : nat -> trie -> (word -> R) -> Prop :=
| holds_empty n f : (forall L, length L = n -> f L = 0) -> holds n Empty f
| holds_tip a f : a ∋ f [] -> holds 0 (Tip a) f
| holds_branch n a b c f :
    holds n a (fun L => f (L0 :: L)) -> holds n b (fun L => f (L1 :: L)) ->
    holds n c (fun L => f (L2 :: L)) -> holds (S n) (Branch a b c) f.

Lemma holds_ext n t f : holds n t f -> forall g, (forall L, length L = n -> f L = g L) -> holds n t g.
Proof.
  induction 1 as [n f zero | a f h | n a b c f h0 IH0 h1 IH1 h2 IH2]; intros g equal.
  - constructor.
    intros L size.
    rewrite <- equal; auto.
  - constructor.
    now rewrite <- equal.
  - constructor; [apply IH0 | apply IH1 | apply IH2].
    all: intros L size.
    all: apply equal; simpl; lia.
Qed.

Definition branch a b c := match a, b, c with Empty, Empty, Empty => Empty | _, _, _ => Branch a b c end.

(** The trie of a function on the words of n letters. *)
Fixpoint tabulate (n : nat) (f : word -> number) : trie :=
  match n with
  | O => match f [] with Zero => Empty | a => Tip a end
  | S m => branch (tabulate m (fun L => f (L0 :: L))) (tabulate m (fun L => f (L1 :: L)))
                  (tabulate m (fun L => f (L2 :: L)))
  end.

Lemma branch_holds n a b c f : holds (S n) (Branch a b c) f -> holds (S n) (branch a b c) f.
Proof.
  intros h.
  destruct a, b, c; try exact h.
  (* What is left is the case of three empty subtrees. *)
  inversion_clear h as [| | ? ? ? ? ? h0 h1 h2].
  inversion_clear h0.
  inversion_clear h1.
  inversion_clear h2.
  constructor.
  intros [| []] size; try easy; auto.
Qed.

Lemma tabulate_holds n : forall f g, (forall L, f L ∋ g L) -> holds n (tabulate n f) g.
Proof.
  induction n as [| n IH]; intros f g h; cbn [tabulate].
  - specialize (h []).
    destruct (f []); constructor.
    + now intros [|].
    + exact h.
  - apply branch_holds.
    constructor; apply IH; intros L; apply h.
Qed.

Fixpoint plus (s t : trie) : trie :=
  match s, t with
  | Tip a, Tip b => Tip (a + b)
  | Branch a b c, Branch a' b' c' => Branch (plus a a') (plus b b') (plus c c')
  | Empty, _ => t
  | _, _ => s
  end.

Lemma plus_holds n s f : holds n s f -> forall t g, holds n t g -> holds n (plus s t) (fun L => f L + g L).
Proof.
  induction 1 as [n f zero | a f h | n a b c f h0 IH0 h1 IH1 h2 IH2]; intros t g ht.
  - apply (holds_ext _ _ _ ht).
    intros L size.
    rewrite zero by easy.
    ring.
  - inversion_clear ht as [? ? zero | |]; constructor.
    + now rewrite zero, Rplus_0_r.
    + now apply add_sound.
  - inversion_clear ht as [? ? zero | |].
    + apply (holds_ext _ _ f); [now constructor |].
      intros L size.
      rewrite zero by easy.
      ring.
    + constructor; [apply IH0 | apply IH1 | apply IH2]; easy.
Qed.

(** Replaces each tip by a trie of its own. *)
Fixpoint graft (f : number -> trie) (t : trie) : trie :=
  match t with
  | Empty => Empty
  | Tip a => f a
  | Branch a b c => Branch (graft f a) (graft f b) (graft f c)
  end.

Definition scale (c : number) (t : trie) : trie :=
  match c with Zero => Empty | _ => graft (fun a => Tip (c * a)) t end.

(** The distribution of a word from [left] followed by a word from [right]. *)
Definition product (left right : trie) : trie := graft (fun a => scale a right) left.

Lemma scale_holds n c x t f : c ∋ x -> holds n t f -> holds n (scale c t) (fun L => x * f L).
Proof.
  intros hc h.
  destruct c.
  - constructor.
    intros L _.
    rewrite hc.
    ring.
  - unfold scale.
    induction h as [n f zero | |]; constructor; auto.
    + intros L size.
      rewrite zero by easy.
      ring.
    + now apply mul_sound.
Qed.

Lemma product_holds n m s t f g : holds n s f -> holds m t g ->
  holds (n + m) (product s t) (fun L => f (firstn n L) * g (skipn n L)).
Proof.
  intros hs ht.
  induction hs as [n f zero | a f h |].
  - constructor.
    intros L size.
    rewrite zero by (apply firstn_length_le; lia).
    ring.
  - now apply (scale_holds m a (f [])).
  - now constructor.
Qed.

(** The sum of the tries [f x], for x in D. *)
Definition mixture {T} (D : list T) (f : T -> trie) : trie := fold_right (fun x rest => plus (f x) rest) Empty D.

Lemma mixture_holds {T} n (D : list T) f g : (forall x, In x D -> holds n (f x) (g x)) ->
  holds n (mixture D f) (fun L => sum D (fun x => g x L)).
Proof.
  induction D as [| x D IH]; intros h; [now constructor |].
  apply (plus_holds n (f x) (g x)).
  - apply h.
    now left.
  - apply IH.
    intros y member.
    apply h.
    now right.
Qed.

Lemma mixture_map {T U} (h : T -> U) D f : mixture (map h D) f = mixture D (fun x => f (h x)).
Proof.
  induction D; [easy |].
  cbn [map mixture fold_right].
  now f_equal.
Qed.

Fixpoint x_ln_xs (t : trie) : number :=
  match t with
  | Empty => Zero
  | Tip a => x_ln_x a
  | Branch a b c => x_ln_xs a + (x_ln_xs b + x_ln_xs c)
  end.
Definition trie_entropy (t : trie) : number := in_bits (x_ln_xs t).

Lemma words_length n : forall L, In L (words n) -> length L = n.
Proof.
  induction n as [| n IH]; intros L; cbn [words].
  - now intros [<- |].
  - rewrite !in_app_iff, !in_map_iff.
    intros [h | [h | h]]; destruct h as (rest & <- & member); simpl; auto.
Qed.

(** The entropy of a trie encloses that of the distribution which it holds. *)
Lemma trie_entropy_sound l t f : holds (word_length l) t f -> trie_entropy t ∋ H_words l f.
Proof.
  intros h.
  apply in_bits_sound.
  induction h as [n f zero | a f h |]; cbn [x_ln_xs].
  - apply sum_zero.
    intros L member.
    rewrite zero by now apply words_length.
    ring.
  - simpl sum.
    rewrite Rplus_0_r.
    now apply x_ln_x_sound.
  - cbn [words].
    rewrite !sum_app, !sum_map.
    now enclose.
Qed.
