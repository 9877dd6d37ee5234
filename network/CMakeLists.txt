# Only ONNX's message classes are linked: its operator schemas would slow every start-up.
scgen_library(network scgen_support onnx_proto protobuf::libprotobuf stb)
target_compile_definitions(scgen_network PRIVATE ONNX_ML=1 ONNX_NAMESPACE=onnx)
