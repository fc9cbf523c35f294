// Text as people save it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ingot {

inline constexpr std::size_t largest_input_file = std::size_t{4} << 20;
inline constexpr std::size_t largest_table_file = std::size_t{64} << 20;

/// A file that is missing or past the limit is a bad-input Error, before any of it is read. One in
/// gzip is unpacked.
std::string read_bytes(const std::filesystem::path& file, std::size_t limit);

/// The file as UTF-8 with plain newlines, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string read_text(const std::filesystem::path& file);
/// In a log, a line with zero bytes is replaced by a word, and not refused.
std::string decode_text(std::string bytes, const std::string& name, bool is_log = false);

std::string lower_case(std::string text);
std::string trimmed(const std::string& text);
std::string replace_all(std::string text, const std::string& from, const std::string& to);
std::vector<std::string> split(const std::string& text, char separator);

/// Whether a regular expression is found in a short text, in any letter case.
bool says(const std::string& text, const char* pattern);

/// Quoted as needed to be one word of a shell command.
std::string shell_word(const std::string& text);

/// "did you mean 'x'?" for a near miss, otherwise the list of choices.
std::string suggest(const std::string& word, const std::vector<std::string>& choices);

}  // namespace ingot
