kilopost_layer(road USES scenario)
target_include_directories(kilopost_road PRIVATE ${formulas})
