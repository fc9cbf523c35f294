#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/commands.hpp"
#include "formats/calphad/path_columns.hpp"
#include "formats/measurements.hpp"
#include "formats/table/description.hpp"
#include "formats/text.hpp"

namespace ingot::app {
namespace {

using Json = nlohmann::ordered_json;

std::string dumped(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json texts_of(const Remarks& remarks, bool doubtful) {
  Json texts = Json::array();
  for (const Remark& remark : remarks) {
    if (remark.doubtful == doubtful && std::ranges::count(texts, Json(remark.text)) == 0)
      texts.push_back(remark.text);
  }
  return texts;
}

Json describe_path(const PathColumns& path, Remarks& remarks) {
  Remarks own = path.notes;
  std::erase_if(own, [&](const Remark& note) {
    return std::ranges::count(remarks, note.text, &Remark::text) > 0;
  });
  std::ranges::copy_if(own, std::back_inserter(remarks), &Remark::doubtful);
  return texts_of(own, false);
}

Json describe_sheet(const Sheet& sheet, Remarks& remarks) {
  remarks = {{describe_rows(sheet)}};
  append(remarks, sheet.remarks);
  Json all = {{"rows", sheet.rows()},
              {"first_line", sheet.line_of(0)},
              {"last_line", sheet.line_of(sheet.rows() - 1)}};
  for (std::size_t n = 0; n < sheet.columns.size(); ++n) {
    const ColumnSummary column = summarize_column(sheet, n);
    all["columns"].push_back({{"number", n + 1},
                              {"heading", sheet.columns[n].heading.text},
                              {"name", sheet.columns[n].heading.name},
                              {"kind", column.kind},
                              {"read", column.how},
                              {"values", column.values},
                              {"min", column.range[0]},
                              {"max", column.range[1]},
                              {"unit", column.unit},
                              {"error", column.error}});
    append(remarks, column.doubts);
  }
  if (sheet.unplaced_line)
    remarks.push_back({fmt::format("the words on line {} do not fit the columns as headings; state "
                                   "the columns and their units",
                                   *sheet.unplaced_line),
                       true});
  if (!names_phase_fraction(sheet)) return all;
  try {
    all["freezing_path"] = describe_path(find_path_columns(sheet, {}, true), remarks);
  } catch (const Error& error) {
    all["freezing_path"] = {error.what()};
  }
  return all;
}

void print_column(const Json& column) {
  const auto text = [&](const char* key) { return column[key].get<std::string>(); };
  std::string line =
      fmt::format("{:>3}  {}{}", column["number"].get<int>(),
                  text("heading").empty() ? "" : "'" + text("heading") + "': ", text("kind"));
  if (!text("read").empty()) line += ", " + text("read");
  if (column["values"] > 0) {
    line += fmt::format("; {} values from {:.7g} to {:.7g} {}", column["values"].get<std::size_t>(),
                        column["min"].get<double>(), column["max"].get<double>(), text("unit"));
  }
  if (!text("error").empty()) line += "; refused: " + text("error");
  fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
}

void print_description(const Json& all) {
  for (const Json& note : all["notes"]) fmt::print("{}\n", note.get<std::string>());
  for (const Json& column : all.value("columns", Json::array())) print_column(column);
  if (all.contains("freezing_path")) fmt::print("As a freezing path:\n");
  for (const Json& note : all.value("freezing_path", Json::array()))
    fmt::print("  {}\n", note.get<std::string>());
}

/// The numbers are printed as they come, for a tree of them would take ten times their size.
void print_measurements(const Measurements& measured) {
  const auto print_numbers = [](const char* name, const std::vector<double>& numbers) {
    fmt::print(",\"{}\":[", name);
    for (std::size_t n = 0; n < numbers.size(); ++n)
      fmt::print("{}{}", n > 0 ? "," : "",
                 std::isfinite(numbers[n]) ? fmt::to_string(numbers[n]) : "null");
    fmt::print("]");
  };
  fmt::print(R"({{"warnings":{},"series":[)", dumped(texts_of(measured.doubts, true)));
  for (const MeasuredSeries& series : measured.series) {
    std::string head = dumped({{"column", series.column + 1},
                               {"abscissa", series.abscissa},
                               {"owner", series.owner},
                               {"is_channel", series.is_channel},
                               {"quantity", series.quantity},
                               {"solute", series.solute}});
    head.pop_back();
    fmt::print("{}{}", &series == measured.series.data() ? "" : ",", head);
    print_numbers("where", series.where);
    print_numbers("values", series.values);
    fmt::print("}}");
  }
  fmt::print("]}}\n");
}

}  // namespace

int table_command(const TableOptions& options) {
  std::string text = decode_text(read_bytes(options.file, largest_table_file), options.file, true);
  if (options.as_measurements) {
    print_measurements(
        read_measurements(open_sheet(std::move(text), options.file), options.columns));
    return 0;
  }
  Remarks remarks;
  Json all = {{"file", options.file}};
  if (is_json(text)) {
    all["freezing_path"] = describe_path(find_path_columns(text, options.file, {}, true), remarks);
  } else {
    all.update(describe_sheet(open_sheet(std::move(text), options.file), remarks));
  }
  all["notes"] = texts_of(remarks, false);
  all["warnings"] = texts_of(remarks, true);
  options.as_json ? fmt::print("{}\n", dumped(all)) : print_description(all);
  std::fflush(stdout);
  for (const Json& warning : all["warnings"])
    fmt::print(stderr, "ingot: warning: {}: {}\n", options.file, warning.get<std::string>());
  return 0;
}

}  // namespace ingot::app
