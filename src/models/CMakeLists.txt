kilopost_layer(models)

# Other layers see what describes a model. Only those that include ${formulas} see the driving rules.
set(view ${PROJECT_BINARY_DIR}/layers/model_descriptions)
file(MAKE_DIRECTORY ${view}/kilopost/models)
foreach(header catalog math model parameter random)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/kilopost/models/${header}.hpp
       ${view}/kilopost/models/${header}.hpp SYMBOLIC)
endforeach()
set_target_properties(kilopost_models PROPERTIES INTERFACE_INCLUDE_DIRECTORIES $<BUILD_INTERFACE:${view}>)
set(formulas ${PROJECT_BINARY_DIR}/layers/models PARENT_SCOPE)
