#include "common/files/certificate_file.h"

#include <climits>

#include "common/limits.h"
#include "common/work/threads.h"

namespace omegabound {
namespace {

int ReadIndex(const Json& index) { return static_cast<int>(index.Whole(INT_MIN, INT_MAX)); }

std::vector<Integer> ReadIntegers(const Json& list) {
  const std::vector<Json> entries = list.List();
  std::vector<Integer> integers;
  integers.reserve(entries.size());
  for (const Json& entry : entries) integers.push_back(entry.Whole());
  return integers;
}

Certificate::Witness ReadWitness(const Json& json) {
  const std::vector<Json> lambda = json["lambda"].List();
  if (lambda.size() != 3) json["lambda"].Malformed("expected one list for each of the 3 axes");
  return {.y_denominator = json["y_denominator"].Whole(),
          .y = ReadIntegers(json["y"]),
          .lambda0 = json["lambda0"].Whole(),
          .lambda = {ReadIntegers(lambda[kX]), ReadIntegers(lambda[kY]), ReadIntegers(lambda[kZ])},
          .epsilon = json["epsilon"].Whole()};
}

std::vector<Certificate::Region> ReadRegions(const Json& list) {
  std::vector<Certificate::Region> regions;
  for (const Json& json : list.List()) {
    Certificate::Region& region = regions.emplace_back();
    region.region = ReadIndex(json["region"]);
    region.weight = json["weight"].Whole();
    region.alpha = ReadIntegers(json["alpha"]);
    for (const Json& child : json["children"].List()) region.children.push_back(ReadIndex(child));
    region.witness = ReadWitness(json["witness"]);
  }
  return regions;
}

Certificate::Node ReadNode(const Json& json, const Program& program) {
  Certificate::Node node;
  node.shape = ReadShape(json["shape"]);
  size_t keys = 2;
  if (!IsPositive(node.shape)) {
    node.beta = ReadIntegers(json["beta"]);
  } else if (json.Find("mu") || LevelOf(node.shape) == 2) {
    if (LevelOf(node.shape) > 2) json["mu"].Malformed("only a level-2 node has mu");
    node.mu = json["mu"].Whole();
    if (program.LeavesChooseRoles()) {
      node.roles = ReadIntegers(json["roles"]);
      ++keys;
    }
  } else {
    node.regions = ReadRegions(json["regions"]);
  }
  // A key that the verifier ignored could mislead whoever reads the file.
  if (json.Keys().size() != keys) json.Malformed("has a key that a node of its kind does not take");
  return node;
}

// Before any number is converted, so that a file past the limit costs little.
void CheckWorkOf(const Json& file, const Program& program) {
  std::vector<int64_t> blocks(limits::kHighestLevel + 1);
  for (const Json& node : file["nodes"].List()) {
    if (const auto regions = node.Find("regions")) {
      blocks[LevelOf(ReadShape(node["shape"]))] += static_cast<int64_t>(regions->List().size());
    }
  }
  CheckWork(program, blocks);
}

Certificate ReadHeader(const JsonDocument& document, const char* format, Conjectures conjectures) {
  const Json file = document.root();
  CheckKeysAreDistinct(document);
  CheckFormat(file, format);
  Certificate certificate;
  certificate.program = ReadProgram(file, conjectures);
  // What is proved must be written down: a misspelt key may not fall back to a default.
  for (const char* key : {"k", "axes", "words", "extraction"}) file[key];
  if (certificate.program.Demands().has_batches) file["batches"];
  certificate.claim = file["claim"].Exact();
  return certificate;
}

void ReadTree(const Json& file, Certificate& certificate) {
  certificate.denominator = file["denominator"].Whole();
  if (certificate.denominator >= PowerOfTen(limits::kDenominatorDigits)) {
    Fail("denominator: past the limit of ", limits::kDenominatorDigits, " digits");
  }
  CheckWorkOf(file, certificate.program);
  certificate.root = ReadRegions(file["root"]);
  const std::vector<Json> nodes = file["nodes"].List();
  certificate.nodes.resize(nodes.size());
  ParallelFor("reading", nodes.size(),
              [&](size_t i) { certificate.nodes[i] = ReadNode(nodes[i], certificate.program); });
}

std::string RegionText(const Certificate::Region& region) {
  const Certificate::Witness& witness = region.witness;
  return JsonObject()
      .AddNumber("region", region.region)
      .AddNumber("weight", region.weight)
      .Add("alpha", JsonNumbers(region.alpha))
      .Add("children", JsonNumbers(region.children))
      .Add("witness",
           JsonObject()
               .AddNumber("y_denominator", witness.y_denominator)
               .Add("y", JsonNumbers(witness.y))
               .AddNumber("lambda0", witness.lambda0)
               .Add("lambda", JsonList(witness.lambda, JsonNumbers<std::vector<Integer>>))
               .AddNumber("epsilon", witness.epsilon)
               .Text())
      .Text();
}

std::string NodeText(const Certificate::Node& node) {
  JsonObject json;
  json.Add("shape", JsonNumbers(node.shape));
  if (!IsPositive(node.shape)) return json.Add("beta", JsonNumbers(node.beta)).Text();
  if (LevelOf(node.shape) != 2)
    return json.Add("regions", JsonList(node.regions, RegionText)).Text();
  json.AddNumber("mu", node.mu);
  if (!node.roles.empty()) json.Add("roles", JsonNumbers(node.roles));
  return json.Text();
}

}  // namespace

Certificate ReadCertificate(const JsonDocument& document, Extent extent) {
  return ReadExactPoint(document, kCertificateFormat, Conjectures::kForbidden, extent);
}

Certificate ReadExactPoint(const JsonDocument& document, const char* format,
                           Conjectures conjectures, Extent extent) {
  try {
    Certificate certificate = ReadHeader(document, format, conjectures);
    if (extent == Extent::kWhole) ReadTree(document.root(), certificate);
    return certificate;
  } catch (const Failure& failure) {
    if (failure.code() != kMalformed) throw;
    throw Failure(kRefused, absl::StrCat(failure.what(), " [layout]"));
  }
}

std::string CertificateText(const Certificate& certificate) {
  JsonObject file =
      StartFile(certificate.program.IsConjecture() ? kConditionalFormat : kCertificateFormat);
  WriteProgram(certificate.program, file);
  file.AddString("claim", ExactText(certificate.claim))
      .AddNumber("denominator", certificate.denominator)
      .Add("root", JsonList(certificate.root, RegionText, ",\n"))
      .Add("nodes", JsonLines(certificate.nodes.size(),
                              [&](size_t i) { return NodeText(certificate.nodes[i]); }));
  return std::move(file).Line();
}

}  // namespace omegabound
