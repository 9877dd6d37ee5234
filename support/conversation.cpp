#include "scgen/support/conversation.h"

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "scgen/support/cleanup.h"
#include "scgen/support/error.h"
#include "scgen/support/process.h"

namespace scgen {

Conversation::Conversation(const std::vector<std::string>& words) : program_(words.at(0)) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0 ||
      (pid_ = start_child()) < 0) {
    fail("cannot start {}: {}", program_, std::strerror(errno));
  }
  if (pid_ == 0) {
    dup2(ends[1], STDIN_FILENO);
    dup2(ends[1], STDOUT_FILENO);
    become(words);
    _exit(127);
  }
  close(ends[1]);
  socket_ = ends[0];
}

Conversation::~Conversation() {
  close(socket_);
  wait_for_child(pid_);
}

void Conversation::send_bytes(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent <= 0) fail("{} stopped early", program_);
    bytes = bytes.subspan(sent);
  }
}

void Conversation::receive_bytes(std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t got = recv(socket_, bytes.data(), bytes.size(), 0);
    if (got <= 0) fail("{} stopped early", program_);
    bytes = bytes.subspan(got);
  }
}

void Conversation::send_line(const std::string& line) {
  const std::string whole = line + '\n';
  send_bytes(std::as_bytes(std::span(whole)));
}

std::string Conversation::receive_line() {
  std::string line;
  for (std::vector<char> next(1); receive(next), next[0] != '\n';) line += next[0];
  return line;
}

}  // namespace scgen
