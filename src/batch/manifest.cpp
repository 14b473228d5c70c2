// The YAML manifest, which docs/batch.md describes.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "batch/jobs.h"
#include "front/source/diagnostics.h"
#include "front/source/yaml_file.h"
#include "support/files.h"
#include "support/text.h"

namespace casm::batch {
namespace {

namespace fs = std::filesystem;
using verify::Verdict;

constexpr size_t kMostVariants = 100'000;

/// An entry of `define:`.
struct Constant {
  std::string name;
  std::vector<std::string> values;
  bool listed = false;
};

/// What the defaults or a job set.
struct Layer {
  std::vector<Setting> options;
  std::vector<Constant> constants;
};

Setting definitionOf(const std::string& name, const std::string& value) {
  return {{fmt::format("--define={}={}", name, value)}, "--define " + trimmed(name)};
}

/// The options for one combination of values, and those of the values that come from lists.
struct Variant {
  std::vector<Setting> options;
  std::vector<std::string> chosen;
};

std::vector<Variant> variantsOf(const Layer& layer, size_t most) {
  std::vector<Variant> variants{{layer.options, {}}};
  for (const auto& [name, values, listed] : layer.constants) {
    if (variants.size() * values.size() > most)
      throw InputError(fmt::format("'define:' makes more than {} jobs", kMostVariants));
    for (const Variant& shorter : std::exchange(variants, {})) {
      for (const std::string& value : values) {
        Variant& variant = variants.emplace_back(shorter);
        variant.options.push_back(definitionOf(name, value));
        if (listed) variant.chosen.push_back(fmt::format("{}={}", name, value));
      }
    }
  }
  return variants;
}

/// One job for each combination of values. Those from lists go into its name.
std::vector<Job> jobsOf(const Job& base, Layer defaults, const Layer& own) {
  const std::vector<Variant> ownVariants = variantsOf(own, kMostVariants);
  std::erase_if(defaults.constants, [&](const Constant& constant) {
    return std::ranges::any_of(ownVariants[0].options, [&](const Setting& setting) {
      return setting.replaces(definitionOf(constant.name, "").subject);
    });
  });
  std::vector<Job> jobs;
  for (const Variant& below : variantsOf(defaults, kMostVariants / ownVariants.size())) {
    for (const Variant& above : ownVariants) {
      Job& job = jobs.emplace_back(base);
      job.options = overlaid(overlaid(base.options, below.options), above.options);
      std::vector<std::string> chosen = below.chosen;
      chosen.insert(chosen.end(), above.chosen.begin(), above.chosen.end());
      if (!chosen.empty()) job.name += " [" + join(chosen) + "]";
    }
  }
  return jobs;
}

class ManifestReader {
 public:
  ManifestReader(const front::YamlFile& file, const JobTemplate& form, const Warn& warn)
      : file_(file), form_(form), warn_(warn) {}

  std::vector<Job> read() const {
    Job common = form_.base;
    Layer defaults;
    const YAML::Node& root = file_.root();
    requireKeys(root, {"version", "defaults", "jobs"});
    if (root["version"] && scalar(root["version"]) != "1")
      fail(root["version"], "this casm-bmc reads manifests of version 1");
    if (!root["jobs"] || !root["jobs"].IsSequence()) fail(root, "a manifest needs a list 'jobs:'");
    if (root["defaults"]) {
      requireKeys(root["defaults"], {"command", "bound", "define", "refines", "map", "options",
                                     "timeout", "memory", "expect"});
      apply(root["defaults"], common);
      defaults = {optionsOf(root["defaults"]), constantsOf(root["defaults"])};
    }
    std::vector<Job> jobs;
    for (const YAML::Node& entry : root["jobs"]) {
      requireKeys(entry, {"spec", "name", "command", "bound", "define", "refines", "map", "options",
                          "timeout", "memory", "expect"});
      if (!entry["spec"]) fail(entry, "a job needs 'spec:'");
      Job job = common;
      job.spec = besideManifest(entry["spec"]);
      job.name = entry["name"] ? scalar(entry["name"]) : job.spec;
      job.origin = placeOf(entry);
      apply(entry, job);
      if (entry["bound"] && job.command == "prove") fail(entry["bound"], "a proof has no bound");
      const Layer own{optionsOf(entry), constantsOf(entry)};
      try {
        for (Job& variant : jobsOf(job, defaults, own))
          form_.complete(jobs.emplace_back(std::move(variant)));
      } catch (const InputError& error) {
        fail(entry, error.what());
      }
    }
    return jobs;
  }

 private:
  [[noreturn]] void fail(const YAML::Node& node, const std::string& message) const {
    file_.fail(node, message);
  }

  std::string scalar(const YAML::Node& node) const {
    if (!node.IsScalar()) fail(node, "expected a single value");
    return node.Scalar();
  }

  std::string besideManifest(const YAML::Node& node) const {
    return tidyPath(fs::path(file_.path()).parent_path() / scalar(node));
  }

  /// A misspelt `expect` would silently check nothing.
  void requireKeys(const YAML::Node& node, const std::vector<std::string>& known) const {
    if (!node.IsMap()) fail(node, "expected the keys " + join(known));
    for (const auto& entry : node) {
      const std::string key = scalar(entry.first);
      if (std::find(known.begin(), known.end(), key) != known.end()) continue;
      const std::string hint = front::suggest(key, known);
      fail(entry.first, fmt::format("unknown key '{}'; {}", key,
                                    hint.empty() ? "the keys are " + join(known) : hint));
    }
  }

  std::vector<Constant> constantsOf(const YAML::Node& entry) const {
    std::vector<Constant> constants;
    const YAML::Node definitions = entry["define"];
    if (!definitions) return constants;
    if (!definitions.IsMap())
      fail(definitions, "'define:' is a map, such as { N: [2, 3], FAIR: true }");
    for (const auto& definition : definitions) {
      Constant constant{scalar(definition.first), {}, definition.second.IsSequence()};
      const auto addValue = [&](const YAML::Node& value) {
        if (!value.IsScalar())
          fail(definition.first, fmt::format("'{}' needs a term or a list of terms; put a term in "
                                             "quotes if it has brackets or a colon",
                                             constant.name));
        constant.values.push_back(value.Scalar());
      };
      if (!constant.listed) addValue(definition.second);
      for (size_t i = 0; constant.listed && i < definition.second.size(); ++i)
        addValue(definition.second[i]);
      if (constant.values.empty())
        fail(definition.first,
             fmt::format("the list for '{}' is empty, which would make no job", constant.name));
      constants.push_back(std::move(constant));
    }
    return constants;
  }

  std::vector<Setting> optionsOf(const YAML::Node& entry) const {
    std::vector<std::string> words;
    for (const char* key : {"bound", "timeout", "memory"}) {
      if (entry[key]) words.push_back(fmt::format("--{}={}", key, scalar(entry[key])));
    }
    if (const YAML::Node abstracts = entry["refines"]) {
      if (abstracts.IsSequence() && abstracts.size() == 0)
        fail(abstracts, "the list for 'refines:' is empty");
      if (!abstracts.IsSequence()) words.push_back("--refines=" + besideManifest(abstracts));
      for (size_t i = 0; abstracts.IsSequence() && i < abstracts.size(); ++i)
        words.push_back("--refines=" + besideManifest(abstracts[i]));
    }
    if (const YAML::Node mapping = entry["map"]) {
      if (!mapping.IsMap())
        fail(mapping, "'map:' is a map, such as { abstract_name: concrete_name }");
      for (const auto& pair : mapping)
        words.push_back(fmt::format("--map={}={}", scalar(pair.first), scalar(pair.second)));
    }
    const YAML::Node options = entry["options"];
    if (options && !options.IsSequence())
      fail(options, "'options:' is a list, such as [--deadlock, --invariant, 'x < 3']");
    for (const YAML::Node& option : options) words.push_back(scalar(option));
    std::vector<Setting> settings = form_.read(words);
    if (std::erase_if(settings, [](const Setting& each) { return each.subject == "--witness"; }) >
        0)
      warn_(placeOf(options) +
            ": --witness is ignored; a batch keeps the witnesses with its reports");
    return settings;
  }

  std::string placeOf(const YAML::Node& node) const {
    return fmt::format("{}:{}", file_.path(), node.Mark().line + 1);
  }

  void apply(const YAML::Node& entry, Job& job) const {
    if (entry["command"]) job.command = scalar(entry["command"]);
    if (job.command != "check" && job.command != "prove")
      fail(entry["command"], "the command is 'check' or 'prove'");
    if (!entry["expect"]) return;
    job.expected = verify::findVerdict(scalar(entry["expect"]));
    const auto possible = {Verdict::Safe, Verdict::Proved, Verdict::Violated, Verdict::Invalid,
                           Verdict::Unknown};
    if (std::find(possible.begin(), possible.end(), job.expected) == possible.end()) {
      fail(entry["expect"], "'expect:' is safe, proved, violated, unknown or invalid");
    }
  }

  const front::YamlFile& file_;
  const JobTemplate& form_;
  const Warn& warn_;
};

}  // namespace

std::optional<std::vector<Job>> readManifest(const std::string& path, const JobTemplate& form,
                                             const Warn& warn) {
  if (!front::isYamlName(path)) return std::nullopt;
  const front::YamlFile file(path);
  const YAML::Node& root = file.root();
  if (root.IsMap() && root["CASM"] && !root["jobs"]) return std::nullopt;
  return ManifestReader(file, form, warn).read();
}

}  // namespace casm::batch
