find_package(Iconv REQUIRED)
kilopost_layer(scenario MERGED USES models
               PRIVATE fmt::fmt Iconv::Iconv nlohmann_json::nlohmann_json ${yaml_library})
