#include "scgen/generators/adders.h"

#include "scgen/generators/arithmetic.h"
#include "scgen/support/named.h"

namespace scgen {
namespace {

TwoLine two_line_add(Builder& b, TwoLine x, TwoLine y) {
  const Bus carry = b.state(2);  // is +1, is -1
  BitHeap heap(b, 3);
  heap.add(carry[0]).add(b.inv(carry[1]));
  for (const auto [magnitude, sign] : {x, y}) {
    heap.add(b.and2(magnitude, b.inv(sign))).add(b.nand2(magnitude, sign));
  }
  const Bus total_plus_3 = heap.sum();
  const auto reaches = [&](int total) { return at_least(b, total_plus_3, total + 3); };
  b.drive(carry, Bus{reaches(2), b.inv(reaches(-1))}, 0);
  const Net negative = b.inv(reaches(0));
  return {b.or2(reaches(1), negative), negative};
}

}  // namespace

const std::vector<std::string>& adder_names() {
  static const std::vector<std::string> names{"mux", "apc", "exact", "split"};
  return names;
}

Adder adder_named(const std::string& name) {
  return static_cast<Adder>(index_named("adder", adder_names(), name));
}

const std::string& name_of(Adder adder) {
  return adder_names().at(static_cast<std::size_t>(adder));
}

Bus bipolar_products(Builder& b, BusView x, BusView w) {
  Bus products;
  for (std::size_t i = 0; i < x.size(); ++i) products.push_back(b.xnor2(x[i], w[i]));
  return products;
}

Bus unipolar_products(Builder& b, BusView x, BusView w) {
  Bus products;
  for (std::size_t i = 0; i < x.size(); ++i) products.push_back(b.and2(x[i], w[i]));
  return products;
}

Bus count_ones(Builder& b, BusView bits) {
  BitHeap heap(b, bits_for(bits.size()));
  for (const Net bit : bits) heap.add(bit);
  return heap.sum();
}

Bus approximate_count(Builder& b, BusView bits) {
  BitHeap heap(b, bits_for(bits.size()));
  for (; bits.size() >= 4; bits = bits.subspan(4)) {
    heap.add(b.inv(b.nor2(bits[0], bits[1])), 1).add(b.inv(b.nand2(bits[2], bits[3])), 1);
  }
  for (const Net bit : bits) heap.add(bit);
  return heap.sum(/*inverted_tree=*/true);
}

Bus count_products(Builder& b, Adder adder, BusView products) {
  return adder == Adder::apc ? approximate_count(b, products) : count_ones(b, products);
}

Net mux_add(Builder& b, BusView index, BusView bits) {
  return select(b, index, words_of(bits, 1))[0];
}

Net or_add(Builder& b, BusView bits, BusView keep) {
  return any_of(b, unipolar_products(b, bits, keep));
}

TwoLine two_line_add(Builder& b, std::vector<TwoLine> terms) {
  for (std::size_t next = 0; next + 1 < terms.size(); next += 2) {
    terms.push_back(two_line_add(b, terms[next], terms[next + 1]));
  }
  return {terms.back().magnitude, b.and2(terms.back().magnitude, terms.back().sign)};
}

ModulePtr inner_product(std::string name, Adder adder, int inputs) {
  Builder b(std::move(name), "inner products");
  const bool split = adder == Adder::split;
  const Bus x = b.input("x", inputs, split ? "unipolar input streams" : "bipolar input streams");
  const Bus w = b.input("w", inputs, split ? "weight magnitude streams" : "bipolar weight streams");
  Bus products = split ? unipolar_products(b, x, w) : bipolar_products(b, x, w);
  if (adder == Adder::mux) {
    const Bus index = b.input("select", bits_for(inputs - 1), "the product to pass");
    b.output("count", mux_add(b, index, products), "bipolar stream: the sum / inputs");
    return b.finish();
  }
  if (split)
    products = bipolar_products(b, b.inv(products), b.input("w_sign", inputs, "1: negative"));
  b.output("count", count_products(b, adder, products),
           split ? "this cycle's sum + the number of negative weights"
                 : "products that are 1; this cycle's sum is 2 * count - inputs");
  return b.finish();
}

ModulePtr ternary_inner_product(std::string name, int inputs) {
  Builder b(std::move(name), "inner products");
  const Bus x = b.input("x", inputs, "unipolar input streams");
  Bus products;
  for (const Bus& weight : words_of(b.input("w", 2 * inputs, "for each: {is -1, is 1}"), 2))
    products.push_back(b.mux(x[products.size()], weight[1], weight[0]));
  b.output("count", count_ones(b, products), "this cycle's sum + the number of negative weights");
  return b.finish();
}

}  // namespace scgen
