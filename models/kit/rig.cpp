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

Rig::Rig(std::unique_ptr<Board> board)
    : board_(std::move(board)), link_(board_->bus()), display_(board_->display(), link_) {
  board_->set_sink(findings_);
  circuit_.add_host("master", port_);
  circuit_.add(board_->name(), display_);
  circuit_.connect(port_, display_, pin::bit(pin::kCount) - 1);
  bus_.begin();
  circuit_.start({});
}

}  // namespace lcdvp
