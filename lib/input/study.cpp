#include "input/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

using Kind = Node::Kind;

constexpr std::size_t most_members = 10000;

struct Draft {
  std::string name;
  const Node* base;
  std::vector<Node> settings;  ///< each named by its key path
};

void require_keys(const Node& map, const std::vector<std::string>& known) {
  if (!map.is(Kind::map)) map.fail("expected a map; for its keys " + suggest("", known));
  for (const Node& item : map.items) {
    if (lower_case(item.name).starts_with("x-")) continue;
    if (std::count(known.begin(), known.end(), lower_case(item.name)) == 0) {
      item.fail("unknown key '" + item.name + "'; " + suggest(item.name, known));
    }
    if (map.find(item.name) != &item) item.fail("duplicate key '" + item.name + "'");
  }
}

std::vector<Node> entries_of(const Node* map) {
  if (map == nullptr) return {};
  if (!map->is(Kind::map))
    map->fail("'" + map->name + "' takes a map with key paths such as time.step");
  return map->items;
}

/// Letters, digits, points and dashes, with one underscore for whatever lies between.
std::string folder_safe(const std::string& text) {
  std::string safe;
  for (const char letter : text) {
    const bool plain =
        std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '.' || letter == '-';
    if (plain) safe += letter;
    if (!plain && !safe.empty() && safe.back() != '_') safe += '_';
  }
  if (safe.ends_with('_')) safe.pop_back();
  return safe.substr(0, 40);
}

std::vector<Draft> listed_members(const Node& study) {
  const Node* members = study.find("members");
  if (members == nullptr) return {{"", study.find("base"), {}}};
  if (!members->is(Kind::list) || members->items.empty()) members->fail("'members' takes a list");
  std::vector<Draft> drafts;
  for (const Node& member : members->items) {
    require_keys(member, {"name", "base", "set"});
    const Node* name = member.find("name");
    if (name != nullptr &&
        (name->text.empty() || name->text.starts_with('.') || name->text.size() > 100 ||
         name->text.find_first_of("/\n") != std::string::npos)) {
      name->fail(
          "a member's name becomes a folder, so it cannot be empty, hold '/' or begin with '.'");
    }
    const Node* base = member.find("base");
    drafts.push_back({name != nullptr ? name->text : fmt::format("member{}", drafts.size()),
                      base != nullptr ? base : study.find("base"), entries_of(member.find("set"))});
  }
  return drafts;
}

std::vector<Draft> multiplied(const std::vector<Draft>& drafts, const Node& factor) {
  if (!factor.is(Kind::list) || factor.items.empty())
    factor.fail(factor.name + ": expected a list of values");
  if (drafts.size() * factor.items.size() > most_members) {
    factor.fail(fmt::format("the study is past the limit of {} members", most_members));
  }
  std::vector<Draft> result;
  for (const Draft& draft : drafts) {
    for (const Node& value : factor.items) {
      Draft& next = result.emplace_back(draft);
      next.settings.emplace_back(value).name = factor.name;
      next.name += (draft.name.empty() ? "" : "_") +
                   folder_safe(factor.name.substr(factor.name.rfind('.') + 1)) + "-" +
                   folder_safe(to_yaml(value, true));
    }
  }
  return result;
}

/// Values of the command line. They take the place of the members that set this key themselves, or
/// else multiply all.
std::vector<Draft> varied(std::vector<Draft> drafts, const Node& factor, const Node* base) {
  const auto sets_it = [&](const Draft& draft) {
    return std::ranges::any_of(draft.settings, [&](const Node& setting) {
      return lower_case(setting.name) == lower_case(factor.name);
    });
  };
  if (std::erase_if(drafts, sets_it) == 0) return multiplied(drafts, factor);
  const std::vector<Draft> more = multiplied({{"", base, {}}}, factor);
  drafts.insert(drafts.end(), more.begin(), more.end());
  return drafts;
}

std::vector<Draft> all_drafts(const Node& study, const std::vector<std::string>& variations) {
  std::vector<Node> factors = entries_of(study.find("product"));
  std::vector<Node> added;
  for (const std::string& variation : variations) {
    const Node factor = parse_assignment("--vary", variation);
    const auto known = std::ranges::find(factors, lower_case(factor.name),
                                         [](const Node& own) { return lower_case(own.name); });
    known != factors.end() ? void(*known = factor) : added.push_back(factor);
  }
  std::vector<Draft> drafts = listed_members(study);
  for (const Node& factor : added) drafts = varied(drafts, factor, study.find("base"));
  for (const Node& factor : factors) drafts = multiplied(drafts, factor);
  return drafts;
}

/// A base that is a file is looked for beside the study.
ShippedFile read_base(const Node& base, const std::string& study_file, const CaseReader& read) {
  const bool shipped = find_shipped("cases", base.text).has_value();
  try {
    return read(shipped ? base.text
                        : (std::filesystem::path(study_file).parent_path() / base.text).string());
  } catch (const Error& error) {
    base.fail(std::string("base: ") + error.what());
  }
}

}  // namespace

std::vector<Member> parse_study(const ShippedFile& study, const CaseReader& read,
                                const std::vector<std::string>& overrides, const FileReader& files,
                                const std::vector<std::string>& variations) {
  Node root = parse_yaml(study.text, study.name);
  if (root.find("alloy") != nullptr && !variations.empty()) {  // a case is its own base
    root.items = {{.kind = Kind::word,
                   .text = std::filesystem::path(study.name).filename(),
                   .name = "base",
                   .origin = study.name}};
  }
  require_keys(root, {"base", "set", "members", "product"});
  const std::vector<Draft> drafts = all_drafts(root, variations);

  std::vector<Member> members;
  std::set<std::string> names;
  for (const Draft& draft : drafts) {
    if (draft.name.empty()) root.fail("a study needs 'members', 'product' or both");
    if (draft.base == nullptr) root.fail("'base' is missing: name a case file or a shipped case");
    if (!names.insert(draft.name).second) root.fail("two members are named '" + draft.name + "'");
    const ShippedFile base = read_base(*draft.base, study.name, read);
    Node document = parse_yaml(base.text, base.name);
    Member member = {draft.name, {}, {}};
    for (const Node& setting : entries_of(root.find("set")))
      set_value(document, setting.name, setting);
    for (const Node& setting : draft.settings) {
      set_value(document, setting.name, setting);
      member.settings.emplace_back(setting.name, to_yaml(setting, true));
    }
    for (const std::string& assignment : overrides) apply_override(document, assignment);
    try {
      member.input = make_case(document, draft.name, files);
    } catch (const Error& error) {
      throw Error(error.status(), fmt::format("member {}: {}", draft.name, error.what()));
    }
    members.push_back(std::move(member));
  }
  return members;
}

}  // namespace ingot
