#include "lcdvp/boards/board.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "lcdvp/glass/utf8.h"
#include "sysc/kernel/sc_spawn.h"

namespace lcdvp {
namespace {

/// Puts U+FFFD for each cell with a dot that is as in neither of the two right pictures.
void mark_wrong_cells(Picture& picture, const Picture& right, const Picture& also_right) {
  for (std::size_t row = 0; row < picture.text.size(); ++row) {
    std::u32string cells = from_utf8(picture.text[row]);
    for (std::size_t y = row * picture.cell_height; y < (row + 1) * picture.cell_height; ++y) {
      for (int x = 0; x < picture.width(); ++x) {
        const char dot = picture.pixels[y][x];
        if (dot != right.pixels[y][x] && dot != also_right.pixels[y][x])
          cells[x / picture.cell_width] = kReplacementCharacter;
      }
    }
    picture.text[row] = to_utf8(cells);
  }
}

}  // namespace

Board::Board(const sc_core::sc_module_name& name, const BoardConfig& config, const Bias& bias, Voltage vdd,
             Voltage vlcd)
    : BusModule(name, config.socket),
      config_(config),
      bias_(bias),
      vlcd_(vlcd),
      ladder_("ladder", bias.rails(vdd, vlcd_)) {
  if (scans()) target_.keep_kernel_time();
}

void Board::add_chip(Chip& chip, const PinRouting& routing, const std::vector<Connection>& inputs) {
  chip.rs(rs);
  chip.rw(rw);
  chip.db(db);
  if (first_chip_ == nullptr) {
    first_chip_ = &chip;
  } else {
    chip.share_db(*first_chip_);
  }
  for (const Connection& input : inputs) {
    const PinMask source = routing.source_of(input.pin);
    const auto found = std::find_if(connections_.begin(), connections_.end(),
                                    [&](const Connection& connection) { return connection.pin == source; });
    if (found != connections_.end()) {
      input.port->bind(*found->port);
    } else {
      straps_.tie(*input.port, routing.strapped_high(input.pin) ? '1' : '0');
    }
  }
  chip.set_sink(*this);
  chip.decoder().core().set_observer(this);
  bus_.attach(chip.decoder(), routing);
}

Glass& Board::add_glass(std::size_t commons, std::size_t segments, const sc_core::sc_event& frame) {
  pieces_.push_back({std::make_unique<Glass>(sc_core::sc_gen_unique_name("glass"), commons, segments), commons_.size(),
                     segments_.size()});
  commons_.resize(commons_.size() + commons);
  segments_.resize(segments_.size() + segments);
  Glass& glass = *pieces_.back().glass;
  sc_core::sc_spawn_options options;
  options.spawn_method();
  options.dont_initialize();
  options.set_sensitivity(&frame);
  sc_core::sc_spawn([&glass] { glass.end_frame(); }, sc_core::sc_gen_unique_name("end_frame"), &options);
  return glass;
}

const Board::Piece& Board::piece_of(const Glass& glass) const {
  return *std::find_if(pieces_.begin(), pieces_.end(), [&](const Piece& piece) { return piece.glass.get() == &glass; });
}

const Board::Electrode* Board::wire(VoltageOut& output, VoltageIn& electrode) {
  electrodes_.push_back(std::make_unique<Electrode>(sc_core::sc_gen_unique_name("electrode")));
  output(*electrodes_.back());
  electrode(*electrodes_.back());
  return electrodes_.back().get();
}

void Board::wire_common(VoltageOut& output, Glass& glass, std::size_t common) {
  commons_[piece_of(glass).first_common + common] = wire(output, glass.com[common]);
}

void Board::wire_segment(VoltageOut& output, Glass& glass, std::size_t segment) {
  segments_[piece_of(glass).first_segment + segment] = wire(output, glass.seg[segment]);
}

Board::LogicSignal& Board::add_signal(const char* name) {
  signals_.push_back(std::make_unique<LogicSignal>(sc_core::sc_gen_unique_name(name), sc_dt::SC_LOGIC_0));
  return *signals_.back();
}

std::size_t Board::piece_at(const Crossing& crossing) const {
  std::size_t piece = pieces_.size() - 1;
  while (pieces_.at(piece).first_common > crossing.common) --piece;
  return piece;
}

Voltage Board::rms(int x, int y) const {
  const Crossing dot = crossing(x, y);
  const Piece& piece = pieces_[piece_at(dot)];
  return piece.glass->rms(dot.common - piece.first_common, dot.segment - piece.first_segment);
}

Voltage Board::dc(int x, int y) const {
  const Crossing dot = crossing(x, y);
  const Piece& piece = pieces_[piece_at(dot)];
  return piece.glass->dc(dot.common - piece.first_common, dot.segment - piece.first_segment);
}

Picture Board::picture() {
  Picture lazy = lazy_picture(look());
  if (!scans()) return lazy;
  std::vector<double> thresholds;
  for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
    thresholds.push_back(bias_.rms_midway(running_duty(piece)) * vlcd_.volts);
  }
  Picture scanned = lazy;
  for (int y = 0; y < lazy.height(); ++y) {
    for (int x = 0; x < lazy.width(); ++x) {
      const Voltage across = rms(x, y);
      scanned.pixels[y][x] = vlcd_.volts > 0 && across.volts > thresholds[piece_at(crossing(x, y))] ? '#' : '.';
      scanned.shades.push_back(bias_.shade(across));
    }
  }
  // The last whole frame may still show the other phase of the blink.
  if (!lazy.text.empty()) mark_wrong_cells(scanned, lazy, lazy_picture(look() - settling_time()));
  return scanned;
}

void Board::finish() {
  const Time at = look();
  for (std::size_t chip = 0; chip < bus_.size(); ++chip) bus_.decoder(chip).finish(at);
  diagnose();
}

std::string Board::blank_reason() {
  if (!picture().blank()) return "";
  return lazy_picture(look()).blank() ? explain_blank()
                                      : "the chips hold a picture, but no drive voltage brings it out";
}

std::string Board::why_off(std::size_t controller, bool initialised) const {
  const StrobeDecoder& decoder = bus_.decoder(controller);
  const Core& core = decoder.core();
  if (core.transfers() + core.dropped() == 0) {
    if (decoder.strobes() > 0) return "never initialised: no strobe carried a whole transfer to it";
    return (decoder.never_driven() & pin::kE) != 0 ? "no strobe seen: E was never driven" : "no strobe seen on E";
  }
  if (core.last_write().at == kLongAgo && core.dropped() > 0) {
    return "never initialised: every write came while the chip was busy or in reset";
  }
  return initialised ? "the display is off: Display On never arrived, or was undone"
                     : "never initialised: no Function Set and no Display On arrived";
}

void Board::note(Rule rule, const char* symbol, const std::string& message) {
  bus_.core(0).reporter().remark(rule, look(), symbol, message);
}

std::uint64_t Board::transfers() {
  bus_.flush();
  return transfers_;
}

bool Board::absorb(const Finding& finding) {
  if (bus_.size() > 1) {
    const auto last = std::find_if(last_findings_.begin(), last_findings_.end(), [&](const Finding& other) {
      return other.rule == finding.rule && std::strcmp(other.symbol, finding.symbol) == 0;
    });
    if (last == last_findings_.end()) {
      last_findings_.push_back(finding);
    } else if (std::exchange(last->at, finding.at) == finding.at) {
      return true;
    }
  }
  return sink_->absorb(finding);
}

void Board::report(const Finding& finding) { sink_->report(finding); }

void Board::on_transfer(const Core& core, const Transfer& transfer) {
  if (!transfer.dropped) {
    if (transfer.at != last_transfer_ || &core == last_transferrer_) ++transfers_;
    last_transfer_ = transfer.at;
    last_transferrer_ = &core;
  }
  if (observer_ != nullptr) observer_->on_transfer(core, transfer);
}

void Board::on_read_strobe(const Core& core, Time rise) {
  for (std::size_t chip = 0; chip < bus_.size(); ++chip) {
    StrobeDecoder& other = bus_.decoder(chip);
    if (&other.core() == &core) continue;
    other.advance(rise + Time{1});
    if (!other.reading()) continue;
    other.core().reporter().report({Rule::multi_select, rise}, [&] {
      return std::string("two ") + core.name() + "s are selected for one read, and both drive DB";
    });
  }
}

void Board::on_unselected_write(Time fall) {
  unselected_chips_ = fall == std::exchange(unselected_at_, fall) ? unselected_chips_ + 1 : 1;
  if (unselected_chips_ < bus_.size()) return;
  bus_.core(bus_.size() - 1).reporter().report({Rule::no_select, fall}, [] {
    return "a write strobe with no chip selected; check the level at which this module's selects are active";
  });
}

}  // namespace lcdvp
