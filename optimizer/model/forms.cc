#include "optimizer/model/forms.h"

#include <algorithm>

#include "optimizer/kernels/leaves.h"
#include "optimizer/kernels/max_entropy.h"
#include "optimizer/model/counting.h"
#include "optimizer/model/marginals.h"

namespace omegabound {
namespace {

using kernels::ChildForm;
using kernels::ChildKind;
using kernels::Range;

}  // namespace

class Forms::Builder {
 public:
  Builder(Forms& forms, const Shape& shape)
      : forms_(forms),
        shape_(shape),
        at_root_(LevelOf(shape) == 0),
        child_level_(at_root_ ? forms.program_.level : LevelOf(shape) - 1),
        domain_(at_root_ ? ShapesOfLevel(child_level_) : Splits(shape)),
        marginals_(domain_, !at_root_ && forms.program_.NeedsPalindromes()) {}

  kernels::BlockForm Build() {
    form_.is_root = at_root_;
    form_.state_count = kernels::kFixedSlots;
    form_.link_count = kernels::kAdjointLinks;
    form_.child_beta_count = kernels::kConstantBetas;
    AddAlpha();
    form_.children = {Size(forms_.children), Size(domain_)};
    for (int i = 0; i < Size(domain_); ++i) forms_.children.push_back(MakeChild(i));
    form_.child_betas = TakeState(form_.child_beta_count);
    // No one reads the root's beta for the first role.
    for (int role = at_root_ ? kSecondRole : kFirstRole; role < 3; ++role) AddBeta(role);
    for (const int role : {kSecondRole, kThirdRole}) AddPools(role);
    form_.pools = TakeState(form_.pool_count);
    form_.child_adjoints = child_level_ > 2 ? TakeState(form_.child_beta_count) : -1;
    SizeScratch();
    return form_;
  }

 private:
  int TakeState(int count) { return Take(form_.state_count, count); }
  ChildForm& Child(int i) { return forms_.children[form_.children.first + i]; }
  int Mirror(int i) const { return at_root_ ? i : Size(domain_) - 1 - i; }
  int EntrySize(int i) const { return marginals_.entries[marginals_.entry_of_shape[i]].size; }

  void AddAlpha() {
    form_.alpha = {Size(forms_.alpha), Size(marginals_.entries)};
    for (const auto& [size, marginal] : marginals_.entries) {
      forms_.alpha.push_back({std::log(size), {marginal[0], marginal[1], marginal[2]}});
    }
    form_.marginal_log_sizes = Size(forms_.marginal_log_sizes);
    for (const int size : marginals_.sizes) forms_.marginal_log_sizes.push_back(std::log(size));
    std::copy(marginals_.first.begin(), marginals_.first.end(), form_.first_marginal);
    form_.has_penalty = !marginals_.Determined();
    form_.logit_count = form_.alpha.count;
    form_.p = TakeState(form_.alpha.count);
    form_.first_role_gradient = TakeState(form_.alpha.count);
    form_.lambda = TakeState(form_.has_penalty ? Size(marginals_.sizes) : 0);
  }

  ChildForm MakeChild(int i) {
    const Shape& u = domain_[i];
    ChildForm child{};
    child.kind = !IsPositive(u)     ? ChildKind::kZeroLeaf
                 : child_level_ > 2 ? ChildKind::kInner
                                    : ChildKind::kPositiveLeaf;
    child.entry = marginals_.entry_of_shape[i];
    child.mirror_entry = marginals_.entry_of_shape[Mirror(i)];
    // A child of the root has alpha(s) alone, not alpha(u) + alpha(s - u).
    child.weight_scale = at_root_ ? 0.5 : 1.0 / EntrySize(i);
    child.weight = TakeState(1);
    for (int role = 0; role < 3; ++role) {
      const int count = (child.words[role] = forms_.Words(child_level_, u[role])).count;
      child.pool[role] = -1;
      if (child.kind != ChildKind::kInner && count == 1) {
        child.beta[role] = kernels::kCertain;
      } else if (child.kind == ChildKind::kPositiveLeaf && u[role] == 1) {
        child.beta[role] = kernels::kTwoHalves;
      } else {
        child.beta[role] = Take(form_.child_beta_count, count);
      }
    }
    if (child.kind == ChildKind::kInner) {
      child.links = Take(form_.link_count, 4);
    } else if (child.kind == ChildKind::kZeroLeaf) {
      child.special_role = FirstZeroAxis(u);
      child.beta_role = FirstNonzeroAxis(u);
      child.mirror_role = 3 - child.special_role - child.beta_role;
      const int count = child.words[child.beta_role].count;
      child.logits = Take(form_.logit_count, count > 1 ? count : 0);
      child.state = TakeState(kernels::kZeroLeafSlots);
    } else {
      child.special_role = DoubledAxis(u);
      child.chooses_role = forms_.program_.extraction == Extraction::kShared;
      const int roles = child.chooses_role ? 3 : 0;
      child.logits = Take(form_.logit_count, kernels::kPositiveLeafLogits + roles);
      child.state = TakeState(kernels::kPositiveLeafSlots + roles);
    }
    return child;
  }

  Range BetaOf(int i, int role) { return {Child(i).beta[role], Child(i).words[role].count}; }

  void AddBeta(int role) {
    kernels::RoleForm& out = form_.roles[role];
    out.words = at_root_ ? Range{forms_.Words(child_level_, 0).first,
                                 WordSpace::Of(forms_.program_.words, child_level_).total()}
                         : forms_.Words(child_level_ + 1, shape_[role]);
    out.beta = TakeState(out.words.count);
    out.log_beta = TakeState(role == kFirstRole ? 0 : out.words.count);
    out.products.first = Size(forms_.products);
    for (int i = 0; i < Size(domain_); ++i) {
      if (at_root_) {
        AddRootTerm(i, role);
      } else {
        AddProduct(i, role);
      }
    }
    out.products.count = Size(forms_.products) - out.products.first;
  }

  // The root's mean beta, over the words of all sums, as a product with the constant 1.
  void AddRootTerm(int i, int role) {
    const Range own = Child(i).words[role];
    forms_.products.push_back({i, 1, BetaOf(i, role), {kernels::kCertain, 1}, Size(forms_.joins)});
    for (int a = 0; a < own.count; ++a) {
      forms_.joins.push_back(own.first - form_.roles[role].words.first + a);
    }
  }

  void AddProduct(int i, int role) {
    // On orbits, the terms of u and s - u are equal.
    const bool once = forms_.program_.words == Words::kOrbits;
    if (once && i > Mirror(i)) return;
    forms_.products.push_back(
        {Child(i).entry, once ? 1.0 : 1.0 / EntrySize(i), BetaOf(i, role), BetaOf(Mirror(i), role),
         forms_.Joins(child_level_ + 1, domain_[i][role], domain_[Mirror(i)][role])});
  }

  void AddPools(int role) {
    form_.roles[role].pools.first = Size(forms_.pools);
    std::map<int, int> pool_of_value;
    for (int i = 0; i < Size(domain_); ++i) {
      const Shape& u = domain_[i];
      const bool pooled =
          role == kSecondRole ? u[kThirdRole] > 0 : u[kFirstRole] > 0 && u[kSecondRole] > 0;
      if (!pooled) continue;
      const auto [pool, is_new] = pool_of_value.emplace(u[role], form_.pool_count);
      const Range own = Child(i).words[role];
      if (is_new) forms_.pools.push_back({own, Take(form_.pool_count, own.count)});
      Child(i).pool[role] = pool->second;
    }
    form_.roles[role].pools.count = static_cast<int>(pool_of_value.size());
  }

  void SizeScratch() {
    const int marginals = Size(marginals_.sizes);
    int most_words = 3;  // A positive leaf's roles.
    for (const kernels::RoleForm& role : form_.roles) {
      most_words = std::max(most_words, role.words.count);
    }
    form_.scratch_count =
        std::max(marginals + kernels::MaxEntropyScratch(form_.alpha.count, marginals),
                 form_.alpha.count + form_.child_beta_count + most_words);
  }

  Forms& forms_;
  Shape shape_;
  bool at_root_;
  int child_level_;
  const std::vector<Shape>& domain_;
  Marginals marginals_;
  kernels::BlockForm form_{};
};

int Forms::Of(const Shape& in_role_order) {
  const auto [form, is_new] = form_of_shape_.emplace(in_role_order, Size(blocks));
  if (is_new) blocks.push_back(Builder(*this, in_role_order).Build());
  return form->second;
}

// The sums of a level stand in a row, so that the root can take them as one range.
Range Forms::Words(int level, int sum) {
  std::vector<Range>& ranges = words_of_level_[level];
  const WordSpace& space = WordSpace::Of(program_.words, level);
  while (Size(ranges) <= 1 << level) {
    const std::vector<WordClass>& classes = space.WithSum(Size(ranges));
    ranges.push_back({Size(words), Size(classes)});
    for (const WordClass& word : classes) {
      words.push_back(
          {word.log2_size * kernels::kLog2, static_cast<double>(word.ones), word.complement});
    }
  }
  return ranges[sum];
}

int Forms::Joins(int level, int left_sum, int right_sum) {
  const auto [first, is_new] = first_join_.insert({{level, left_sum, right_sum}, Size(joins)});
  if (is_new) {
    const std::vector<int>& table = WordSpace::Of(program_.words, level).Joins(left_sum, right_sum);
    joins.insert(joins.end(), table.begin(), table.end());
  }
  return first->second;
}

}  // namespace omegabound
