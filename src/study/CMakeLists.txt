find_package(Threads REQUIRED)
kilopost_layer(study MERGED USES domain output
               PRIVATE fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
