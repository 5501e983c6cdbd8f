// What the options ask for, typed. Each option's row has the function that puts its value here.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/settings.h"
#include "run/run_spec.h"

namespace lcdvp {

struct FaultKind;

/// What is asked of one display, beyond its DisplaySpec.
struct DisplayRequest {
  bool chip_given = false;
  std::optional<Scan> scan;
  std::string scan_where;
  std::string line;        ///< Of its panel or its chip, which is blamed for parts that do not fit together.
  std::string wire_where;  ///< Empty if it has no wires.
  std::string png;
  std::string gif;
};

struct BatchRequest {
  std::string junit;
  std::optional<std::size_t> jobs;
  std::size_t shard = 0;  ///< From 0.
  std::size_t shards = 1;
  std::vector<const FaultKind*> faults;
  std::size_t all_up_to = 1000;
  bool plain_tries = false;
};

struct GdbRequest {
  std::optional<std::uint16_t> port;  ///< Or else standard input and output.
};

struct Request {
  RunSpec spec;
  std::vector<DisplayRequest> displays{1};
  std::size_t current = 0;  ///< The display whose options are being read.
  BatchRequest batch;
  std::string json;
  std::string html;
  bool dots = false;
  bool verbose = false;
  bool log = false;
  bool live = false;
  std::optional<GdbRequest> gdb;

  /// One board file serves both the firmware and the captures of a project, so options of an MCU may be for none.
  [[nodiscard]] bool has_mcu() const { return spec.host.kind == HostSpec::Kind::firmware; }
  /// Throws an Error if it has one already.
  void choose_host(HostSpec::Kind kind);
  DisplaySpec& display() { return spec.circuit.displays[current]; }
  DisplayRequest& asked() { return displays[current]; }
  // These throw an Error for an option that is of the other family.
  CharacterBoardConfig& character();
  GraphicBoardConfig& graphic();
};

/// Calls the setter of each option that is given. Throws an Error that says where the mistake is.
Request read_request(const Settings& settings);

}  // namespace lcdvp
