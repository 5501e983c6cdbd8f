// A board, a bus master and a log of findings in one, for a driver's unit test. It needs no running kernel, so one
// process can have any number of them.
#pragma once

#include <memory>

#include "lcdvp/boards/character_board.h"
#include "lcdvp/boards/display_part.h"
#include "lcdvp/boards/graphic_board.h"
#include "lcdvp/kit/bus_master.h"
#include "lcdvp/rules/finding_log.h"

namespace lcdvp {

class Rig {
 public:
  // The display gets power at the master's time 0. These throw std::invalid_argument for a board that scans.
  explicit Rig(const CharacterBoardConfig& config = {});
  explicit Rig(const GraphicBoardConfig& config);
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  BusMaster& bus() { return bus_; }
  [[nodiscard]] Board& board() const { return *board_; }

  // Both take in all that the master has driven.
  [[nodiscard]] Picture picture() const { return board_->picture(); }
  [[nodiscard]] const FindingLog& findings() const { return findings_; }

 private:
  explicit Rig(std::unique_ptr<Board> board);

  FindingLog findings_;
  std::unique_ptr<Board> board_;
  DirectLink link_;
  DisplayPart display_;
  LinkPort port_;
  Circuit circuit_;
  BusMaster bus_{port_};
};

}  // namespace lcdvp
