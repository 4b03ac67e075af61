// The native peer: simdjson's DOM parser, and a writer of CBOR in preferred serialization.
// Unlike Tagwire it does not look for repeated keys.
//
//   simdjson-cbor one|lines MILLISECONDS < input
//
// It prints the microseconds per conversion. With 0 milliseconds it writes the CBOR instead.
#include <simdjson.h>

#include <chrono>
#include <cmath>
#include <cstring>
#include <iostream>
#include <iterator>
#include <vector>

using namespace simdjson;

template <typename Word> static uint8_t *put(uint8_t *at, uint8_t initial, Word bigEndian) {
  *at = initial;
  std::memcpy(at + 1, &bigEndian, sizeof bigEndian);
  return at + 1 + sizeof bigEndian;
}

static inline uint8_t *putHead(uint8_t *at, int major, uint64_t argument) {
  const uint8_t kind = major << 5;
  if (argument < 24) return *at = kind | argument, at + 1;
  if (argument <= 0xff) return put(at, kind | 24, uint8_t(argument));
  if (argument <= 0xffff) return put(at, kind | 25, __builtin_bswap16(argument));
  if (argument <= 0xffffffff) return put(at, kind | 26, __builtin_bswap32(argument));
  return put(at, kind | 27, __builtin_bswap64(argument));
}

static inline uint8_t *putText(uint8_t *at, std::string_view text) {
  at = putHead(at, 3, text.size());
  std::memcpy(at, text.data(), text.size());
  return at + text.size();
}

static inline uint8_t *putFloat(uint8_t *at, double value) {
  const float single = value;
  if (single != value) {
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return put(at, 0xfb, __builtin_bswap64(bits));
  }
  uint32_t bits;
  std::memcpy(&bits, &single, sizeof bits);
  const float magnitude = std::fabs(single), units = magnitude * 0x1p24f;
  if ((bits & 0x1fff) != 0 || magnitude > 65504 || units != std::floor(units)) return put(at, 0xfa, __builtin_bswap32(bits));
  const uint16_t half = magnitude < 0x1p-14f ? uint16_t(units) : ((bits & 0x7fffffff) >> 13) - (112 << 10);
  return put(at, 0xf9, __builtin_bswap16(half | (bits >> 31) << 15));
}

static uint8_t *putItem(uint8_t *at, dom::element item) {
  switch (item.type()) {
  case dom::element_type::ARRAY: {
    const dom::array array = item.get_array().value_unsafe();
    at = putHead(at, 4, array.size());
    for (const dom::element member : array) at = putItem(at, member);
    return at;
  }
  case dom::element_type::OBJECT: {
    const dom::object object = item.get_object().value_unsafe();
    at = putHead(at, 5, object.size());
    for (const auto [key, value] : object) at = putItem(putText(at, key), value);
    return at;
  }
  case dom::element_type::INT64: {
    const int64_t value = item.get_int64().value_unsafe();
    return value < 0 ? putHead(at, 1, -1 - value) : putHead(at, 0, value);
  }
  case dom::element_type::UINT64: return putHead(at, 0, item.get_uint64().value_unsafe());
  case dom::element_type::DOUBLE: return putFloat(at, item.get_double().value_unsafe());
  case dom::element_type::STRING: return putText(at, item.get_string().value_unsafe());
  case dom::element_type::BOOL: return putHead(at, 7, 20 + item.get_bool().value_unsafe());
  default: return putHead(at, 7, 22);
  }
}

int main(int, char **args) {
  std::ios::sync_with_stdio(false);
  const bool hasLines = std::string(args[1]) == "lines";
  const double milliseconds = std::stod(args[2]);
  const padded_string json(std::string(std::istreambuf_iterator<char>(std::cin.rdbuf()), {}));
  std::vector<uint8_t> cbor(3 * json.size() + 16);
  dom::parser parser;
#ifdef SIMDJSON_THREADS_ENABLED
  parser.threaded = false;
#endif
  const auto convert = [&] {
    if (!hasLines) return putItem(cbor.data(), parser.parse(json));
    uint8_t *at = cbor.data();
    for (const dom::element line : parser.parse_many(json)) at = putItem(at, line);
    return at;
  };

  const uint8_t *end = convert();
  if (milliseconds == 0) return !std::cout.write(reinterpret_cast<const char *>(cbor.data()), end - cbor.data());
  // The process is new, so it warms up for as long as it is timed.
  double microseconds = 0;
  for (int round = 0; round < 2; round++) {
    const auto start = std::chrono::steady_clock::now();
    std::chrono::duration<double, std::milli> elapsed;
    long calls = 0;
    do convert(), calls++;
    while ((elapsed = std::chrono::steady_clock::now() - start).count() < milliseconds);
    microseconds = 1000 * elapsed.count() / calls;
  }
  std::cout << microseconds;
}
