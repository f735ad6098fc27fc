// What a node's death would lose. Writes go straight to the backing file, whose extended attribute
// `trusted.unsynced.HOST` holds the offset of the first byte that HOST has written and not synced.
// Whoever kills the node cuts the file there. As on Lustre, closing a file makes nothing durable.
#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>

namespace shared_mount {

ssize_t write_unsynced(int descriptor, std::string_view bytes, off_t offset);

enum class Writers { this_node, other_nodes, all_nodes };

void make_durable(const std::string& path, Writers whose);

}  // namespace shared_mount
