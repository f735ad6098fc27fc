// `kilopost report` and the other commands that the Python package carries out.
#include <unistd.h>

#include <filesystem>
#include <stdexcept>

#include "commands.hpp"

namespace kilopost {

void run_python_command(const Arguments& arguments) {
  namespace fs = std::filesystem;
  std::string name = "kilopost-" + arguments.words.at(1);
  std::vector<std::string> rest(arguments.words.begin() + 2, arguments.words.end());
  std::vector<char*> words{name.data()};
  for (std::string& word : rest) words.push_back(word.data());
  words.push_back(nullptr);

  // Beside the command as it was called, on PATH, and in a checkout's build.
  const fs::path called = fs::path(arguments.words[0]).parent_path();
  const fs::path own = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& file :
       {called / name, fs::path(name), own / name, own / "venv/bin" / name}) {
    execvp(file.c_str(), words.data());
  }
  throw std::runtime_error(name +
                           " is not on PATH; install Kilopost's Python package, or activate its "
                           "environment (docs/install.md)");
}

}  // namespace kilopost
