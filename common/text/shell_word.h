// A file's name, as part of a command.
#pragma once

#include <string>

namespace omegabound {

// `path` as a word of a command that the user can paste: quoted if a shell would need that, and
// with "./" in front if a program would take it for a flag. "-" alone stays the standard stream.
std::string ShellWord(const std::string& path);

}  // namespace omegabound
