kilopost_layer(domain USES traffic parallel PRIVATE OpenMP::OpenMP_CXX)
