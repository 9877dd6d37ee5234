#include <bit>

#include "tests/network/model.h"

namespace scgen::onnx_io {
namespace {

using namespace std::string_literals;

// Protobuf's wire format written out, with the field numbers of onnx.proto.
std::string varint(std::uint64_t value) {
  std::string bytes;
  for (; value >= 128; value >>= 7) bytes += static_cast<char>(value | 128);
  return bytes + static_cast<char>(value);
}
std::string field(int number, std::uint64_t value) { return varint(number << 3) + varint(value); }
std::string field(int number, const std::string& bytes) {
  return varint(number << 3 | 2) + varint(bytes.size()) + bytes;
}
template <class T>
std::string packed(T a, T b) {
  const auto bytes = std::bit_cast<std::array<char, 2 * sizeof(T)>>(std::array{a, b});
  return {bytes.begin(), bytes.end()};
}

/// A MatMul whose two weights are stored as `storage` says, and are also listed as an input.
std::string model_with(Type type, const std::string& storage) {
  Model m({1, 1, 1});
  m.graph.inputs.push_back({"w", {1, 2}});
  const std::string tensor =
      field(1, 1) + field(1, 2) + field(2, static_cast<int>(type)) + field(8, "w") + storage;
  return m.flatten().node("MatMul", {"w"}).bytes() + field(7, field(5, tensor));
}

TEST(OnnxFile, WeightsAreReadFromEveryKindOfStorage) {
  for (const auto& [type, storage] :
       {std::pair{Type::f32, field(4, packed(1.5F, -2.0F))},
        {Type::f32, field(9, packed(1.5F, -2.0F))},
        {Type::f64, field(10, packed(1.5, -2.0))},
        {Type::f64, field(9, packed(1.5, -2.0))},
        {Type::f16, field(5, varint(0x3e00) + varint(0xc000))},
        {Type::f16, field(9, packed<std::uint16_t>(0x3e00, 0xc000))},
        {Type::bf16, field(9, packed<std::uint16_t>(0x3fc0, 0xc000))}}) {
    EXPECT_THAT(parse_onnx(model_with(type, storage)).layers[0].weights,
                testing::ElementsAre(1.5, -2));
  }
  EXPECT_THAT(parse_onnx(model_with(Type::i4, field(9, "\x93"s))).layers[0].weights,
              testing::ElementsAre(3, -7));
  EXPECT_THAT(parse_onnx(model_with(Type::u4, field(5, varint(0x93)))).layers[0].weights,
              testing::ElementsAre(3, 9));
  const std::string extremes = field(9, packed<std::uint16_t>(0x0001, 0x7bff));
  EXPECT_THAT(parse_onnx(model_with(Type::f16, extremes)).layers[0].weights,
              testing::ElementsAre(0x1p-24, 65504));
  EXPECT_REFUSED(parse_onnx(model_with(Type::f16, field(9, packed<std::uint16_t>(0, 0x7e00)))),
                 "NaN");
}

std::string external_model(const std::string& location, const std::string& offset = "4") {
  const auto entry = [](const std::string& key, const std::string& value) {
    return field(13, field(1, key) + field(2, value));
  };
  return model_with(Type::f32, field(14, 1) + entry("location", location) +
                                   entry("offset", offset) + entry("length", "8"));
}

TEST(OnnxFile, ExternalDataIsReadOnlyFromTheModelsFolder) {
  const TempDir folder;
  create_directory(folder / "model");
  write_file(folder / "model/m.data", "skip" + packed(1.5F, -2.0F));
  copy(folder / "model/m.data", folder / "outside.data");
  create_symlink(folder / "outside.data", folder / "model/link.data");
  const auto read = [&](const std::string& bytes) {
    write_file(folder / "model/m.onnx", bytes);
    return read_onnx(folder / "model/m.onnx");
  };
  create_directory(folder / "model/sub");
  copy(folder / "model/m.data", folder / "model/sub/n.data");
  create_directory_symlink(folder.path(), folder / "model/up");
  for (const char* location : {"m.data", "./m.data", ".//sub/n.data", "sub/../m.data"}) {
    EXPECT_THAT(read(external_model(location)).layers[0].weights, testing::ElementsAre(1.5, -2));
  }
  EXPECT_REFUSED(read(external_model("m.data", "5")), "'m.data' is truncated");
  EXPECT_REFUSED(read(external_model("other.data")), "'other.data' is missing");
  EXPECT_REFUSED(read(external_model("../outside.data")), "is not in its folder");
  EXPECT_REFUSED(read(external_model("./sub/../../outside.data")), "is not in its folder");
  EXPECT_REFUSED(read(external_model(folder / "outside.data")), "is not in its folder");
  EXPECT_REFUSED(read(external_model("up/outside.data")), "link to another folder");
  EXPECT_REFUSED(read(external_model("link.data")), "link to another folder");
  EXPECT_REFUSED(parse_onnx(external_model("m.data")), "save the model as one file");
}

TEST(OnnxFile, TheDigestFollowsTheModelAndItsExternalDataButNotTheirPlace) {
  const auto digest_of = [](const std::string& offset, float weight) {
    const TempDir folder;
    write_file(folder / "m.onnx", external_model("m.data", offset));
    write_file(folder / "m.data", packed(weight, weight) + packed(weight, weight));
    return onnx_digest(folder / "m.onnx");
  };
  EXPECT_EQ(digest_of("4", 1), digest_of("4", 1));
  EXPECT_NE(digest_of("4", 1), digest_of("4", 2));
  EXPECT_NE(digest_of("4", 1), digest_of("0", 1));
  EXPECT_REFUSED(digest_of("9", 1), "'m.data' is truncated");
}

TEST(OnnxFile, OtherFilesAreToldApart) {
  EXPECT_REFUSED(parse_onnx(""), "not ONNX");
  EXPECT_REFUSED(parse_onnx("PK\3\4"), "export the model to ONNX");
  EXPECT_REFUSED(parse_onnx("version https://git-lfs.github.com/spec/v1\n"), "Git LFS");
  EXPECT_REFUSED(read_onnx("no/such.onnx"), "no/such.onnx");
  const std::string function = field(25, field(1, "Net"s) + field(10, "local"s));
  const std::string call = field(7, field(1, field(4, "Net"s) + field(7, "local"s)));
  EXPECT_REFUSED(parse_onnx(function + call), "its own function 'Net'");
  Model old;
  old.graph.opset = 5;
  EXPECT_REFUSED(old.flatten().gemm(2).import(), "opset 6 or later");
}

TEST(OnnxFile, AFloodOfEmptyMessagesIsRefusedUnparsed) {
  std::string nodes;
  for (int i = 0; i < 300'000; ++i) nodes += "\x0a\x00"s;
  EXPECT_REFUSED(parse_onnx(field(7, nodes)), "limit of 200000 fields");
}

TEST(OnnxFile, ATruncatedOrAlteredFileIsReadOrRefused) {
  const std::string bytes =
      Model({4, 4, 1}).conv(2, {3, 3}).relu().max_pool({2, 2}).flatten().gemm(2).bytes();
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    EXPECT_THROW((void)parse_onnx(bytes.substr(0, i)), InputError) << i;
    std::string altered = bytes;
    altered[i] ^= static_cast<char>(1 << i % 8);
    std::optional<Network> network;
    try {
      network = parse_onnx(altered);
    } catch (const InputError&) {
      continue;
    }
    EXPECT_NO_THROW(check(*network)) << i;
  }
}

Network trained_network() {
  Network network = random_network("9x8x3,c4k2p2,c3k2p2,f5,f4,f3", Pool::max, Activation::tanh, 3);
  network.input = {1.0 / 3, -0.1};
  network.trained_by = "scgen train --note 'é'";
  network.layers[0].scaling = {1.0 / 7, -1e-300, 12, true};
  network.layers[1].pool = Pool::average;
  network.layers[1].pool_after_activation = true;
  network.layers[2].activation = Activation::relu;
  network.layers[2].ceiling = 0.3F;
  network.layers[2].bias[4] = 0.7F;
  network.layers[3].name = "hidden";
  network.layers[3].kernel = {1, 1, 2, 2, 1, 0, 0, 0};
  return network;
}

TEST(OnnxFile, ANetworkComesBackAsItWasWritten) {
  const Network written = trained_network();
  const Network read = parse_onnx(serialize_onnx(written));
  const auto fields = [](const Layer& l) {
    const Scaling s = l.scaling.value_or(Scaling{});
    return std::tuple(l.name, l.input, l.filters, l.kernel, l.weights, l.bias, l.activation,
                      l.ceiling, l.pool, l.pool_window, l.pool_after_activation,
                      l.scaling.has_value(), s.gain, s.shift, s.states, s.sign_magnitude);
  };
  ASSERT_EQ(read.layers.size(), written.layers.size());
  for (std::size_t i = 0; i < read.layers.size(); ++i) {
    EXPECT_TRUE(fields(read.layers[i]) == fields(written.layers[i])) << i;
  }
  EXPECT_EQ(read.input.value_or(InputScaling{}).scale, 1.0 / 3);
  EXPECT_EQ(read.input.value_or(InputScaling{}).offset, -0.1);
  EXPECT_EQ(read.trained_by, written.trained_by);
}

TEST(OnnxFile, ANetworkThatEndsInAMapGainsNoLayer) {
  const Network network = random_network("5x4x2,c3k2", Pool::none, Activation::none, 1);
  EXPECT_EQ(parse_onnx(serialize_onnx(network)).layers.size(), 1);
}

TEST(OnnxFile, LeNet5OnAGridTakesAByteAWeight) {
  Network network =
      random_network("28x28,c20k5p2,c50k5p2,f500,f10", Pool::max, Activation::tanh, 1);
  Random random(2);
  for (const auto& [index, low, high] :
       {std::array{0, -128, 127}, {1, -3, 90}, {2, -101, 77}, {3, -128, 0}}) {
    const double step = random.uniform(1e-4, 1e-1);
    for (float& weight : network.layers[index].weights) {
      weight = static_cast<float>(step * (low + static_cast<int>(random.below(high - low + 1))));
    }
  }
  const std::string bytes = serialize_onnx(network);
  EXPECT_LT(bytes.size(), 440'000);
  const Network read = parse_onnx(bytes);
  for (int i = 0; i < 4; ++i) {
    EXPECT_TRUE(
        std::ranges::equal(read.layers[i].weights, network.layers[i].weights,
                           [](float a, float b) { return std::abs(a - b) <= 3e-7 * std::abs(b); }));
  }
  EXPECT_TRUE(serialize_onnx(read) == bytes);
}

TEST(OnnxFile, MetadataThatCannotBeTrustedIsRefused) {
  const auto with = [](const char* key, const char* value) {
    Graph graph = decode(serialize_onnx(trained_network()));
    graph.metadata[key] = value;
    return parse_onnx(encode(graph));
  };
  EXPECT_REFUSED(with("scgen.format_version", "3"), "format 3 and this scgen reads up to 2");
  EXPECT_REFUSED(with("scgen.layer.0.state_fraction_bits", "9"), "fraction bits, not 9");
  EXPECT_REFUSED(with("scgen.layer.0.gain", "1,5"), "not a number");
  EXPECT_REFUSED(with("scgen.layer.0.gain", "nan"), "positive gain");
  EXPECT_REFUSED(with("scgen.layer.1.gain", "2"), "lacks 'scgen.layer.1.shift'");
  EXPECT_REFUSED(with("scgen.layer.9.gain", "2"), "fits nothing in its 5 layers");
  EXPECT_EQ(with("author", "anyone").layers.size(), 5);
}

}  // namespace
}  // namespace scgen::onnx_io
