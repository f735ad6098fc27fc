find_package(Iconv REQUIRED)
kilopost_layer(text MERGED PRIVATE fmt::fmt Iconv::Iconv ${yaml_library})
