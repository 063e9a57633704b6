// Builds forms. A form is the index tables that all blocks of one shape in role order share. What
// the shape makes constant, such as the entropy of a beta with one class, is worked out here once,
// and goes into AlphaEntry::values.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "common/math/program.h"
#include "optimizer/kernels/tables.h"

namespace omegabound {

class Forms {
 public:
  Forms(Program program, bool has_marginal_entropies)
      : program_(std::move(program)), has_marginal_entropies_(has_marginal_entropies) {}

  int SumsPerTally() const { return kernels::kValueCount + (has_marginal_entropies_ ? 3 : 0); }

  // An index into `blocks`, built when first asked for.
  int Of(const Shape& in_role_order);

  // The classes of one sum, or none if there is just one, since its probability cannot vary.
  kernels::Range VaryingWords(int level, int sum);

  // The arrays of kernels::Model.
  std::vector<kernels::BlockForm> blocks;
  std::vector<kernels::WordEntry> words;
  std::vector<kernels::AlphaEntry> alpha;
  std::vector<double> marginal_log_sizes;
  std::vector<kernels::ChildForm> children;
  std::vector<kernels::Product> products;
  std::vector<kernels::Range> product_groups;
  std::vector<int> joins;
  std::vector<kernels::Pool> pools;

 private:
  class Builder;

  kernels::Range Words(int level, int sum);
  int Joins(int level, int left_sum, int right_sum);

  Program program_;
  bool has_marginal_entropies_;
  std::map<Shape, int> form_of_shape_;
  std::map<int, std::vector<kernels::Range>> words_of_level_;
  std::map<std::tuple<int, int, int>, int> first_join_;
};

}  // namespace omegabound
