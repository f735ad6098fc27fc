#include "console.hpp"

#include <fmt/format.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

namespace kilopost {
namespace {

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Console::Console(bool quiet)
    : log_(std::make_shared<spdlog::logger>(
          "kilopost", std::make_shared<spdlog::sinks::stderr_color_sink_st>())),
      quiet_(quiet),
      terminal_(isatty(STDERR_FILENO) != 0) {
  log_->set_pattern(terminal_ ? "%^%l%$: %v" : "%Y-%m-%d %T %l: %v");
  if (quiet) log_->set_level(spdlog::level::warn);
}

void Console::note(const std::string& text) {
  erase_bar();
  log_->info(text);
}

void Console::warn(const std::string& text) {
  erase_bar();
  log_->warn(text);
}

void Console::error(const std::string& text) {
  erase_bar();
  std::fputs((text.ends_with('\n') ? text : text + '\n').c_str(), stderr);
}

void Console::progress(double fraction, const std::string& detail) {
  const double now_s = wall_seconds();
  if (!first_) {
    first_ = {now_s, fraction};
    shown_s_ = now_s;
  }
  // Lines grow rarer, so that the log of a week stays short.
  const double elapsed_s = now_s - first_->wall_s;
  const double pause_s = terminal_ ? 0.1 : std::clamp(elapsed_s / 5, 2.0, 600.0);
  if (quiet_ || now_s - shown_s_ < pause_s || fraction <= first_->fraction) return;
  shown_s_ = now_s;

  const double left_s = elapsed_s * (1 - fraction) / (fraction - first_->fraction);
  const std::string text = fmt::format("{:3.0f} %, {}, about {} left", std::floor(100 * fraction),
                                       detail, duration_text(std::ceil(left_s)));
  terminal_ ? draw_bar(fraction, text) : log_->info(text);
}

void Console::draw_bar(double fraction, const std::string& text) {
  const int columns = terminal_columns();
  const auto width = static_cast<std::size_t>(std::clamp(columns - 60, 5, 40));
  std::string bar(static_cast<std::size_t>(fraction * static_cast<double>(width)), '#');
  bar.resize(width, '.');
  const std::string line = fmt::format("[{}] {}", bar, text).substr(0, columns - 1);
  std::fputs(("\r" + line + "\033[K").c_str(), stderr);
  bar_drawn_ = true;
}

void Console::erase_bar() {
  if (std::exchange(bar_drawn_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace kilopost
