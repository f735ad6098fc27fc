kilopost_layer(scenario MERGED USES models text PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_include_directories(kilopost_scenario PRIVATE .)
