# Run as a script: writes OUTPUT, a C++ file that holds the FILES under ROOT.
set(entries "")
foreach(path IN LISTS FILES)
  file(READ "${ROOT}/${path}" content)
  string(APPEND entries "      {\"${path}\", R\"embedded(${content})embedded\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"input/shipped.hpp\"

std::span<const ingot::EmbeddedFile> ingot::embedded_files() {
  static const EmbeddedFile files[] = {
${entries}  };
  return files;
}
")
