#include "lcdvp/kit/rig.h"

#include <stdexcept>

namespace lcdvp {
namespace {

template <class Kind, class Config>
std::unique_ptr<Board> lazy_board(const Config& config) {
  if (config.scan != Scan::lazy) throw std::invalid_argument("a Rig has no kernel to scan with; use a SignalLink");
  return std::make_unique<Kind>(sc_core::sc_gen_unique_name("rig"), config);
}

}  // namespace

Rig::Rig(const CharacterBoardConfig& config) : Rig(lazy_board<CharacterBoard>(config)) {}

Rig::Rig(const GraphicBoardConfig& config) : Rig(lazy_board<GraphicBoard>(config)) {}

Rig::Rig(std::unique_ptr<Board> board) : board_(std::move(board)), link_(board_->bus()), bus_(link_) {
  board_->set_sink(findings_);
  for (std::size_t chip = 0; chip < board_->bus().size(); ++chip) board_->bus().core(chip).check_conditions();
  bus_.begin();
}

const FindingLog& Rig::findings() const {
  board_->bus().flush();
  return findings_;
}

}  // namespace lcdvp
